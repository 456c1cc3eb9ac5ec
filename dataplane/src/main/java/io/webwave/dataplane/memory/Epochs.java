package io.webwave.dataplane.memory;

import java.util.concurrent.atomic.AtomicLong;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * Tells control when every worker has seen a change, without making any of them wait.
 *
 * <p>Control makes its change and then calls {@link #advance}. Each worker calls {@link #arrive}
 * between bursts, before it reads anything shared. Once {@link #reached} holds, all that a worker
 * did before the change is visible to control, and all that it does from then on sees the change.
 */
public final class Epochs {
  /** Keeps each worker's slot on cache lines of its own. */
  private static final int STRIDE = 128;

  private final AtomicLong current = new AtomicLong();

  /** The JDK's atomic arrays are linked at their first use, which allocates. */
  private final UnsafeBuffer seen;

  public Epochs(int workers) {
    seen = new UnsafeBuffer(new byte[workers * STRIDE]);
  }

  public int workers() {
    return seen.capacity() / STRIDE;
  }

  /** Starts a new epoch and returns it. Control only. */
  public long advance() {
    return current.incrementAndGet();
  }

  /**
   * Says that {@code worker} holds nothing that it looked up in an earlier burst and left unpinned.
   */
  public void arrive(int worker) {
    seen.putLongRelease(worker * STRIDE, current.get());
  }

  /** Returns whether every worker has arrived in {@code epoch} or a later one. */
  public boolean reached(long epoch) {
    for (int slot = 0; slot < seen.capacity(); slot += STRIDE) {
      if (seen.getLongAcquire(slot) < epoch) {
        return false;
      }
    }
    return true;
  }
}
