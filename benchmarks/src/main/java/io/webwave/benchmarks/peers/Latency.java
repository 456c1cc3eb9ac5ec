package io.webwave.benchmarks.peers;

import io.webwave.benchmarks.load.Corpus;
import io.webwave.benchmarks.load.Generator;
import io.webwave.benchmarks.load.Outcome;
import io.webwave.benchmarks.load.Popularity;
import io.webwave.benchmarks.load.Responder;
import io.webwave.control.format.Chart;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.HdrHistogram.Histogram;

/** The time from when a 1 KiB hit is due to when its last byte is back, on memif. */
final class Latency {
  private static final Corpus CORPUS = Corpus.of(Hits.SMALL);
  private static final double[] PERCENTILES = {50, 90, 99, 99.9, 99.99};
  private static final double TAIL = 99.9;

  private static final String NO_MISSES = "No misses";
  private static final String COLLECTING = "Heavy misses";
  private static final String NOT_COLLECTING = "Heavy misses, collector off";
  private static final String NO_COLLECTOR =
      "-XX:-UseZGC -XX:+UnlockExperimentalVMOptions -XX:+UseEpsilonGC -Xmx8g";
  private static final int RATE_AMID_MISSES = 50_000;
  private static final int REQUESTS_PER_MISS = 50;

  /** After so many, control is compiled. */
  private static final int WARMING_FILLS = 50_000;

  private final Map<String, Histogram> totals = new LinkedHashMap<>();
  private final Map<String, DoubleSupplier> contenders = new LinkedHashMap<>();
  private final Popularity popularity = Popularity.zipf(Hits.DOCUMENTS);
  private int requests;

  private Latency() {}

  /** Both are offered half of the node's peak rate. */
  static void atHalfPeak(Turns turns, Report report) {
    Latency latency = new Latency();
    IntSupplier documents = latency.popularity::next;
    try (MemifNode node = new MemifNode(box -> {});
        MemifResponder responder =
            new MemifResponder(Hits.SMALL, Hits.CONNECTIONS, Responder.Head.BARE)) {
      node.fill(CORPUS, Hits.DOCUMENTS);
      Generator generator = node.station.generator(MemifNode.SITE, Hits.CONNECTIONS);
      DoubleSupplier peak =
          () ->
              node.hits(
                      generator,
                      g ->
                          g.atPeak(
                              CORPUS,
                              documents,
                              Hits.CONNECTIONS,
                              Long.MAX_VALUE,
                              turns.duration()))
                  .perSecond();
      double rate = turns.measure(Map.of("peak", peak)).median("peak") / 2;
      latency.add(
          Hits.ON_MEMIF,
          () -> node.hits(generator, g -> g.atRate(CORPUS, documents, rate, turns.duration())));
      latency.add(
          MemifResponder.NAME,
          () -> responder.run(g -> g.atRate(CORPUS, () -> 0, rate, turns.duration())));
      Scores scores = latency.measure(turns, report, "At half the peak rate");
      report.finding("Requests offered a second", rate);
      report.finding(
          "WebWave's p99.9 / the minimal responder's",
          scores.ratio(Hits.ON_MEMIF, MemifResponder.NAME));
    }
  }

  /**
   * Control, the collector and the origin share the generator's core, which delays hits whether or
   * not garbage is collected. So the fair comparison is with a node that collects none.
   */
  static void amidMisses(Turns turns, Report report) {
    Latency latency = new Latency();
    String collectOften = "-XX:ZCollectionInterval=0.5 -Xlog:safepoint:file=" + Pauses.LOG;
    try (MemifNode node = new MemifNode(box -> box.javaOptions(collectOften));
        MemifNode hoarder = new MemifNode(box -> box.javaOptions(NO_COLLECTOR))) {
      latency.addAmidMisses(NO_MISSES, hoarder, false, turns);
      latency.addAmidMisses(COLLECTING, node, true, turns);
      latency.addAmidMisses(NOT_COLLECTING, hoarder, true, turns);
      Scores scores = latency.measure(turns, report, "Hits amid misses");
      report.finding("Requests offered a second", RATE_AMID_MISSES);
      report.finding("Misses among them", (double) RATE_AMID_MISSES / REQUESTS_PER_MISS);
      report.finding(
          "p99.9 with the collector / without", scores.ratio(COLLECTING, NOT_COLLECTING));
      Histogram pauses = Pauses.of(node.box);
      report.finding("Pauses of the collector", (double) pauses.getTotalCount());
      report.finding("Their median, µs", pauses.getValueAtPercentile(50) / 1e3);
      node.reportAllocation(report);
    }
  }

  private void addAmidMisses(String name, MemifNode node, boolean misses, Turns turns) {
    node.fill(CORPUS, WARMING_FILLS);
    Generator generator = node.station.generator(MemifNode.SITE, 1024).beside(MemifNode::nap);
    IntSupplier documents =
        () ->
            misses && ++requests % REQUESTS_PER_MISS == 0
                ? Generator.FIRST_UNTIMED + requests
                : popularity.next();
    add(
        name,
        () ->
            node.server.inTurn(
                () ->
                    node.station.with(
                        generator,
                        g -> g.atRate(CORPUS, documents, RATE_AMID_MISSES, turns.duration()))));
  }

  private void add(String name, Supplier<Outcome> run) {
    contenders.put(
        name,
        () -> {
          Histogram latencies = run.get().latencies();
          totals.merge(
              name,
              latencies,
              (total, more) -> {
                total.add(more);
                return total;
              });
          return latencies.getValueAtPercentile(TAIL) / 1e3;
        });
  }

  private Scores measure(Turns turns, Report report, String title) {
    Scores.of(contenders, 1);
    totals.clear();
    Scores scores = Scores.of(contenders, turns.rounds());
    report.table(title + ": p99.9", "µs", scores);
    Chart chart = new Chart(title + ", µs", "percentile, over all rounds").logarithmic();
    chart.at(DoubleStream.of(PERCENTILES).mapToObj(Double::toString).toList());
    totals.forEach(
        (name, total) -> {
          chart.line(
              name,
              DoubleStream.of(PERCENTILES).map(p -> total.getValueAtPercentile(p) / 1e3).toArray());
          report.finding(name + ": median, µs", total.getValueAtPercentile(50) / 1e3);
          report.finding(name + ": p99, µs", total.getValueAtPercentile(99) / 1e3);
        });
    report.plot("latency", chart);
    return scores;
  }
}
