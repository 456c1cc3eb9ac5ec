package io.webwave.control.cache;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.webwave.dataplane.filter.Action;
import io.webwave.dataplane.filter.Cidr;
import io.webwave.dataplane.filter.Handshake;
import io.webwave.dataplane.filter.Rule;
import io.webwave.dataplane.http.Ascii;
import io.webwave.dataplane.offline.Dialogue;
import io.webwave.dataplane.offline.Link;
import io.webwave.dataplane.offline.Offer;
import io.webwave.dataplane.offline.RepeatedRequest;
import io.webwave.dataplane.offline.Stage;
import io.webwave.dataplane.stats.Counters;
import io.webwave.dataplane.wire.Flags;
import io.webwave.dataplane.worker.DataplaneSettings;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * Plays every common kind of traffic through a dataplane, a cache and an origin of its own, until
 * the JVM has compiled the packet path. The first clients then meet neither the class loader nor
 * the interpreter. No frame of it leaves the process.
 *
 * <p>The compiler leaves out the branches that it has not seen taken, and starts again when one is.
 * So the mix matters, and so does a stage with the node's own kinds of port and clock.
 */
public final class Rehearsal {
  private static final int CLIENTS = 24;
  private static final int BURSTS = 40;
  private static final int STRAYS = 200;
  private static final int LEAST_ROUNDS = 60;
  private static final long QUIET_NS = 300_000_000;
  private static final int[] SIZES = {0, 700, 1000, 1200, 3001};
  private static final int LARGE = 100_000;
  private static final Link LOCAL = Link.between("198.18.0.2", "198.18.2.1");
  private static final Link UNCLAIMED = Link.between("198.18.0.2", "198.18.3.1");

  private final Stage stage;
  private final ArrayDeque<Runnable> tasks = new ArrayDeque<>();
  private final List<EmbeddedChannel> origins = new ArrayList<>();
  private int port;

  private Rehearsal(Stage stage) {
    this.stage = stage;
  }

  /** Returns the sizes of a stage for a node like the one with {@code settings}. */
  public static DataplaneSettings scaledDown(DataplaneSettings settings) {
    return new DataplaneSettings(
        settings.nodeName(),
        Math.min(2, settings.workers()),
        4 << 20,
        65_536,
        256,
        settings.reportHits(),
        1);
  }

  /** Plays one round, and then more while the compiler is at work and {@code mayGoOn} holds. */
  public static void perform(Stage stage, BooleanSupplier mayGoOn) {
    Rehearsal rehearsal = new Rehearsal(stage);
    try (HttpCache cache = rehearsal.setUp()) {
      CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
      long compiledMs = 0;
      long compiledNs = 0;
      int rounds = 0;
      do {
        rehearsal.playRound(rounds++, cache);
        if (compiler != null && compiler.getTotalCompilationTime() != compiledMs) {
          compiledMs = compiler.getTotalCompilationTime();
          compiledNs = System.nanoTime();
        }
      } while ((rounds < LEAST_ROUNDS || System.nanoTime() - compiledNs < QUIET_NS)
          && mayGoOn.getAsBoolean());
      stage.stopWorkers();
    }
  }

  private HttpCache setUp() {
    HttpCache cache =
        new HttpCache(
            stage.dataplane(),
            tasks::add,
            this::accept,
            InstantSource.fixed(Instant.EPOCH),
            Counters.privateRegistry(),
            event -> {},
            fault -> {
              throw new IllegalStateException("the rehearsal failed", fault);
            });
    stage.rules(
        rule("v4", Link.IPV4, Handshake.ORIGIN),
        rule("v6", Link.IPV6, Handshake.ORIGIN),
        rule("local", LOCAL, Handshake.LOCAL));
    stage.control(() -> cache.doWork() + runTasks() + answer());
    return cache;
  }

  private static Rule rule(String name, Link link, Handshake handshake) {
    Cidr server = new Cidr(link.destination(), 128);
    return Rule.of(name, server, Dialogue.PORT, Action.CACHE, handshake);
  }

