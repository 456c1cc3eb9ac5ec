package io.webwave.dataplane.worker;

import static io.webwave.dataplane.stats.WorkerCounter.BAD_CHECKSUMS;
import static io.webwave.dataplane.stats.WorkerCounter.DROPPED_AFTER_TAKING;
import static io.webwave.dataplane.stats.WorkerCounter.DROPPED_NO_CONNECTION;
import static io.webwave.dataplane.stats.WorkerCounter.PASSED_NO_ROOM;

import io.webwave.dataplane.filter.Handshake;
import io.webwave.dataplane.flow.Flow;
import io.webwave.dataplane.flow.FlowState;
import io.webwave.dataplane.flow.FlowTable;
import io.webwave.dataplane.flow.Listener;
import io.webwave.dataplane.flow.Watcher;
import io.webwave.dataplane.http.RequestHead;
import io.webwave.dataplane.port.Burst;
import io.webwave.dataplane.port.FramePool;
import io.webwave.dataplane.stats.Counters;
import io.webwave.dataplane.stats.WorkerCounter;
import io.webwave.dataplane.tcp.Replies;
import io.webwave.dataplane.tcp.SynCookies;
import io.webwave.dataplane.tcp.TcpStack;
import io.webwave.dataplane.wire.Endpoints;
import io.webwave.dataplane.wire.Flags;
import io.webwave.dataplane.wire.Fragments;
import io.webwave.dataplane.wire.Glance;
import io.webwave.dataplane.wire.Packet;
import io.webwave.dataplane.wire.Segment;
import io.webwave.dataplane.wire.TooBig;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Decides each frame's fate. Every method returns whether the frame ends here; if not, it passes.
 */
final class Interceptor {
  private static final Predicate<FlowState> PASSING = FlowState::isPassing;
  private static final Predicate<FlowState> ANSWERED_SYN = FlowState.SYN_ANSWERED::equals;

  private final Segment segment;
  private final Packet packet;
  private final TooBig tooBig;
  private final Fragments fragments;
  private final Endpoints endpoints = new Endpoints();
  private final FlowTable flows;
  private final Sessions sessions;
  private final TcpStack stack;
  private final Triage triage;
  private final Replies toClient;
  private final Replies toOrigin;
  private final Watcher watcher;
  private final Listener listener;
  private final Consumer<Flow> expire = this::expire;
  private final Consumer<Flow> forget;
  private final Counters<WorkerCounter> counters;
  private final boolean besideRouter;

  Interceptor(
      Segment segment,
      Desk desk,
      FlowTable flows,
      Sessions sessions,
      Replies toClient,
      Replies toOrigin,
      SynCookies cookies,
      boolean besideRouter) {
    this.besideRouter = besideRouter;
    this.segment = segment;
    this.packet = segment.packet();
    this.tooBig = new TooBig(packet);
    this.fragments = new Fragments(packet);
    this.flows = flows;
    this.sessions = sessions;
    this.stack = desk.stack;
    this.triage = desk.triage;
    this.counters = desk.counters;
    this.toClient = toClient;
    this.toOrigin = toOrigin;
    this.watcher = new Watcher(flows, stack, counters, !besideRouter);
    this.forget = watcher::forget;
    this.listener = new Listener(flows, stack, toClient, cookies, counters);
  }

  /** Returns whether a glance shows that a frame passes, on either port of an inline box. */
  boolean ignores(long address, int length, boolean fromClients) {
    return flows.isStrange(Glance.server(address, length, fromClients))
        && !listener.hasCookiesOut();
  }

  /** Returns how many frames at the front of a burst it {@link #ignores}. */
  int ignoresFirst(Burst burst, FramePool pool, boolean fromClients) {
    int size = listener.hasCookiesOut() ? 0 : burst.size();
    for (int i = 0; i < size; i++) {
      long frame = burst.get(i);
      if (!flows.isStrange(Glance.server(pool.data(frame), pool.length(frame), fromClients))) {
        return i;
      }
    }
    return size;
  }

  /** With {@code vouched}, the device has found the frame's checksums right. */
  boolean fromClients(long address, int length, boolean vouched) {
    return packet.wrap(address, length, vouched) ? onPacket() : packet.isFragment() && onFragment();
  }

  private boolean onPacket() {
    if (!segment.wrap()) {
      return tooBig.wrap() && onTooBig();
    }
    segment.readAsFromClient(endpoints);
    Flow flow = flows.find(endpoints);
    if (flow == null) {
      return segment.isOpening() ? onNewSyn() : listener.expectsCookie(segment) && onCookie();
    }
    if (!verify()) {
      return !flow.state().isPassing();
    }
    if (flow.state().isTaken()) {
      sessions.onSegment(flow, segment);
      return true;
    }
    if (segment.isOpening()) {
      return onSynOfKnown(flow);
    }
    return switch (flow.state()) {
      case SYN_ANSWERED -> onAnswered(flow);
      case TIME_WAIT, RESET -> onClosed(flow);
      default -> onWatched(flow);
    };
  }

