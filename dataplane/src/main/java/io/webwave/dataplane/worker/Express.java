package io.webwave.dataplane.worker;

import io.webwave.dataplane.flow.Flow;
import io.webwave.dataplane.flow.FlowState;
import io.webwave.dataplane.flow.FlowTable;
import io.webwave.dataplane.http.Digits;
import io.webwave.dataplane.stats.Counters;
import io.webwave.dataplane.stats.WorkerCounter;
import io.webwave.dataplane.store.Extent;
import io.webwave.dataplane.store.StoreReader;
import io.webwave.dataplane.tcp.TcpStack;
import io.webwave.dataplane.tcp.Volley;
import io.webwave.dataplane.wire.Checksum;
import io.webwave.dataplane.wire.PlainSegment;
import io.webwave.dataplane.wire.PrefixSums;
import io.webwave.dataplane.wire.Segment;
import org.agrona.UnsafeApi;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The short way of the commonest exchange: a resting connection asks for a document that fits one
 * segment. The answer is written straight from the store, and the connection needs no session.
 * Whatever else happens wakes one, which takes over from the {@link Ticket}. No client can tell.
 */
final class Express {
  private static final int END_WORD = new UnsafeBuffer(Heads.END).getInt(0);

  private final PlainSegment bare = new PlainSegment();
  private final TcpStack stack;
  private final StoreReader store;
  private final Triage triage;
  private final Counters<WorkerCounter> counters;
  private final Lookahead lookahead;
  private final FlowTable flows;
  private final Tickets tickets;
  private final Volley volley;

  Express(Desk desk, Lookahead lookahead, FlowTable flows, Tickets tickets) {
    this.stack = desk.stack;
    this.store = desk.store;
    this.triage = desk.triage;
    this.counters = desk.counters;
    this.lookahead = lookahead;
    this.flows = flows;
    this.tickets = tickets;
    this.volley = new Volley(stack);
  }

  /** Answers a frame that nothing else has seen, or returns false and leaves its flow as it was. */
  boolean serves(Order order) {
    Flow flow = flows.find(order.flowHash, order.endpoints);
    return flow != null
        && flow.state().isAtRest()
        && order.segment.verify(order.vouched)
        && answer(flow, order);
  }

  /** Takes a verified segment of a flow that has no session, and returns false if it needs one. */
  boolean onSegment(Flow flow, Segment segment) {
    Order order = lookahead.order();
    if (order != null && answer(flow, order)) {
      return true;
    }
    Ticket earlier = ticketOf(flow);
    if (!bare.wrap(segment) || !isExpected(bare, flow, earlier)) {
      return false;
    }
    if (earlier != null) {
      settle(bare, flow, earlier);
      tickets.giveBack(earlier);
      flows.enter(flow, FlowState.RESTING, stack.nowMs());
    }
    if (bare.dataLength() > 0) {
      return false;
    }
    Volley.accept(bare, flow);
    return true;
  }

  private @Nullable Ticket ticketOf(Flow flow) {
    return flow.state() == FlowState.ANSWERED ? tickets.of(flow) : null;
  }

  private static boolean isExpected(PlainSegment segment, Flow flow, @Nullable Ticket earlier) {
    return Volley.isExpected(segment, flow, earlier == null ? 0 : earlier.length);
  }

  private void settle(PlainSegment segment, Flow flow, Ticket earlier) {
    volley.acknowledge(segment, flow, earlier.sentNs);
    store.unpin(earlier.document);
  }

  private boolean answer(Flow flow, Order order) {
    order.placed = false; // It has one try.
    PlainSegment segment = order.segment;
    Ticket ticket = ticketOf(flow);
    long document = order.document;
    long ageSeconds = store.ageSeconds(document, stack.nowNs());
    if (!isExpected(segment, flow, ticket)
        || ageSeconds >= Digits.LIMIT
        || (ticket == null && !tickets.hasFree())) {
      return false;
    }
    long age = Digits.of(ageSeconds);
    long length = store.headLength(document) + endingLength(age) + store.bodyLength(document);
    long blank = volley.claim(segment, flow, length);
    if (blank == 0 || !triage.grants(order)) {
      return false;
    }

    if (ticket == null) {
      flows.enter(flow, FlowState.ANSWERED, stack.nowMs());
      ticket = tickets.issue(flow);
    } else {
      settle(segment, flow, ticket);
    }
    ticket.document = document;
    ticket.ageSeconds = ageSeconds;
    ticket.length = (int) length;
    ticket.sentNs = stack.nowNs();
    store.pin(document);
    store.countHit(document);
    counters.increment(WorkerCounter.FAST_HITS);
    counters.increment(WorkerCounter.EXPRESS_HITS);

    Volley.accept(segment, flow);
    long sum = write(document, age, blank + segment.headersLength());
    volley.answer(segment, flow, blank, (int) length, sum);
    return true;
  }

  private static int endingLength(long age) {
    return Digits.count(age) + Integer.BYTES;
  }

  /** Writes the whole response, and returns its sum. */
  private long write(long document, long age, long destination) {
    int at = store.headLength(document);
    int digits = Digits.count(age);
    long ending = Checksum.sum(age) + Checksum.moved(END_WORD, digits);
    long sum = store.headSum(document) + Checksum.moved(ending, at);
    UnsafeApi.copyMemory(store.head(document), destination, at);
    UnsafeApi.putLong(destination + at, age); // A frame has room for what may run over its end.
    UnsafeApi.putInt(destination + at + digits, END_WORD);
    at += endingLength(age);
    for (long extent = store.firstExtent(document); extent != 0; extent = Extent.next(extent)) {
      int length = Extent.length(extent);
      UnsafeApi.copyMemory(Extent.data(extent), destination + at, length);
      sum += Checksum.moved(PrefixSums.whole(Extent.data(extent), length), at);
      at += length;
    }
    return sum;
  }
}
