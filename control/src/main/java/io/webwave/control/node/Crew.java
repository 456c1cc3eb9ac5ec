package io.webwave.control.node;

import io.webwave.control.config.WorkerSettings;
import io.webwave.dataplane.port.DpdkPorts;
import io.webwave.dataplane.worker.Dataplane;
import io.webwave.dataplane.worker.Worker;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.function.Consumer;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.BusySpinIdleStrategy;

/** The threads of all workers. */
final class Crew implements AutoCloseable {
  /** It holds the strings that it has made. */
  @SuppressWarnings("unused")
  private final Primer primer =
      new Primer(
          List.of(
              "io.webwave.dataplane.",
              "org.agrona.",
              "org.HdrHistogram.",
              AtomicLongFieldUpdater.class.getName(),
              Objects.class.getName()),
          List.of(
              WorkerThread.class,
              Dataplane.class,
              DpdkPorts.class,
              BusySpinIdleStrategy.class,
              BackoffIdleStrategy.class));

  private final ArrayDeque<WorkerThread> newestFirst = new ArrayDeque<>();
  private Runnable releasePorts = () -> {};

  /** Returns once every worker is on its core. */
  void start(List<Worker> workers, Wire wire, WorkerSettings settings, Consumer<Throwable> faults) {
    releasePorts = wire::release;
    settings.cores().forEach(wire::reserve);
    for (int i = 0; i < workers.size(); i++) {
      newestFirst.push(
          new WorkerThread(
              workers.get(i), wire, settings.core(i), settings.newIdleStrategy(), faults));
    }
  }

  /** Returns how long the workers have been on a core, polling included. */
  long cpuNs() {
    return newestFirst.stream().mapToLong(WorkerThread::cpuNs).sum();
  }

  long allocatedBytes() {
    return newestFirst.stream().mapToLong(WorkerThread::allocatedBytes).sum();
  }

  /** The first workers may send for the later ones, so they stop last. */
  @Override
  public void close() {
    newestFirst.forEach(WorkerThread::close);
    releasePorts.run();
  }
}
