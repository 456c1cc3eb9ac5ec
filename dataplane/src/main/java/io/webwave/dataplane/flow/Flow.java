package io.webwave.dataplane.flow;

import io.webwave.dataplane.tcp.Berth;
import io.webwave.dataplane.wire.Endpoints;
import io.webwave.dataplane.wire.PlainSegment;
import io.webwave.dataplane.wire.Route;
import org.agrona.UnsafeApi;

/**
 * A flyweight over one record of the {@link FlowTable}.
 *
 * <pre>
 *  0        16       32                40          44      45        46       48
 *  +--------+--------+-----------------+-----------+-------+---------+--------+-------+
 *  | client | server | ports and VLANs | next slot | state | awaited | behind | terms |
 *  +--------+--------+-----------------+-----------+-------+---------+--------+-------+
 *  52             56          60             64               68          72
 *  +--------------+-----------+--------------+----------------+-----------+---------------+
 *  | receive next | send next | clock offset | last timestamp | expiry ms | round trip µs |
 *  +--------------+-----------+--------------+----------------+-----------+---------------+
 *  76           80             88              96
 *  +------------+--------------+---------------+
 *  | attachment | request body | response body |
 *  +------------+--------------+---------------+
 * </pre>
 *
 * A resting flow has the client's window in place of {@code behind}, and its link in the last row.
 * An answered one has its ticket in place of the expiry, too.
 */
@SuppressWarnings("EnumOrdinal") // The ordinal is how a state is stored.
public final class Flow implements Berth {
  static final int SIZE = 96;
  static final int NO_ATTACHMENT = -1;

  private static final int CLIENT_HIGH = 0;
  private static final int CLIENT_LOW = 8;
  private static final int SERVER_HIGH = 16;
  private static final int SERVER_LOW = 24;
  private static final int PORTS_AND_VLANS = 32;
  private static final int NEXT = 40;
  private static final int STATE = 44;
  private static final int AWAITED = 45;
  private static final int ORIGIN_BEHIND = 46;
  private static final int TERMS = 48;
  private static final int RECEIVE_NEXT = 52;
  private static final int SEND_NEXT = 56;
  private static final int CLOCK_OFFSET = 60;
  private static final int LAST_TIMESTAMP = 64;
  private static final int EXPIRY_MS = 68;
  private static final int ROUND_TRIP_US = 72;
  private static final int ATTACHMENT = 76;
  private static final int REQUEST_BODY = 80;
  private static final int RESPONSE_BODY = 88;
  private static final int WINDOW = ORIGIN_BEHIND;
  private static final int TICKET = EXPIRY_MS;
  private static final int LINK = ATTACHMENT;

  /** A longer wait for the client's first segment means that an earlier one was lost. */
  private static final int MAX_ROUND_TRIP_US = 1_000_000;

  private static final FlowState[] STATES = FlowState.values();
  private static final Awaited[] AWAITEDS = Awaited.values();

  /** The head that a watched connection's origin still owes. */
  enum Awaited {
    NOTHING,
    RESPONSE,
    RESPONSE_TO_HEAD
  }

  private final long records;
  private final Endpoints identity = new Endpoints();
  private long at;
  private int slot;

  Flow(long records) {
    this.records = records;
  }

  Flow moveTo(int newSlot) {
    slot = newSlot;
    at = records + (long) newSlot * SIZE;
    return this;
  }

  /** Returns the record's number, by which {@link FlowTable#at} finds it again. */
  public int slot() {
    return slot;
  }

  void identify(Endpoints endpoints) {
    UnsafeApi.putLong(at + CLIENT_HIGH, endpoints.clientHigh());
    UnsafeApi.putLong(at + CLIENT_LOW, endpoints.clientLow());
    UnsafeApi.putLong(at + SERVER_HIGH, endpoints.serverHigh());
    UnsafeApi.putLong(at + SERVER_LOW, endpoints.serverLow());
    UnsafeApi.putLong(at + PORTS_AND_VLANS, endpoints.portsAndVlans());
    awaited(Awaited.NOTHING);
    originBehind(false);
    attachment(NO_ATTACHMENT);
    requestBody(0);
    responseBody(0);
  }

  boolean is(Endpoints endpoints) {
    return portsAndVlans() == endpoints.portsAndVlans()
        && clientLow() == endpoints.clientLow()
        && serverLow() == endpoints.serverLow()
        && clientHigh() == endpoints.clientHigh()
        && serverHigh() == endpoints.serverHigh();
  }

  long clientHigh() {
    return UnsafeApi.getLong(at + CLIENT_HIGH);
  }

  long clientLow() {
    return UnsafeApi.getLong(at + CLIENT_LOW);
  }

  long serverHigh() {
    return UnsafeApi.getLong(at + SERVER_HIGH);
  }

  long serverLow() {
    return UnsafeApi.getLong(at + SERVER_LOW);
  }

  long portsAndVlans() {
    return UnsafeApi.getLong(at + PORTS_AND_VLANS);
  }

  int next() {
    return UnsafeApi.getInt(at + NEXT);
  }

