package io.webwave.dataplane.worker;

import io.webwave.dataplane.filter.FilterTable;
import io.webwave.dataplane.memory.Bytes;
import io.webwave.dataplane.wire.Endpoints;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A request that was read in full, and what came of it. Clients send the same fields again and
 * again, and a request that differs in its target alone comes to the same, but for the key's end.
 */
final class Habit {
  static final int MAX_LENGTH = 1024;

  final Reading reading = new Reading();

  private @Nullable FilterTable filters;
  private long serverHigh;
  private long serverLow;
  private int serverPort;
  private boolean ignoresQuery;

  /** All that follows the target, which is more than a word. */
  private long rest;

  private int restLength;

  Habit() {
    reading.bytes.wrap(ByteBuffer.allocateDirect(MAX_LENGTH));
  }

  /** Copies a request whose filter depends neither on its target nor on its client. */
  void form(FilterTable table, Order order) {
    Reading model = order.own;
    int length = model.bytes.capacity();
    reading.bytes.putBytes(0, model.bytes, 0, length);
    reading.head.parse(reading.bytes, 0, length);
    reading.key.copySite(model.key);
    reading.filter = model.filter;
    reading.siteHash = model.siteHash;
    filters = table;
    serverHigh = order.endpoints.serverHigh();
    serverLow = order.endpoints.serverLow();
    serverPort = order.endpoints.serverPort();
    ignoresQuery = model.filter != null && model.filter.rule().options().ignoreQuery();
    rest = reading.bytes.addressOffset() + model.head.targetEnd();
    restLength = length - model.head.targetEnd();
  }

  /** Lets go of the rules, which may be large. Nothing fits any more. */
  void forget() {
    filters = null;
  }

  boolean ignoresQuery() {
    return ignoresQuery;
  }

  int restLength() {
    return restLength;
  }

  /** Returns whether a request fits, if {@link #restLength} bytes follow its target. */
  boolean fits(FilterTable table, Endpoints endpoints, long afterTarget) {
    return table == filters
        && endpoints.serverLow() == serverLow
        && endpoints.serverHigh() == serverHigh
        && endpoints.serverPort() == serverPort
        && Bytes.same(afterTarget, null, rest, restLength);
  }
}
