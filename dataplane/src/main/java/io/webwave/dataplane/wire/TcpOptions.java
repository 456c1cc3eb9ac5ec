package io.webwave.dataplane.wire;

/** The options of a verified {@link Segment}. */
public final class TcpOptions {
  public static final int ABSENT = -1;

  static final int END = 0;
  static final int NOP = 1;
  static final int MSS = 2;
  static final int WINDOW_SCALE = 3;
  static final int SACK_PERMITTED = 4;
  static final int SACK = 5;
  static final int TIMESTAMPS = 8;

  /** How nearly every segment's options begin (RFC 7323, appendix A). */
  static final int ONLY_TIMESTAMPS = NOP << 24 | NOP << 16 | TIMESTAMPS << 8 | 10;

  private static final int MD5_SIGNATURE = 19;
  private static final int AUTHENTICATION = 29;
  private static final int FAST_OPEN = 34;
  private static final int MAX_SHIFT = 14;

  private final Packet packet;
  private int mss;
  private int windowShift;
  private int timestamps;
  private int sack;
  private int sackBlocks;
  private boolean sackPermitted;
  private boolean unknown;
  private boolean signed;

  TcpOptions(Packet packet) {
    this.packet = packet;
  }

  void read(int start, int end) {
    mss = windowShift = timestamps = ABSENT;
    sackBlocks = 0;
    sackPermitted = unknown = signed = false;
    if (end - start == SegmentWriter.TIMESTAMPS_LENGTH && packet.i32(start) == ONLY_TIMESTAMPS) {
      timestamps = start + Integer.BYTES;
      return;
    }
    int at = start;
    while (at < end && packet.u8(at) != END) {
      if (packet.u8(at) == NOP) {
        at++;
        continue;
      }
      int length = at + 1 < end ? packet.u8(at + 1) : 0;
      if (length < 2 || at + length > end) {
        unknown = true;
        return;
      }
      note(packet.u8(at), at + 2, length - 2);
      at += length;
    }
  }

  private void note(int kind, int value, int length) {
    if (kind == TIMESTAMPS && length == 8) {
      timestamps = value;
    } else if (kind == SACK && length % 8 == 0) {
      sack = value;
      sackBlocks = length / 8;
    } else if (kind == MSS && length == 2) {
      mss = packet.u16(value);
    } else if (kind == WINDOW_SCALE && length == 1) {
      windowShift = Math.min(packet.u8(value), MAX_SHIFT); // RFC 7323 §2.3
    } else if (kind == SACK_PERMITTED && length == 0) {
      sackPermitted = true;
    } else if (kind != FAST_OPEN) { // A cookie concerns later connections only.
      unknown = true;
      signed |= kind == MD5_SIGNATURE || kind == AUTHENTICATION;
    }
  }

  /** Returns the maximum segment size, or {@link #ABSENT}. */
  public int mss() {
    return mss;
  }

  /** Returns the window scale, or {@link #ABSENT}. */
  public int windowShift() {
    return windowShift;
  }

  public boolean permitsSack() {
    return sackPermitted;
  }

  public boolean hasTimestamps() {
    return timestamps != ABSENT;
  }

  public int timestamp() {
    return packet.i32(timestamps);
  }

  public int echoedTimestamp() {
    return packet.i32(timestamps + Integer.BYTES);
  }

  public int sackBlocks() {
    return sackBlocks;
  }

  public int sackStart(int block) {
    return packet.i32(sack + block * 8);
  }

  public int sackEnd(int block) {
    return packet.i32(sack + block * 8 + Integer.BYTES);
  }

  /** Returns whether any option is malformed or not implemented here, as Multipath TCP is not. */
  public boolean hasUnknown() {
    return unknown;
  }

  /** Returns whether the segment is signed with a key that only its two ends have. */
  public boolean isSigned() {
    return signed;
  }
}
