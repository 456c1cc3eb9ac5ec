package io.webwave.benchmarks.peers;

import io.webwave.benchmarks.load.Corpus;
import io.webwave.benchmarks.load.Generator;
import io.webwave.benchmarks.load.Outcome;
import io.webwave.benchmarks.load.Popularity;
import io.webwave.benchmarks.load.Responder;
import io.webwave.benchmarks.load.Station;
import io.webwave.control.lab.Box;
import io.webwave.control.lab.Host;
import io.webwave.control.lab.Lab;
import io.webwave.dataplane.worker.DataplaneSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.regex.Pattern;

/** 1 KiB hits on memif, and memory, in a node that is a hundred times as full as another. */
final class Growth {
  private static final Corpus CORPUS = Corpus.of(Hits.SMALL);
  private static final int DOCUMENTS = 1_000_000;
  private static final int TAKEN = 100_000;
  private static final int WATCHED = 1_000_000;
  private static final int FLOWS = 1_200_000;
  private static final String SMALL = "10,000 documents, 128 connections";
  private static final String LARGE = "1,000,000 documents, 100,000 taken, 1,000,000 watched";
  private static final String UNIFORM = "The same, all documents equally popular";

  private final MemifNode node;
  private final Generator taken;
  private final Generator watched;

  private Growth(MemifNode node) {
    this.node = node;
    Station station = node.station;
    Responder origin = new Responder(station.far(), station.pool(), CORPUS);
    taken = station.generator(MemifNode.SITE, TAKEN);
    watched = station.generator(MemifNode.WATCHED, WATCHED).beside(origin::doWork);
  }

  static void measure(Turns turns, Report report) {
    try (MemifNode small = new MemifNode(Growth::leaveCoreWhenIdle);
        MemifNode large =
            new MemifNode(
                box ->
                    leaveCoreWhenIdle(box)
                        .set("cache", "memory", "2GiB")
                        .set("limits", "flows", FLOWS))) {
      Growth growth = new Growth(large);
      Map<String, Double> bytesEach = growth.fill(reservedPerFlow(footprint(small)));
      small.fill(CORPUS, Hits.DOCUMENTS);
      Popularity few = Popularity.zipf(Hits.DOCUMENTS);
      Generator generator = small.station.generator(MemifNode.SITE, Hits.CONNECTIONS);
      Map<String, DoubleSupplier> contenders = new LinkedHashMap<>();
      contenders.put(SMALL, () -> small.hits(generator, g -> atPeak(g, few, turns)).perSecond());
      contenders.put(LARGE, growth.hits(Popularity.zipf(DOCUMENTS), turns));
      contenders.put(UNIFORM, growth.hits(Popularity.uniform(DOCUMENTS), turns));
      Scores scores = turns.measure(contenders);
      report.table("Growth", "requests/s", scores);
      report.finding("The large case / the small", scores.ratio(LARGE, SMALL));
      report.finding("The same, all documents equally popular", scores.ratio(UNIFORM, SMALL));
      bytesEach.forEach(report::finding);
    }
  }

  /** It halves the time of the fills, and a worker at its peak is never idle. */
  private static Box leaveCoreWhenIdle(Box box) {
    return box.set("node", "idle", "backoff");
  }

  /** Two nodes' memory differs by some megabytes anyway, so this one has far more flows. */
  private static double reservedPerFlow(long ofDefaultNode) {
    int flows = 8 * FLOWS;
    try (MemifNode wide = new MemifNode(box -> box.set("limits", "flows", flows))) {
      return (double) (footprint(wide) - ofDefaultNode)
          / (flows - DataplaneSettings.DEFAULT_MAX_FLOWS);
    }
  }

  /** Fills the node step by step, and returns what each thing has added to its memory. */
  private Map<String, Double> fill(double reservedPerFlow) {
    long empty = footprint(node);
    node.fill(CORPUS, DOCUMENTS);
    long withDocuments = footprint(node);
    watch();
    long withWatched = footprint(node);
    node.server.inTurn(
        () ->
            node.station.call(
                () ->
                    taken
                        .open()
                        .atPeak(CORPUS, () -> 0, Hits.CONNECTIONS, TAKEN, Duration.ofMinutes(1))));
    long withTaken = footprint(node);
    node.server.inTurn(
        () -> {
          expect("connections_open", TAKEN);
          return node.station.call(taken::close);
        });
    Map<String, Double> bytesEach = new LinkedHashMap<>();
    bytesEach.put(
        "Bytes for a watched connection",
        reservedPerFlow + Math.max(0, (double) (withWatched - withDocuments) / WATCHED));
    bytesEach.put(
        "Bytes for an idle taken connection",
        reservedPerFlow + Math.max(0, (double) (withTaken - withWatched) / TAKEN));
    bytesEach.put(
        "Bytes for a 1 KiB document", (double) (withDocuments - empty + indexGrowth()) / DOCUMENTS);
    return bytesEach;
  }

  /** The index is written at the start, and has a word for every KiB of the store. */
  private static long indexGrowth() {
    return ((2048L - 512) << 10) * Long.BYTES;
  }

  /** The requests go round all of the taken connections, in turn. */
  private DoubleSupplier hits(Popularity popularity, Turns turns) {
    return () -> {
      watch();
      return node.hits(
              taken,
              generator -> {
                expect("flows_open", TAKEN + WATCHED);
                generator.atPeak(
                    CORPUS, popularity::next, Hits.CONNECTIONS, TAKEN, Duration.ofMinutes(1));
                return atPeak(generator, popularity, turns);
              })
          .perSecond();
    };
  }

  /** Opens the watched connections anew, for the node forgets silent ones in time. */
  private void watch() {
    node.server.inTurn(() -> node.station.call(watched::open));
  }

  private void expect(String counter, int least) {
    Lab.await(counter + " to reach " + least, () -> node.box.counter(counter) >= least);
  }

  private static Outcome atPeak(Generator generator, Popularity popularity, Turns turns) {
    return generator.atPeak(
        CORPUS, popularity::next, Hits.CONNECTIONS, Long.MAX_VALUE, turns.duration());
  }

  /** Returns the live heap, and all that is resident outside the heap, which is shared memory. */
  private static long footprint(MemifNode node) {
    Host host = node.box.host();
    String pid = "" + node.box.node().handle().pid();
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    // What the compiler and the collector have freed would else count, or not, by chance.
    node.server.inTurn(() -> host.run(jcmd, pid, "System.trim_native_heap"));
    return node.server.inTurn(
        () ->
            last("Total +\\d+ +(\\d+)", host.run(jcmd, pid, "GC.class_histogram"))
                + 1024 * last("RssAnon:\\s+(\\d+)", host.run("cat", "/proc/" + pid + "/status"))
                + 1024
                    * last("HugetlbPages:\\s+(\\d+)", host.run("cat", "/proc/" + pid + "/status")));
  }

  private static long last(String pattern, String text) {
    return Long.parseLong(
        Pattern.compile(pattern)
            .matcher(text)
            .results()
            .reduce((a, b) -> b)
            .orElseThrow()
            .group(1));
  }
}
