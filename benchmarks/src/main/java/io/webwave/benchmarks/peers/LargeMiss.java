package io.webwave.benchmarks.peers;

import io.webwave.control.format.Units;
import io.webwave.control.lab.Box;
import io.webwave.control.lab.Chain;
import io.webwave.control.lab.Document;
import io.webwave.control.lab.Host;
import io.webwave.control.lab.Lab;
import io.webwave.control.lab.LabException;
import io.webwave.control.lab.Nginx;
import io.webwave.control.lab.Origin;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;

/**
 * One download at a time of a document that is not stored, over veth with its offloads off: through
 * a node, which also stores it, and through nginx as a plain proxy. The client and the origin share
 * one core, and the whole of the node, or nginx, has the other. Both fetch over the same link.
 */
final class LargeMiss {
  private static final int SIZE = 64 << 20;
  private static final int PORT = 8002;

  /** Long enough to go once through the store, whose pages cost time at their first use. */
  private static final Duration WARM_UP = Duration.ofSeconds(6);

  private static final String PROXY =
      """
      access_log off;
      proxy_buffer_size 256k;
      proxy_buffers 16 256k;
      proxy_max_temp_file_size 0;
      server { listen %d; location / { proxy_pass http://%s; } }
      """;

  private final Chain chain;
  private final Document document;
  private int downloads;

  private LargeMiss(Chain chain) {
    this.chain = chain;
    this.document = chain.origin().publish("/document", SIZE);
  }

  static void measure(Turns turns, Report report) {
    try (Lab lab = new Lab()) {
      Chain chain = new Chain(lab, "box");
      Box box =
          chain
              .box(0)
              .set("node", "warm-up", "10s")
              .set("cache", "memory", "512MiB")
              .set("journal", "requests", false)
              .start();
      box.claim("site", "cache");
      Host host = box.host();
      Wire.wireToClient(chain, host);
      Server nginx =
          Server.of(host, Nginx.start(host, PORT, PROXY.formatted(PORT, Origin.ADDRESS)));
      new Server(chain.origin().host(), chain.origin().nginx(), () -> {}).pin(Turns.CLIENT_CORE);
      LargeMiss miss = new LargeMiss(chain);
      Map<String, DoubleSupplier> contenders = new LinkedHashMap<>();
      contenders.put(
          Scores.WEBWAVE, miss.through(Server.of(box), "http://" + Origin.ADDRESS, turns));
      contenders.put("nginx", miss.through(nginx, Wire.proxyUrl(PORT), turns));
      Scores scores = turns.measure(contenders);
      report.table("A miss of " + Units.size(SIZE), "MB/s", scores);
      report.finding("WebWave / nginx", scores.ratio(Scores.WEBWAVE, "nginx"));
    }
  }

  private DoubleSupplier through(Server server, String site, Turns turns) {
    if (!server.inTurn(() -> chain.curl().get(newUrl(site)).carries(document))) {
      throw new LabException(site + " served wrong bytes");
    }
    server.inTurn(() -> megabytesPerSecond(site, WARM_UP));
    server.pin(Turns.SERVER_CORE);
    return () -> server.inTurn(() -> megabytesPerSecond(site, turns.duration()));
  }

  private double megabytesPerSecond(String site, Duration duration) {
    double seconds = 0;
    int count = 0;
    for (; seconds < duration.toSeconds(); count++) {
      seconds +=
          Double.parseDouble(
              chain
                  .client()
                  .run(
                      "taskset",
                      "-c",
                      "" + Turns.CLIENT_CORE,
                      "curl",
                      "-fsSo/dev/null",
                      "-w%{time_total}",
                      newUrl(site)));
    }
    return (double) count * SIZE / 1e6 / seconds;
  }

  private String newUrl(String site) {
    downloads++;
    return site + document.path() + "?" + downloads;
  }
}
