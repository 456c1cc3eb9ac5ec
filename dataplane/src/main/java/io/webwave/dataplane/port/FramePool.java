package io.webwave.dataplane.port;

/**
 * The buffers that frames live in, shared by a worker's ports. A frame is an opaque, non-zero
 * handle to one contiguous buffer with room for a packet of the ports' MTU under two VLAN tags.
 */
public interface FramePool {
  /** Fills the empty {@code burst} with blank frames, or leaves it empty if too few are left. */
  void allocate(Burst burst);

  /** Takes back every frame in {@code burst}, and empties it. */
  void free(Burst burst);

  /** Has the processor fetch what a {@link Wishlist} holds, if there is native code to ask it. */
  default void prefetch(long wishes, int count) {}

  /** Returns the address of the frame's Ethernet header. */
  long data(long frame);

  int length(long frame);

  void setLength(long frame, int length);

  /** Returns whether the device that received the frame found its IP and TCP checksums right. */
  boolean isVerified(long frame);

  /**
   * Leaves a segment's checksums to the device. The three places count from the frame's start.
   *
   * @param mss the size to cut its data into, or 0 to leave it whole
   */
  void leaveToDevice(long frame, boolean ipv4, int ipStart, int tcpStart, int dataStart, int mss);

  /** Returns {@code count} carriers for one worker to keep, or fewer if there are not so many. */
  Burst takeCarriers(int count);

  /** Lengthens a frame by bytes that stay where they are, until {@link #isBack} holds. */
  void attach(long frame, long carrier, long address, int length);

  /** Returns how many bytes were attached to a frame. They are not part of its {@link #length}. */
  int loanLength(long frame);

  /** Returns the address of those bytes, if there are any. */
  long loan(long frame);

  /** Returns whether the frame that a carrier was last attached to has been sent or dropped. */
  boolean isBack(long carrier);
}
