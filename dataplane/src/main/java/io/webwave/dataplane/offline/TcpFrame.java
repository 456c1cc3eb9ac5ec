package io.webwave.dataplane.offline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.webwave.dataplane.wire.Flags;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A TCP segment in its frame, to build field by field or to take apart. */
public final class TcpFrame {
  public static final int MSS = 2;
  public static final int WINDOW_SCALE = 3;
  public static final int SACK_PERMITTED = 4;
  public static final int SACK = 5;
  public static final int TIMESTAMPS = 8;

  private static final byte NOP = 1;

  private final Link link;
  private final int sourcePort;
  private final int destinationPort;
  private final Map<Integer, byte[]> options = new LinkedHashMap<>();
  private int sequence;
  private int ack;
  private int flags = Flags.ACK;
  private int window = 0xffff;
  private int ecn;
  private byte[] ipExtra = {};
  private byte[] data = {};

  public TcpFrame(Link link, int sourcePort, int destinationPort) {
    this.link = link;
    this.sourcePort = sourcePort;
    this.destinationPort = destinationPort;
  }

  /** Reads a frame, and throws {@link IllegalArgumentException} if a checksum is wrong. */
  public static TcpFrame read(byte[] frame) {
    return of(Link.read(frame, true));
  }

  static TcpFrame readUnsummed(byte[] frame) {
    return of(Link.read(frame, false));
  }

  /**
   * Returns the segments that a device makes of this one: of {@code mss} bytes, or for 0 itself.
   */
  List<TcpFrame> cut(int mss) {
    if (mss == 0) {
      return List.of(this);
    }
    List<TcpFrame> parts = new ArrayList<>();
    for (int at = 0; at < data.length; at += mss) {
      int end = Math.min(data.length, at + mss);
      TcpFrame part = new TcpFrame(link, sourcePort, destinationPort);
      part.options.putAll(options);
      part.sequence(sequence + at).ack(ack).window(window).ecn(ecn);
      part.flags(end == data.length ? flags : flags & ~(Flags.FIN | Flags.PSH));
      parts.add(part.data(Arrays.copyOfRange(data, at, end)));
    }
    return parts;
  }

  private static TcpFrame of(Link.Carried carried) {
    ByteBuffer in = carried.payload();
    TcpFrame read = new TcpFrame(carried.link(), in.getChar(), in.getChar());
    read.sequence(in.getInt()).ack(in.getInt()).ecn(carried.ecn());
    int offsetAndFlags = in.getChar();
    read.flags(offsetAndFlags & 0x1ff).window(in.getChar());
    in.position(20);
    while (in.position() < (offsetAndFlags >> 12) * 4) {
      int kind = in.get();
      if (kind > 1) {
        byte[] value = new byte[in.get() - 2];
        in.get(value);
        read.option(kind, value);
      }
    }
    read.data = new byte[in.remaining()];
    in.get(read.data);
    return read;
  }

  public byte[] bytes() {
    ByteBuffer out = ByteBuffer.allocate(60 + data.length);
    out.putChar((char) sourcePort).putChar((char) destinationPort).putInt(sequence).putInt(ack);
    out.putChar('\0').putChar((char) window).putInt(0);
    if (options.size() == 1 && options.containsKey(TIMESTAMPS)) {
      out.put(NOP).put(NOP); // As real stacks align them.
    }
    options.forEach(
        (kind, value) -> out.put(kind.byteValue()).put((byte) (value.length + 2)).put(value));
    out.position((out.position() + 3) & ~3);
    out.putChar(12, (char) (out.position() << 10 | flags)).put(data);
    return link.frame(6, ecn, ipExtra, Arrays.copyOf(out.array(), out.position()), 16);
  }

  public Link link() {
    return link;
  }

  public int sourcePort() {
    return sourcePort;
  }

  public int destinationPort() {
    return destinationPort;
  }

  public int sequence() {
    return sequence;
  }

  public TcpFrame sequence(int value) {
    sequence = value;
    return this;
  }

  /** Returns the sequence number after this segment. */
  public int end() {
    return sequence + data.length + (has(Flags.SYN) || has(Flags.FIN) ? 1 : 0);
  }

  public int ack() {
    return ack;
  }

  public TcpFrame ack(int value) {
    ack = value;
    return this;
  }

  public int flags() {
    return flags;
  }

  public TcpFrame flags(int value) {
    flags = value;
    return this;
  }

  public boolean has(int flag) {
    return (flags & flag) != 0;
  }

  public int window() {
    return window;
  }

  public TcpFrame window(int value) {
    window = value;
    return this;
  }

  public int ecn() {
    return ecn;
  }

  public TcpFrame ecn(int codePoint) {
    ecn = codePoint;
    return this;
  }

  /** Adds IPv4 options, or an IPv6 destination options header. */
  public TcpFrame ipExtra(byte[] bytes) {
    ipExtra = bytes;
    return this;
  }

  public byte[] data() {
    return data;
  }

  public TcpFrame data(byte[] bytes) {
    data = bytes;
    return this;
  }

  public String text() {
    return new String(data, ISO_8859_1);
  }

  public TcpFrame text(String text) {
    return data(text.getBytes(ISO_8859_1));
  }

  public byte @Nullable [] option(int kind) {
    return options.get(kind);
  }

  public TcpFrame option(int kind, byte[] value) {
    options.put(kind, value);
    return this;
  }

  /** Returns an option that is made of 32-bit words, or none if it is absent. */
  public int[] words(int kind) {
    byte[] value = options.getOrDefault(kind, new byte[0]);
    int[] words = new int[value.length / Integer.BYTES];
    ByteBuffer.wrap(value).asIntBuffer().get(words);
    return words;
  }

  public TcpFrame words(int kind, int... words) {
    ByteBuffer value = ByteBuffer.allocate(words.length * Integer.BYTES);
    value.asIntBuffer().put(words);
    return option(kind, value.array());
  }

  @Override
  public String toString() {
    return "flags %#x, sequence %d, ack %d, window %d, %d bytes"
        .formatted(flags, sequence, ack, window, data.length);
  }
}
