package io.webwave.dataplane.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.webwave.dataplane.memory.Pages;
import io.webwave.dataplane.memory.Region;
import io.webwave.dataplane.offline.Link;
import io.webwave.dataplane.offline.TcpFrame;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.agrona.UnsafeApi;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever it takes for plain, it reads and answers as the general classes do. */
class PlainSegmentTest {
  private static final int ROOM = 512;

  private final Region memory = Pages.ORDINARY.zeroed(3 * ROOM);
  private final long frame = memory.address();
  private final Random random = new Random(1);
  private final PlainSegment plain = new PlainSegment();
  private final Segment general = new Segment(new Packet());

  @AfterEach
  void free() {
    memory.close();
  }

  static Stream<TcpFrame> frames() {
    return Stream.of(Link.IPV4, Link.IPV6)
        .flatMap(
            link ->
                Stream.of(link, link.tagged(0x8100_0007), link.tagged(0x88a8_2001, 0x8100_0fff)))
        .flatMap(link -> Stream.of(of(link), of(link).words(TcpFrame.TIMESTAMPS, -5, 6)));
  }

  private static TcpFrame of(Link link) {
    return new TcpFrame(link, 65_000, 80).sequence(-2).ack(0x8000_0001).text("GET /");
  }

  @ParameterizedTest
  @MethodSource("frames")
  void withAnyBitOfTheFrameFlipped(TcpFrame model) {
    byte[] bytes = model.bytes();
    assertThat(isPlain(bytes) && plain.verify(false)).isTrue();
    for (int bit = 0; bit < bytes.length * Byte.SIZE; bit++) {
      byte[] flipped = bytes.clone();
      flipped[bit / Byte.SIZE] ^= (byte) (1 << (bit % Byte.SIZE));
      if (isPlain(flipped)) {
        assertReadAlike(flipped.length);
        assertAnsweredAlike();
      }
    }
  }

  @ParameterizedTest
  @MethodSource("frames")
  void paddingIsLeftOutAndAShortFrameIsRefused(TcpFrame model) {
    byte[] bytes = model.bytes();
    for (int length = 0; length < bytes.length; length++) {
      assertThat(isPlain(Arrays.copyOf(bytes, length))).isFalse();
    }
    assertThat(isPlain(Arrays.copyOf(bytes, bytes.length + 9))).isTrue();
    assertReadAlike(bytes.length + 9);
  }

  @Test
  void aMappedAddressDoesNotPassForIpv4() {
    for (int address : new int[] {22, 38}) {
      byte[] bytes = of(Link.IPV6).bytes();
      Arrays.fill(bytes, address, address + 10, (byte) 0);
      Arrays.fill(bytes, address + 10, address + 12, (byte) -1);

      assertThat(isPlain(bytes)).isFalse();
    }
  }

  private boolean isPlain(byte[] bytes) {
    memory.asBuffer().putBytes(0, bytes);
    return plain.wrap(frame, bytes.length);
  }

  private void assertReadAlike(int length) {
    for (boolean vouched : new boolean[] {true, false}) {
      assertThat(general.packet().wrap(frame, length, vouched) && general.wrap()).isTrue();
      assertThat(plain.verify(vouched)).isEqualTo(general.verify());
    }
    general.readOptions();
    Endpoints expected = new Endpoints();
    Endpoints actual = new Endpoints();
    general.readAsFromClient(expected);
    plain.readAsFromClient(actual);

    assertThat(general.isOrdinary()).isTrue();
    assertThat(Arrays.asList(actual.client(), actual.server(), actual.portsAndVlans()))
        .containsExactly(expected.client(), expected.server(), expected.portsAndVlans());
    assertThat(
            new int[] {
              plain.headersLength(),
              plain.dataLength(),
              plain.sequence(),
              plain.acknowledgment(),
              plain.window()
            })
        .containsExactly(
            general.dataStart(),
            general.dataLength(),
            general.sequence(),
            general.acknowledgment(),
            general.window());
    assertThat(plain.hasTimestamps()).isEqualTo(general.options().hasTimestamps());
  }

  private void assertAnsweredAlike() {
    int sequence = random.nextInt();
    int window = random.nextInt(1 << 16);
    int timestamp = random.nextInt();
    boolean ecn = random.nextBoolean();
    int length = random.nextInt(9000);
    long sum = random.nextLong() >>> 20;
    UnsafeApi.setMemory(frame + ROOM, 2 * ROOM, (byte) random.nextInt());

    plain.writeReply(frame + ROOM, sequence, window, timestamp, ecn, length, sum);
    int ack = general.sequence() + general.dataLength();
    SegmentWriter writer =
        new SegmentWriter()
            .begin(frame + 2 * ROOM, new Route().backTo(general), sequence, ack, window);
    if (plain.hasTimestamps()) {
      writer.timestamps(timestamp, general.options().timestamp());
    }
    if (ecn) {
      writer.ecnCapable();
    }
    writer.finish(Flags.ACK | Flags.PSH, length, sum);

    assertThat(new UnsafeBuffer(frame + ROOM, ROOM))
        .isEqualTo(new UnsafeBuffer(frame + 2 * ROOM, ROOM));
  }
}
