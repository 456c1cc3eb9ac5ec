package io.webwave.benchmarks.load;

import io.webwave.control.lab.LabException;
import io.webwave.dataplane.http.Ascii;
import java.nio.ByteBuffer;
import org.agrona.UnsafeApi;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Reads one connection's responses, and compares every byte with the document that was asked. */
final class Check {
  private static final int MAX_HEAD = 16 * 1024;
  private static final long LOWER_CASE = 0x2020_2020_2020_2020L;
  private static final long ONES = 0x0101_0101_0101_0101L;
  private static final long LOW_BITS = ONES * 0x7f;
  private static final long CONTENT = word("content-");
  private static final long LENGTH = word("-length:");
  private static final long STATUS = word("1.1 200 ");

  private final Likeness usual;

  /** A head's first parts, in the rare case that it spans segments. */
  private @Nullable UnsafeBuffer gathered;

  private int gatheredLength;
  private long expected;
  private int size;
  private int left;
  private boolean inBody;

  /** Many checks may share {@code usual}. */
  Check(Likeness usual) {
    this.usual = usual;
  }

  void expect(int document, int documentSize) {
    expected = Corpus.bodyAddress(document);
    size = left = documentSize;
    gatheredLength = 0;
    inBody = false;
  }

  int size() {
    return size;
  }

  boolean hasBegun() {
    return inBody || gatheredLength > 0;
  }

  /**
   * Takes the response's next bytes, and returns whether it is whole.
   *
   * @throws LabException if it is not the document
   */
  boolean accept(long address, int length) {
    int head = inBody ? 0 : readHead(address, length);
    if (length - head > left || !same(address + head, expected + size - left, length - head)) {
      throw new LabException(
          "the server sent a wrong byte, after " + (size - left) + " right ones");
    }
    left -= length - head;
    return inBody && left == 0;
  }

  /** Returns how many of the bytes belong to the head. */
  private int readHead(long address, int length) {
    int head = gatheredLength == 0 ? usual.match(address, length, size) : 0;
    if (head == 0 && gatheredLength == 0) {
      head = headLength(address, length);
    }
    if (head > 0) {
      inBody = true;
      return head;
    }
    if (gathered == null) {
      gathered = new UnsafeBuffer(ByteBuffer.allocateDirect(MAX_HEAD + 3 * Long.BYTES));
    }
    int before = gatheredLength;
    if (before + length > MAX_HEAD) {
      throw new LabException("the server sent a head of over " + MAX_HEAD + " bytes");
    }
    UnsafeApi.copyMemory(address, gathered.addressOffset() + before, length);
    gatheredLength += length;
    head = headLength(gathered.addressOffset(), gatheredLength);
    return head > 0 ? head - before : length;
  }

  /**
   * Returns the length of a whole and fitting head, or 0 if there is more to come. It looks at
   * whole words, and so at up to 23 bytes beyond the end, which a frame has.
   */
  private int headLength(long start, int length) {
    long end = start + length;
    long declared = -1;
    int declaredAt = 0;
    for (long at = start; at < end; at += Long.BYTES) {
      for (long ends = lineEnds(UnsafeApi.getLong(at)); ends != 0; ends &= ends - 1) {
        long line = at + (Long.numberOfTrailingZeros(ends) >>> 3) + 1;
        long first = UnsafeApi.getLong(line);
        if ((byte) first == '\r' && line + 2 <= end) {
          return beginBody(start, (int) (line + 2 - start), declared, declaredAt);
        }
        if ((first | LOWER_CASE) == CONTENT
            && (UnsafeApi.getLong(line + 7) | LOWER_CASE) == LENGTH) {
          declared = number(line + "content-length:".length(), end);
          declaredAt = (int) (line - start);
        }
      }
    }
    return 0;
  }

  private int beginBody(long head, int length, long declared, int declaredAt) {
    if (UnsafeApi.getLong(head + "HTTP/".length()) != STATUS || declared != size) {
      String text = Ascii.text(new UnsafeBuffer(head, length), 0, length - 2);
      throw new LabException(
          "expected 200 with a Content-Length of " + size + ", but got:\n" + text);
    }
    usual.offer(head, length, size, declaredAt);
    inBody = true;
    return length;
  }

  /** Sets the top bit of each byte that is a line feed. */
  private static long lineEnds(long word) {
    long zeroThere = word ^ (ONES * '\n');
    return ~(((zeroThere & LOW_BITS) + LOW_BITS) | zeroThere | LOW_BITS);
  }

  private static long number(long from, long end) {
    long value = 0;
    for (long at = from; at < end && UnsafeApi.getByte(at) != '\r'; at++) {
      value = UnsafeApi.getByte(at) == ' ' ? value : value * 10 + (UnsafeApi.getByte(at) - '0');
    }
    return value;
  }

  private static boolean same(long a, long b, int length) {
    return Libc.CALLS.memcmp(a, b, length) == 0;
  }

  private static long word(String eightLetters) {
    return new UnsafeBuffer(Ascii.bytes(eightLetters)).getLong(0);
  }
}
