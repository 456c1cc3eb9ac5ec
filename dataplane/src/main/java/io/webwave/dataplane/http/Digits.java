package io.webwave.dataplane.http;

/** A number's decimal digits in one word, with the first lowest and zeros after the last. */
public final class Digits {
  /** The first number that does not fit. */
  public static final long LIMIT = 100_000_000;

  private Digits() {}

  /** Splits the number into halves, quarters and eighths, dividing all parts at once. */
  public static long of(long number) {
    long fours = number / 10_000 | (number % 10_000) << 32;
    long hundreds = ((fours * 10_486) >>> 20) & 0x0000_007f_0000_007fL;
    long twos = hundreds | (fours - 100 * hundreds) << 16;
    long tens = ((twos * 103) >>> 10) & 0x000f_000f_000f_000fL;
    long ones = tens | (twos - 10 * tens) << 8;
    int leadingZeros = Long.numberOfTrailingZeros(ones | 1L << 56) & -Byte.SIZE;
    return (ones | 0x3030_3030_3030_3030L) >>> leadingZeros;
  }

  public static int count(long digits) {
    return Long.BYTES - (Long.numberOfLeadingZeros(digits) >>> 3);
  }
}
