package io.webwave.dataplane.tcp;

import static io.webwave.dataplane.stats.WorkerCounter.PATH_MTU_REDUCTIONS;

import io.webwave.dataplane.port.Outlet;
import io.webwave.dataplane.wire.Flags;
import io.webwave.dataplane.wire.Route;
import io.webwave.dataplane.wire.Segment;
import io.webwave.dataplane.wire.SegmentWriter;
import io.webwave.dataplane.wire.TcpOptions;
import io.webwave.dataplane.wire.Terms;

/**
 * Puts one connection's segments on the wire, with what all of them carry: the acknowledgment, the
 * window, timestamps (RFC 7323) and congestion signals (RFC 3168). Each call returns false if no
 * frame could go.
 */
final class Transmitter {
  /** Fewer bytes cost less to copy than to lend. */
  private static final int LEAST_LOAN = 512;

  /** Devices refuse to cut smaller segments than about this. */
  private static final int LEAST_CUT = 512;

  /** The least path MTUs that are believed: RFC 8201's for IPv6, and Linux's floor for IPv4. */
  private static final int MIN_MTU_IPV6 = 1280;

  private static final int MIN_MTU_IPV4 = 552;
  private static final int BLACK_HOLE_TIMEOUTS = 4;

  private final TcpStack stack;
  private final Receiver receiver;
  private final SendQueue queue;
  private final Route route = new Route();
  private int terms;
  private int mss;

  /** Turns the worker's milliseconds into the timestamps that the origin would have sent. */
  private int clockOffset;

  private int recentTimestamp;
  private boolean echoCongestion;
  private boolean announceReduction;

  Transmitter(TcpStack stack, Receiver receiver, SendQueue queue) {
    this.stack = stack;
    this.receiver = receiver;
    this.queue = queue;
  }

  void open(Segment segment, Handover handover) {
    route.backTo(segment);
    open(handover);
    recentTimestamp = carriesTimestamps(segment) ? segment.options().timestamp() : 0;
  }

  void wake(Berth berth) {
    berth.readRoute(route);
    open(berth);
    recentTimestamp = berth.lastTimestamp();
  }

  private void open(Handover handover) {
    terms = handover.terms();
    mss = dataPerSegment(terms, route.isIpv4(), stack.outlet().mtu());
    clockOffset = handover.clockOffset();
    echoCongestion = announceReduction = false;
  }

  boolean owesNoSignal() {
    return !echoCongestion && !announceReduction;
  }

  void rest(Berth berth) {
    berth.keepRoute(route);
    berth.terms(Terms.withMss(terms, mss + optionsLength(terms)));
    berth.lastTimestamp(recentTimestamp);
  }

  Route route() {
    return route;
  }

  int terms() {
    return terms;
  }

  /** Returns how much data a full segment has. */
  int mss() {
    return mss;
  }

  /** Returns how much one frame can carry from {@code offset} on: a segment, unless it is cut. */
  int reach(long offset) {
    if (!stack.outlet().cuts()
        || mss < LEAST_CUT
        || announceReduction
        || queue.endOffset() - offset <= mss) {
      return mss;
    }
    // A jumbo segment may be longer than the longest loan, and less would count as a sliver.
    int longest = Math.max(mss, stack.outlet().longestLoan());
    int lendable = queue.lendableFrom(offset + mss);
    return lendable == 0 && stack.outlet().packs() ? longest : Math.min(longest, mss + lendable);
  }

  /** Fits segments to a path's MTU, and returns whether that made them smaller. */
  boolean shrinkTo(int mtu) {
    int least = route.isIpv4() ? MIN_MTU_IPV4 : MIN_MTU_IPV6;
    int smaller = dataPerSegment(terms, route.isIpv4(), Math.max(mtu, least));
    if (smaller >= mss) {
      return false;
    }
    stack.count(PATH_MTU_REDUCTIONS);
    mss = smaller;
    return true;
  }

  /** Tries smaller segments, in case large ones vanish with no ICMP to say so (RFC 2923 §2.1). */
  void suspectBlackHole(int timeouts) {
    if (timeouts >= BLACK_HOLE_TIMEOUTS) {
      shrinkTo(timeouts == BLACK_HOLE_TIMEOUTS ? MIN_MTU_IPV6 : 0);
    }
  }

  /** Returns how much data fits in a packet of {@code mtu} bytes, and within the agreed MSS. */
  static int dataPerSegment(int terms, boolean ipv4, int mtu) {
    int fits = mtu - SegmentWriter.headersLength(ipv4);
    return Math.min(Terms.mss(terms), fits) - optionsLength(terms);
  }

