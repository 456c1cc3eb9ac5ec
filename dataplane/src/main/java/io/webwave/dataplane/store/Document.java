package io.webwave.dataplane.store;

import org.agrona.BufferUtil;
import org.agrona.UnsafeApi;

/** Control's handle on a stored response. It is valid until it is given to {@link Store#remove}. */
public final class Document {
  final long address;
  final boolean published;
  boolean removed;

  /** Whether it was found removed and still pinned at the last look. */
  boolean lingering;

  /** There may be millions of documents, and these fields just fill four words. */
  private final byte lastWorker;

  private final Body body;

  Document(long address, boolean published, int workers, Body body) {
    this.address = address;
    this.published = published;
    this.lastWorker = (byte) (workers - 1);
    this.body = body;
  }

  public Body body() {
    return body;
  }

  /** Returns a copy of the head, as it was given to {@link Store#add}. */
  public byte[] head() {
    byte[] head = new byte[Prepared.headLength(liveAddress())];
    long from = Prepared.head(address, keyOffset());
    UnsafeApi.copyMemory(null, from, head, BufferUtil.ARRAY_BASE_OFFSET, head.length);
    return head;
  }

  public long bornNs() {
    return UnsafeApi.getLong(liveAddress() + Prepared.BORN_NS);
  }

  public long staleNs() {
    return UnsafeApi.getLong(liveAddress() + Prepared.STALE_NS);
  }

  /** Returns how much of the store the document occupies, with its body. */
  public long footprint() {
    liveAddress();
    return heldBytes();
  }

  /** Returns the same until the document's memory is freed. */
  long heldBytes() {
    return size() + body.footprint();
  }

  /** Returns how many requests workers have answered with it. The count wraps around. */
  public int hits() {
    int hits = 0;
    for (int worker = 0; worker <= lastWorker; worker++) {
      hits += UnsafeApi.getIntOpaque(null, liveAddress() + Prepared.hitsOffset(worker));
    }
    return hits;
  }

  /** Returns how much of the store the document occupies without its body. */
  int size() {
    return Arena.align(
        Prepared.head(address, keyOffset()) - address + Prepared.headLength(address));
  }

  private int keyOffset() {
    return Prepared.keyOffset(lastWorker + 1);
  }

  boolean isPinned() {
    for (int worker = 0; worker <= lastWorker; worker++) {
      if (UnsafeApi.getIntAcquire(null, address + Prepared.pinsOffset(worker)) != 0) {
        return true;
      }
    }
    return false;
  }

  long liveAddress() {
    if (removed) {
      throw new IllegalStateException("the document was used after its removal");
    }
    return address;
  }
}
