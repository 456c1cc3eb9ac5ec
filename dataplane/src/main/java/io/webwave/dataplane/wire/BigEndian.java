package io.webwave.dataplane.wire;

import org.agrona.UnsafeApi;

/** Reads numbers at addresses, in the network's byte order. Callers see to the bounds. */
final class BigEndian {
  private BigEndian() {}

  static int u16(long at) {
    return Character.reverseBytes(UnsafeApi.getChar(at));
  }

  static int i32(long at) {
    return Integer.reverseBytes(UnsafeApi.getInt(at));
  }

  static long i64(long at) {
    return Long.reverseBytes(UnsafeApi.getLong(at));
  }
}