  private static int optionsLength(int terms) {
    return Terms.has(terms, Terms.TIMESTAMPS) ? SegmentWriter.TIMESTAMPS_LENGTH : 0;
  }

  /** Returns whether a timestamp shows the segment to be an old duplicate (RFC 7323 §5.3). */
  boolean isOld(Segment segment) {
    return carriesTimestamps(segment)
        && recentTimestamp != 0
        && segment.options().timestamp() - recentTimestamp < 0;
  }

  /** Returns the milliseconds since the timestamp that the segment echoes, or else -1. */
  int echoAgeMs(Segment segment) {
    return carriesTimestamps(segment) ? timestamp() - segment.options().echoedTimestamp() : -1;
  }

  /** Notes what an acceptable segment asks to have echoed. Call it before the receiver accepts. */
  void observe(Segment segment) {
    route.followLink(segment);
    TcpOptions options = segment.options();
    if (carriesTimestamps(segment) && segment.sequence() - receiver.nextSequence() <= 0) {
      recentTimestamp = options.timestamp(); // RFC 7323 §4.3
    }
    if (Terms.has(terms, Terms.ECN)) {
      echoCongestion &= !segment.has(Flags.CWR); // RFC 3168 §6.1.3
      echoCongestion |= segment.packet().isCongestionMarked();
      announceReduction |= segment.has(Flags.ECE);
    }
  }

  /** Sends queued bytes that are within {@link #reach}, or with none of them a lone FIN. */
  boolean data(int sequence, long offset, int length, int flags, boolean fresh) {
    if (!begin(sequence)) {
      return false;
    }
    int reduction = 0;
    if (fresh && length > 0 && Terms.has(terms, Terms.ECN)) { // RFC 3168 §6.1.2, §6.1.5
      stack.writer().ecnCapable();
      reduction = announceReduction ? Flags.CWR : 0;
      announceReduction = false;
    }
    if (stack.outlet().sums()) {
      finishOnDevice(flags | reduction, offset, length);
      return true;
    }
    long sum = queue.read(offset, stack.writer().dataAddress(), length, true);
    if (length > 0) {
      queue.fetchAhead(offset + length, length, stack.outlet().wishes());
    }
    return finish(flags | reduction, length, sum);
  }

  /**
   * The frame borrows what it can. The rest lies behind its headers, or if too long in a parcel.
   */
  private void finishOnDevice(int flags, long offset, int length) {
    Outlet outlet = stack.outlet();
    SegmentWriter writer = stack.writer();
    boolean lends = length >= LEAST_LOAN && outlet.lends();
    int lent = lends ? Math.min(length, queue.lendableBefore(offset + length)) : 0;
    if (lent < LEAST_LOAN && length <= mss) {
      lent = 0;
    }
    boolean packed = length - lent > mss;
    int own = packed ? 0 : length - lent;
    queue.read(offset, writer.dataAddress(), own, false);
    outlet.commit(writer.finishUnsummed(withSignals(flags), length) - length + own);
    outlet.leaveToDevice(
        route.isIpv4(),
        writer.ipStart(),
        writer.tcpStart(),
        writer.dataStart(),
        length > mss ? mss : 0);
    if (packed) {
      queue.read(offset, outlet.pack(length), length, false);
    } else if (lent > 0) {
      queue.lend(offset + length - lent, lent, outlet);
    }
  }

  boolean acknowledgment(int sequence) {
    if (!begin(sequence)) {
      return false;
    }
    if (Terms.has(terms, Terms.SACK)) {
      receiver.writeSack(stack.writer());
    }
    return finish(0, 0, 0);
  }

  boolean reset(int sequence) {
    return begin(sequence) && finish(Flags.RST, 0, 0);
  }

  private boolean begin(int sequence) {
    long frame = stack.outlet().claim();
    if (frame == 0) {
      return false;
    }
    int window = receiver.advertise(Terms.serverShift(terms));
    stack.writer().begin(frame, route, sequence, receiver.nextSequence(), window);
    if (Terms.has(terms, Terms.TIMESTAMPS)) {
      stack.writer().timestamps(timestamp(), recentTimestamp);
    }
    return true;
  }

  private boolean finish(int flags, int length, long sum) {
    stack.outlet().commit(stack.writer().finish(withSignals(flags), length, sum));
    return true;
  }

  private int withSignals(int flags) {
    return flags | Flags.ACK | (echoCongestion ? Flags.ECE : 0);
  }

  private int timestamp() {
    return stack.nowMs() + clockOffset;
  }

  private boolean carriesTimestamps(Segment segment) {
    return Terms.has(terms, Terms.TIMESTAMPS) && segment.options().hasTimestamps();
  }
}
