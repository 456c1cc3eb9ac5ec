package io.webwave.dataplane.wire;

import static io.webwave.dataplane.wire.BigEndian.i64;

import org.agrona.UnsafeApi;

/** The header of an untagged frame. An Ethernet address is the low 48 bits of a {@code long}. */
public final class Ethernet {
  public static final long BROADCAST = 0xffff_ffff_ffffL;

  /** The frame of a bare IPv4 header. Nothing that a station reads is shorter. */
  public static final int SHORTEST = 34;

  static final int HEADER_LENGTH = 14;

  private static final int SOURCE = 6;
  private static final int IPV4_DESTINATION = HEADER_LENGTH + Packet.IPV4_SOURCE + 4;
  private static final int IPV6_DESTINATION = HEADER_LENGTH + Packet.IPV6_SOURCE + 16;

  private Ethernet() {}

  public static long destination(long frame) {
    return i64(frame) >>> 16;
  }

  public static long source(long frame) {
    return i64(frame + SOURCE) >>> 16;
  }

  public static boolean isGroup(long mac) {
    return (mac >>> 40 & 1) != 0;
  }

  public static boolean carriesIpv4(long frame) {
    return type(frame) == Packet.TYPE_IPV4;
  }

  public static boolean carriesIpv6(long frame) {
    return type(frame) == Packet.TYPE_IPV6;
  }

  /** Returns whether the frame holds a packet that is addressed to {@code host}, whole or not. */
  public static boolean isFor(long frame, int length, Address host) {
    return host.isIpv4()
        ? carriesIpv4(frame) && (int) i64(frame + IPV4_DESTINATION - 4) == (int) host.low()
        : carriesIpv6(frame)
            && length >= HEADER_LENGTH + Packet.IPV6_HEADER_LENGTH
            && i64(frame + IPV6_DESTINATION + Long.BYTES) == host.low()
            && i64(frame + IPV6_DESTINATION) == host.high();
  }

  /** Writes both addresses, and nothing behind them. */
  public static void address(long frame, long destination, long source) {
    UnsafeApi.putLong(frame, Long.reverseBytes(destination << 16 | source >>> 32));
    UnsafeApi.putInt(frame + Long.BYTES, Integer.reverseBytes((int) source));
  }

  static int type(long frame) {
    return BigEndian.u16(frame + Packet.MACS_LENGTH);
  }
}
