package io.webwave.dataplane.wire;

import org.agrona.UnsafeApi;

/**
 * Writes a TCP segment into a blank frame, front to back: {@link #begin}, then any options, then
 * any data at {@link #dataAddress}, then {@link #finish}.
 *
 * <p>The headers are summed as they are written. Reading them back would wait for every store.
 */
public final class SegmentWriter {
  /** The room that {@link #timestamps} takes. */
  public static final int TIMESTAMPS_LENGTH = 12;

  static final int HOP_LIMIT = 64;
  static final int DONT_FRAGMENT = 0x4000;
  static final int ECT_0 = 2;

  private static final int TWO_NOPS = TcpOptions.NOP << 24 | TcpOptions.NOP << 16;

  private long frame;
  private long ip;
  private long tcp;
  private long next;
  private boolean ipv4;

  /** Sums of numbers, not of bytes in memory: of the addresses, the TCP header and IPv4's rest. */
  private long addressesSum;

  private long tcpSum;
  private int ipv4Sum;

  /** Returns the length of the IP and TCP headers, without options. */
  public static int headersLength(boolean ipv4) {
    return (ipv4 ? Packet.IPV4_HEADER_LENGTH : Packet.IPV6_HEADER_LENGTH) + Segment.HEADER_LENGTH;
  }

  public SegmentWriter begin(long address, Route route, int sequence, int ack, int window) {
    frame = address;
    ipv4 = route.isIpv4();
    // Each of these writes runs over into the next field, which is written after it.
    put64(address, route.destinationMac << 16);
    put64(address + 6, route.sourceMac << 16);
    put64(address + Packet.MACS_LENGTH, route.tagBytes);
    ip = address + Packet.MACS_LENGTH + (long) route.tags * Packet.TAG_LENGTH + Character.BYTES;
    put16(ip - Character.BYTES, ipv4 ? Packet.TYPE_IPV4 : Packet.TYPE_IPV6);
    if (ipv4) {
      put64(ip, 0x45L << 56 | DONT_FRAGMENT);
      put32(ip + 8, HOP_LIMIT << 24 | Packet.TCP << 16);
      put32(ip + Packet.IPV4_SOURCE, (int) route.sourceLow);
      put32(ip + Packet.IPV4_SOURCE + 4, (int) route.destinationLow);
      tcp = ip + Packet.IPV4_HEADER_LENGTH;
      addressesSum = unsigned((int) route.sourceLow) + unsigned((int) route.destinationLow);
      ipv4Sum = (0x45 << 8) + DONT_FRAGMENT + (HOP_LIMIT << 8 | Packet.TCP);
    } else {
      put64(ip, 6L << 60 | Packet.TCP << 8 | HOP_LIMIT);
      put64(ip + Packet.IPV6_SOURCE, route.sourceHigh);
      put64(ip + Packet.IPV6_SOURCE + 8, route.sourceLow);
      put64(ip + Packet.IPV6_SOURCE + 16, route.destinationHigh);
      put64(ip + Packet.IPV6_SOURCE + 24, route.destinationLow);
      tcp = ip + Packet.IPV6_HEADER_LENGTH;
      addressesSum =
          Checksum.sum(route.sourceHigh)
              + Checksum.sum(route.sourceLow)
              + Checksum.sum(route.destinationHigh)
              + Checksum.sum(route.destinationLow);
    }
    put32(tcp, route.sourcePort << 16 | route.destinationPort);
    put32(tcp + Segment.SEQUENCE, sequence);
    put32(tcp + Segment.ACKNOWLEDGMENT, ack);
    put16(tcp + Segment.WINDOW, window);
    put32(tcp + Segment.CHECKSUM, 0);
    next = tcp + Segment.HEADER_LENGTH;
    tcpSum = unsigned(sequence) + unsigned(ack) + route.sourcePort + route.destinationPort + window;
    return this;
  }

  /** Tells routers that they may mark the packet instead of dropping it (RFC 3168 §5). */
  public void ecnCapable() {
    UnsafeApi.putByte(ip + 1, (byte) (ipv4 ? ECT_0 : ECT_0 << 4));
    ipv4Sum += ECT_0;
  }

  public void mss(int mss) {
    word(TcpOptions.MSS << 24 | 4 << 16 | mss);
  }

  public void windowScale(int shift) {
    word(TcpOptions.NOP << 24 | TcpOptions.WINDOW_SCALE << 16 | 3 << 8 | shift);
  }

  public void sackPermitted() {
    word(TWO_NOPS | TcpOptions.SACK_PERMITTED << 8 | 2);
  }

  public void timestamps(int value, int echo) {
    word(TcpOptions.ONLY_TIMESTAMPS);
    word(value);
    word(echo);
  }

  /** Starts a SACK option, which that many calls of {@link #sackBlock} must follow. */
  public void sack(int blocks) {
    word(TWO_NOPS | TcpOptions.SACK << 8 | (2 + 8 * blocks));
  }

  public void sackBlock(int start, int end) {
    word(start);
    word(end);
  }

  public long dataAddress() {
    return next;
  }

  /**
   * Fills in lengths and checksums, and returns the length of the frame.
   *
   * @param dataSum the data's {@link Checksum#sum}
   */
  public int finish(int flags, int dataLength, long dataSum) {
    int length = (int) (next - tcp) + dataLength;
    if (ipv4) {
      put16(
          ip + Packet.IPV4_CHECKSUM,
          Checksum.finish(addressesSum + ipv4Sum + Packet.IPV4_HEADER_LENGTH + length));
    }
    long pseudoHeader = addressesSum + Packet.TCP + length;
    char data = Character.reverseBytes(Checksum.fold(dataSum));
    put16(tcp + Segment.CHECKSUM, Checksum.finish(pseudoHeader + tcpSum + offsetAnd(flags) + data));
    return finishUnsummed(flags, dataLength);
  }

  /** Like {@link #finish}, for a device that fills in the checksums. */
  public int finishUnsummed(int flags, int dataLength) {
    int length = (int) (next - tcp) + dataLength;
    put16(tcp + Segment.OFFSET_AND_FLAGS, offsetAnd(flags));
    if (ipv4) {
      put16(ip + Packet.IPV4_TOTAL_LENGTH, Packet.IPV4_HEADER_LENGTH + length);
    } else {
      put16(ip + Packet.IPV6_PAYLOAD_LENGTH, length);
    }
    return tcpStart() + length;
  }

  /** Returns where in the frame the IP header is. */
  public int ipStart() {
    return (int) (ip - frame);
  }

  public int tcpStart() {
    return (int) (tcp - frame);
  }

  public int dataStart() {
    return (int) (next - frame);
  }

  private int offsetAnd(int flags) {
    return (int) (next - tcp) << 10 | flags; // The header's length in words, in the top four bits.
  }

  private static long unsigned(int value) {
    return Integer.toUnsignedLong(value);
  }

  private void word(int value) {
    tcpSum += unsigned(value);
    put32(next, value);
    next += Integer.BYTES;
  }

  private static void put16(long address, int value) {
    UnsafeApi.putChar(address, Character.reverseBytes((char) value));
  }

  private static void put32(long address, int value) {
    UnsafeApi.putInt(address, Integer.reverseBytes(value));
  }

  private static void put64(long address, long value) {
    UnsafeApi.putLong(address, Long.reverseBytes(value));
  }
}
