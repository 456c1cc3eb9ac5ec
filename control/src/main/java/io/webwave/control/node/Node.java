package io.webwave.control.node;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.webwave.control.Failure;
import io.webwave.control.admin.AdminServer;
import io.webwave.control.admin.Verb;
import io.webwave.control.cache.HttpCache;
import io.webwave.control.cache.Rehearsal;
import io.webwave.control.cache.disk.Disk;
import io.webwave.control.config.Configuration;
import io.webwave.control.config.Reloader;
import io.webwave.control.format.Units;
import io.webwave.control.journal.Journal;
import io.webwave.control.machine.BypassRelay;
import io.webwave.control.machine.Machine;
import io.webwave.control.rules.RuleBook;
import io.webwave.control.rules.RuleKeeper;
import io.webwave.control.service.Supervision;
import io.webwave.control.tree.TreeNode;
import io.webwave.control.tree.TreeSettings;
import io.webwave.control.tree.TreeSurvey;
import io.webwave.dataplane.memory.Pages;
import io.webwave.dataplane.offline.Stage;
import io.webwave.dataplane.port.DpdkSettings;
import io.webwave.dataplane.stats.Counters;
import io.webwave.dataplane.worker.Dataplane;
import io.webwave.dataplane.worker.DataplaneSettings;
import io.webwave.dataplane.worker.Worker;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.agrona.CloseHelper;
import org.agrona.concurrent.NanoClock;
import org.agrona.concurrent.SystemNanoClock;
import org.agrona.concurrent.status.CountersManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One box, from its start to its stop. */
public final class Node {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  private final Configuration config;
  private final NanoClock clock = SystemNanoClock.INSTANCE;
  private final InstantSource wallClock = InstantSource.system();
  private final long startNs = clock.nanoTime();
  private final Faults faults = new Faults();
  private final ArrayDeque<AutoCloseable> newestFirst = new ArrayDeque<>();
  private final Supervision supervision = own(Supervision.start());

  private @Nullable Disk disk;

  private Node(Configuration config) {
    this.config = config;
  }

  /**
   * Runs a node until {@code stopping} says so. The calling thread is its control thread.
   *
   * @throws Failure if it cannot start
   */
  public static void run(Configuration config, BooleanSupplier stopping) {
    run(config, settings -> new DpdkWire(settings, config.wiring()), stopping);
  }

  static void run(
      Configuration config, Function<DpdkSettings, Wire> ports, BooleanSupplier stopping) {
    Node node = new Node(config);
    try {
      ControlLoop loop = node.assemble(ports, stopping);
      LOG.info("{} is forwarding {}", config.name().text(), Placement.where(config.ports()));
      while (!stopping.getAsBoolean()) {
        loop.cycle();
      }
      node.supervision.stopping();
      // The node serves on meanwhile, so the link is not down for the time that this takes.
      while (node.disk != null && node.disk.saveMore()) {
        loop.cycle();
      }
    } finally {
      node.supervision.stopping();
      CloseHelper.closeAll(e -> LOG.error("a part did not stop cleanly", e), node.newestFirst);
    }
    LOG.info("{} has stopped", config.name().text());
  }

