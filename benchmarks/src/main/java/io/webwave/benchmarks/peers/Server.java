package io.webwave.benchmarks.peers;

import io.webwave.benchmarks.load.Responder;
import io.webwave.control.lab.Box;
import io.webwave.control.lab.Daemon;
import io.webwave.control.lab.Host;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A contender's process. Some spin, so each runs only in its own turn. */
record Server(Host host, Daemon daemon, Runnable awaitAwake) {
  /** Longer than a loaded JVM takes to notice that time has passed. */
  private static final Duration SETTLING = Duration.ofMillis(50);

  static Server of(Host host, Daemon daemon) {
    return new Server(host, daemon, () -> {}).pause();
  }

  static Server of(Box box) {
    return new Server(box.host(), box.node(), box::awaitForwarding).pause();
  }

  /** Starts the minimal responder on a port. */
  static Server responder(Host host, String driver, String port, int size, Responder.Head head) {
    Daemon responder =
        java(host, Responder.class, driver, port, "" + size, "" + Turns.SERVER_CORE, head.name());
    responder.await("to listen", () -> responder.log().contains("ready"));
    return new Server(host, responder, () -> {});
  }

  /** Starts a class of this module in a JVM of its own. */
  static Daemon java(Host host, Class<?> main, String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("@" + Path.of(Box.launcher()).resolveSibling("jvm.options"));
    command.addAll(
        List.of("-XX:+UseSerialGC", "-XX:-UsePerfData", "-Dagrona.disable.bounds.checks=true"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(arguments));
    return host.start(command.toArray(String[]::new));
  }

  /** Confines every thread, and those of its children, to a core. */
  Server pin(int core) {
    processes().forEach(pid -> host.run("taskset", "-apc", "" + core, pid));
    return this;
  }

  /** Lets a node use both cores for a while, and then gives its worker one of them again. */
  void onBothCores(Runnable work) {
    String pid = "" + daemon.handle().pid();
    host.run("taskset", "-apc", Turns.CLIENT_CORE + "," + Turns.SERVER_CORE, pid);
    work.run();
    pin(Turns.CLIENT_CORE);
    host.run("ps", "-Lo", "tid=,comm=", pid)
        .lines()
        .filter(thread -> thread.endsWith("worker-0"))
        .forEach(
            worker ->
                host.run("taskset", "-pc", "" + Turns.SERVER_CORE, worker.trim().split(" ", 2)[0]));
  }

  Server pause() {
    signal("-STOP");
    return this;
  }

  <T> T inTurn(Supplier<T> measurement) {
    signal("-CONT");
    try {
      awaitAwake.run();
      LockSupport.parkNanos(SETTLING.toNanos());
      return measurement.get();
    } finally {
      pause();
    }
  }

  private void signal(String signal) {
    host.run(Stream.concat(Stream.of("kill", signal), processes()).toArray(String[]::new));
  }

  private Stream<String> processes() {
    return Stream.concat(Stream.of(daemon.handle()), daemon.handle().descendants())
        .map(process -> "" + process.pid());
  }
}
