package io.webwave.dataplane.worker;

import static io.webwave.dataplane.stats.WorkerCounter.BUFFERS_OPEN;
import static io.webwave.dataplane.stats.WorkerCounter.BUSY_NS;
import static io.webwave.dataplane.stats.WorkerCounter.CONNECTIONS_OPEN;
import static io.webwave.dataplane.stats.WorkerCounter.FAST_HITS;
import static io.webwave.dataplane.stats.WorkerCounter.FLOWS_OPEN;
import static io.webwave.dataplane.stats.WorkerCounter.FRAMES_RECEIVED;
import static io.webwave.dataplane.stats.WorkerCounter.WORKER_ERRORS;

import io.webwave.dataplane.channel.WorkerEnd;
import io.webwave.dataplane.flow.FlowTable;
import io.webwave.dataplane.memory.SeededHash;
import io.webwave.dataplane.port.Burst;
import io.webwave.dataplane.port.FramePool;
import io.webwave.dataplane.port.Offload;
import io.webwave.dataplane.port.Outlet;
import io.webwave.dataplane.port.Port;
import io.webwave.dataplane.station.Station;
import io.webwave.dataplane.station.Uplink;
import io.webwave.dataplane.stats.Counters;
import io.webwave.dataplane.stats.WorkerCounter;
import io.webwave.dataplane.tcp.Replies;
import io.webwave.dataplane.tcp.SynCookies;
import io.webwave.dataplane.tcp.TcpStack;
import io.webwave.dataplane.wire.Packet;
import io.webwave.dataplane.wire.Segment;
import org.agrona.concurrent.Agent;
import org.agrona.concurrent.MessageHandler;
import org.jspecify.annotations.Nullable;

/**
 * The loop between a port that faces the clients and one that faces the origins, or on one port to
 * a router, which is then both. One thread calls {@link #doWork} over and over, and may go on after
 * an exception, which costs a frame, or those before it in its burst.
 */
public final class Worker implements Agent {
  private static final int BURST = 32;
  private static final int LAST_RELAYS = 64;

  /** Less than it takes the shortest lease on a router's steering to lapse. */
  private static final long STALL_NS = 500_000_000;

  private final WorkerContext context;
  private final Counters<WorkerCounter> counters;
  private final Port clients;
  private final Port origin;
  private final FramePool pool;
  private final boolean devicesCheck;
  private final Outlet toClients;
  private final Outlet toOrigin;
  private final Burst fromClients = new Burst(BURST);
  private final Burst fromOrigin = new Burst(BURST);
  private final Burst spent = new Burst(2 * BURST);
  private final TcpStack stack;
  private final FlowTable flows;
  private final Sessions sessions;
  private final Interceptor interceptor;
  private final Lookahead lookahead;
  private final Express express;
  private final WorkerEnd control;
  private final MessageHandler commands;
  private final ServiceTimes serviceTimes = new ServiceTimes();
  private final Census census;

  /** Null for a worker that is inline. */
  private final @Nullable Station station;

  private boolean bypassed;
  private long timedHits;
  private long receivedNs;

  Worker(
      WorkerContext context, Port clients, Port origin, FramePool pool, @Nullable Uplink uplink) {
    this.context = context;
    this.counters = context.counters();
    this.clients = clients;
    this.origin = origin;
    this.pool = pool;
    this.devicesCheck = clients.offload().atMost(origin.offload()) != Offload.NONE;
    Secrets secrets = context.secrets();
    Segment segment = new Segment(new Packet());
    toClients = new Outlet(clients, pool, context.store(), counters);
    toOrigin = uplink == null ? new Outlet(origin, pool, context.store(), counters) : toClients;
    station = uplink == null ? null : new Station(uplink, toClients, counters);
    control = new WorkerEnd(context.channel());
    stack = new TcpStack(context.settings().maxConnections(), segment, toClients, counters);
    stack.setTime(context.clock().nanoTime());
    receivedNs = stack.nowNs();
    flows =
        new FlowTable(
            context.settings().maxFlows(), new SeededHash(secrets.next()), context.pages());
    lookahead = new Lookahead(context, flows, pool, fromClients, devicesCheck);
    Desk desk = new Desk(context, stack, control, new Triage(context, control, stack));
    Tickets tickets = new Tickets(context.settings().maxConnections());
    express = new Express(desk, lookahead, flows, tickets);
    sessions = new Sessions(context, desk, flows, tickets, express);
    commands = WorkerEnd.dispatchTo(sessions);
    SynCookies cookies = new SynCookies(secrets.next(), secrets.next());
    interceptor =
        new Interceptor(
            segment,
            desk,
            flows,
            sessions,
            new Replies(toClients),
            new Replies(toOrigin),
            cookies,
            uplink != null);
    census = new Census(context.bulletin(), flows, sessions, stack);
  }

