package io.webwave.dataplane.wire;

import org.agrona.UnsafeApi;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * A flyweight over an Ethernet frame that holds one whole IPv4 or IPv6 packet.
 *
 * <pre>
 *  0             6        12
 *  +-------------+--------+- - - - - - - - -+------+-----------+- - - - - - - - - - -+---------+
 *  | destination | source | up to two tags  | type | IP header | options, extensions | payload |
 *  +-------------+--------+- - - - - - - - -+------+-----------+- - - - - - - - - - -+---------+
 * </pre>
 */
public final class Packet {
  static final int TCP = 6;
  static final int ICMP = 1;
  static final int ICMPV6 = 58;

  static final int MACS_LENGTH = 12;
  static final int TAG_LENGTH = 4;
  static final int TYPE_IPV4 = 0x0800;
  static final int TYPE_IPV6 = 0x86dd;

  static final int IPV4_HEADER_LENGTH = 20;
  static final int IPV4_TOTAL_LENGTH = 2;
  static final int IPV4_IDENTIFICATION = 4;
  static final int IPV4_FRAGMENT = 6;
  static final int IPV4_PROTOCOL = 9;
  static final int IPV4_CHECKSUM = 10;
  static final int IPV4_SOURCE = 12;

  static final int IPV6_HEADER_LENGTH = 40;
  static final int IPV6_PAYLOAD_LENGTH = 4;
  static final int IPV6_NEXT_HEADER = 6;
  static final int IPV6_SOURCE = 8;

  static final int MAX_TAGS = 2;
  private static final int MAX_EXTENSIONS = 8;
  static final int MORE_FRAGMENTS_AND_OFFSET = 0x3fff;
  static final int CONGESTION_EXPERIENCED = 3;

  private static final int OFFSET = 0x1fff;
  private static final int HOP_BY_HOP = 0;
  private static final int ROUTING = 43;
  private static final int DESTINATION_OPTIONS = 60;
  private static final int LOOSE_SOURCE_ROUTE = 131;
  private static final int STRICT_SOURCE_ROUTE = 137;

  private final UnsafeBuffer frame = new UnsafeBuffer();
  private long start;
  private int length;
  private int tags;
  private int vlans;
  private int ip;
  private boolean ipv4;
  private boolean fragment;
  private boolean vouched;
  private int protocol;
  private int payloadStart;
  private int payloadEnd;

  /**
   * Checks every length once, so that the accessors need not. Returns false for what a worker
   * leaves alone: other protocols, fragments, source routes and anything cut short.
   */
  public boolean wrap(long address, int length) {
    return wrap(address, length, false);
  }

  /** Like the other, with a device's word on whether the checksums are right. */
  public boolean wrap(long address, int length, boolean vouchedFor) {
    vouched = vouchedFor;
    start = address;
    this.length = length;
    fragment = false;
    if (length < MACS_LENGTH + Character.BYTES + IPV4_HEADER_LENGTH) {
      return false;
    }
    int at = MACS_LENGTH;
    vlans = 0;
    for (tags = 0; tags < MAX_TAGS && isTag(u16(at)); tags++, at += TAG_LENGTH) {
      vlans = vlans << 16 | (u16(at + Character.BYTES) & 0xfff);
    }
    int type = u16(at);
    ip = at + Character.BYTES;
    ipv4 = type == TYPE_IPV4;
    return ipv4 ? wrapIpv4() : type == TYPE_IPV6 && wrapIpv6();
  }

  static boolean isTag(int type) {
    return type == 0x8100 || type == 0x88a8 || type == 0x9100;
  }

  private boolean wrapIpv4() {
    if (length - ip < IPV4_HEADER_LENGTH || u8(ip) >> 4 != 4) {
      return false;
    }
    protocol = u8(ip + IPV4_PROTOCOL);
    payloadStart = ip + (u8(ip) & 0xf) * 4;
    payloadEnd = ip + u16(ip + IPV4_TOTAL_LENGTH);
    if (payloadStart < ip + IPV4_HEADER_LENGTH
        || payloadStart > payloadEnd
        || payloadEnd > length
        || !hasOnlyHarmlessOptions()) {
      return false;
    }
    fragment = (u16(ip + IPV4_FRAGMENT) & MORE_FRAGMENTS_AND_OFFSET) != 0;
    return !fragment;
  }

  private boolean hasOnlyHarmlessOptions() {
    int at = ip + IPV4_HEADER_LENGTH;
    while (at < payloadStart && u8(at) != 0) {
      int kind = u8(at);
      if (kind == 1) {
        at++;
      } else if (kind == LOOSE_SOURCE_ROUTE || kind == STRICT_SOURCE_ROUTE) {
        return false;
      } else if (at + 1 < payloadStart && u8(at + 1) >= 2) {
        at += u8(at + 1);
      } else {
        return false;
      }
    }
    return at <= payloadStart;
  }

