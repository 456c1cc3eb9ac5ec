package io.webwave.control.node;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.agrona.concurrent.Agent;
import org.agrona.concurrent.IdleStrategy;

/** Runs a worker's duty cycle until it is closed. No exception ends that. */
final class WorkerThread implements AutoCloseable {
  private static final ThreadMXBean ACCOUNTS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final Thread thread;
  private final Agent worker;
  private final Consumer<Throwable> faults;
  private final CompletableFuture<Void> started = new CompletableFuture<>();
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();
  private volatile boolean running = true;
  private volatile long allocatedInSetUp = Long.MAX_VALUE;

  /** Returns once the thread is on its core, or throws what kept it from there. */
  WorkerThread(
      Agent worker, Wire wire, OptionalInt core, IdleStrategy idle, Consumer<Throwable> faults) {
    this.worker = worker;
    this.faults = faults;
    this.thread = new Thread(() -> run(wire, core, idle), worker.roleName());
    thread.start();
    try {
      started.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  long cpuNs() {
    return ACCOUNTS.getThreadCpuTime(thread.getId());
  }

  /** Returns what the thread has taken from the heap since its first duty cycle began. */
  long allocatedBytes() {
    return Math.max(
        0, Math.max(0, ACCOUNTS.getThreadAllocatedBytes(thread.getId())) - allocatedInSetUp);
  }

  private void run(Wire wire, OptionalInt core, IdleStrategy idle) {
    try {
      wire.attach(core);
      worker.onStart();
      started.complete(null);
      allocatedInSetUp = ACCOUNTS.getCurrentThreadAllocatedBytes();
      while (running) {
        idle.idle(cycle());
      }
      worker.onClose();
      wire.detach();
    } catch (Throwable fault) {
      if (!started.completeExceptionally(fault)) {
        faults.accept(fault);
      }
    } finally {
      stopped.complete(null);
    }
  }

  private int cycle() {
    try {
      return worker.doWork();
    } catch (Throwable fault) {
      faults.accept(fault);
      return 0;
    }
  }

  /** Returns when the worker has reset its connections and reads no shared memory any more. */
  @Override
  public void close() {
    running = false;
    stopped.join();
  }
}
