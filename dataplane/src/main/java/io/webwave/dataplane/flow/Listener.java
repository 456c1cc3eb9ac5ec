package io.webwave.dataplane.flow;

import static io.webwave.dataplane.stats.WorkerCounter.SYN_COOKIES_ACCEPTED;
import static io.webwave.dataplane.stats.WorkerCounter.SYN_COOKIES_SENT;

import io.webwave.dataplane.stats.Counters;
import io.webwave.dataplane.stats.WorkerCounter;
import io.webwave.dataplane.tcp.Replies;
import io.webwave.dataplane.tcp.SynCookies;
import io.webwave.dataplane.tcp.TcpStack;
import io.webwave.dataplane.wire.Endpoints;
import io.webwave.dataplane.wire.Flags;
import io.webwave.dataplane.wire.Segment;
import io.webwave.dataplane.wire.Terms;
import org.jspecify.annotations.Nullable;

/**
 * Answers handshakes in the origin's name. It remembers them in up to an eighth of the flow table,
 * and beyond that leaves the remembering to the client, in a cookie.
 */
public final class Listener {
  private static final int TABLE_SHARE = 8;

  private final FlowTable flows;
  private final TcpStack stack;
  private final Replies toClient;
  private final SynCookies cookies;
  private final Counters<WorkerCounter> counters;
  private long cookiesEndNs = Long.MIN_VALUE;

  public Listener(
      FlowTable flows,
      TcpStack stack,
      Replies toClient,
      SynCookies cookies,
      Counters<WorkerCounter> counters) {
    this.flows = flows;
    this.stack = stack;
    this.toClient = toClient;
    this.cookies = cookies;
    this.counters = counters;
  }

  /** Answers a SYN, or returns false if it is one to leave to the origin. */
  public boolean answer(Endpoints endpoints, Segment syn) {
    int offer = Terms.offeredBy(syn);
    if (flows.size() == flows.capacity()
        || syn.dataLength() > 0
        || syn.options().isSigned()
        || !syn.packet().isUnicast()
        || Terms.mss(offer) < Terms.MIN_MSS) {
      return false;
    }
    int terms = Terms.agree(offer, toClient.offerTo(syn));
    int sequence = cookies.sequenceFor(endpoints, syn.sequence(), offer, stack.nowNs());
    int clockOffset = cookies.clockOffset(endpoints);
    Flow flow =
        flows.answeredSyns() < flows.capacity() / TABLE_SHARE
            ? flows.add(endpoints, FlowState.SYN_ANSWERED, stack.nowMs())
            : null;
    if (flow == null) {
      counters.increment(SYN_COOKIES_SENT);
      cookiesEndNs = stack.nowNs() + SynCookies.LIFETIME_NS;
    } else {
      terms |= syn.has(Flags.ECE) && syn.has(Flags.CWR) ? Terms.ECN : 0; // RFC 3168 §6.1.1
      remember(flow, terms, syn.sequence() + 1, sequence + 1, clockOffset);
      flow.startTiming(stack.nowNs());
    }
    toClient.synAck(syn, terms, sequence, stack.nowMs() + clockOffset);
    return true;
  }

  /** Answers a SYN that the client has sent again, as before. */
  public void answerAgain(Flow flow, Segment syn) {
    flows.enter(flow, FlowState.SYN_ANSWERED, stack.nowMs());
    flow.startTiming(stack.nowNs());
    toClient.synAck(syn, flow.terms(), flow.sendNext() - 1, stack.nowMs() + flow.clockOffset());
  }

  /**
   * Returns whether {@code segment} completes the handshake. Any other must pass: the origin may
   * have answered an earlier copy of the SYN, and if not, it will send the reset that is due.
   */
  public boolean isCompletedBy(Flow flow, Segment segment) {
    boolean completes = isAcknowledgment(segment) && segment.acknowledgment() == flow.sendNext();
    if (completes) {
      flow.stopTiming(stack.nowNs());
    }
    return completes;
  }

  /** Returns whether a cookie may be out, and so whether unknown segments are worth a look. */
  public boolean hasCookiesOut() {
    return stack.nowNs() < cookiesEndNs;
  }

  public boolean expectsCookie(Segment segment) {
    return hasCookiesOut() && isAcknowledgment(segment);
  }

  /**
   * Returns the flow that the segment's cookie stands for, or null if it has none or there is no
   * room.
   */
  public @Nullable Flow redeem(Endpoints endpoints, Segment segment) {
    int cookie = segment.acknowledgment() - 1;
    int offer = cookies.offerIn(endpoints, segment.sequence() - 1, cookie, stack.nowNs());
    if (offer == SynCookies.INVALID) {
      return null;
    }
    int clockOffset = cookies.clockOffset(endpoints);
    if (segment.options().hasTimestamps()) {
      // The echo is a second secret, which makes a chance match on a passing connection unheard of.
      int ageMs = stack.nowMs() + clockOffset - segment.options().echoedTimestamp();
      if (ageMs < 0 || ageMs > SynCookies.LIFETIME_NS / 1_000_000) {
        return null;
      }
      offer |= Terms.TIMESTAMPS;
    }
    Flow flow = flows.add(endpoints, FlowState.SYN_ANSWERED, stack.nowMs());
    if (flow != null) {
      counters.increment(SYN_COOKIES_ACCEPTED);
      int terms = Terms.agree(offer, toClient.offerTo(segment));
      remember(flow, terms, segment.sequence(), segment.acknowledgment(), clockOffset);
      flow.roundTripUs(0);
    }
    return flow;
  }

  private static void remember(
      Flow flow, int terms, int receiveNext, int sendNext, int clockOffset) {
    flow.terms(terms);
    flow.receiveNext(receiveNext);
    flow.sendNext(sendNext);
    flow.clockOffset(clockOffset);
  }

  private static boolean isAcknowledgment(Segment segment) {
    return segment.has(Flags.ACK) && !segment.has(Flags.SYN | Flags.RST);
  }
}
