package io.webwave.dataplane.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.webwave.dataplane.memory.Pages;
import io.webwave.dataplane.memory.Region;
import io.webwave.dataplane.offline.TcpFrame;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class GlanceTest {
  private final Packet packet = new Packet();
  private final Segment segment = new Segment(packet);
  private final Endpoints ends = new Endpoints();

  @ParameterizedTest
  @MethodSource("io.webwave.dataplane.wire.PlainSegmentTest#frames")
  void withAnyBitFlippedItIsUnclearOrNamesTheServerThatAFullReadingDoes(TcpFrame model) {
    byte[] bytes = model.bytes();
    try (Region memory = Pages.ORDINARY.zeroed(bytes.length)) {
      long frame = memory.address();
      memory.asBuffer().putBytes(0, bytes);
      assertThat(Glance.server(frame, bytes.length, true)).isNotEqualTo(Glance.UNCLEAR);
      for (int bit = 0; bit < bytes.length * Byte.SIZE; bit++) {
        memory.asBuffer().putBytes(0, bytes);
        memory.asBuffer().putByte(bit / 8, (byte) (bytes[bit / 8] ^ (1 << (bit % 8))));
        assertSound(frame, bytes.length);
      }
    }
  }

  private void assertSound(long frame, int length) {
    long to = Glance.server(frame, length, true);
    long from = Glance.server(frame, length, false);
    if (to == Glance.UNCLEAR) {
      assertThat(from).isEqualTo(Glance.UNCLEAR);
    } else if (!packet.wrap(frame, length)) {
      assertThat(packet.isFragment()).isFalse();
    } else if (segment.wrap()) {
      assertThat(segment.has(Flags.SYN)).isFalse();
      segment.readAsFromClient(ends);
      assertThat(to).isEqualTo(Glance.server(ends.serverLow(), ends.serverPort()));
      assertThat(from).isEqualTo(Glance.server(ends.clientLow(), ends.clientPort()));
    } else {
      assertThat(packet.protocol()).isEqualTo(Packet.TCP);
    }
  }
}
