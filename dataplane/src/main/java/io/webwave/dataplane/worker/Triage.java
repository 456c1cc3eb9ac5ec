package io.webwave.dataplane.worker;

import static io.webwave.dataplane.stats.WorkerCounter.DROPPED_SIGHTINGS;
import static io.webwave.dataplane.stats.WorkerCounter.PASSED_CONTROL_BUSY;

import io.webwave.dataplane.channel.WorkerEnd;
import io.webwave.dataplane.filter.Action;
import io.webwave.dataplane.filter.Filter;
import io.webwave.dataplane.filter.Handshake;
import io.webwave.dataplane.http.Ascii;
import io.webwave.dataplane.http.RequestHead;
import io.webwave.dataplane.stats.Counters;
import io.webwave.dataplane.stats.WorkerCounter;
import io.webwave.dataplane.store.KeyBuffer;
import io.webwave.dataplane.store.StoreReader;
import io.webwave.dataplane.tcp.TcpStack;
import io.webwave.dataplane.wire.Endpoints;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decides who answers a request: the origin, this worker, or control. */
final class Triage {
  private final Bulletin bulletin;
  private final StoreReader store;
  private final WorkerEnd control;
  private final TcpStack stack;
  private final Counters<WorkerCounter> counters;
  private final Quota quota;
  private final byte[] loopToken;

  /** What {@link #examine} found for the present request. */
  private final KeyBuffer key = new KeyBuffer(KeyBuffer.MAX_LENGTH);

  private @Nullable Filter filter;
  private boolean keyed;

  /** Whether {@link #grants} has left a handing back to a session. */
  private boolean handBackDue;

  Triage(WorkerContext context, WorkerEnd control, TcpStack stack) {
    this.bulletin = context.bulletin();
    this.store = context.store();
    this.control = control;
    this.stack = stack;
    this.counters = context.counters();
    this.quota = new Quota(context.secrets().next());
    this.loopToken = Ascii.bytes(context.loopToken());
  }

  /** Returns who should answer a SYN, or null if its connection is of no interest. */
  @Nullable Handshake admit(Endpoints endpoints) {
    return bulletin.filters.admit(endpoints);
  }

  /** Returns whether the node takes new connections, as it does unless drained or bypassed. */
  boolean isServing() {
    return bulletin.mode == Mode.SERVING;
  }

  boolean isControlBusy() {
    return bulletin.isControlStalled(stack.nowNs())
        || bulletin.controlSaturated
        || control.isBackedUp();
  }

  /** Returns whether to take a watched connection at {@code request}. */
  boolean takes(Endpoints endpoints, RequestHead request) {
    Filter matched = examine(endpoints, request);
    if (matched == null || !request.namesDocument() || !isServing()) {
      return false;
    }
    if (matched.rule().inherited() && !takesShare(endpoints, matched, request)) {
      return false;
    }
    if (isControlBusy() && hit(request) == StoreReader.NONE) {
      counters.increment(PASSED_CONTROL_BUSY);
      return false;
    }
    return true;
  }

  /** Other methods go on to the root, which invalidates for the whole tree. */
  private boolean takesShare(Endpoints endpoints, Filter matched, RequestHead request) {
    if (!keyed || !(request.isGet() || request.isHead())) {
      return false;
    }
    if (quota.takes(bulletin.shares.of(matched, key))) {
      return true;
    }
    if (request.isGet() && !control.forwarded(endpoints, matched.name(), key)) {
      counters.increment(DROPPED_SIGHTINGS);
    }
    return false;
  }

  /** Finds the rule and the key of a request, for the methods below. */
  @Nullable Filter examine(Endpoints endpoints, RequestHead request) {
    filter = request.cameThrough(loopToken) ? null : bulletin.filters.match(endpoints, request);
    keyed = filter != null && filter.writeKey(endpoints, request, key);
    return filter;
  }

  /** Returns the stored document that answers the examined request, or {@link StoreReader#NONE}. */
  long hit(RequestHead request) {
    return keyed && request.isPlain() && !isDeaf()
        ? store.find(key, request, stack.nowNs())
        : StoreReader.NONE;
  }

  /** A purge under an inherited rule comes through control, which must be there to hear it. */
  private boolean isDeaf() {
    return filter != null && filter.rule().inherited() && bulletin.isControlStalled(stack.nowNs());
  }

  /** Returns whether an order is to be answered and its connection kept, and if so reports it. */
  boolean grants(Order order) {
    Filter claimant = Objects.requireNonNull(order.reading.filter);
    boolean ofInterest =
        bulletin.reportHits || claimant.reportsHits() || claimant.rule().inherited();
    return isServing() && (!ofInterest || accountsFor(order));
  }

  private boolean accountsFor(Order order) {
    filter = order.reading.filter;
    keyed = true;
    key.copySite(order.reading.key);
    key.target(order.target, order.targetLength);
    if (isDeaf()) {
      return false;
    }
    handBackDue = handsBack(order.endpoints);
    if (!handBackDue) {
      reportHit(order.endpoints, order.reading.head, order.document);
    }
    return !handBackDue;
  }

  /** Returns whether the examined request should be the last on its taken connection. */
  boolean handsBack(Endpoints endpoints) {
    if (handBackDue) {
      handBackDue = false;
      return true;
    }
    if (filter == null) {
      return admit(endpoints) == null; // The rule that it was taken under is gone.
    }
    if (bulletin.turningOver && filter.rule().action() == Action.BALANCE && quota.turnsOver()) {
      return true;
    }
    return filter.rule().inherited()
        && quota.handsBack(keyed ? bulletin.shares.of(filter, key) : 0);
  }

  /** Follows every segment, so that no handing back is left over for another connection. */
  void endSegment() {
    handBackDue = false;
  }

  /** Tells control that the examined request was answered with {@code document}. */
  void reportHit(Endpoints endpoints, RequestHead request, long document) {
    if (filter == null || !(bulletin.reportHits || filter.reportsHits())) {
      return;
    }
    long bytes = request.isHead() ? 0 : store.bodyLength(document);
    int status = store.status(document);
    if (!control.hit(stack.nowNs(), endpoints, filter.name(), key, request, status, bytes)) {
      counters.increment(DROPPED_SIGHTINGS);
    }
  }
}
