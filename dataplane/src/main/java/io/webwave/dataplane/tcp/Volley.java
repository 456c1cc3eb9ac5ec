package io.webwave.dataplane.tcp;

import io.webwave.dataplane.port.Outlet;
import io.webwave.dataplane.stats.Counters;
import io.webwave.dataplane.stats.WorkerCounter;
import io.webwave.dataplane.wire.PlainSegment;
import io.webwave.dataplane.wire.Terms;

/**
 * TCP on a resting connection, for as long as each side sends one segment and waits for the
 * other's. It takes only the segment that is expected next (Jacobson's header prediction), works on
 * the {@link Berth} alone, and sends what a {@link Connection} would.
 *
 * <p>While a segment is in flight, the berth's {@code sendNext} stays at its start.
 */
public final class Volley {
  private final TcpStack stack;
  private final Outlet outlet;
  private final Counters<WorkerCounter> counters;

  public Volley(TcpStack stack) {
    this.stack = stack;
    this.outlet = stack.outlet();
    this.counters = stack.counters();
  }

  /** Returns whether a segment is in order, and acknowledges all. */
  public static boolean isExpected(PlainSegment segment, Berth berth, int inFlight) {
    boolean stamped = segment.hasTimestamps();
    return segment.sequence() == berth.receiveNext()
        && segment.acknowledgment() == berth.sendNext() + inFlight
        && stamped == Terms.has(berth.terms(), Terms.TIMESTAMPS)
        && (!stamped || segment.timestamp() - berth.lastTimestamp() >= 0);
  }

  /** Takes in an expected segment's acknowledgment of what was sent at {@code sentNs}. */
  public void acknowledge(PlainSegment segment, Berth berth, long sentNs) {
    berth.sendNext(segment.acknowledgment());
    berth.roundTripUs(RoundTrip.smooth(berth.roundTripUs(), (stack.nowNs() - sentNs) / 1000));
  }

  /** Takes in all else of an expected segment, its data too. */
  public static void accept(PlainSegment segment, Berth berth) {
    berth.receiveNext(berth.receiveNext() + segment.dataLength());
    berth.window(segment.window());
    if (segment.hasTimestamps()) {
      berth.lastTimestamp(segment.timestamp());
    }
    berth.keepLink(segment);
  }

  /** Returns a blank frame, if one segment of {@code length} bytes can answer now, or else 0. */
  public long claim(PlainSegment segment, Berth berth, long length) {
    int terms = berth.terms();
    return length <= Transmitter.dataPerSegment(terms, segment.isIpv4(), outlet.mtu())
            && length <= segment.window() << Terms.clientShift(terms)
        ? outlet.claim()
        : 0;
  }

  /** Sends the claimed frame, whose data has this length and this sum. */
  public void answer(PlainSegment segment, Berth berth, long blank, int length, long sum) {
    int terms = berth.terms();
    segment.writeReply(
        blank,
        berth.sendNext(),
        Receiver.windowField(ReceiveBuffer.WINDOW, Terms.serverShift(terms)),
        stack.nowMs() + berth.clockOffset(),
        Terms.has(terms, Terms.ECN),
        length,
        sum);
    outlet.commit(segment.headersLength() + length);
    counters.add(WorkerCounter.SERVED_BYTES, length);
  }
}
