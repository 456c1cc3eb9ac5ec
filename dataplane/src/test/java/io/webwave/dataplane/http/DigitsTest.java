package io.webwave.dataplane.http;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class DigitsTest {
  @Test
  void everyHalfIsSpeltAsJavaSpellsIt() {
    LongStream numbers =
        LongStream.range(0, 10_000)
            .flatMap(n -> LongStream.of(n, n * 10_000, n * 10_000 + 9999, 99_990_000 + n));

    assertThat(numbers.filter(n -> !isSpeltRight(n)).toArray()).isEmpty();
  }

  private static boolean isSpeltRight(long number) {
    byte[] text = Ascii.bytes(Long.toString(number));
    long digits = Digits.of(number);
    return digits == ByteBuffer.wrap(Arrays.copyOf(text, 8)).order(LITTLE_ENDIAN).getLong()
        && Digits.count(digits) == text.length;
  }
}
