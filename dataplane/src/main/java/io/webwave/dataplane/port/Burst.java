package io.webwave.dataplane.port;

import java.nio.ByteBuffer;
import java.util.Objects;
import org.agrona.BufferUtil;
import org.agrona.UnsafeApi;

/** A short list of frames, laid out as the array of pointers that DPDK's burst calls take. */
public final class Burst {
  /** Keeps the memory from being freed. */
  private final ByteBuffer memory;

  private final long address;
  private final int capacity;
  private int size;

  public Burst(int capacity) {
    this.memory = ByteBuffer.allocateDirect(capacity * Long.BYTES);
    this.address = BufferUtil.address(memory);
    this.capacity = capacity;
  }

  /** Returns the address of the first pointer. */
  public long address() {
    return address;
  }

  public int capacity() {
    return capacity;
  }

  public int size() {
    return size;
  }

  /** Sets the size, after native code has filled the array or to empty it. */
  public void resize(int newSize) {
    size = newSize;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public boolean isFull() {
    return size == capacity;
  }

  public long get(int index) {
    return UnsafeApi.getLong(slot(index));
  }

  public void add(long frame) {
    UnsafeApi.putLong(slot(size), frame);
    size++;
  }

  public long removeLast() {
    return get(--size);
  }

  /** Forgets the first {@code count} frames, and moves the others to the front. */
  public void removeFirst(int count) {
    size -= count;
    for (int i = 0; i < size && count > 0; i++) {
      UnsafeApi.putLong(slot(i), get(i + count));
    }
  }

  /** Moves the first {@code count} frames of another burst to the end of this. */
  public void takeFirst(Burst other, int count) {
    if (count > 0) {
      Objects.checkFromIndexSize(size, count, capacity);
      Objects.checkFromIndexSize(0, count, other.size);
      UnsafeApi.copyMemory(other.address, slot(size), (long) count * Long.BYTES);
      size += count;
      other.removeFirst(count);
    }
  }

  private long slot(int index) {
    return address + (long) Objects.checkIndex(index, capacity) * Long.BYTES;
  }
}
