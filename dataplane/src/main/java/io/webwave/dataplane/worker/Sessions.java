package io.webwave.dataplane.worker;

import static io.webwave.dataplane.stats.WorkerCounter.CONNECTIONS_TAKEN;
import static io.webwave.dataplane.stats.WorkerCounter.DROPPED_NO_CONNECTION;

import io.webwave.dataplane.channel.Commands;
import io.webwave.dataplane.channel.ConnectionId;
import io.webwave.dataplane.flow.Flow;
import io.webwave.dataplane.flow.FlowState;
import io.webwave.dataplane.flow.FlowTable;
import io.webwave.dataplane.memory.Pool;
import io.webwave.dataplane.tcp.Connection;
import io.webwave.dataplane.tcp.ReceiveBuffer;
import io.webwave.dataplane.tcp.TcpStack;
import io.webwave.dataplane.tcp.TimerWheel;
import io.webwave.dataplane.wire.Segment;
import io.webwave.dataplane.wire.TooBig;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A worker's taken connections. It brings each its events: segments, timers and control's commands.
 *
 * <p>Only a connection with something under way has a session. An idle one rests in its flow, which
 * is a tenth of the size, so the sessions in use are few and stay in the processor's cache.
 */
final class Sessions implements Commands {
  private static final int NO_FLOW = 0;
  private static final int TIMERS_PER_CYCLE = 256;
  private static final int WAKING_SHARE = 8;
  private static final Predicate<FlowState> WITH_SESSION = FlowState.TAKEN::equals;
  private static final Predicate<FlowState> ANY_TAKEN = FlowState::isTaken;

  private final Desk desk;
  private final TcpStack stack;
  private final FlowTable flows;
  private final Pool<Session> pool;
  private final TimerWheel timers;
  private final int[] flowSlots;

  private final Tickets tickets;
  private final Express express;
  private final Consumer<Ticket> takeOver = this::takeOver;
  private final Consumer<Flow> reset = this::reset;
  private int resting;

  /** The session that the last commands were for. It advances once for all of them. */
  private @Nullable Session commanded;

  Sessions(WorkerContext context, Desk desk, FlowTable flows, Tickets tickets, Express express) {
    int capacity = context.settings().maxConnections();
    this.desk = desk;
    this.stack = desk.stack;
    this.flows = flows;
    this.pool =
        new Pool<>(capacity, i -> new Session(desk, ConnectionId.of(context.index(), 0, i)));
    this.timers = new TimerWheel(capacity, stack.nowNs());
    this.flowSlots = new int[capacity];
    this.tickets = tickets;
    this.express = express;
  }

  int open() {
    return pool.size() - pool.available() + resting;
  }

  int resting() {
    return resting;
  }

  int ticketsLent() {
    return tickets.lent();
  }

  /** Returns whether a connection could be opened. */
  boolean hasFree() {
    return pool.available() > 0;
  }

  /**
   * Returns whether there is enough of everything to take on a connection that could pass instead.
   */
  boolean hasRoom() {
    int keptForWaking = Math.min(resting, pool.size() / WAKING_SHARE);
    return pool.available() > keptForWaking && stack.buffers().available() > 0;
  }

  /** Becomes the server of {@code flow}, starting with {@code segment}. One must be free. */
  void take(Flow flow, Segment segment, @Nullable ReceiveBuffer earlier) {
    Session session = Objects.requireNonNull(pool.take());
    desk.counters.increment(CONNECTIONS_TAKEN);
    session.tcp().open(segment, flow, earlier);
    session.begin();
    attach(session, flow);
    deliver(flow, segment);
  }

  /** Handles a segment of a taken flow. */
  void onSegment(Flow flow, Segment segment) {
    if (flow.state() == FlowState.TAKEN) {
      Session session = pool.get(flow.attachment());
      if (session.hasServedHit() && session.tcp().acknowledgeAhead(segment)) {
        advance(session); // It may rest now.
      }
    }
    if (flow.state() == FlowState.TAKEN || !express.onSegment(flow, segment)) {
      deliver(flow, segment);
    }
    desk.triage.endSegment();
  }

  /** With no session free, the client has to send the segment again. */
  private void deliver(Flow flow, Segment segment) {
    Session session = sessionOf(flow);
    if (session == null) {
      desk.counters.increment(DROPPED_NO_CONNECTION);
    } else {
      session.tcp().onSegment(segment);
      advance(session);
    }
  }

  /**
   * Closes a resting connection whose time is up. If its client is gone, an orderly close holds a
   * session for minutes, so once half of them are in use it is reset instead.
   */
  void expire(Flow flow) {
    if (pool.available() <= pool.size() / 2) {
      reset(flow);
    } else {
      Session session = Objects.requireNonNull(sessionOf(flow));
      session.onTimer();
      advance(session);
    }
  }

  /** Closes a taken connection on which nothing has been under way for {@code idleMs}. */
  void closeIfIdle(Flow flow, int idleMs) {
    if (flow.state() == FlowState.TAKEN) {
      Session session = pool.get(flow.attachment());
      session.closeIfIdle(TimeUnit.MILLISECONDS.toNanos(idleMs));
      advance(session);
    } else if (flow.state() == FlowState.RESTING && flow.idleMs(stack.nowMs()) >= idleMs) {
      flow.expiryMs(stack.nowMs());
      expire(flow);
    }
  }

