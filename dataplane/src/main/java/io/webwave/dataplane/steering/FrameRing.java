package io.webwave.dataplane.steering;

import io.webwave.dataplane.port.Burst;
import org.agrona.concurrent.UnsafeBuffer;

/** Frames on their way from one worker, which alone adds, to one other, which alone takes. */
final class FrameRing {
  static final int CAPACITY = 256;

  /** Each count has two cache lines to itself, since lines are fetched in pairs. */
  private static final int ADDED = 128;

  private static final int TAKEN = 256;

  private final UnsafeBuffer counts = new UnsafeBuffer(new byte[384]);
  private final long[] frames = new long[CAPACITY];

  /** For the worker that adds. */
  int room() {
    return CAPACITY - (int) (counts.getLong(ADDED) - counts.getLongAcquire(TAKEN));
  }

  /** Adds a frame for which there is {@link #room}, and gives up the ownership of it. */
  void add(long frame) {
    long added = counts.getLong(ADDED);
    frames[(int) added & (CAPACITY - 1)] = frame;
    counts.putLongRelease(ADDED, added + 1);
  }

  /** Moves frames to the end of {@code burst} while it has room. */
  void drainInto(Burst burst) {
    long taken = counts.getLong(TAKEN);
    long count = Math.min(counts.getLongAcquire(ADDED) - taken, burst.capacity() - burst.size());
    for (int i = 0; i < count; i++) {
      burst.add(frames[(int) (taken + i) & (CAPACITY - 1)]);
    }
    if (count > 0) {
      counts.putLongRelease(TAKEN, taken + count);
    }
  }
}
