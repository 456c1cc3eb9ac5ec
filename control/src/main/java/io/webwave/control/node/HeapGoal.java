package io.webwave.control.node;

import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.management.VMOption;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.util.Objects;

/**
 * Tells the collector how large a heap to aim at. Left to itself, ZGC lets the garbage of many
 * misses fill all that the heap may take, which is a quarter of the machine. It may exceed the
 * goal.
 */
final class HeapGoal {
  static final String OPTION = "SoftMaxHeapSize";

  private static final long SLACK_BYTES = 512 << 20;

  private final HotSpotDiagnosticMXBean jvm =
      ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);

  /** An operator's own goal stands. */
  private final boolean chosen = jvm.getVMOption(OPTION).getOrigin() == VMOption.Origin.VM_CREATION;

  /** Follows what the last collection has left. */
  void adjust() {
    long keptBytes =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP)
            .map(MemoryPoolMXBean::getCollectionUsage)
            .filter(Objects::nonNull)
            .mapToLong(MemoryUsage::getUsed)
            .sum();
    if (!chosen) {
      jvm.setVMOption(OPTION, Long.toString(goalFor(keptBytes, Runtime.getRuntime().maxMemory())));
    }
  }

  static long goalFor(long keptBytes, long maxBytes) {
    return Math.min(maxBytes, keptBytes + keptBytes / 2 + SLACK_BYTES);
  }
}
