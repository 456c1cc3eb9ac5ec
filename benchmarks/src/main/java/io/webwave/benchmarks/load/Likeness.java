package io.webwave.benchmarks.load;

import io.webwave.dataplane.http.Ascii;
import org.agrona.UnsafeApi;

/**
 * A head that was found right. Most heads differ from it in nothing but the digits of a date or an
 * age, and to see that takes a fraction of the time that reading them would.
 */
final class Likeness {
  private static final int MAX_WORDS = 128;

  /** Keeping is slow, and is no use where every head has another length. */
  private static final int KEEPS_ONE_IN = 64;

  private final long[] words = new long[MAX_WORDS];

  /** The bits that must agree. A digit may vary in its low four, which cannot end a line. */
  private final long[] fixed = new long[MAX_WORDS];

  private int offers;
  private int length;
  private int bodySize = -1;

  /**
   * Now and then keeps a right head, whose {@code Content-Length} starts at {@code lengthStart}.
   */
  void offer(long head, int headLength, int size, int lengthStart) {
    if (offers++ % KEEPS_ONE_IN != 0) {
      return;
    }
    int lengthEnd = lengthStart;
    while (UnsafeApi.getByte(head + lengthEnd) != '\n') {
      lengthEnd++;
    }
    length = headLength;
    bodySize = headLength <= MAX_WORDS * Long.BYTES ? size : -1;
    for (int word = 0; bodySize >= 0 && word * Long.BYTES < length; word++) {
      words[word] = UnsafeApi.getLong(head + (long) word * Long.BYTES);
      fixed[word] = 0;
      for (int at = word * Long.BYTES; at < Math.min(length, (word + 1) * Long.BYTES); at++) {
        boolean varies =
            Ascii.isDigit(UnsafeApi.getByte(head + at))
                && at >= "HTTP/1.1 200".length()
                && (at < lengthStart || at >= lengthEnd);
        fixed[word] |= (varies ? 0xf0L : 0xffL) << (at % Long.BYTES * Byte.SIZE);
      }
    }
  }

  /** Returns the length of the head at {@code start} if it is like the kept one, or else 0. */
  int match(long start, int available, int size) {
    if (size != bodySize || available < length) {
      return 0;
    }
    long difference = 0;
    for (int word = 0; word < (length + Long.BYTES - 1) >> 3; word++) {
      difference |= (UnsafeApi.getLong(start + ((long) word << 3)) ^ words[word]) & fixed[word];
    }
    return difference == 0 ? length : 0;
  }
}