  void next(int nextSlot) {
    UnsafeApi.putInt(at + NEXT, nextSlot);
  }

  public FlowState state() {
    return STATES[UnsafeApi.getByte(at + STATE)];
  }

  void state(FlowState state) {
    UnsafeApi.putByte(at + STATE, (byte) state.ordinal());
  }

  Awaited awaited() {
    return AWAITEDS[UnsafeApi.getByte(at + AWAITED)];
  }

  void awaited(Awaited awaited) {
    UnsafeApi.putByte(at + AWAITED, (byte) awaited.ordinal());
  }

  /** Returns whether the origin has yet to acknowledge some of a request that passed. */
  boolean isOriginBehind() {
    return UnsafeApi.getByte(at + ORIGIN_BEHIND) != 0;
  }

  void originBehind(boolean behind) {
    UnsafeApi.putByte(at + ORIGIN_BEHIND, (byte) (behind ? 1 : 0));
  }

  @Override
  public int terms() {
    return UnsafeApi.getInt(at + TERMS);
  }

  @Override
  public void terms(int terms) {
    UnsafeApi.putInt(at + TERMS, terms);
  }

  @Override
  public int receiveNext() {
    return UnsafeApi.getInt(at + RECEIVE_NEXT);
  }

  @Override
  public void receiveNext(int sequence) {
    UnsafeApi.putInt(at + RECEIVE_NEXT, sequence);
  }

  @Override
  public int sendNext() {
    return UnsafeApi.getInt(at + SEND_NEXT);
  }

  @Override
  public void sendNext(int sequence) {
    UnsafeApi.putInt(at + SEND_NEXT, sequence);
  }

  @Override
  public int clockOffset() {
    return UnsafeApi.getInt(at + CLOCK_OFFSET);
  }

  void clockOffset(int offset) {
    UnsafeApi.putInt(at + CLOCK_OFFSET, offset);
  }

  @Override
  public int lastTimestamp() {
    return UnsafeApi.getInt(at + LAST_TIMESTAMP);
  }

  @Override
  public void lastTimestamp(int timestamp) {
    UnsafeApi.putInt(at + LAST_TIMESTAMP, timestamp);
  }

  public int expiryMs() {
    return UnsafeApi.getInt(at + EXPIRY_MS);
  }

  public void expiryMs(int ms) {
    UnsafeApi.putInt(at + EXPIRY_MS, ms);
  }

  public int ticket() {
    return UnsafeApi.getInt(at + TICKET);
  }

  public void ticket(int index) {
    UnsafeApi.putInt(at + TICKET, index);
  }

  /** Returns how long there has been no news of a flow whose state has a lifetime. */
  public int idleMs(int nowMs) {
    return state().lifetimeMs - (expiryMs() - nowMs);
  }

  /**
   * Returns the slot of a taken flow's connection, or of the buffer that has a watched one's head.
   */
  public int attachment() {
    return UnsafeApi.getInt(at + ATTACHMENT);
  }

  public void attachment(int index) {
    UnsafeApi.putInt(at + ATTACHMENT, index);
  }

  @Override
  public int roundTripUs() {
    return UnsafeApi.getInt(at + ROUND_TRIP_US);
  }

  @Override
  public void roundTripUs(int us) {
    UnsafeApi.putInt(at + ROUND_TRIP_US, us);
  }

  @Override
  public int window() {
    return UnsafeApi.getChar(at + WINDOW);
  }

  @Override
  public void window(int unscaled) {
    UnsafeApi.putChar(at + WINDOW, (char) unscaled);
  }

  @Override
  public void keepRoute(Route route) {
    route.saveLink(at + LINK);
  }

  @Override
  public void keepLink(PlainSegment segment) {
    segment.writeLink(at + LINK);
  }

  @Override
  public void readRoute(Route into) {
    into.toClient(endpoints(), at + LINK);
  }

  /** Returns the addresses and ports, in an object that the next call overwrites. */
  public Endpoints endpoints() {
    return identity
        .client(clientHigh(), clientLow(), (char) (portsAndVlans() >>> 16))
        .server(serverHigh(), serverLow(), (char) portsAndVlans());
  }

  /** Notes when the SYN-ACK left, in the field that {@link #stopTiming} turns into a round trip. */
  void startTiming(long nowNs) {
    roundTripUs((int) (nowNs / 1000));
  }

  void stopTiming(long nowNs) {
    int us = (int) (nowNs / 1000) - roundTripUs();
    roundTripUs(us < 0 || us > MAX_ROUND_TRIP_US ? 0 : Math.max(1, us));
  }

  long requestBody() {
    return UnsafeApi.getLong(at + REQUEST_BODY);
  }

  void requestBody(long framing) {
    UnsafeApi.putLong(at + REQUEST_BODY, framing);
  }

  long responseBody() {
    return UnsafeApi.getLong(at + RESPONSE_BODY);
  }

  void responseBody(long framing) {
    UnsafeApi.putLong(at + RESPONSE_BODY, framing);
  }
}
