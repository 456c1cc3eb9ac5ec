package io.webwave.dataplane.memory;

import org.agrona.DirectBuffer;
import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;

/**
 * Reads a buffer as its own methods do. Those serve arrays and addresses with one instruction,
 * which the compiler must then fence, forgetting all that it holds in registers. Here it sees which
 * it is.
 */
public final class Load {
  private Load() {}

  public static byte byteAt(DirectBuffer buffer, int index) {
    byte[] array = buffer.byteArray();
    long at = offset(buffer, index, Byte.BYTES);
    return array == null ? UnsafeApi.getByte(at) : UnsafeApi.getByte(array, at);
  }

  public static long longAt(DirectBuffer buffer, int index) {
    return longAt(buffer.byteArray(), offset(buffer, index, Long.BYTES));
  }

  /** Reads at an offset from an array's object, or with no array at an address. */
  public static long longAt(byte @Nullable [] array, long at) {
    return array == null ? UnsafeApi.getLong(at) : UnsafeApi.getLong(array, at);
  }

  /** Tests and fuzzers run with the check. */
  private static long offset(DirectBuffer buffer, int index, int size) {
    assert index >= 0 && index + size <= buffer.capacity();
    return buffer.addressOffset() + index;
  }
}
