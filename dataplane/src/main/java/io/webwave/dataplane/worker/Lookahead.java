package io.webwave.dataplane.worker;

import io.webwave.dataplane.flow.FlowTable;
import io.webwave.dataplane.port.Burst;
import io.webwave.dataplane.port.FramePool;
import io.webwave.dataplane.port.Wishlist;
import io.webwave.dataplane.store.StoreReader;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Looks up the requests of a burst some frames before their turn. One at a time, each hit would
 * wait for memory three times: for a bucket, the document's record and its body. Here a few frames
 * at a time take each of those steps, and the processor fetches while the others are handled.
 *
 * <pre>
 *  handled | body is coming | record is coming | bucket is coming | unread
 *                           found              probed             read
 * </pre>
 */
final class Lookahead {
  private static final int STEP = 4;

  private final FramePool pool;
  private final Burst burst;
  private final boolean devicesCheck;
  private final FlowTable flows;
  private final StoreReader store;
  private final OrderReader reader;
  private final Wishlist wishes;
  private final Order[] orders;
  private long nowNs;
  private int size;
  private int read;
  private int probed;
  private int found;
  private int present;

  Lookahead(
      WorkerContext context, FlowTable flows, FramePool pool, Burst burst, boolean devicesCheck) {
    this.flows = flows;
    this.devicesCheck = devicesCheck;
    this.pool = pool;
    this.burst = burst;
    this.store = context.store();
    this.reader = new OrderReader(context);
    this.wishes = new Wishlist(pool, 5 * STEP);
    this.orders = Stream.generate(Order::new).limit(burst.capacity()).toArray(Order[]::new);
  }

  /** Starts on the frames that the burst has now. Unless {@code wanted}, it finds no order. */
  void begin(boolean wanted, long atNs) {
    reader.beginBurst();
    wishes.clear();
    nowNs = atNs;
    size = wanted ? burst.size() : 0;
    read = probed = found = 0;
  }

  /** Says which frame is handled next, and returns its {@link #order}. */
  @Nullable Order moveTo(int index) {
    present = index;
    while (found < size && found <= index + STEP) {
      step();
    }
    return order();
  }

  /** Returns the order in the frame that is being handled, if the store has its document. */
  @Nullable Order order() {
    return present < size && orders[present].placed ? orders[present] : null;
  }

  /** The short wishes come first, for the next step needs them and a body is not read so soon. */
  private void step() {
    int firstRead = read;
    for (int end = Math.min(size, read + STEP); read < end; read++) {
      read(burst.get(read), orders[read]);
    }
    int firstProbed = probed;
    for (; probed < firstRead; probed++) {
      probe(orders[probed]);
    }
    for (; found < firstProbed; found++) {
      find(orders[found]);
    }
    if (size > 1) {
      wishes.fetch();
    }
  }

  private void read(long frame, Order order) {
    order.placed = reader.read(pool.data(frame), pool.length(frame), order);
    if (order.placed) {
      order.vouched = devicesCheck && pool.isVerified(frame);
      order.flowHash = flows.hash(order.endpoints);
      order.keyHash = store.hash(order.reading.siteHash, order.target, order.targetLength);
      flows.wishForBucket(order.flowHash, wishes);
      store.wishForBucket(order.keyHash, wishes);
    }
  }

  private void probe(Order order) {
    if (order.placed) {
      flows.wishForRecord(order.flowHash, wishes);
      store.wishForRecord(order.keyHash, wishes);
    }
  }

  private void find(Order order) {
    if (order.placed) {
      Reading reading = order.reading;
      order.document =
          store.find(
              order.keyHash, reading.key, order.target, order.targetLength, reading.head, nowNs);
      order.placed = order.document != StoreReader.NONE;
      store.wishForBody(order.document, wishes);
    }
  }
}
