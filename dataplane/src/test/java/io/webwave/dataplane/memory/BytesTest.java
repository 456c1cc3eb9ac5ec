package io.webwave.dataplane.memory;

import static org.assertj.core.api.Assertions.assertThat;

import org.agrona.BufferUtil;
import org.junit.jupiter.api.Test;

class BytesTest {
  private static final int MARGIN = 8;

  @Test
  void everyByteWithinCountsAndNoneBeside() {
    try (Region zeros = Pages.ORDINARY.zeroed(256)) {
      for (int length = 0; length <= 130; length++) {
        for (int odd = -MARGIN; odd < length + MARGIN; odd++) {
          byte[] other = new byte[256];
          other[MARGIN + odd] = 1;
          long start = BufferUtil.ARRAY_BASE_OFFSET + MARGIN;

          assertThat(Bytes.same(zeros.address() + MARGIN, other, start, length))
              .as("byte %d of %d", odd, length)
              .isEqualTo(odd < 0 || odd >= length);
        }
      }
    }
  }
}