  private void playRound(int round, HttpCache cache) {
    cache.purge("http://rehearsal.example" + path(SIZES[round % SIZES.length]));
    askInBursts();
    for (Link link : List.of(Link.IPV4, Link.IPV6, LOCAL, Link.IPV4.tagged(0x8100_0001))) {
      Dialogue client = connect(link, round % 4 == 0 ? Offer.BARE : Offer.MODERN);
      ask(client, request(SIZES[round % SIZES.length], ""));
      ask(
          client,
          request(
              link.equals(LOCAL) ? LARGE : 1000, round % 2 == 0 ? "Connection: close\r\n" : ""));
      client.send(client.fromClient().flags(round % 3 == 0 ? Flags.RST : Flags.FIN | Flags.ACK));
      client.read();
    }
    Dialogue passing = connect(UNCLAIMED, Offer.MODERN);
    passing.send(request(0, ""));
    passing.respond(response(1000));
    UnsafeBuffer stray = new UnsafeBuffer(passing.fromClient().bytes());
    for (int i = 0; i < STRAYS; i++) {
      stage.queueFromClients(stray);
    }
    stage.fromClients(UNCLAIMED.frame(17, 0, new byte[0], new byte[26], 6));
    stage.discard();
    stage.dataplane().controlEnd().pollSightings(sighting -> {});
    stage.dataplane().controlEnd().skipSightings();
  }

  /** Keep-alive hits, each of which acknowledges the one before. */
  private void askInBursts() {
    List<RepeatedRequest> clients = new ArrayList<>();
    for (int i = 0; i < CLIENTS; i++) {
      Dialogue dialogue = connect(Link.IPV4, Offer.MODERN);
      String request =
          request(SIZES[i % SIZES.length], i % 8 < 6 ? "" : "Accept-Encoding: gzip\r\n");
      ask(dialogue, request);
      clients.add(new RepeatedRequest(dialogue, request));
    }
    for (int burst = 0; burst < BURSTS; burst++) {
      clients.forEach(client -> client.sendTo(stage));
      stage.run();
      stage.discard();
    }
    clients.forEach(client -> client.reset(stage));
    stage.run();
    stage.discard();
  }

  private Dialogue connect(Link link, Offer offer) {
    port = port % 4000 + 1;
    return new Dialogue(stage, link, port).handshake(offer);
  }

  private void ask(Dialogue client, String request) {
    client.send(request);
    client.read();
    stage.toOrigin();
  }

  /** The paths' lengths vary, as words of them are hashed and compared without a loop. */
  private static String path(int size) {
    return "/pool".repeat(size / 350 % 9) + "/" + size;
  }

  private static String request(int size, String fields) {
    return "GET "
        + path(size)
        + " HTTP/1.1\r\nHost: rehearsal.example\r\nUser-Agent: WebWave/1 (rehearsal)\r\nAccept: */*\r\n"
        + fields
        + "\r\n";
  }

  private static String response(int size) {
    return "HTTP/1.1 200 OK\r\nDate: Thu, 01 Jan 1970 00:00:00 GMT\r\nCache-Control: max-age=3600\r\nETag: \"1\"\r\nContent-Length: "
        + size
        + "\r\n\r\n"
        + "x".repeat(size);
  }

  private ChannelFuture accept(InetSocketAddress address, ChannelHandler handler) {
    EmbeddedChannel origin = new EmbeddedChannel(handler);
    origins.add(origin);
    return origin.newSucceededFuture();
  }

  private int runTasks() {
    int count = tasks.size();
    for (int i = 0; i < count; i++) {
      tasks.remove().run();
    }
    return count;
  }

  private int answer() {
    int answered = 0;
    for (EmbeddedChannel origin : origins) {
      ByteBuf request = origin.readOutbound();
      if (request != null) {
        String target = request.toString(StandardCharsets.ISO_8859_1).split(" ", 3)[1];
        request.release();
        int size = Integer.parseInt(target.substring(target.lastIndexOf('/') + 1));
        origin.writeInbound(origin.alloc().directBuffer().writeBytes(Ascii.bytes(response(size))));

        answered++;
      }
    }
    return answered;
  }
}
