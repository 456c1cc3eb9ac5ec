package io.webwave.dataplane.flow;

import io.webwave.dataplane.memory.Pages;
import io.webwave.dataplane.memory.Region;
import io.webwave.dataplane.memory.SeededHash;
import io.webwave.dataplane.port.Wishlist;
import io.webwave.dataplane.wire.Endpoints;
import io.webwave.dataplane.wire.Glance;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.agrona.BitUtil;
import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;

/**
 * A fixed number of flows, chained by hash. Every method returns the same flyweight, which stands
 * on its record until the next call.
 */
public final class FlowTable implements AutoCloseable {
  private static final int NONE = 0;

  /** How long one sweep over all records takes, which is how late a flow may expire. */
  private static final int SWEEP_MS = 1000;

  private static final int MAX_CATCH_UP_MS = 16;

  private final Region buckets;
  private final Region records;
  private final SeededHash hash;
  private final Flow flow;
  private final Flow neighbour;
  private final Servers servers = new Servers();
  private final int capacity;
  private final int mask;
  private int size;
  private int answeredSyns;
  private int firstFree = NONE;

  /** The highest slot ever used. Slots start at 1. */
  private int highWater;

  private int sweepSlot;
  private int sweptMs;

  public FlowTable(int capacity, SeededHash hash, Pages pages) {
    this.capacity = capacity;
    this.mask = BitUtil.findNextPositivePowerOfTwo(2 * capacity) - 1;
    this.buckets = pages.zeroed((mask + 1L) * Integer.BYTES);
    this.records = pages.zeroed((capacity + 1L) * Flow.SIZE);
    this.hash = hash;
    this.flow = new Flow(records.address());
    this.neighbour = new Flow(records.address());
  }

  public int size() {
    return size;
  }

  public int capacity() {
    return capacity;
  }

  /** Returns the highest slot that has ever held a flow. The lowest is 1. */
  public int lastSlot() {
    return highWater;
  }

  /** Returns how many flows are in {@link FlowState#SYN_ANSWERED}. */
  int answeredSyns() {
    return answeredSyns;
  }

  public Flow at(int slot) {
    return flow.moveTo(slot);
  }

  /** Returns true only if no flow has the server that a {@link Glance} has found. */
  public boolean isStrange(long server) {
    return server != Glance.UNCLEAR && !servers.mayHaveFlows(server);
  }

  public long hash(Endpoints ends) {
    return hash(
        ends.clientHigh(),
        ends.clientLow(),
        ends.serverHigh(),
        ends.serverLow(),
        ends.portsAndVlans());
  }

  /** The first of two steps that fetch a flow ahead. */
  public void wishForBucket(long flowHash, Wishlist wishes) {
    wishes.add(bucket(flowHash), Integer.BYTES);
  }

  public void wishForRecord(long flowHash, Wishlist wishes) {
    wishes.add(
        records.address() + (long) UnsafeApi.getInt(bucket(flowHash)) * Flow.SIZE, Flow.SIZE);
  }

  public @Nullable Flow find(Endpoints ends) {
    return find(hash(ends), ends);
  }

  public @Nullable Flow find(long flowHash, Endpoints ends) {
    for (int slot = UnsafeApi.getInt(bucket(flowHash)); slot != NONE; slot = flow.next()) {
      if (flow.moveTo(slot).is(ends)) {
        return flow;
      }
    }
    return null;
  }

  /** Adds a flow that is not in the table, or returns null if the table is full. */
  @Nullable Flow add(Endpoints endpoints, FlowState state, int nowMs) {
    if (size == capacity) {
      return null;
    }
    if (firstFree == NONE) {
      flow.moveTo(++highWater);
    } else {
      firstFree = flow.moveTo(firstFree).next();
    }
    flow.identify(endpoints);
    long bucket = bucketOf(flow);
    flow.next(UnsafeApi.getInt(bucket));
    UnsafeApi.putInt(bucket, flow.slot());
    size++;
    servers.count(flow, 1);
    enter(flow, state, nowMs);
    return flow;
  }

  /** Puts a flow in a state, perhaps the one that it is in, for that state's lifetime from now. */
  public void enter(Flow target, FlowState state, int nowMs) {
    answeredSyns +=
        (state == FlowState.SYN_ANSWERED ? 1 : 0)
            - (target.state() == FlowState.SYN_ANSWERED ? 1 : 0);
    target.state(state);
    target.expiryMs(nowMs + state.lifetimeMs);
  }

  void remove(Flow target) {
    long bucket = bucketOf(target);
    if (UnsafeApi.getInt(bucket) == target.slot()) {
      UnsafeApi.putInt(bucket, target.next());
    } else {
      neighbour.moveTo(UnsafeApi.getInt(bucket));
      while (neighbour.next() != target.slot()) {
        neighbour.moveTo(neighbour.next());
      }
      neighbour.next(target.next());
    }
    enter(target, FlowState.FREE, 0);
    target.next(firstFree);
    firstFree = target.slot();
    size--;
    servers.count(target, -1);
  }

  /** Looks at the next few records, and shows {@code expired} those whose time is up. */
  public void sweep(int nowMs, Consumer<Flow> expired) {
    int elapsedMs = (int) Math.min(MAX_CATCH_UP_MS, Integer.toUnsignedLong(nowMs - sweptMs));
    sweptMs = nowMs;
    int count = size == 0 ? 0 : Math.min(highWater, elapsedMs * (highWater / SWEEP_MS + 1));
    for (int i = 0; i < count; i++) {
      sweepSlot = sweepSlot >= highWater ? 1 : sweepSlot + 1;
      if (flow.moveTo(sweepSlot).state().lifetimeMs > 0 && nowMs - flow.expiryMs() >= 0) {
        expired.accept(flow);
      }
    }
  }

  /** Shows {@code action} every flow whose state is {@code wanted}. */
  public void forEach(Predicate<FlowState> wanted, Consumer<Flow> action) {
    for (int slot = 1; slot <= highWater; slot++) {
      if (wanted.test(flow.moveTo(slot).state())) {
        action.accept(flow);
      }
    }
  }

  private long bucketOf(Flow of) {
    return bucket(
        hash(of.clientHigh(), of.clientLow(), of.serverHigh(), of.serverLow(), of.portsAndVlans()));
  }

  private long hash(long clientHigh, long clientLow, long serverHigh, long serverLow, long rest) {
    return hash.mix(hash.mix(rest, clientHigh, serverHigh), clientLow, serverLow);
  }

  private long bucket(long flowHash) {
    return buckets.address() + (flowHash & mask) * Integer.BYTES;
  }

  @Override
  public void close() {
    buckets.close();
    records.close();
  }
}
