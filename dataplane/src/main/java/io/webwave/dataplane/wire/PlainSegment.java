package io.webwave.dataplane.wire;

import static io.webwave.dataplane.wire.BigEndian.i32;
import static io.webwave.dataplane.wire.BigEndian.i64;
import static io.webwave.dataplane.wire.BigEndian.u16;

import org.agrona.UnsafeApi;

/**
 * A flyweight over a frame of the shape that nearly every segment has: no IP option, fragment or
 * congestion mark, no flag but ACK and PSH, and no TCP option but timestamps. Its reply has the
 * same shape, so it is read and mirrored in a third of the time that a {@link Segment} and a {@link
 * SegmentWriter} take. Those two define what is right, and see to every other frame.
 */
public final class PlainSegment {
  static final int SHORTEST =
      Packet.MACS_LENGTH + Character.BYTES + SegmentWriter.headersLength(true);

  /** The Ethernet type, and the first bits of the packet. */
  static final int IPV4_LEAD = Packet.TYPE_IPV4 << 8 | 0x45;

  static final int IPV6_LEAD = Packet.TYPE_IPV6 << 4 | 6;

  private static final int STAMPED_LENGTH = Segment.HEADER_LENGTH + SegmentWriter.TIMESTAMPS_LENGTH;
  private static final int TIMESTAMP = Segment.HEADER_LENGTH + Integer.BYTES;

  /** Where the parts begin, and where the last ends. */
  private long frame;

  private long ip;
  private long tcp;
  private long data;
  private long end;
  private int vlans;
  private boolean ipv4;

  /** Checks every length once, and returns whether the frame has the plain shape. */
  public boolean wrap(long address, int length) {
    if (length < SHORTEST) {
      return false;
    }
    long type = address + Packet.MACS_LENGTH;
    vlans = 0;
    for (int tags = 0; tags < Packet.MAX_TAGS && Packet.isTag(u16(type)); tags++) {
      vlans = vlans << 16 | (u16(type + Character.BYTES) & 0xfff);
      type += Packet.TAG_LENGTH;
    }
    frame = address;
    ip = type + Character.BYTES;
    int lead = i32(type);
    ipv4 = lead >>> 8 == IPV4_LEAD;
    return (ipv4 ? wrapIpv4(lead) : wrapIpv6(lead, length)) && end <= address + length && wrapTcp();
  }

  /** Does the same for a frame that has been read already. */
  public boolean wrap(Segment segment) {
    return wrap(segment.buffer().addressOffset(), segment.buffer().capacity());
  }

  private boolean wrapIpv4(int lead) {
    tcp = ip + Packet.IPV4_HEADER_LENGTH;
    end = ip + u16(ip + Packet.IPV4_TOTAL_LENGTH);
    return (lead & 3) != Packet.CONGESTION_EXPERIENCED && isWholeTcp(ip);
  }

  /** Returns whether an IPv4 header is TCP's, and no fragment's. */
  static boolean isWholeTcp(long header) {
    int fragmentAndProtocol = Packet.MORE_FRAGMENTS_AND_OFFSET << 16 | 0xff;
    return (i32(header + Packet.IPV4_FRAGMENT) & fragmentAndProtocol) == Packet.TCP;
  }

  private boolean wrapIpv6(int lead, int length) {
    tcp = ip + Packet.IPV6_HEADER_LENGTH;
    end = tcp + u16(ip + Packet.IPV6_PAYLOAD_LENGTH);
    return lead >>> 12 == IPV6_LEAD
        && (lead >> 4 & 3) != Packet.CONGESTION_EXPERIENCED
        && UnsafeApi.getByte(ip + Packet.IPV6_NEXT_HEADER) == Packet.TCP
        && tcp <= frame + length
        && !Address.isIpv4(i64(tcp - 32), i64(tcp - 24))
        && !Address.isIpv4(i64(tcp - 16), i64(tcp - 8));
  }

  private boolean wrapTcp() {
    if (end - tcp < Segment.HEADER_LENGTH) {
      return false;
    }
    int offsetAndFlags = u16(tcp + Segment.OFFSET_AND_FLAGS) | Flags.PSH;
    data = tcp + (offsetAndFlags >> 12 << 2);
    return offsetAndFlags == offsetAndFlags(Segment.HEADER_LENGTH)
        || (offsetAndFlags == offsetAndFlags(STAMPED_LENGTH)
            && data <= end
            && i32(tcp + Segment.HEADER_LENGTH) == TcpOptions.ONLY_TIMESTAMPS);
  }

  private static int offsetAndFlags(long headerLength) {
    return (int) headerLength << 10 | Flags.ACK | Flags.PSH;
  }

  /** Returns whether the checksums are right. A device's word counts for an untagged frame. */
  public boolean verify(boolean vouched) {
    if (vouched && ip - frame == Packet.MACS_LENGTH + Character.BYTES) {
      return true;
    }
    long addresses = tcp - (ipv4 ? 8 : 32);
    long sum = Checksum.sum(addresses, (int) (end - addresses)) + pseudoHeaderRest(end - tcp);
    return Checksum.finish(sum) == 0
        && (!ipv4 || Checksum.finish(Checksum.sum(ip, Packet.IPV4_HEADER_LENGTH)) == 0);
  }

