package io.webwave.dataplane.flow;

import io.webwave.dataplane.wire.Glance;

/**
 * How many flows each server has, or too many where servers share a slot. Most of a link's frames
 * concern servers that have none, and are spared a lookup that would wait for memory.
 */
final class Servers {
  private static final int BITS = 13;
  private static final long GOLDEN_RATIO = 0x9e37_79b9_7f4a_7c15L;

  private final int[] flows = new int[1 << BITS];

  void count(Flow flow, int change) {
    flows[slotOf(Glance.server(flow.serverLow(), (char) flow.portsAndVlans()))] += change;
  }

  boolean mayHaveFlows(long server) {
    return flows[slotOf(server)] != 0;
  }

  private static int slotOf(long server) {
    return (int) ((server * GOLDEN_RATIO) >>> (Long.SIZE - BITS));
  }
}
