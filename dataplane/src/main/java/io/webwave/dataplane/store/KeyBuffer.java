package io.webwave.dataplane.store;

import io.webwave.dataplane.http.RequestHead;
import io.webwave.dataplane.http.Scan;
import io.webwave.dataplane.memory.SeededHash;
import org.agrona.BufferUtil;
import org.agrona.DirectBuffer;
import org.agrona.UnsafeApi;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * A {@link DocumentKey} as bytes, written in the order of its fields and reused.
 *
 * <pre>
 *  0               8               16     18            20
 *  +---------------+---------------+------+-------------+--------+----------+
 *  | address, high | address, low  | port | host length | host…  | target…  |
 *  +---------------+---------------+------+-------------+--------+----------+
 * </pre>
 */
public final class KeyBuffer {
  /** A request with a longer target is relayed, and never cached. */
  public static final int MAX_TARGET = 8192;

  public static final int MAX_LENGTH = MAX_TARGET + 512;

  static final int ADDRESS_HIGH = 0;
  static final int ADDRESS_LOW = 8;
  static final int PORT = 16;
  static final int HOST_LENGTH = 18;
  static final int HOST = 20;

  final byte[] array;
  private final UnsafeBuffer bytes;

  /** The site is all but the target. */
  private int siteLength;

  private int length;

  public KeyBuffer(int capacity) {
    array = new byte[capacity + Long.BYTES]; // Whole words are written.
    bytes = new UnsafeBuffer(array);
  }

  public void start(long addressHigh, long addressLow, int port) {
    putLong(ADDRESS_HIGH, addressHigh);
    putLong(ADDRESS_LOW, addressLow);
    putChar(PORT, (char) port);
  }

  /** Writes the host, in lower case. */
  public void host(DirectBuffer source, int start, int end) {
    putChar(HOST_LENGTH, (char) (end - start));
    for (int at = start; at < end; at += Long.BYTES) {
      putLong(HOST + at - start, Scan.toLower(Scan.word(source, at, end)));
    }
    length = siteLength = HOST + end - start;
  }

  /** Writes all but the target, as another key has it. */
  public void copySite(KeyBuffer other) {
    length = siteLength = other.siteLength;
    System.arraycopy(other.array, 0, array, 0, length);
  }

  public void target(long address, int count) {
    assert length + count <= array.length;
    UnsafeApi.copyMemory(null, address, array, BufferUtil.ARRAY_BASE_OFFSET + length, count);
    length += count;
  }

  public void target(DirectBuffer source, int start, int end) {
    for (int at = start; at < end; at += Long.BYTES) {
      putLong(length + at - start, Scan.word(source, at, end));
    }
    length += end - start;
  }

  public DirectBuffer bytes() {
    return bytes;
  }

  public int length() {
    return length;
  }

  int siteLength() {
    return siteLength;
  }

  public int targetLength() {
    return length - siteLength;
  }

  /** Returns whether a request could have the target. */
  boolean isWellFormed() {
    return targetLength() <= MAX_TARGET
        && RequestHead.isTargetOfDocument(bytes, siteLength, length);
  }

  public long hash(SeededHash hash) {
    return hash.of(bytes, length);
  }

  private void putLong(int index, long value) {
    assert index + Long.BYTES <= array.length;
    UnsafeApi.putLong(array, BufferUtil.ARRAY_BASE_OFFSET + index, value);
  }

  private void putChar(int index, char value) {
    UnsafeApi.putChar(array, BufferUtil.ARRAY_BASE_OFFSET + index, value);
  }
}