  boolean fromOrigin(long address, int length, boolean vouched) {
    if (flows.size() == 0 || !packet.wrap(address, length, vouched) || !segment.wrap()) {
      return false;
    }
    segment.readAsFromServer(endpoints);
    Flow flow = flows.find(endpoints);
    if (flow == null || flow.state() == FlowState.SYN_ANSWERED) {
      return false;
    }
    if (flow.state().isPassing()) {
      if (verify()) {
        watcher.fromOrigin(flow, segment);
      }
      return false;
    }
    if (verify()) {
      counters.increment(DROPPED_AFTER_TAKING);
      toOrigin.resetSender(segment); // It has missed the reset, or is asking for a more exact one.
    }
    return true;
  }

  /** A router sends both ends' packets by one port, and only the flows can tell them apart. */
  boolean fromRouter(long address, int length, boolean vouched) {
    return fromClients(address, length, vouched) || fromOrigin(address, length, vouched);
  }

  /** Resets the taken connections and forgets all, before frames pass unseen. */
  void letGo() {
    sessions.resetAll();
    flows.forEach(ANSWERED_SYN, forget);
    forgetPassing();
  }

  void forgetPassing() {
    flows.forEach(PASSING, forget);
  }

  void expireFlows() {
    flows.sweep(stack.nowMs(), expire);
  }

  private void expire(Flow flow) {
    if (flow.state() == FlowState.RESTING) {
      sessions.expire(flow);
    } else {
      watcher.forget(flow);
    }
  }

  private boolean onNewSyn() {
    Handshake handshake = triage.admit(endpoints);
    if (handshake == null || !triage.isServing() || !verify()) {
      return false;
    }
    if (handshake == Handshake.LOCAL
        && sessions.hasRoom()
        && !triage.isControlBusy()
        && listener.answer(endpoints, segment)) {
      return true;
    }
    watcher.watch(endpoints, segment);
    return false;
  }

  private boolean onSynOfKnown(Flow flow) {
    boolean repeated = segment.sequence() + 1 == flow.receiveNext();
    if (repeated && flow.state() == FlowState.SYN_ANSWERED) {
      listener.answerAgain(flow, segment);
      return true;
    }
    if (repeated && flow.state().isPassing()) {
      watcher.onRepeatedSyn(flow, segment);
      return false;
    }
    watcher.forget(flow); // The client uses its port again.
    return onNewSyn();
  }

  private boolean onWatched(Flow flow) {
    RequestHead request = watcher.fromClient(flow, segment);
    if (request == null) {
      return false;
    }
    if (triage.takes(endpoints, request)) {
      if (sessions.hasRoom() && dismissOrigin(flow)) {
        sessions.take(flow, segment, watcher.handOver(flow, segment));
        return true;
      }
      counters.increment(PASSED_NO_ROOM);
    }
    watcher.letPass(flow, segment);
    return false;
  }

  /**
   * Inline, an origin that got no reset gets one when it speaks. Beside a router, it is not heard.
   */
  private boolean dismissOrigin(Flow flow) {
    return toOrigin.resetReceiver(segment, flow.receiveNext(), besideRouter) || !besideRouter;
  }

  private boolean onAnswered(Flow flow) {
    if (!listener.isCompletedBy(flow, segment)) {
      return false;
    }
    flows.enter(flow, FlowState.SYN_ANSWERED, stack.nowMs());
    if (hasFreeSession()) {
      sessions.take(flow, segment, null);
    }
    return true;
  }

  private boolean onCookie() {
    Flow flow =
        triage.admit(endpoints) == Handshake.LOCAL && verify()
            ? listener.redeem(endpoints, segment)
            : null;
    if (flow != null && hasFreeSession()) {
      sessions.take(flow, segment, null);
    }
    return flow != null;
  }

  /**
   * The origin does not know a connection that was answered here, so its client has to try again.
   */
  private boolean hasFreeSession() {
    if (!sessions.hasFree()) {
      counters.increment(DROPPED_NO_CONNECTION);
    }
    return sessions.hasFree();
  }

  private boolean onClosed(Flow flow) {
    counters.increment(DROPPED_AFTER_TAKING);
    if (flow.state() == FlowState.RESET) {
      toClient.resetSender(segment);
    } else if (segment.has(Flags.FIN) && !segment.has(Flags.RST)) {
      toClient.acknowledge(segment, flow, stack.nowMs());
      flows.enter(flow, FlowState.TIME_WAIT, stack.nowMs());
    }
    return true;
  }

  private boolean onFragment() {
    if (fragments.isFirst()) {
      boolean taken = isOfTakenFlow();
      if (taken) {
        fragments.begin();
      }
      return taken;
    }
    if (!fragments.append()) {
      return false;
    }
    if (fragments.wrapWhole() && isOfTakenFlow()) {
      onPacket();
    }
    return true;
  }

  private boolean isOfTakenFlow() {
    if (!segment.wrap()) {
      return false;
    }
    segment.readAsFromClient(endpoints);
    Flow flow = flows.find(endpoints);
    return flow != null && flow.state().isTaken();
  }

  private boolean onTooBig() {
    tooBig.readEndpoints(endpoints);
    Flow flow = flows.find(endpoints);
    if (flow == null || !flow.state().mayHaveDataInFlight() || !tooBig.verify()) {
      return false;
    }
    sessions.onTooBig(flow, tooBig);
    return true;
  }

  private boolean verify() {
    if (segment.verify()) {
      return true;
    }
    counters.increment(BAD_CHECKSUMS);
    return false;
  }
}
