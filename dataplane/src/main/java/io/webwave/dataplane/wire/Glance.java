package io.webwave.dataplane.wire;

import static io.webwave.dataplane.wire.BigEndian.i32;
import static io.webwave.dataplane.wire.BigEndian.u16;

import org.agrona.UnsafeApi;

/**
 * The least that can be read of a frame to tell which server it concerns. A server is its port and
 * the last four bytes of its address, as a number that is not negative.
 */
public final class Glance {
  /** The frame is a SYN, is not TCP straight after an IP header, or is cut short. */
  public static final long UNCLEAR = -1;

  private static final int FLAGS = Segment.OFFSET_AND_FLAGS + 1;

  private Glance() {}

  public static long server(long addressLow, int port) {
    return (addressLow & 0xffff_ffffL) << Character.SIZE | port;
  }

  /** Returns the server that a frame is for, or else the one that it is from. */
  public static long server(long frame, int length, boolean fromClient) {
    if (length < PlainSegment.SHORTEST) {
      return UNCLEAR;
    }
    long type = frame + Packet.MACS_LENGTH;
    for (int tags = 0; tags < Packet.MAX_TAGS && Packet.isTag(u16(type)); tags++) {
      type += Packet.TAG_LENGTH;
    }
    long ip = type + Character.BYTES;
    int lead = i32(type);
    boolean ipv4 = lead >>> 8 == PlainSegment.IPV4_LEAD;
    boolean isTcp =
        ipv4
            ? PlainSegment.isWholeTcp(ip)
            : lead >>> 12 == PlainSegment.IPV6_LEAD
                && UnsafeApi.getByte(ip + Packet.IPV6_NEXT_HEADER) == Packet.TCP;
    long tcp = ip + (ipv4 ? Packet.IPV4_HEADER_LENGTH : Packet.IPV6_HEADER_LENGTH);
    if (!isTcp
        || tcp + FLAGS >= frame + length
        || (UnsafeApi.getByte(tcp + FLAGS) & Flags.SYN) != 0) {
      return UNCLEAR;
    }
    long addressEnd = fromClient ? tcp : tcp - (ipv4 ? 4 : 16);
    return server(
        i32(addressEnd - Integer.BYTES), u16(fromClient ? tcp + Segment.DESTINATION_PORT : tcp));
  }
}
