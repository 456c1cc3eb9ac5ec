package io.webwave.dataplane.store;

import io.webwave.dataplane.wire.PrefixSums;
import org.agrona.DirectBuffer;
import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;

/**
 * The content of a document, which only ever grows. Bytes never move, so their addresses can be
 * given to a worker while more arrive. Control thread only.
 *
 * <p>The memory returns to the store with the last {@link #release}. Whoever hands a worker an
 * address must hold a reference until the worker has let go of those bytes.
 */
public final class Body {
  public static final long UNKNOWN_LENGTH = -1;

  private static final int MAX_EXTENT = 256 * 1024;
  private static final int FIRST_GUESS = 16 * 1024;

  /** Shorter pieces of free memory are left alone, unless they hold all that is left to come. */
  private static final int MIN_EXTENT = 512;

  private final Arena arena;

  /** Null once the body is finished. There may be millions of those, and they need none of it. */
  private @Nullable Filling filling;

  private long first;
  private long length;
  private long footprint;
  private int references = 1;

  private static final class Filling {
    final long expectedLength;
    long last;

    Filling(long expectedLength) {
      this.expectedLength = expectedLength;
    }

    int room() {
      return last == 0 ? 0 : PrefixSums.lengthIn(Extent.capacity(last)) - Extent.length(last);
    }
  }

  Body(Arena arena, long expectedLength) {
    this.arena = arena;
    this.filling = new Filling(expectedLength);
  }

  public long length() {
    return length;
  }

  /** Returns how much of the store this body occupies. */
  public long footprint() {
    return footprint;
  }

  public boolean isFinished() {
    return filling == null;
  }

  /** Appends bytes and returns how many, which is fewer than asked if the store has no room. */
  public int append(DirectBuffer source, int offset, int count) {
    Filling open = filling;
    if (open == null || references == 0) {
      throw new IllegalStateException("the body is finished or released");
    }
    source.boundsCheck(offset, count);
    int done = 0;
    while (done < count && (open.room() > 0 || grow(open, count - done))) {
      int step = Math.min(count - done, open.room());
      long last = open.last;
      int used = Extent.length(last);
      long from = source.addressOffset() + offset + done;
      UnsafeApi.copyMemory(source.byteArray(), from, null, Extent.data(last) + used, step);
      Extent.setLength(last, used + step);
      length += step;
      done += step;
    }
    return done;
  }

  /** Ends the body, and gives back the room that it turned out not to need. */
  public void finish() {
    long last = filling == null ? 0 : filling.last;
    filling = null;
    if (last != 0) {
      Extent.seal(last);
      int needed = Extent.sizeFor(Extent.length(last));
      int spare = Extent.HEADER_LENGTH + Extent.capacity(last) - needed;
      if (spare > 0) {
        Extent.setCapacity(last, needed - Extent.HEADER_LENGTH);
        arena.free(last + needed, spare);
        footprint -= spare;
      }
    }
  }

  public Body retain() {
    checkHeld();
    references++;
    return this;
  }

  public void release() {
    checkHeld();
    if (--references == 0) {
      for (long extent = first; extent != 0; ) {
        long next = Extent.next(extent);
        arena.free(extent, Extent.HEADER_LENGTH + Extent.capacity(extent));
        extent = next;
      }
    }
  }

  /** Returns a new cursor. It may be used for as long as a reference to the body is held. */
  public Cursor cursor() {
    return new Cursor();
  }

  long firstExtent() {
    return first;
  }

  private void checkHeld() {
    if (references == 0) {
      throw new IllegalStateException("the body was used after its last release");
    }
  }

  private boolean grow(Filling open, int waiting) {
    long expectedLength = open.expectedLength;
    long toCome =
        expectedLength == UNKNOWN_LENGTH ? Math.max(FIRST_GUESS, length) : expectedLength - length;
    int wanted = Extent.sizeFor(Math.min(MAX_EXTENT, Math.max(toCome, waiting)));
    int size = (int) Math.min(wanted, arena.largestFree());
    if (size < Math.min(wanted, MIN_EXTENT)) {
      return false;
    }
    long extent = arena.allocate(size);
    Extent.setNext(extent, 0);
    Extent.setLength(extent, 0);
    Extent.setCapacity(extent, size - Extent.HEADER_LENGTH);
    if (open.last == 0) {
      first = extent;
    } else {
      Extent.seal(open.last);
      Extent.setNext(open.last, extent);
    }
    open.last = extent;
    footprint += size;
    return true;
  }

  /** Finds bytes in memory by their position in the body. Moving forward is cheap. */
  public final class Cursor {
    private long extent;
    private long extentStart;
    private int offset;

    private Cursor() {}

    /** Moves to {@code position}, which must be less than the body's present length. */
    public Cursor seek(long position) {
      checkHeld();
      if (position < 0 || position >= length) {
        throw new IndexOutOfBoundsException(position + " is outside a body of " + length);
      }
      if (extent == 0 || position < extentStart) {
        extent = first;
        extentStart = 0;
      }
      while (position >= extentStart + Extent.length(extent)) {
        extentStart += Extent.length(extent);
        extent = Extent.next(extent);
      }
      offset = (int) (position - extentStart);
      return this;
    }

    public long address() {
      return Extent.data(extent) + offset;
    }

    /** Returns how many bytes lie in a row at {@link #address}: at least one. */
    public int contiguous() {
      return Extent.length(extent) - offset;
    }
  }
}
