package io.webwave.dataplane.store;

import org.agrona.UnsafeApi;

/**
 * Chains of prepared responses by hash. Control links and unlinks with one releasing write, and
 * workers walk with acquiring reads. An unlinked response keeps its own link, so a worker that
 * stands on it walks on.
 */
final class Index {
  private final long buckets;
  private final long mask;

  /** Lays the index over {@code count} words at {@code address}; the count is a power of two. */
  Index(long address, long count) {
    buckets = address;
    mask = count - 1;
    UnsafeApi.setMemory(address, count * Long.BYTES, (byte) 0);
  }

  long first(long hash) {
    return UnsafeApi.getLongAcquire(null, bucket(hash));
  }

  static long next(long prepared) {
    return UnsafeApi.getLongAcquire(null, prepared + Prepared.NEXT);
  }

  void link(long prepared) {
    long hash = UnsafeApi.getLong(prepared + Prepared.HASH);
    UnsafeApi.putLong(prepared + Prepared.NEXT, first(hash));
    UnsafeApi.putLongRelease(null, bucket(hash), prepared);
  }

  void unlink(long prepared) {
    long link = bucket(UnsafeApi.getLong(prepared + Prepared.HASH));
    while (UnsafeApi.getLong(link) != prepared) {
      link = UnsafeApi.getLong(link) + Prepared.NEXT;
    }
    UnsafeApi.putLongRelease(null, link, next(prepared));
  }

  long bucket(long hash) {
    return buckets + (hash & mask) * Long.BYTES;
  }
}
