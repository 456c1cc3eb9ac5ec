package io.webwave.benchmarks.peers;

import io.webwave.benchmarks.load.Corpus;
import io.webwave.benchmarks.load.Generator;
import io.webwave.benchmarks.load.Outcome;
import io.webwave.benchmarks.load.Popularity;
import io.webwave.benchmarks.load.Responder;
import io.webwave.benchmarks.load.Responder.Head;
import io.webwave.control.format.Chart;
import io.webwave.control.format.Units;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Hits per second, size by size: beside the peers on the same wire, and on memif. */
final class Hits {
  static final String ON_MEMIF = "WebWave on memif";
  static final int SMALL = 1024;
  static final int DOCUMENTS = 10_000;
  static final int CONNECTIONS = 128;

  private static final int[] SIZES = {SMALL, 16 << 10, 1 << 20};
  private static final String MEMCPY = "memcpy of the same documents";

  /** The most that the documents of one size take together, and that are under way at once. */
  private static final int ALL_BYTES = 160 << 20;

  private static final int IN_FLIGHT_BYTES = 1 << 20;

  private Hits() {}

  static void bySize(Turns turns, Report report) {
    List<Scores> all = new ArrayList<>();
    try (MemifNode node = new MemifNode(box -> {})) {
      for (int size : SIZES) {
        all.add(measure(turns, report, node, size));
      }
      node.reportAllocation(report);
    }
    List<String> lines =
        Stream.concat(Stream.of(ON_MEMIF, Scores.WEBWAVE), Wire.PEERS.stream()).toList();
    report.plot("throughput", plot("Mbit/s of bodies; veth's offloads off", lines, "", all));
    report.plot(
        "throughput", plot("Mbit/s of bodies; veth's offloads on", lines, Wire.OFFLOADED, all));
  }

  private static Scores measure(Turns turns, Report report, MemifNode node, int size) {
    Corpus corpus = Corpus.of(size);
    int documents = Math.min(DOCUMENTS, ALL_BYTES / size);
    int inFlight = Math.max(2, Math.min(CONNECTIONS, IN_FLIGHT_BYTES / size));
    Popularity popularity = Popularity.zipf(documents);
    Generator generator = node.station.generator(MemifNode.SITE, inFlight);
    node.fill(corpus, documents);
    try (Wire wire = new Wire(size, turns.duration());
        MemifResponder responder =
            size <= Responder.MAX_SIZE ? new MemifResponder(size, inFlight, Head.BARE) : null;
        MemifResponder alike =
            size == SMALL ? new MemifResponder(size, inFlight, Head.AS_A_HIT) : null;
        Memcpy memcpy = new Memcpy(size, documents)) {
      Map<String, DoubleSupplier> contenders = new LinkedHashMap<>();
      contenders.put(Scores.WEBWAVE, wire.node(false, false));
      contenders.put(Scores.WEBWAVE + Wire.OFFLOADED, wire.node(false, true));
      wire.addPeers(contenders, false, true);
      contenders.put(
          ON_MEMIF,
          () ->
              node.hits(
                      generator,
                      g ->
                          g.atPeak(
                              corpus, popularity::next, inFlight, Long.MAX_VALUE, turns.duration()))
                  .perSecond());
      if (size == SMALL) {
        contenders.put(Wire.RESPONDER, wire.responder(false));
      } else {
        contenders.put(MEMCPY, () -> memcpy.perSecond(popularity, turns.duration()));
      }
      Function<Generator, Outcome> peak =
          g -> g.atPeak(corpus, () -> 0, inFlight, Long.MAX_VALUE, turns.duration());
      if (responder != null) {
        contenders.put(MemifResponder.NAME, () -> responder.run(peak).perSecond());
      }
      if (alike != null) {
        contenders.put(MemifResponder.SAME_HEAD, () -> alike.run(peak).perSecond());
      }
      Scores scores = turns.measure(contenders);
      report.table(Units.size(size) + " hits on keep-alive connections", "requests/s", scores);
      compare(report, scores, size);
      return scores;
    }
  }

  private static void compare(Report report, Scores scores, int size) {
    List<String> offloaded = Wire.PEERS.stream().map(peer -> peer + Wire.OFFLOADED).toList();
    List<String> either = Stream.concat(Wire.PEERS.stream(), offloaded.stream()).toList();
    report.finding(
        "WebWave / the fastest peer, offloads off", scores.ratio(Scores.WEBWAVE, Wire.PEERS));
    report.finding(
        "WebWave, offloads off / the fastest peer, offloads on",
        scores.ratio(Scores.WEBWAVE, offloaded));
    report.finding(
        "WebWave / the fastest peer, offloads on",
        scores.ratio(Scores.WEBWAVE + Wire.OFFLOADED, offloaded));
    report.finding(
        "WebWave on memif / the fastest peer on veth (different transports)",
        scores.ratio(ON_MEMIF, either));
    if (size == SMALL) {
      report.finding(
          "WebWave / the minimal responder, on veth", scores.ratio(Scores.WEBWAVE, Wire.RESPONDER));
      report.finding(
          "WebWave / the minimal responder with the same head, on memif",
          scores.ratio(ON_MEMIF, MemifResponder.SAME_HEAD));
    } else {
      report.finding("WebWave on memif / memcpy", scores.ratio(ON_MEMIF, MEMCPY));
    }
    if (scores.contenders().contains(MemifResponder.NAME)) {
      report.finding(
          "WebWave / the minimal responder, on memif", scores.ratio(ON_MEMIF, MemifResponder.NAME));
    }
  }

  static void onNewConnections(Turns turns, Report report) {
    try (Wire wire = new Wire(SMALL, turns.duration())) {
      Map<String, DoubleSupplier> contenders = new LinkedHashMap<>();
      contenders.put(Scores.WEBWAVE, wire.node(true, false));
      wire.addPeers(contenders, true, false);
      Scores scores = turns.measure(contenders);
      report.table("1 KiB hits, each on a new connection", "requests/s", scores);
      report.finding(
          "WebWave with a local handshake / the fastest peer",
          scores.ratio(Scores.WEBWAVE, Wire.PEERS));
    }
  }

  private static Chart plot(
      String title, List<String> contenders, String suffix, List<Scores> all) {
    Chart chart =
        new Chart(title, "size")
            .logarithmic()
            .at(IntStream.of(SIZES).mapToObj(Units::size).toList());
    for (String contender : contenders) {
      String name = contender.equals(ON_MEMIF) ? contender : contender + suffix;
      chart.line(
          contender,
          IntStream.range(0, SIZES.length)
              .mapToDouble(i -> all.get(i).median(name) * SIZES[i] * Byte.SIZE / 1e6)
              .toArray());
    }
    return chart;
  }
}
