package io.webwave.control.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.webwave.control.Failure;
import io.webwave.control.delivery.CallSettings;
import io.webwave.control.format.Units;
import io.webwave.control.input.TextFile;
import io.webwave.control.push.DeliverySettings;
import io.webwave.control.push.Distances;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code [delivery]} says.
 *
 * @param calls null if origins cannot announce changes
 */
public record DeliverySection(DeliverySettings policies, @Nullable CallSettings calls) {
  static final List<String> KEYS =
      Stream.of(
              "budget",
              "period",
              "half-life",
              "documents",
              "stride",
              "push-threshold",
              "push-documents",
              "push-cap",
              "redirect-min-size",
              "distances",
              "listen",
              "secret-file")
          .map(key -> "delivery." + key)
          .toList();

  private static final long MIN_BUDGET = 1000;
  private static final long MAX_BUDGET = 1_000_000_000_000L;

  static DeliverySection read(TomlFile file) {
    DeliverySettings usual = DeliverySettings.DEFAULT;
    return new DeliverySection(
        new DeliverySettings(
            file.get("delivery.budget").text(DeliverySection::budget).orElse(usual.budget()),
            file.get("delivery.period")
                .duration(Duration.ofMillis(100), Duration.ofHours(1))
                .orElse(usual.period()),
            file.get("delivery.half-life")
                .duration(Duration.ofSeconds(1), Duration.ofDays(30))
                .orElse(usual.halfLife()),
            file.get("delivery.documents")
                .integer(16, DeliverySettings.MAX_DOCUMENTS)
                .orElse(usual.documents()),
            file.get("delivery.stride")
                .duration(Duration.ofMillis(1), Duration.ofHours(1))
                .orElse(usual.stride()),
            file.get("delivery.push-threshold")
                .integer(1, 1_000_000_000)
                .orElse(usual.pushThreshold()),
            file.get("delivery.push-documents")
                .integer(1, DeliverySettings.MAX_PUSH_DOCUMENTS)
                .orElse(usual.pushDocuments()),
            file.get("delivery.push-cap")
                .integer(1, DeliverySettings.MAX_PUSH_CAP)
                .orElse(usual.pushCap()),
            file.get("delivery.redirect-min-size")
                .size(0, 1L << 40)
                .orElse(usual.redirectMinBytes()),
            distances(file.get("delivery.distances"))),
        calls(file.get("delivery.listen"), file.get("delivery.secret-file")));
  }

  private static long budget(String text) {
    long rate = Units.parseRate(text);
    if (rate < MIN_BUDGET || rate > MAX_BUDGET) {
      throw new IllegalArgumentException(
          "this must be from " + Units.rate(MIN_BUDGET) + " to " + Units.rate(MAX_BUDGET));
    }
    return rate;
  }

  private static Distances distances(Setting setting) {
    Path path = setting.path().orElse(null);
    // A reload would see no change in a file that is longer.
    if (path != null && path.toFile().length() > TextFile.MAX_BYTES) {
      throw setting.error(
          path + " is longer than " + Units.size(TextFile.MAX_BYTES) + "; use wider subnets");
    }
    try {
      return path == null ? Distances.NONE : DistanceFile.read(path);
    } catch (Failure mistake) {
      throw setting.error(String.valueOf(mistake.getMessage()));
    }
  }

  private static @Nullable CallSettings calls(Setting listen, Setting secretFile) {
    if (!listen.isPresent() && !secretFile.isPresent()) {
      return null;
    }
    InetSocketAddress address =
        listen
            .text(TreeSection::localEndpoint)
            .orElseThrow(() -> listen.missing("\"192.0.2.10:7947\""));
    String secret =
        new String(TreeSection.secret(secretFile, "/etc/webwave/publish.secret"), UTF_8);
    if (!secret.matches("[!-~]{1,1024}")) {
      throw secretFile.error(
          "the secret goes into a request's head, so it must be one word of up to 1024 ASCII characters");
    }
    return CallSettings.of(address, secret);
  }
}
