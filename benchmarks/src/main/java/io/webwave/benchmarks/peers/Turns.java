package io.webwave.benchmarks.peers;

import io.webwave.benchmarks.load.Limits;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;
import picocli.CommandLine.Option;

/** How long and how often each contender is measured, and where the results go. */
final class Turns {
  /** The client has one core, and the server the other. */
  static final int CLIENT_CORE = 0;

  static final int SERVER_CORE = 1;

  @Option(names = "--rounds", description = "How often each contender is measured.")
  private int rounds = 11;

  @Option(names = "--seconds", description = "The length of one measurement.")
  private int seconds = 1;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where to write the tables, JSON and plots.")
  private Path out = Path.of(System.getProperty("webwave.home", "."), "target", "bench");

  /** Runs parts in order. What they have found is written even if a later one fails. */
  void run(List<BiConsumer<Turns, Report>> parts) {
    Limits.check("--rounds", rounds, 100);
    Limits.check("--seconds", seconds, 20);
    Report report = new Report();
    try {
      parts.forEach(part -> part.accept(this, report));
    } finally {
      report.writeTo(out);
    }
    System.err.println("The results are in " + out);
  }

  int rounds() {
    return rounds;
  }

  Duration duration() {
    return Duration.ofSeconds(seconds);
  }

  /** Gives every contender a turn that does not count, and then those that do. */
  Scores measure(Map<String, DoubleSupplier> contenders) {
    Scores.of(contenders, 1);
    return Scores.of(contenders, rounds);
  }
}
