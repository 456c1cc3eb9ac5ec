package io.webwave.dataplane.tcp;

import io.webwave.dataplane.port.Outlet;
import io.webwave.dataplane.port.Wishlist;
import io.webwave.dataplane.wire.Checksum;
import io.webwave.dataplane.wire.PrefixSums;
import org.agrona.UnsafeApi;

/**
 * The bytes of a connection that are not yet acknowledged. They stay where their owner keeps them,
 * and are copied once, into a frame, or lent to the device.
 */
public final class SendQueue {
  private static final int PAGE = 4096;
  private static final int AHEAD = 2 * PAGE;

  /** The most bytes that {@link #addCopy} takes. */
  public static final int MAX_COPY = Spans.OWN_CAPACITY;

  /** The most spans in one queue. So many are reserved for each, and none can starve another. */
  public static final int MAX_SPANS = 128;

  private final Spans spans;
  private final Lessor lessor;
  private long first;
  private long firstOffset;
  private long last;
  private long endOffset;
  private int count;

  /** Where the last read ended, since the next one usually starts there. */
  private long cursor;

  private long cursorOffset;

  SendQueue(Spans spans, Lessor lessor) {
    this.spans = spans;
    this.lessor = lessor;
  }

  public int spanCount() {
    return count;
  }

  /** Queues {@code length} bytes, at least one, which must not change until they are released. */
  public void add(long address, int length, long lease) {
    addStored(address, length, lease, Spans.NONE);
  }

  /**
   * Like {@link #add}, for bytes that have their {@link PrefixSums} behind them, and that a device
   * may read for as long as {@code holder} is pinned.
   */
  public void addStored(long address, int length, long lease, long holder) {
    if (count == MAX_SPANS) {
      throw new IllegalStateException("the send queue is full");
    }
    long span = spans.take(address, length, lease, holder);
    if (count++ == 0) {
      first = cursor = span;
      firstOffset = cursorOffset = endOffset;
    } else {
      spans.link(last, span);
    }
    last = span;
    endOffset += length;
  }

  /** Queues a few bytes that have no lasting place of their own. */
  public void addCopy(long address, int length, long lease) {
    add(Spans.NONE, length, lease);
    UnsafeApi.copyMemory(address, Spans.data(last), length);
  }

  public boolean hasRevokedLease() {
    for (long span = count == 0 ? Spans.NONE : first; span != Spans.NONE; span = spans.next(span)) {
      if (Spans.lease(span) != Lessor.NO_LEASE && lessor.isRevoked(Spans.lease(span))) {
        return true;
      }
    }
    return false;
  }

  /** Returns the stream offset after the last byte ever queued. */
  long endOffset() {
    return endOffset;
  }

  /** Copies bytes, and returns their sum if it is wanted. */
  long read(long offset, long destination, int length, boolean summed) {
    long sum = 0;
    for (int done = 0, step; done < length; done += step) {
      int within = seek(offset + done);
      long data = Spans.data(cursor);
      step = Math.min(length - done, Spans.length(cursor) - within);
      UnsafeApi.copyMemory(data + within, destination + done, step);
      if (summed && Spans.holder(cursor) == Spans.NONE) {
        sum += Checksum.moved(Checksum.sum(data + within, step), done);
      } else if (summed) {
        long run = PrefixSums.between(data, Spans.length(cursor), within, within + step);
        sum += Checksum.moved(run, done - within);
      }
    }
    return sum;
  }

  /**
   * Follows a {@link #read} of {@code length} bytes up to {@code offset}. The processor does not
   * read ahead beyond a page, so as the copying enters one, a later one is asked for.
   */
  void fetchAhead(long offset, int length, Wishlist wishes) {
    int within = seek(offset - 1) + 1;
    long end = Spans.data(cursor) + within;
    int inPage = (int) (end & (PAGE - 1));
    int left = Spans.length(cursor) - within + inPage - AHEAD;
    if (inPage < length && left > 0) {
      wishes.add(end - inPage + AHEAD, Math.min(PAGE, left));
      wishes.fetch();
    }
  }

  /** Returns how many bytes from {@code offset} lie in a row and can be lent, which may be none. */
  int lendableFrom(long offset) {
    int within = seek(offset);
    return Spans.holder(cursor) == Spans.NONE ? 0 : Spans.length(cursor) - within;
  }

  /** Returns how many bytes before {@code offset} lie in a row and can be lent. */
  int lendableBefore(long offset) {
    int within = seek(offset - 1);
    return Spans.holder(cursor) == Spans.NONE ? 0 : within + 1;
  }

  /** Lends such a row to the frame that {@code outlet} was given last. */
  void lend(long offset, int length, Outlet outlet) {
    int within = seek(offset);
    outlet.borrow(Spans.holder(cursor), Spans.data(cursor) + within, length);
  }

  /** Moves the cursor to the span that holds a byte, and returns where in the span that is. */
  private int seek(long offset) {
    if (offset < cursorOffset) {
      cursor = first;
      cursorOffset = firstOffset;
    }
    while (offset - cursorOffset >= Spans.length(cursor)) {
      cursorOffset += Spans.length(cursor);
      cursor = spans.next(cursor);
    }
    return (int) (offset - cursorOffset);
  }

  /** Releases the spans that lie wholly below {@code offset}. */
  void releaseBelow(long offset) {
    while (count > 0 && firstOffset + Spans.length(first) <= offset) {
      long span = first;
      first = spans.next(span);
      firstOffset += Spans.length(span);
      count--;
      if (Spans.lease(span) != Lessor.NO_LEASE) {
        lessor.release(Spans.lease(span), Spans.length(span));
      }
      spans.give(span);
    }
    if (cursorOffset < firstOffset) {
      cursor = first;
      cursorOffset = firstOffset;
    }
  }

  /** Releases everything, and starts a new stream. */
  void clear() {
    releaseBelow(Long.MAX_VALUE);
    endOffset = 0;
  }
}
