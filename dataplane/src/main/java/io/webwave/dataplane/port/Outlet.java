package io.webwave.dataplane.port;

import static io.webwave.dataplane.stats.WorkerCounter.DROPPED_NO_FRAME;
import static io.webwave.dataplane.stats.WorkerCounter.DROPPED_TX_FULL;
import static io.webwave.dataplane.stats.WorkerCounter.FRAMES_FORWARDED;
import static io.webwave.dataplane.stats.WorkerCounter.FRAMES_SENT;

import io.webwave.dataplane.stats.Counters;
import io.webwave.dataplane.stats.WorkerCounter;
import org.agrona.concurrent.NanoClock;
import org.agrona.concurrent.SystemNanoClock;

/** Gathers the frames that leave by one port, so that the port is called once for many. */
public final class Outlet {
  private static final int BATCH = 32;

  /** While the port is full, passing frames and the box's own each wait in room of their own. */
  private static final int MAX_FORWARDED = 4 * BATCH;

  private static final int MAX_OWN = BATCH;

  /** A port that takes nothing for so long is not waited for again. */
  private static final long PATIENCE_NS = 500_000_000;

  private final Port port;
  private final FramePool pool;
  private final Counters<WorkerCounter> counters;
  private final Burst outgoing = new Burst(MAX_FORWARDED + MAX_OWN);
  private final Burst blanks = new Burst(BATCH);
  private final int mtu;
  private final int longestLoan;
  private final Offload offload;
  private final Loans loans;
  private final Parcels parcels;
  private final Recall recall;
  private final Wishlist wishes;

  /** Where in {@link #outgoing} the box's own frames are. */
  private final int[] ownPlaces = new int[MAX_OWN];

  private int own;
  private boolean lingering;

  public Outlet(Port port, FramePool pool, Lender lender, Counters<WorkerCounter> counters) {
    this(port, pool, lender, counters, SystemNanoClock.INSTANCE);
  }

  Outlet(
      Port port, FramePool pool, Lender lender, Counters<WorkerCounter> counters, NanoClock clock) {
    this.port = port;
    this.pool = pool;
    this.counters = counters;
    this.mtu = port.mtu();
    this.longestLoan = port.longestLoan();
    this.offload = port.offload();
    boolean packs = offload == Offload.SEGMENTATION && port.readsAnyMemory();
    this.parcels = new Parcels(packs ? MAX_OWN : 0, longestLoan);
    this.loans =
        new Loans(pool, lender, parcels, offload.includes(Offload.ZEROCOPY) ? Loans.CARRIERS : 0);
    this.wishes = new Wishlist(pool, 1);
    this.recall = new Recall(loans, clock);
  }

  /** Returns a list with room for one wish, for bytes that will soon be copied into frames. */
  public Wishlist wishes() {
    return wishes;
  }

  public int mtu() {
    return mtu;
  }

  /** Returns whether the device fills in checksums, for frames that are {@link #leaveToDevice}. */
  public boolean sums() {
    return offload != Offload.NONE;
  }

  /** Returns whether the next frame may {@link #borrow}. */
  public boolean lends() {
    return loans.hasRoom();
  }

  /** Returns whether the next frame may {@link #borrow} more than one segment holds. */
  public boolean cuts() {
    return offload == Offload.SEGMENTATION && lends();
  }

  /** Returns whether a frame that is cut may also {@link #pack}. */
  public boolean packs() {
    return parcels.hasRoom();
  }

  public int longestLoan() {
    return longestLoan;
  }

  /** Takes a received frame to send as it is, or returns false and leaves it with the caller. */
  public boolean forward(long frame) {
    if (outgoing.size() - own == MAX_FORWARDED) {
      flush();
    }
    if (outgoing.size() - own == MAX_FORWARDED) {
      counters.increment(DROPPED_TX_FULL);
      return false;
    }
    outgoing.add(frame);
    counters.increment(FRAMES_FORWARDED);
    return true;
  }

  /**
   * Takes up to {@code count} frames off a burst's front to send as they are, and says how many.
   */
  public int forwardFirst(Burst received, int count) {
    int taken = Math.min(count, MAX_FORWARDED - (outgoing.size() - own));
    outgoing.takeFirst(received, taken);
    counters.add(FRAMES_FORWARDED, taken);
    return taken;
  }

  /** Returns the address of a blank frame to fill and {@link #commit}, or 0 if none can go now. */
  public long claim() {
    if (own == MAX_OWN) {
      flush();
    }
    while (lingering && own == MAX_OWN) {
      awaitPort();
    }
    if (own == MAX_OWN) {
      return 0;
    }
    if (blanks.isEmpty()) {
      pool.allocate(blanks);
      if (blanks.isEmpty()) {
        counters.increment(DROPPED_NO_FRAME);
        return 0;
      }
    }
    return pool.data(blanks.get(blanks.size() - 1));
  }

  /** Sends the frame that was claimed last. */
  public void commit(int length) {
    long frame = blanks.removeLast();
    pool.setLength(frame, length);
    ownPlaces[own++] = outgoing.size();
    outgoing.add(frame);
    counters.increment(FRAMES_SENT);
  }

  /** Lengthens the frame that was committed last by bytes of the store. */
  public void borrow(long holder, long address, int length) {
    loans.attach(latest(), holder, address, length);
    recall.onLoan(pool.data(latest()));
  }

  /** Like {@link #borrow}, for bytes that the caller writes at the address returned. */
  public long pack(int length) {
    long parcel = parcels.take();
    loans.attach(latest(), Loans.PARCEL, parcel, length);
    return parcel;
  }

  /** Does {@link FramePool#leaveToDevice} for the frame that was committed last. */
  public void leaveToDevice(boolean ipv4, int ipStart, int tcpStart, int dataStart, int mss) {
    pool.leaveToDevice(latest(), ipv4, ipStart, tcpStart, dataStart, mss);
  }

  private long latest() {
    return outgoing.get(outgoing.size() - 1);
  }

  /** Gives the port what is waiting. What it cannot take stays for the next call. */
  public void flush() {
    loans.settle();
    if (outgoing.isEmpty() && recall.wantsFiller()) {
      addFiller();
    }
    int waiting = outgoing.size();
    if (waiting == 0) {
      return;
    }
    port.transmit(outgoing);
    loans.settle();
    int taken = waiting - outgoing.size();
    int kept = 0;
    for (int i = 0; i < own && taken < waiting; i++) {
      if (ownPlaces[i] >= taken) {
        ownPlaces[kept++] = ownPlaces[i] - taken;
      }
    }
    own = kept;
  }

  private void addFiller() {
    long blank = claim();
    if (blank != 0) {
      recall.writeFiller(blank);
      commit(Recall.FILLER_BYTES);
    }
  }

  /** Makes {@link #claim} and {@link #close} wait for a full port, as a stopping worker may. */
  public void linger() {
    lingering = true;
  }

  private void awaitPort() {
    int waiting = outgoing.size();
    long endNs = System.nanoTime() + PATIENCE_NS;
    while (lingering && outgoing.size() == waiting) {
      boolean late = System.nanoTime() - endNs >= 0;
      flush();
      lingering = !late || outgoing.size() < waiting;
    }
  }

  /** Sends what it can, and gives all other frames back to the pool. */
  public void close() {
    flush();
    while (lingering && !outgoing.isEmpty()) {
      awaitPort();
    }
    pool.free(outgoing);
    pool.free(blanks);
  }
}
