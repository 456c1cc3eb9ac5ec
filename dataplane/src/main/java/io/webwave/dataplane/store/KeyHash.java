package io.webwave.dataplane.store;

import io.webwave.dataplane.memory.Load;
import io.webwave.dataplane.memory.SeededHash;
import org.agrona.BufferUtil;
import org.jspecify.annotations.Nullable;

/** The index's hash of a key: of its site first, so that many requests can share that half. */
record KeyHash(SeededHash hash) {
  long of(KeyBuffer key) {
    long target = BufferUtil.ARRAY_BASE_OFFSET + key.siteLength();
    return of(ofSite(key), key.array, target, key.targetLength());
  }

  long ofSite(KeyBuffer key) {
    return hash.of(key.bytes(), key.siteLength());
  }

  /** For a target of fewer than eight bytes it reads those before it too, which must be there. */
  long of(long siteHash, byte @Nullable [] array, long target, int length) {
    long mixed = siteHash;
    for (int at = 0; at < length - 16; at += 16) {
      mixed = hash.mix(mixed, Load.longAt(array, target + at), Load.longAt(array, target + at + 8));
    }
    long last = Load.longAt(array, target + length - 8);
    mixed =
        length > 8
            ? hash.mix(mixed, Load.longAt(array, target + Math.max(0, length - 16)), last)
            : hash.mix(mixed, 0, last >>> ((8 - length) * Byte.SIZE));
    return hash.mix(0, mixed, length);
  }
}
