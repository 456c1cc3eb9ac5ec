package io.webwave.control.node;

import io.webwave.dataplane.wire.Address;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The chores that may block, on a thread of their own: asking the kernel, and writing the log. */
final class Housekeeping implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Housekeeping.class);

  private final PortHazards hazards;
  private final Gauges gauges;
  private final Faults faults;
  private final HeapGoal heapGoal = new HeapGoal();
  private final Set<String> warned = new HashSet<>();
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(chores -> new Thread(chores, "housekeeping"));
  private volatile Set<Address> ownAddresses = Set.of();

  /** Makes the first round itself, so that the addresses are known before any rule is. */
  @SuppressWarnings("FutureReturnValueIgnored") // A round lets nothing escape.
  Housekeeping(PortHazards hazards, Gauges gauges, Faults faults) {
    this.hazards = hazards;
    this.gauges = gauges;
    this.faults = faults;
    round();
    thread.scheduleWithFixedDelay(this::round, 1, 1, TimeUnit.SECONDS);
  }

  /** Returns the box's addresses, at most a second old. For any thread. */
  Set<Address> ownAddresses() {
    return ownAddresses;
  }

  private void round() {
    try {
      refreshAddresses();
      heapGoal.adjust();
      hazards.find(ownAddresses, gauges::dropped).stream().filter(warned::add).forEach(LOG::warn);
    } catch (Throwable fault) {
      faults.accept(fault);
    }
    reportFaults();
  }

  private void refreshAddresses() {
    try {
      ownAddresses =
          NetworkInterface.networkInterfaces()
              .flatMap(NetworkInterface::inetAddresses)
              .map(Address::of)
              .collect(Collectors.toUnmodifiableSet());
    } catch (SocketException e) {
      // This is also how the JDK says that no interface has an address.
      LOG.debug("cannot list the box's addresses", e);
    }
  }

  private synchronized void reportFaults() {
    faults.report(LOG::error, LOG::error);
  }

  @Override
  public void close() {
    thread.shutdown();
    reportFaults();
  }
}