  /** Parts stop in the reverse order, so the workers start after all that they read. */
  private ControlLoop assemble(Function<DpdkSettings, Wire> ports, BooleanSupplier stopping) {
    own(new StateLock(config.state()));
    Crew crew = new Crew(); // It takes a moment, in which the ports had better not be taken.
    Wire wire = own(ports.apply(config.ports()));

    CountersManager registry = registry();
    Dataplane dataplane = own(takeMemory(() -> dataplane(registry, wire.pages())));
    List<Worker> workers = takeMemory(() -> wire.addWorkersTo(dataplane));
    Journal journal =
        own(new Journal(config.state().journal(), config.journalBytes(), registry, clock));
    Events events = new Events(journal::add, config.journalRequests(), wallClock, clock);
    ControlLoop loop = own(new ControlLoop(clock, faults));
    RuleBook rules = new RuleBook(dataplane, wallClock, events);
    HttpCache cache =
        own(new HttpCache(dataplane, loop.eventLoop(), wallClock, registry, events, faults));

    TreeSettings treeSettings = config.tree();
    String name = config.name().text();
    TreeNode tree =
        treeSettings == null
            ? null
            : own(
                new TreeNode(
                    name,
                    treeSettings,
                    dataplane,
                    rules,
                    loop.eventLoop(),
                    wallClock,
                    registry,
                    events,
                    new CacheCopies(cache)));
    if (tree != null) {
      join(tree, cache, events, loop);
    }

    Gauges gauges = new Gauges(dataplane, wire::drops, crew::allocatedBytes, faults, registry);
    PortHazards hazards = new PortHazards(Path.of("/"), config.ports().devices());
    Housekeeping housekeeping = own(new Housekeeping(hazards, gauges, faults));
    Statistics statistics = new Statistics(name, dataplane, cache, tree, gauges, registry);
    Desk desk = new Desk(dataplane);
    desk.inStatus(this::describe);
    desk.inStatus(wire::describe);

    desk.on(Verb.TREE, arguments -> survey(tree));

    new CacheErrands(desk, cache, rules, tree).offer();
    new WarmErrands(desk, cache, clock).offer();
    rules.exempt(housekeeping.ownAddresses());

    loop.add(
        () -> {
          dataplane.heartbeat();
          rules.exempt(housekeeping.ownAddresses());
          return 0;
        });
    loop.add(cache::doWork);
    loop.add(() -> events.poll(dataplane.controlEnd()));
    loop.add(gauges::doWork);
    loop.add(journal::doWork);
    loop.add(desk::doWork);
    loop.add(supervision.pulse(dataplane));
    own(() -> events.drain(dataplane.controlEnd()));
    own(crew).start(workers, wire, config.worker(), faults);
    warmUp(wire, dataplane.settings(), stopping);
    disk = DocumentDirectory.open(config, cache, registry);
    if (disk != null) {
      loop.add(own(disk)::doWork);
    }
    if (tree != null) {
      tree.boundBusyTimeBy(crew::cpuNs);
    }
    RuleKeeper keeper = own(new RuleKeeper(config.state().rules(), rules, loop.eventLoop()));
    keeper.restore();
    new RuleErrands(desk, rules, keeper).offer();
    Reloader reloader = own(new Reloader(config, config.source(), loop.eventLoop()));
    if (tree != null) {
      reloader.follow(Configuration::tree, tree::reconfigure, "tree");
    }
    desk.on(Verb.RELOAD, reloader::reload);
    own(new Deliveries(config, dataplane, cache, statistics, desk, loop, registry, faults))
        .follow(rules, events, reloader);
    own(new Observatory(config, dataplane, statistics, events, loop, faults))
        .offer(desk, reloader, journal);
    Placement placement =
        new Placement(
            config.router(),
            dataplane,
            desk,
            housekeeping::ownAddresses,
            new BypassRelay(Machine.local(), config.wiring())::set);
    loop.add(own(placement)::doWork);
    own(new AdminServer(config.state().admin(), loop.eventLoop(), desk, faults));
    wire.shedPrivileges();
    return loop;
  }

  /** The workers forward meanwhile. They take nothing, for no rule can reach the node yet. */
  private void warmUp(Wire wire, DataplaneSettings settings, BooleanSupplier stopping) {
    long endNs = clock.nanoTime() + config.worker().warmUp().toNanos();
    try (Stage stage = wire.stage(Rehearsal.scaledDown(settings), clock)) {
      Rehearsal.perform(stage, () -> clock.nanoTime() - endNs < 0 && !stopping.getAsBoolean());
    }
  }

  /** Lets the node take part in its tree. */
  private static void join(TreeNode tree, HttpCache cache, Events events, ControlLoop loop) {
    tree.start();
    events.alsoTo(tree);
    cache.onInvalidate(tree::spreadPurge);
    loop.add(tree::doWork);
  }

  private static CompletableFuture<ObjectNode> survey(@Nullable TreeNode tree) {
    if (tree == null) {
      throw new Failure(
          "this node is a lone box; a [tree] section in its configuration puts it in a tree");
    }
    return tree.survey().thenApply(TreeSurvey::toJson);
  }

  private void describe(ObjectNode status) {
    status
        .put("name", config.name().text())
        .put("state", "forwarding")
        .put("pid", ProcessHandle.current().pid())
        .put("uptime_seconds", (clock.nanoTime() - startNs) / 1_000_000_000)
        .put("workers", config.worker().count())
        .putObject("ports")
        .put("clients", config.ports().clients().name())
        .put("origin", config.ports().origin().name());
  }

  private CountersManager registry() {
    try {
      return CountersFile.create(config.state().counters());
    } catch (IOException e) {
      LOG.warn(
          "cannot write {}: {}; until a restart, only 'webwave stats' shows the counters",
          config.state().counters(),
          Failure.reason(e));
      return Counters.privateRegistry();
    }
  }

  private Dataplane dataplane(CountersManager registry, Pages pages) {
    DataplaneSettings settings =
        new DataplaneSettings(
            config.name().asItem(),
            config.worker().count(),
            config.storeBytes(),
            config.maxFlows(),
            config.maxConnections(),
            config.journalRequests(),
            new SecureRandom().nextLong());
    return new Dataplane(settings, registry, clock, pages);
  }

  private <T> T takeMemory(Supplier<T> allocation) {
    try {
      return allocation.get();
    } catch (OutOfMemoryError e) {
      throw new Failure(
          ("there is too little memory for a cache of %s, %d flows and %d connections;"
                  + " lower memory under [cache], or the numbers under [limits]")
              .formatted(
                  Units.size(config.storeBytes()), config.maxFlows(), config.maxConnections()),
          e);
    }
  }

  private <T extends AutoCloseable> T own(T part) {
    newestFirst.push(part);
    return part;
  }
}
