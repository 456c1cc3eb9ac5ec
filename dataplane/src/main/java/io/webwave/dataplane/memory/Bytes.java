package io.webwave.dataplane.memory;

import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;

/**
 * Compares short runs of bytes. For so few, a loop's own work would be most of the cost, so the
 * words at both ends are compared without one, and may overlap.
 */
public final class Bytes {
  private Bytes() {}

  /**
   * Compares the bytes at an address with those where {@link Load#longAt(byte[], long)} reads. For
   * fewer than eight it reads those before them too, which must be there.
   */
  public static boolean same(long a, byte @Nullable [] array, long b, int length) {
    long difference = differ(a, array, b, length - 8);
    if (length <= 8) {
      return length == 0 || difference >>> ((8 - length) * Byte.SIZE) == 0;
    }
    difference |= differ(a, array, b, 0);
    if (length > 16) {
      difference |= differ(a, array, b, 8) | differ(a, array, b, length - 16);
    }
    if (length > 32) {
      difference |= differ(a, array, b, 16) | differ(a, array, b, length - 24);
    }
    for (int at = 24; at < length - 24; at += 16) {
      difference |= differ(a, array, b, at) | differ(a, array, b, at + 8);
    }
    return difference == 0;
  }

  private static long differ(long a, byte @Nullable [] array, long b, int at) {
    return UnsafeApi.getLong(a + at) ^ Load.longAt(array, b + at);
  }
}
