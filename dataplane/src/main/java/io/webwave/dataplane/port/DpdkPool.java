package io.webwave.dataplane.port;

import io.webwave.dataplane.port.DpdkSettings.Device;
import io.webwave.dpdk.Mbuf;
import io.webwave.dpdk.Shim;
import java.util.concurrent.atomic.AtomicInteger;
import org.agrona.UnsafeApi;

/**
 * A pool of mbufs. A frame is its mbuf's address, so reading one takes no native call.
 *
 * <p>A carrier is an mbuf of a second pool, pointed at other memory. Its worker keeps one
 * reference, so that a driver which frees it only counts down to that.
 */
final class DpdkPool implements FramePool {
  private static final int ANY_SOCKET = -1;
  private static final AtomicInteger SERIAL = new AtomicInteger();

  private final Shim shim;
  private final long pool;
  private final long carriers;
  private final long bufAddr;
  private final long bufIova;
  private final long bufLen;
  private final long dataOff;
  private final long dataLen;
  private final long pktLen;
  private final long refcnt;
  private final long nbSegs;
  private final long next;
  private final long olFlags;
  private final long txOffload;
  private final int l3LenShift;
  private final int l4LenShift;
  private final int segmentSizeShift;
  private final long sumIpv4;
  private final long sumIpv6;
  private final long segment;
  private final long verdicts;
  private final long verdictsGood;

  /** Makes the pools, on the NUMA node of the clients' device if that has the memory. */
  static DpdkPool create(Shim shim, DpdkSettings settings, int frameBytes) {
    Device device = settings.clients();
    int socket = device.isPci() ? shim.deviceSocket(device.pciAddress()) : ANY_SOCKET;
    long frames =
        settings.devices().stream().anyMatch(port -> port.driver().equals(Device.AF_XDP))
            ? checked(shim, shim.poolCreatePaged(newName(), settings.frames()), settings.frames())
            : mempool(shim, settings.frames(), frameBytes, socket);
    boolean lends = settings.offload().includes(Offload.ZEROCOPY);
    long carriers = lends ? mempool(shim, settings.workers() * Loans.CARRIERS, 0, socket) : 0;
    return new DpdkPool(shim, frames, carriers);
  }

  private static long mempool(Shim shim, int frames, int frameBytes, int socket) {
    long pool = shim.poolCreate(newName(), frames, frameBytes, socket);
    return pool < 0 && socket != ANY_SOCKET
        ? mempool(shim, frames, frameBytes, ANY_SOCKET)
        : checked(shim, pool, frames);
  }

  private static long checked(Shim shim, long pool, int frames) {
    if (pool < 0) {
      throw new DpdkFailures(shim).ofPool(frames, (int) pool);
    }
    return pool;
  }

  private static String newName() {
    return "frames" + SERIAL.getAndIncrement();
  }

  /** Takes over two pools. The second is 0 if no port can use carriers. */
  private DpdkPool(Shim shim, long pool, long carriers) {
    this.shim = shim;
    this.pool = pool;
    this.carriers = carriers;
    bufAddr = Mbuf.BUF_ADDR.in(shim);
    bufIova = Mbuf.BUF_IOVA.in(shim);
    bufLen = Mbuf.BUF_LEN.in(shim);
    dataOff = Mbuf.DATA_OFF.in(shim);
    dataLen = Mbuf.DATA_LEN.in(shim);
    pktLen = Mbuf.PKT_LEN.in(shim);
    refcnt = Mbuf.REFCNT.in(shim);
    nbSegs = Mbuf.NB_SEGS.in(shim);
    next = Mbuf.NEXT.in(shim);
    olFlags = Mbuf.OL_FLAGS.in(shim);
    txOffload = Mbuf.TX_OFFLOAD.in(shim);
    l3LenShift = (int) Mbuf.L3_LEN_SHIFT.in(shim);
    l4LenShift = (int) Mbuf.L4_LEN_SHIFT.in(shim);
    segmentSizeShift = (int) Mbuf.SEGMENT_SIZE_SHIFT.in(shim);
    sumIpv4 = Mbuf.SUM_IPV4.in(shim);
    sumIpv6 = Mbuf.SUM_IPV6.in(shim);
    segment = Mbuf.SEGMENT.in(shim);
    verdicts = Mbuf.VERDICTS.in(shim);
    verdictsGood = Mbuf.VERDICTS_GOOD.in(shim);
  }

  @Override
  public void allocate(Burst burst) {
    burst.resize(shim.poolAllocate(pool, burst.address(), burst.capacity()));
  }

  @Override
  public void free(Burst burst) {
    if (!burst.isEmpty()) {
      shim.poolFree(burst.address(), burst.size());
      burst.resize(0);
    }
  }

  @Override
  public void prefetch(long wishes, int count) {
    shim.prefetch(wishes, count);
  }

  @Override
  public long data(long frame) {
    return UnsafeApi.getLong(frame + bufAddr) + UnsafeApi.getChar(frame + dataOff);
  }

  @Override
  public int length(long frame) {
    return UnsafeApi.getChar(frame + dataLen);
  }

  @Override
  public void setLength(long frame, int length) {
    UnsafeApi.putChar(frame + dataLen, (char) length);
    UnsafeApi.putInt(frame + pktLen, length);
  }

  @Override
  public boolean isVerified(long frame) {
    return (UnsafeApi.getLong(frame + olFlags) & verdicts) == verdictsGood;
  }

  @Override
  public void leaveToDevice(
      long frame, boolean ipv4, int ipStart, int tcpStart, int dataStart, int mss) {
    UnsafeApi.putLong(frame + olFlags, (ipv4 ? sumIpv4 : sumIpv6) | (mss > 0 ? segment : 0));
    UnsafeApi.putLong(
        frame + txOffload,
        ipStart
            | (long) (tcpStart - ipStart) << l3LenShift
            | (long) (dataStart - tcpStart) << l4LenShift
            | (long) mss << segmentSizeShift);
  }

  @Override
  public Burst takeCarriers(int count) {
    Burst taken = new Burst(count);
    taken.resize(carriers == 0 ? 0 : shim.poolAllocate(carriers, taken.address(), count));
    return taken;
  }

  @Override
  public void attach(long frame, long carrier, long address, int length) {
    UnsafeApi.putLong(carrier + bufAddr, address);
    UnsafeApi.putLong(carrier + bufIova, address);
    UnsafeApi.putChar(carrier + bufLen, (char) length);
    UnsafeApi.putChar(carrier + dataOff, '\0');
    UnsafeApi.putChar(carrier + refcnt, (char) 2);
    setLength(carrier, length);
    UnsafeApi.putLong(frame + next, carrier);
    UnsafeApi.putChar(frame + nbSegs, (char) 2);
    UnsafeApi.putInt(frame + pktLen, length(frame) + length);
  }

  @Override
  public int loanLength(long frame) {
    long carrier = UnsafeApi.getLong(frame + next);
    return carrier == 0 ? 0 : length(carrier);
  }

  @Override
  public long loan(long frame) {
    return data(UnsafeApi.getLong(frame + next));
  }

  @Override
  public boolean isBack(long carrier) {
    return UnsafeApi.getCharAcquire(null, carrier + refcnt) == 1;
  }

  long address() {
    return pool;
  }

  int available() {
    return shim.poolAvailable(pool);
  }

  void destroy() {
    shim.poolDestroy(pool);
    shim.poolDestroy(carriers);
  }
}
