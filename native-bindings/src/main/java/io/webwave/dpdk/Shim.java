package io.webwave.dpdk;

import jnr.ffi.annotations.IgnoreError;

/**
 * The functions of {@code shim.h}. Pointers are passed as {@code long}, so a burst call allocates
 * nothing. A negative result is a negated {@link Errno}.
 */
@IgnoreError
public interface Shim {
  /** Starts DPDK and pins the calling thread; see {@link Eal#start}. */
  int ealInit(int count, String[] arguments);

  /** Returns the first 4 KiB of what DPDK has logged since the last call. */
  String takeLog();

  String strerror(int error);

  /** Returns the lowest core that the calling thread may run on. */
  int firstCore();

  int threadPin(int core);

  /** Moves the process's threads, and so those that they start, off a core if they have another. */
  int threadsAvoid(int core);

  /** Gives the calling thread a cache of its own in each pool. */
  int threadRegister();

  void threadUnregister();

  /** Makes every thread give up, for good, each capability whose bit is not in the mask. */
  int keepCapabilities(long mask);

  /** Returns 0 if the process may lock that much more memory. */
  int canLock(long bytes);

  /** Makes a pool on a NUMA node, or on any if {@code socket} is negative. */
  long poolCreate(String name, int frames, int frameBytes, int socket);

  /** Makes a pool for af_xdp, in which each frame fills one page. */
  long poolCreatePaged(String name, int frames);

  void poolDestroy(long pool);

  /** Fills an array with {@code count} mbufs or with none, and returns how many. */
  int poolAllocate(long pool, long frames, int count);

  void poolFree(long frames, int count);

  int poolAvailable(long pool);

  /** Returns the value of the {@link Mbuf} with that ordinal. */
  long mbufFact(int fact);

  /**
   * Returns the address of zeroed memory, whose length is a multiple of 2 MiB.
   *
   * @param reserved 1 for hugepages that the machine has reserved, and 0 for transparent ones
   */
  long pagesMap(long bytes, int reserved);

  void pagesUnmap(long address, long bytes);

  /**
   * Starts to fetch runs of cache lines. The low six bits of each tell how many follow the first.
   */
  void prefetch(long runs, int count);

  /** Returns the MTU of a kernel interface that is up. */
  int interfaceMtu(String name);

  /** Switches off GRO and LRO, which join frames into ones too large to send on. */
  int interfaceStopMerging(String name);

  /** Has VLAN tags left in the frames that the interface receives. */
  int interfaceKeepTags(String name);

  /** Leaves the interface at most {@code limit} receive queues, and returns how many it has. */
  int interfaceLimitQueues(String name, int limit);

  /** Returns 1 if the interface is up and has a carrier. */
  int interfaceLink(String name);

  int interfacePower(String name, int on);

  /** Returns 0 if the process may open packet sockets. */
  int rawSocketsAllowed();

  /** Adds a device, given as DPDK's {@code name,key=value,...}. */
  int deviceProbe(String arguments);

  /** Returns the NUMA node of a device that has been probed, or -1. */
  int deviceSocket(String device);

  /** Returns the port of a device that has been probed. */
  long portOpen(String device, int mtu);

  /** Must precede the start of an af_packet port; {@code packet_ring.h} says why. */
  int portAdoptRing(long port, String interfaceName, int slots, int slotBytes);

  /** Must precede the start of an af_xdp port. */
  int portAdoptXdp(long port, String interfaceName);

  /** Returns the device's Ethernet address as a number of 48 bits. */
  long portMacAddress(long port);

  int portMaxMtu(long port);

  int portMaxQueues(long port);

  /** Returns the highest {@code enum offload} that the device has. */
  int portMaxOffload(long port);

  /** Starts the port. Several queues get symmetric RSS. */
  int portStart(long port, long pool, int descriptors, int queues, int offload);

  /** Has a device that the kernel does not own receive frames for every address. */
  int portHearAll(long port);

  /** Returns 1 if a device that the kernel does not own has a link. */
  int portLink(long port);

  int portPower(long port, int on);

  /** Gives each bucket of the RSS hash its queue. */
  int portAssignBuckets(long port, byte[] queues, int count);

  /** Lets a PCI device read memory from {@link #pagesMap}, at the addresses that Java knows. */
  int portExpose(long port, long address, long bytes);

  /** Fills an array with whole frames, each in one mbuf, and returns how many. */
  int portReceive(long port, int queue, long frames, int capacity);

  /** Returns how many frames were taken from the front of the array, which has at least one. */
  int portTransmit(long port, int queue, long frames, int count);

  /** Returns the total for the {@link Drop} with that code. */
  long portDropped(long port, int reason);

  void portClose(long port);
}
