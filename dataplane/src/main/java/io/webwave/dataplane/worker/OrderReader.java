package io.webwave.dataplane.worker;

import io.webwave.dataplane.filter.FilterTable;
import io.webwave.dataplane.http.Ascii;
import io.webwave.dataplane.http.Parse;
import io.webwave.dataplane.http.RequestHead;
import io.webwave.dataplane.store.StoreReader;
import io.webwave.dataplane.wire.Checksum;
import io.webwave.dataplane.wire.PlainSegment;
import java.util.stream.Stream;
import org.agrona.UnsafeApi;
import org.agrona.collections.Hashing;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * Reads frames into {@link Order}s, by {@link Habit} where it can. What it finds follows from the
 * frame and the rules alone, so it may read before a checksum is verified or a flow is known.
 *
 * <p>By habit, the target is whatever lies before the rest. Nobody need check that it is well
 * formed: the store shows workers no key whose target is not.
 */
final class OrderReader {
  private static final int GET = new UnsafeBuffer(Ascii.bytes("GET ")).getInt(0);
  private static final int TARGET = Integer.BYTES;
  private static final int HABITS = 64;
  private static final int NO_PLACE = -1;

  private final Bulletin bulletin;
  private final StoreReader store;
  private final byte[] loopToken;
  private final Habit[] habits = Stream.generate(Habit::new).limit(HABITS).toArray(Habit[]::new);
  private Habit latest = habits[0];
  private FilterTable filters = FilterTable.EMPTY;

  /** Orders point into habits, so a new one waits until the burst is over. */
  private Habit forming = new Habit();

  private int formingPlace = NO_PLACE;

  OrderReader(WorkerContext context) {
    this.bulletin = context.bulletin();
    this.store = context.store();
    this.loopToken = Ascii.bytes(context.loopToken());
  }

  /** Ends the life of all earlier orders. */
  void beginBurst() {
    if (formingPlace != NO_PLACE) {
      latest = forming;
      forming = habits[formingPlace];
      habits[formingPlace] = latest;
      formingPlace = NO_PLACE;
    }
    if (filters != bulletin.filters) {
      filters = bulletin.filters;
      forming.forget();
      for (Habit habit : habits) {
        habit.forget();
      }
    }
  }

  /** Returns whether the frame may be a plain GET that has a key and keeps its connection open. */
  boolean read(long frame, int length, Order order) {
    PlainSegment segment = order.segment;
    if (!segment.wrap(frame, length)
        || segment.dataLength() <= TARGET
        || UnsafeApi.getInt(segment.data()) != GET) {
      return false;
    }
    segment.readAsFromClient(order.endpoints);
    order.target = segment.data() + TARGET;
    Habit habit = latest;
    int targetLength = segment.dataLength() - TARGET - habit.restLength();
    if (targetLength <= 0
        || habit.ignoresQuery()
        || !habit.fits(filters, order.endpoints, order.target + targetLength)) {
      return filters.admit(order.endpoints) != null && readTarget(order);
    }
    order.reading = habit.reading;
    order.targetLength = targetLength;
    return true;
  }

  private boolean readTarget(Order order) {
    int length = order.segment.dataLength();
    RequestHead line = order.own.head;
    order.own.bytes.wrap(order.segment.data(), length);
    if (!line.parseTargetOfGet(order.own.bytes, 0, length)) {
      return false;
    }
    long rest = order.segment.data() + line.targetEnd();
    int restLength = length - line.targetEnd();
    long sum = Checksum.sum(rest, restLength) + order.endpoints.serverLow();
    int place = Hashing.hash(sum, HABITS - 1);
    Habit habit = habits[place];
    if (restLength != habit.restLength() || !habit.fits(filters, order.endpoints, rest)) {
      return readInFull(order, place);
    }
    latest = habit;
    order.reading = habit.reading;
    order.targetLength = (habit.ignoresQuery() ? line.pathEnd() : line.targetEnd()) - TARGET;
    return true;
  }

  private boolean readInFull(Order order, int place) {
    Reading own = order.own;
    RequestHead head = own.head;
    int length = own.bytes.capacity();
    if (head.parse(own.bytes, 0, length) != Parse.COMPLETE
        || head.end() != length
        || !(head.isHttp11() && head.isPersistent() && head.isPlain())
        || !own.examine(filters, loopToken, order.endpoints)) {
      return false;
    }
    own.siteHash = store.siteHash(own.key);
    order.reading = own;
    order.targetLength = own.key.targetLength();
    if (formingPlace == NO_PLACE
        && length <= Habit.MAX_LENGTH
        && filters.goesByHostAlone(order.endpoints)) {
      forming.form(filters, order);
      formingPlace = place;
    }
    return true;
  }
}