  private @Nullable Session sessionOf(Flow flow) {
    if (flow.state() == FlowState.TAKEN) {
      return pool.get(flow.attachment());
    }
    Session session = pool.take();
    if (session != null) {
      resting--;
      session.wake(flow);
      if (flow.state() == FlowState.ANSWERED) {
        session.takeOver(tickets.of(flow));
        tickets.giveBack(tickets.of(flow));
      }
      attach(session, flow);
    }
    return session;
  }

  private void attach(Session session, Flow flow) {
    int slot = ConnectionId.slot(session.id());
    flowSlots[slot] = flow.slot();
    flow.attachment(slot);
    flows.enter(flow, FlowState.TAKEN, stack.nowMs());
  }

  void onTooBig(Flow flow, TooBig report) {
    Session session = sessionOf(flow);
    if (session != null) {
      session.tcp().onTooBig(report);
      advance(session);
    }
  }

  /** With no session free, it stays overdue until the next sweep. */
  private void takeOver(Ticket overdue) {
    Session session = sessionOf(flows.at(overdue.flowSlot));
    if (session != null) {
      advance(session);
    }
  }

  /** Serves the timers that have fired, and returns how many. */
  int pollTimers() {
    tickets.sweep(stack, takeOver);
    for (int fired = 0; fired < TIMERS_PER_CYCLE; fired++) {
      int slot = timers.poll(stack.nowNs());
      if (slot == TimerWheel.NONE) {
        return fired;
      }
      // Should the session throw, its timer must not be lost with it.
      timers.fireBy(slot, TcpStack.NEVER);
      Session session = pool.get(slot);
      if (flowSlots[slot] != NO_FLOW) {
        session.onTimer();
      }
      advance(session);
    }
    return TIMERS_PER_CYCLE;
  }

  void resetAll() {
    flows.forEach(WITH_SESSION, reset); // They free the sessions that the others need.
    flows.forEach(ANY_TAKEN, reset);
  }

  private void reset(Flow flow) {
    Session session = sessionOf(flow);
    if (session != null) {
      session.tcp().reset();
      advance(session);
    }
  }

  private void advance(Session session) {
    int slot = ConnectionId.slot(session.id());
    session.advance();
    if (session.tcp().state() == Connection.State.OPEN
        ? rests(slot, session)
        : ends(slot, session)) {
      // After an exception, finishCommands may still be due. It must not free the session again.
      commanded = commanded == session ? null : commanded;
      timers.cancel(slot);
      pool.give(session);
    } else {
      timers.fireBy(slot, session.deadlineNs());
    }
  }

  private boolean rests(int slot, Session session) {
    if (!session.mayRest()) {
      return false;
    }
    Flow flow = detachFlow(slot);
    flows.enter(flow, FlowState.RESTING, stack.nowMs());
    session.rest(flow);
    resting++;
    return true;
  }

  private boolean ends(int slot, Session session) {
    if (flowSlots[slot] != NO_FLOW) {
      Connection tcp = session.tcp();
      Flow flow = detachFlow(slot);
      flow.sendNext(tcp.sendNext());
      flow.receiveNext(tcp.receiveNext());
      boolean orderly = tcp.state() == Connection.State.FINISHED;
      flows.enter(flow, orderly ? FlowState.TIME_WAIT : FlowState.RESET, stack.nowMs());
    }
    return session.retire();
  }

  private Flow detachFlow(int slot) {
    Flow flow = flows.at(flowSlots[slot]);
    flowSlots[slot] = NO_FLOW;
    return flow;
  }

  @Override
  public void send(long connection, long address, int length) {
    Session session = command(connection);
    if (session != null) {
      session.send(address, length);
    }
  }

  @Override
  public void end(long connection, boolean close) {
    Session session = command(connection);
    if (session != null) {
      session.end(close);
    }
  }

  @Override
  public void abort(long connection) {
    Session session = command(connection);
    if (session != null) {
      session.abort();
    }
  }

  @Override
  public void credit(long connection, int bytes) {
    Session session = command(connection);
    if (session != null) {
      session.upload().credit(bytes);
    }
  }

  @Override
  public void tunnel(long connection) {
    Session session = command(connection);
    if (session != null) {
      session.upload().tunnel();
    }
  }

  @Override
  public void halfClose(long connection) {
    Session session = command(connection);
    if (session != null) {
      session.halfClose();
    }
  }

  /** Acts on the commands so far, so that a head and its body leave in the same segments. */
  void finishCommands() {
    Session session = commanded;
    commanded = null;
    if (session != null) {
      advance(session);
    }
  }

  /** Returns the session that a command is for, or null if its connection has closed. */
  private @Nullable Session command(long connection) {
    Session session = pool.get(ConnectionId.slot(connection));
    if (session != commanded) {
      finishCommands();
    }
    if (session.id() != connection || session.tcp().state() != Connection.State.OPEN) {
      return null;
    }
    commanded = session;
    return session;
  }
}
