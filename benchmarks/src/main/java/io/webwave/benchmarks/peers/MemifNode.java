package io.webwave.benchmarks.peers;

import io.webwave.benchmarks.load.Corpus;
import io.webwave.benchmarks.load.Generator;
import io.webwave.benchmarks.load.Outcome;
import io.webwave.benchmarks.load.Site;
import io.webwave.benchmarks.load.Station;
import io.webwave.benchmarks.load.Target;
import io.webwave.control.lab.Box;
import io.webwave.control.lab.Daemon;
import io.webwave.control.lab.Host;
import io.webwave.control.lab.Lab;
import io.webwave.control.lab.LabException;
import io.webwave.control.lab.Network;
import io.webwave.control.lab.Origin;
import io.webwave.dataplane.filter.Action;
import io.webwave.dataplane.filter.Cidr;
import io.webwave.dataplane.filter.Handshake;
import io.webwave.dataplane.filter.Rule;
import io.webwave.dataplane.wire.Address;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A node on memif ports, with the load generator at their other ends and a {@link Site} to fill
 * from. Port 80 has local handshakes, and port 81 leaves them to the origin.
 */
final class MemifNode implements AutoCloseable {
  static final Target SITE = target(Origin.PORT);
  static final Target WATCHED = target(81);

  private static final int FILLS_AT_ONCE = 256;

  private final Lab lab = new Lab();
  final Box box;
  final Server server;
  final Station station;

  /** Starts a node that {@code settings} has had its say on. */
  MemifNode(Consumer<Box> settings) {
    Host origin = lab.host("origin");
    Host host = lab.host("box");
    Lab.wire(host.plug(Box.MANAGEMENT), origin.plug("eth0"));
    host.plug(Box.MANAGEMENT).address(10);
    origin.plug("eth0").address(Origin.STATION);
    Daemon siteProcess = Server.java(origin, Site.class);
    box =
        new Box(host, Network.MAIN.ipv4(10))
            .set("node", "profile", "memif")
            .set("node", "warm-up", "10s");
    box.set("node", "cores", List.of(Turns.SERVER_CORE))
        .set("journal", "requests", false)
        .set("cache", "memory", "512MiB");
    settings.accept(box);
    box.start();
    siteProcess.await("to listen", () -> origin.listensOn(Origin.PORT));
    new Server(origin, siteProcess, () -> {}).pin(Turns.CLIENT_CORE);
    box.add(rule("site", SITE, Handshake.LOCAL));
    box.add(rule("watched", WATCHED, Handshake.ORIGIN));
    Path state = host.directory().resolve("state");
    station = new Station(Turns.CLIENT_CORE, state.resolve(Box.CLIENTS), state.resolve(Box.ORIGIN));
    server = Server.of(box);
  }

  private static Target target(int port) {
    return new Target(
        Address.parse(Origin.ADDRESS), port, "site.example", Address.parse("198.18.64.1"), null);
  }

  private static Rule rule(String name, Target target, Handshake handshake) {
    return Rule.of(name, new Cidr(target.server(), 128), target.port(), Action.CACHE, handshake);
  }

  /** Asks for each document once. The generator naps, for control and the site need the cores. */
  void fill(Corpus corpus, int documents) {
    server.onBothCores(() -> askForEach(corpus, documents));
  }

  private void askForEach(Corpus corpus, int documents) {
    AtomicInteger next = new AtomicInteger();
    Generator generator =
        station.generator(SITE, FILLS_AT_ONCE).beside(() -> LockSupport.parkNanos(1_000_000));
    server.inTurn(
        () ->
            station.with(
                generator,
                g ->
                    g.atPeak(
                        corpus,
                        next::getAndIncrement,
                        FILLS_AT_ONCE,
                        documents,
                        Duration.ofHours(1))));
  }

  void reportAllocation(Report report) {
    report.finding(
        "Bytes that the worker has allocated",
        server.inTurn(() -> box.counter("worker_allocated_bytes")));
  }

  static void nap() {
    LockSupport.parkNanos(1);
  }

  /** Runs a generator in the node's turn, and accepts nothing but hits that the worker served. */
  Outcome hits(Generator generator, Function<Generator, Outcome> run) {
    return server.inTurn(
        () -> {
          long before = box.counter("requests_to_control");
          Outcome outcome = station.with(generator, run);
          if (box.counter("requests_to_control") != before) {
            throw new LabException("not all of the node's answers were hits");
          }
          return outcome;
        });
  }

  @Override
  public void close() {
    station.close();
    lab.close();
  }
}