  private static long pseudoHeaderRest(long tcpLength) {
    return Integer.toUnsignedLong(Integer.reverseBytes(Packet.TCP << 16 | (int) tcpLength));
  }

  /** Reads the connection's identity from a segment that its client sent. */
  public void readAsFromClient(Endpoints into) {
    int ports = i32(tcp);
    if (ipv4) {
      long addresses = i64(tcp - 8);
      into.client(0, Address.IPV4_PREFIX | addresses >>> 32, ports >>> 16)
          .server(0, Address.IPV4_PREFIX | (addresses & 0xffff_ffffL), ports & 0xffff);
    } else {
      into.client(i64(tcp - 32), i64(tcp - 24), ports >>> 16)
          .server(i64(tcp - 16), i64(tcp - 8), ports & 0xffff);
    }
    into.vlans(vlans);
  }

  public boolean isIpv4() {
    return ipv4;
  }

  public int sequence() {
    return i32(tcp + Segment.SEQUENCE);
  }

  public int acknowledgment() {
    return i32(tcp + Segment.ACKNOWLEDGMENT);
  }

  /** Returns the window as it stands in the header, before scaling. */
  public int window() {
    return u16(tcp + Segment.WINDOW);
  }

  public boolean hasTimestamps() {
    return data - tcp == STAMPED_LENGTH;
  }

  public int timestamp() {
    return i32(tcp + TIMESTAMP);
  }

  /** Returns the address of the data. */
  public long data() {
    return data;
  }

  public int dataLength() {
    return (int) (end - data);
  }

  /** Returns the length of all headers, which a reply's have too. */
  public int headersLength() {
    return (int) (data - frame);
  }

  /** Writes the way back to the sender, as {@link Route#saveLink} does. */
  public void writeLink(long to) {
    long tags = UnsafeApi.getLong(frame + Packet.MACS_LENGTH);
    UnsafeApi.putLong(to, UnsafeApi.getLong(frame + 6));
    UnsafeApi.putLong(to + 6, UnsafeApi.getLong(frame));
    UnsafeApi.putLong(to + Packet.MACS_LENGTH, tags);
  }

  /**
   * Writes the headers of a reply that acknowledges all of this segment.
   *
   * @param dataSum the {@link Checksum#sum} of the reply's data
   */
  public void writeReply(
      long blank, int sequence, int window, int timestamp, boolean ecn, int length, long dataSum) {
    writeLink(blank);
    long replyTcp = blank + (tcp - frame);
    long tcpLength = data - tcp + length;
    long ect = ecn ? SegmentWriter.ECT_0 : 0;
    long sum =
        ipv4
            ? writeIpv4(replyTcp - Packet.IPV4_HEADER_LENGTH, ect, tcpLength)
            : writeIpv6(replyTcp - Packet.IPV6_HEADER_LENGTH, ect, tcpLength);
    sum += put(replyTcp, Integer.rotateLeft(i32(tcp), 16), sequence);
    sum += put(replyTcp + 8, sequence() + dataLength(), offsetAndFlags(data - tcp) << 16 | window);
    if (hasTimestamps()) {
      sum += put(replyTcp + Segment.CHECKSUM, 0, TcpOptions.ONLY_TIMESTAMPS);
      sum += put(replyTcp + TIMESTAMP, timestamp, timestamp());
    }
    sum += pseudoHeaderRest(tcpLength) + dataSum;
    UnsafeApi.putInt(replyTcp + Segment.CHECKSUM, Checksum.finish(sum));
  }

  /** Like the next, it returns the sum of the addresses. */
  private long writeIpv4(long at, long ect, long tcpLength) {
    UnsafeApi.putChar(at - Character.BYTES, Character.reverseBytes((char) Packet.TYPE_IPV4));
    int lead = (int) (0x45 << 24 | ect << 16 | (Packet.IPV4_HEADER_LENGTH + tcpLength));
    int rest = Integer.reverseBytes(SegmentWriter.HOP_LIMIT << 24 | Packet.TCP << 16);
    long addresses = copy(Long.rotateLeft(UnsafeApi.getLong(tcp - 8), 32), at + Packet.IPV4_SOURCE);
    long sum = put(at, lead, SegmentWriter.DONT_FRAGMENT) + rest + addresses;
    UnsafeApi.putInt(at + 8, Checksum.finish(sum) << 16 | rest);
    return addresses;
  }

  private long writeIpv6(long at, long ect, long tcpLength) {
    UnsafeApi.putChar(at - Character.BYTES, Character.reverseBytes((char) Packet.TYPE_IPV6));
    int rest = (int) tcpLength << 16 | Packet.TCP << 8 | SegmentWriter.HOP_LIMIT;
    put(at, (int) (6 << 28 | ect << 20), rest);
    return copy(UnsafeApi.getLong(tcp - 16), at + 8)
        + copy(UnsafeApi.getLong(tcp - 8), at + 16)
        + copy(UnsafeApi.getLong(tcp - 32), at + 24)
        + copy(UnsafeApi.getLong(tcp - 24), at + 32);
  }

  /** Writes two numbers, and returns the sum of their bytes. */
  private static long put(long at, int first, int second) {
    return copy(Long.reverseBytes((long) first << 32 | Integer.toUnsignedLong(second)), at);
  }

  private static long copy(long word, long to) {
    UnsafeApi.putLong(to, word);
    return Checksum.sum(word);
  }
}
