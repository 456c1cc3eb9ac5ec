package io.webwave.dataplane.tcp;

import io.webwave.dataplane.wire.PlainSegment;
import io.webwave.dataplane.wire.Route;

/**
 * Where an idle {@link Connection} leaves the little that it must not forget, so that its objects
 * can serve another meanwhile.
 */
public interface Berth extends Handover {
  void terms(int terms);

  void sendNext(int sequence);

  void receiveNext(int sequence);

  void roundTripUs(int us);

  /** Returns the client's timestamp that is to be echoed. */
  int lastTimestamp();

  void lastTimestamp(int timestamp);

  /** Returns the client's window, before scaling. */
  int window();

  void window(int unscaled);

  void keepRoute(Route route);

  /** Keeps the way back to where {@code segment} came from. */
  void keepLink(PlainSegment segment);

  void readRoute(Route into);
}