  @Override
  public int doWork() {
    context.epochs().arrive(context.index());
    stack.setTime(context.clock().nanoTime());
    int work;
    try {
      followMode();
      work = relay();
      if (station == null) {
        work += pollPort(origin, fromOrigin, toClients);
      } else if (context.index() == 0) {
        station.probe(stack.nowNs());
      }
      work += pollPort(clients, fromClients, toOrigin);
      work += control.poll(commands);
      sessions.finishCommands();
      work += sessions.pollTimers();
      interceptor.expireFlows();
      census.poll();
    } catch (RuntimeException e) {
      counters.increment(WORKER_ERRORS);
      throw e;
    } finally {
      flush();
    }
    account(work);
    return work;
  }

  private void followMode() {
    if (bypassed != (context.bulletin().mode == Mode.BYPASSED)) {
      bypassed = !bypassed;
      if (bypassed) {
        interceptor.letGo();
      }
    }
  }

  private int relay() {
    return origin.relay() + clients.relay();
  }

  private int pollPort(Port port, Burst burst, Outlet onward) {
    if (burst.isEmpty()) {
      port.receive(burst);
      if (station != null) {
        noticeStall();
      }
    }
    int frames = burst.size();
    if (frames > 0 && station == null) {
      forwardStrangers(burst, onward);
    }
    if (!burst.isEmpty()) {
      handle(burst, onward);
    }
    return frames;
  }

  /** Passes on the frames before the first that needs more than a glance. Often that is all. */
  private void forwardStrangers(Burst burst, Outlet onward) {
    int count = interceptor.ignoresFirst(burst, pool, burst == fromClients);
    counters.add(FRAMES_RECEIVED, onward.forwardFirst(burst, count));
  }

  private void handle(Burst burst, Outlet onward) {
    lookahead.begin(burst == fromClients && !bypassed && sessions.open() > 0, stack.nowNs());
    int handled = 0;
    try {
      while (handled < burst.size()) {
        long frame = burst.get(handled);
        spent.add(frame);
        Order order = lookahead.moveTo(handled++);
        boolean served = order != null && station == null && express.serves(order);
        if (!served && passes(burst, frame) && onward.forward(frame)) {
          spent.removeLast();
        }
      }
    } finally {
      burst.removeFirst(handled);
      counters.add(FRAMES_RECEIVED, handled);
    }
  }

  /**
   * While a worker stands still, a router stops steering. An origin may then have answered a
   * request of which an earlier copy still waits here, and a second answer would mix with that one.
   */
  private void noticeStall() {
    long nowNs = context.clock().nanoTime();
    if (nowNs - receivedNs > STALL_NS) {
      interceptor.forgetPassing();
    }
    receivedNs = nowNs;
  }

  private boolean passes(Burst source, long frame) {
    long data = pool.data(frame);
    int length = pool.length(frame);
    boolean vouched = devicesCheck && pool.isVerified(frame);
    if (station != null) {
      return returns(station, data, length, vouched);
    }
    return bypassed
        || interceptor.ignores(data, length, source == fromClients)
        || !(source == fromClients
            ? interceptor.fromClients(data, length, vouched)
            : interceptor.fromOrigin(data, length, vouched));
  }

  private boolean returns(Station host, long data, int length, boolean vouched) {
    if (!host.admit(data, length, stack.nowNs())
        || (!bypassed && interceptor.fromRouter(data, length, vouched))) {
      return false;
    }
    host.turnAround(data);
    return true;
  }

  private void flush() {
    toClients.flush();
    toOrigin.flush();
    if (!spent.isEmpty()) {
      pool.free(spent);
    }
  }

  private void account(int work) {
    counters.set(FLOWS_OPEN, flows.size());
    counters.set(BUFFERS_OPEN, stack.lent() + sessions.ticketsLent());
    counters.set(CONNECTIONS_OPEN, sessions.open());
    counters.set(WorkerCounter.RESTING_CONNECTIONS_OPEN, sessions.resting());
    if (work > 0) {
      long elapsedNs = context.clock().nanoTime() - stack.nowNs();
      counters.add(BUSY_NS, elapsedNs);
      long hits = counters.get(FAST_HITS) - timedHits;
      if (hits > 0) {
        serviceTimes.record(elapsedNs, hits);
        timedHits += hits;
      }
    }
  }

  /** Resets the taken connections, so that their clients try again at once instead of hanging. */
  @Override
  public void onClose() {
    toClients.linger();
    sessions.resetAll();
    for (int i = 0; i < LAST_RELAYS; i++) {
      relay(); // The workers that send through this one have closed before it.
    }
    toClients.close();
    toOrigin.close();
  }

  @Override
  public String roleName() {
    return "worker-" + context.index();
  }

  Counters<WorkerCounter> counters() {
    return counters;
  }

  Census census() {
    return census;
  }

  ServiceTimes serviceTimes() {
    return serviceTimes;
  }

  void free() {
    flows.close();
    stack.close();
  }
}
