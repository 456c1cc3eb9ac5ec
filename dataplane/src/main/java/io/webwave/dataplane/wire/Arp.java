package io.webwave.dataplane.wire;

/**
 * A flyweight over an ARP message for IPv4 on Ethernet (RFC 826), and a writer of them.
 *
 * <pre>
 *  14       20          22           28          32           38          42
 *  +--------+-----------+------------+-----------+------------+-----------+
 *  | format | operation | sender MAC | sender IP | target MAC | target IP |
 *  +--------+-----------+------------+-----------+------------+-----------+
 * </pre>
 */
public final class Arp {
  private static final int TYPE = 0x0806;
  private static final long FORMAT = 0x0001_0800_06_04L;
  private static final int REQUEST = 1;
  private static final int REPLY = 2;
  private static final int SENDER_MAC = 22;
  private static final int SENDER_IP = 28;
  private static final int TARGET_IP = 38;
  private static final int LENGTH = 42;

  private final Pen pen = new Pen();
  private long frame;

  /** Returns whether the frame holds such a message, from one station. */
  public boolean wrap(long address, int length) {
    frame = address;
    return length >= LENGTH
        && Ethernet.type(frame) == TYPE
        && formatAndOperation() >>> 16 == FORMAT
        && senderMac() != 0
        && !Ethernet.isGroup(senderMac());
  }

  public boolean asksFor(Address host) {
    return (char) formatAndOperation() == REQUEST && ipAt(TARGET_IP) == host.low();
  }

  public boolean answers(Address host) {
    return (char) formatAndOperation() == REPLY && ipAt(TARGET_IP) == host.low();
  }

  public boolean isFrom(Address host) {
    return ipAt(SENDER_IP) == host.low();
  }

  public long senderMac() {
    return BigEndian.i64(frame + SENDER_MAC) >>> 16;
  }

  /** Writes the answer to this request into a blank frame, and returns its length. */
  public int writeReply(long blank, long ownMac, Address own) {
    pen.begin(blank, senderMac(), ownMac, TYPE).put(FORMAT, 6).put(REPLY, 2);
    return pen.mac(ownMac).address(own).mac(senderMac()).address(0, ipAt(SENDER_IP)).length();
  }

  public int writeRequest(long blank, long toMac, long ownMac, Address own, Address target) {
    pen.begin(blank, toMac, ownMac, TYPE).put(FORMAT, 6).put(REQUEST, 2);
    return pen.mac(ownMac).address(own).mac(0).address(target).length();
  }

  private long formatAndOperation() {
    return BigEndian.i64(frame + Ethernet.HEADER_LENGTH);
  }

  /** Reads the word that ends with the address, since the frame may end there. */
  private long ipAt(int at) {
    return Address.IPV4_PREFIX | Integer.toUnsignedLong((int) BigEndian.i64(frame + at - 4));
  }
}
