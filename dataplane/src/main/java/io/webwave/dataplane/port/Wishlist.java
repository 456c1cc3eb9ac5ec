package io.webwave.dataplane.port;

import org.agrona.BitUtil;

/**
 * Memory that a worker will soon read. Java can only read it at once and wait, whereas native code
 * can have the processor fetch it meanwhile. One call takes the whole list.
 */
public final class Wishlist {
  /** A wish is the address of a cache line, whose low bits tell how many more lines follow. */
  private static final int MORE_LINES = BitUtil.CACHE_LINE_LENGTH - 1;

  private final FramePool pool;
  private final Burst wishes;

  public Wishlist(FramePool pool, int capacity) {
    this.pool = pool;
    this.wishes = new Burst(capacity);
  }

  /**
   * Wishes for bytes in 1 to 64 cache lines. Any address will do, for fetching ahead never faults.
   */
  public void add(long address, int length) {
    long moreLines = ((address & MORE_LINES) + length - 1) >>> 6;
    wishes.add((address & ~MORE_LINES) | moreLines);
  }

  /** Starts to fetch all that was wished for, and empties the list. */
  public void fetch() {
    if (!wishes.isEmpty()) {
      pool.prefetch(wishes.address(), wishes.size());
      clear();
    }
  }

  public void clear() {
    wishes.resize(0);
  }
}
