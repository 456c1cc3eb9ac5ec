package io.webwave.dataplane.http;

import io.webwave.dataplane.memory.Load;
import org.agrona.DirectBuffer;

/**
 * Finds where a run of some class of bytes ends, eight bytes a step. A word holds its first byte
 * lowest, and a test on it sets the top bit of each byte for which it holds.
 */
public final class Scan {
  private static final long ONES = 0x0101_0101_0101_0101L;
  private static final long TOPS = ONES << 7;

  private Scan() {}

  /** Returns the eight bytes from {@code at}, with zeros for those from {@code limit} on. */
  public static long word(DirectBuffer buffer, int at, int limit) {
    int lacking = at + Long.BYTES - limit;
    if (lacking <= 0) {
      return Load.longAt(buffer, at);
    }
    if (limit >= Long.BYTES && at < limit) {
      return Load.longAt(buffer, limit - Long.BYTES) >>> (lacking * Byte.SIZE);
    }
    long word = 0;
    for (int i = limit - 1; i >= at; i--) {
      word = word << Byte.SIZE | (Load.byteAt(buffer, i) & 0xff);
    }
    return word;
  }

  public static long toLower(long word) {
    return word | within(word, 'A', 'Z') >>> 2;
  }

  /** Returns the index of the first byte that cannot be part of a token, or else {@code limit}. */
  static int token(DirectBuffer buffer, int start, int limit) {
    return name(buffer, start, limit, Ascii.TOKEN);
  }

  /** Like {@link #token}, for an ordinary host with its port. */
  static int host(DirectBuffer buffer, int start, int limit) {
    return name(buffer, start, limit, Ascii.HOST);
  }

  /** Like {@link #token}, for a field's value. */
  static int text(DirectBuffer buffer, int start, int limit) {
    for (int at = start; ; ) {
      long word = word(buffer, at, limit);
      int count = countBefore(within(word, 0, ' ' - 1) | within(word, 0x7f, 0x7f));
      at += count;
      if (count < Long.BYTES) {
        if (byteOf(word, count) != '\t') {
          return at;
        }
        at++;
      }
    }
  }

  /** Like {@link #token}, for visible bytes other than a question mark and a number sign. */
  static int pathOrQuery(DirectBuffer buffer, int start, int limit) {
    for (int at = start; ; at += Long.BYTES) {
      long word = word(buffer, at, limit);
      long stops =
          within(word, 0, ' ')
              | within(word, 0x7f, 0x7f)
              | within(word, '?', '?')
              | within(word, '#', '#');
      if (stops != 0) {
        return at + countBefore(stops);
      }
    }
  }

  /** Runs over letters, digits, dots and dashes, and looks up any other byte in {@code members}. */
  private static int name(DirectBuffer buffer, int start, int limit, boolean[] members) {
    for (int at = start; ; ) {
      long word = word(buffer, at, limit);
      long usual =
          within(word | ONES * ' ', 'a', 'z') | within(word, '0', '9') | within(word, '-', '.');
      int count = countBefore(usual ^ TOPS);
      at += count;
      if (count < Long.BYTES) {
        if (!members[byteOf(word, count)]) {
          return at;
        }
        at++;
      }
    }
  }

  /**
   * Tests for the ASCII bytes from {@code low} to {@code high}. No sum carries into the next byte.
   */
  private static long within(long word, int low, int high) {
    long ascii = word & ~TOPS;
    return (ascii + ONES * (0x80 - low)) & ~(ascii + ONES * (0x7f - high)) & ~word & TOPS;
  }

  private static int countBefore(long found) {
    return Long.numberOfTrailingZeros(found) >>> 3;
  }

  private static int byteOf(long word, int index) {
    return (int) (word >>> (index * Byte.SIZE)) & 0xff;
  }
}