  private boolean wrapIpv6() {
    if (length - ip < IPV6_HEADER_LENGTH || u8(ip) >> 4 != 6) {
      return false;
    }
    protocol = u8(ip + IPV6_NEXT_HEADER);
    payloadStart = ip + IPV6_HEADER_LENGTH;
    payloadEnd = payloadStart + u16(ip + IPV6_PAYLOAD_LENGTH);
    if (payloadEnd > length) {
      return false;
    }
    for (int n = 0;
        protocol == HOP_BY_HOP || protocol == ROUTING || protocol == DESTINATION_OPTIONS;
        n++) {
      if (n == MAX_EXTENSIONS || payloadEnd - payloadStart < 8) {
        return false;
      }
      if (protocol == ROUTING && u8(payloadStart + 3) != 0) {
        return false; // Segments are left, so the destination is not the last one.
      }
      protocol = u8(payloadStart);
      payloadStart += (u8(payloadStart + 1) + 1) * 8;
    }
    // A mapped address on the wire would pass for the IPv4 host that it names.
    return payloadStart <= payloadEnd
        && !Address.isIpv4(sourceHigh(), sourceLow())
        && !Address.isIpv4(destinationHigh(), destinationLow());
  }

  /** Returns whether {@link #wrap} refused only because this is a fragment of TCP over IPv4. */
  public boolean isFragment() {
    return fragment && protocol == TCP;
  }

  /** Returns where a fragment's bytes belong in its packet's payload. */
  public int fragmentOffset() {
    return (u16(ip + IPV4_FRAGMENT) & OFFSET) * 8;
  }

  /** Returns a number that is the same for all fragments of a packet, and seldom for others. */
  public int fragmentHash() {
    int mixed = i32(ip + IPV4_SOURCE) ^ i32(ip + IPV4_SOURCE + 4) ^ u16(ip + IPV4_IDENTIFICATION);
    return mixed ^ (mixed >>> 8) ^ (mixed >>> 16);
  }

  public boolean isIpv4() {
    return ipv4;
  }

  /** Returns whether the frame is from one station to one other. */
  public boolean isUnicast() {
    return ((u8(0) | u8(6)) & 1) == 0;
  }

  /** Returns whether a router has marked the packet (RFC 3168 §5). */
  public boolean isCongestionMarked() {
    return ((ipv4 ? u8(ip + 1) : u8(ip + 1) >> 4) & 3) == CONGESTION_EXPERIENCED;
  }

  long sourceHigh() {
    return addressHigh(source());
  }

  long sourceLow() {
    return addressLow(source());
  }

  long destinationHigh() {
    return addressHigh(source() + addressLength());
  }

  long destinationLow() {
    return addressLow(source() + addressLength());
  }

  long addressHigh(int at) {
    return ipv4 ? 0 : i64(at);
  }

  long addressLow(int at) {
    return ipv4 ? Address.IPV4_PREFIX | Integer.toUnsignedLong(i32(at)) : i64(at + Long.BYTES);
  }

  int addressLength() {
    return ipv4 ? 4 : 16;
  }

  /** Verifies the IPv4 header's checksum, if there is one, and the payload's. */
  boolean hasRightChecksums() {
    // Some drivers also vouch for what their device has not looked into.
    if (vouched
        && protocol == TCP
        && tags == 0
        && payloadStart - ip == (ipv4 ? IPV4_HEADER_LENGTH : IPV6_HEADER_LENGTH)) {
      return true;
    }

    if (ipv4 && Checksum.finish(Checksum.sum(start + ip, payloadStart - ip)) != 0) {
      return false;
    }
    int summed = payloadEnd - payloadStart;
    long pseudoHeader =
        protocol == ICMP ? 0 : Checksum.pseudoHeader(start + source(), ipv4, protocol, summed);
    return Checksum.finish(pseudoHeader + Checksum.sum(start + payloadStart, summed)) == 0;
  }

  UnsafeBuffer frame() {
    if (frame.addressOffset() != start || frame.capacity() != length) {
      frame.wrap(start, length);
    }
    return frame;
  }

  int ip() {
    return ip;
  }

  int tags() {
    return tags;
  }

  int vlans() {
    return vlans;
  }

  int protocol() {
    return protocol;
  }

  int payloadStart() {
    return payloadStart;
  }

  int payloadEnd() {
    return payloadEnd;
  }

  int u8(int at) {
    return UnsafeApi.getByte(address(at, Byte.BYTES)) & 0xff;
  }

  int u16(int at) {
    return BigEndian.u16(address(at, Character.BYTES));
  }

  int i32(int at) {
    return BigEndian.i32(address(at, Integer.BYTES));
  }

  long i64(int at) {
    return BigEndian.i64(address(at, Long.BYTES));
  }

  /** Tests and fuzzers run with the check. In a node, {@link #wrap} has made it. */
  private long address(int at, int size) {
    assert at >= 0 && at + size <= length;
    return start + at;
  }

  private int source() {
    return ip + (ipv4 ? IPV4_SOURCE : IPV6_SOURCE);
  }
}
