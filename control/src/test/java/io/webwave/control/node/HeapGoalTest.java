package io.webwave.control.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.management.VMOption;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.Test;

class HeapGoalTest {
  @Test
  void leavesRoomForGarbageWithinTheLimit() {
    assertThat(HeapGoal.goalFor(1L << 30, 6L << 30)).isEqualTo(2L << 30);
    assertThat(HeapGoal.goalFor(1L << 30, 1L << 30)).isEqualTo(1L << 30);
  }

  @Test
  void theJvmTakesIt() {
    new HeapGoal().adjust();

    HotSpotDiagnosticMXBean jvm =
        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
    assertThat(jvm.getVMOption(HeapGoal.OPTION).getOrigin()).isEqualTo(VMOption.Origin.MANAGEMENT);
  }
}
