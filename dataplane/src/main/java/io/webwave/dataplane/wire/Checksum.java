package io.webwave.dataplane.wire;

import org.agrona.UnsafeApi;

/**
 * The Internet checksum (RFC 1071). The sum does not depend on byte order, so words are added as
 * this little-endian processor loads them, and the result is stored the same way.
 */
public final class Checksum {
  private Checksum() {}

  /** Returns the unfolded sum of bytes that start at an even position of what is being summed. */
  public static long sum(long address, int length) {
    // Java has no carry flag. The low halves' sum is what is left of the whole words' without the
    // high.
    long wrapping = 0;
    long highHalves = 0;
    long at = address;
    long end = address + length;
    for (; at + 4 * Long.BYTES <= end; at += 4 * Long.BYTES) {
      long a = UnsafeApi.getLong(at);
      long b = UnsafeApi.getLong(at + Long.BYTES);
      long c = UnsafeApi.getLong(at + 2 * Long.BYTES);
      long d = UnsafeApi.getLong(at + 3 * Long.BYTES);
      wrapping += (a + b) + (c + d);
      highHalves += ((a >>> 32) + (b >>> 32)) + ((c >>> 32) + (d >>> 32));
    }
    long sum = wrapping - (highHalves << 32) + highHalves;
    if ((length & 16) != 0) {
      sum += sum(UnsafeApi.getLong(at)) + sum(UnsafeApi.getLong(at + Long.BYTES));
      at += 16;
    }
    if ((length & Long.BYTES) != 0) {
      sum += sum(UnsafeApi.getLong(at));
      at += Long.BYTES;
    }
    if ((length & Integer.BYTES) != 0) {
      sum += Integer.toUnsignedLong(UnsafeApi.getInt(at));
      at += Integer.BYTES;
    }
    if ((length & Character.BYTES) != 0) {
      sum += UnsafeApi.getChar(at);
      at += Character.BYTES;
    }
    return at < end ? sum + (UnsafeApi.getByte(at) & 0xff) : sum;
  }

  /** Returns the unfolded sum of the eight bytes in a word. */
  public static long sum(long word) {
    return (word >>> 32) + (word & 0xffff_ffffL);
  }

  /** Returns the sum of a pseudo-header, given where its two addresses lie side by side. */
  static long pseudoHeader(long addresses, boolean ipv4, int protocol, int length) {
    long sum = ipv4 ? sum(UnsafeApi.getLong(addresses)) : sum(addresses, 32);
    return sum + (protocol << 8) + Character.reverseBytes((char) length);
  }

  /** Returns the checksum for a sum, which is 0 if the sum included a right one. */
  static char finish(long sum) {
    return (char) ~fold(sum);
  }

  /** Returns what a sum becomes when its bytes move by {@code distance}. */
  public static long moved(long sum, int distance) {
    return (distance & 1) == 0 ? sum : Character.reverseBytes(fold(sum));
  }

  public static char fold(long sum) {
    long halves = sum + Long.rotateLeft(sum, 32); // The high half is the sum with its carry.
    int half = (int) (halves >>> 32);
    return (char) ((half + Integer.rotateLeft(half, 16)) >>> 16);
  }
}
