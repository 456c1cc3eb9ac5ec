package io.webwave.benchmarks.peers;

import io.webwave.benchmarks.load.Responder;
import io.webwave.control.lab.Box;
import io.webwave.control.lab.Chain;
import io.webwave.control.lab.Daemon;
import io.webwave.control.lab.Document;
import io.webwave.control.lab.Host;
import io.webwave.control.lab.Lab;
import io.webwave.control.lab.LabException;
import io.webwave.control.lab.Network;
import io.webwave.control.lab.Origin;
import io.webwave.control.lab.Plug;
import io.webwave.dataplane.port.DpdkSettings.Device;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;

/**
 * The kernel's rig: wrk on one core and each server on the other, every one behind a veth pair of
 * its own. No server logs requests.
 */
final class Wire implements AutoCloseable {
  static final String RESPONDER = "Minimal responder";
  static final String OFFLOADED = ", offloads on";
  static final List<String> PEERS = Stream.of(Peer.values()).map(Peer::title).toList();

  private static final int PEERS_STATION = 3;
  private static final Network PEERS_NETWORK = new Network(1);
  private static final String CLOSE = "Connection: close";

  private final List<Lab> labs = new ArrayList<>();
  private final int size;
  private final Duration duration;

  Wire(int size, Duration duration) {
    this.size = size;
    this.duration = duration;
  }

  /** Returns a measurement of a node. With {@code close}, it answers the handshakes itself. */
  DoubleSupplier node(boolean close, boolean offloads) {
    Chain chain = newChain();
    Box box = chain.box(0);
    box.host().plug(Box.CLIENTS).offload(offloads);
    box.set("node", "idle", "spin").set("node", "warm-up", "10s").set("journal", "requests", false);
    box.start();
    box.claim("site", "cache", "--handshake", close ? "local" : "origin");
    return hits(Scores.WEBWAVE, Server.of(box), chain, "http://" + Origin.ADDRESS, close);
  }

  DoubleSupplier responder(boolean close) {
    Chain chain = newChain();
    Server responder =
        Server.responder(
                chain.box(0).host(), Device.AF_PACKET, Box.CLIENTS, size, Responder.Head.BARE)
            .pause();
    return () -> responder.inTurn(() -> wrk(RESPONDER, chain, Origin.url("/document"), close));
  }

  /** Adds a measurement of each peer, and with {@code offloads} another. */
  void addPeers(Map<String, DoubleSupplier> contenders, boolean close, boolean offloads) {
    Chain chain = newChain();
    Host host = proxyHost(labs.get(labs.size() - 1), chain);
    List<Plug> ends = List.of(chain.client().plug("peers"), host.plug("front"));
    Document document = chain.origin().publish("/document", size);
    for (Peer peer : Peer.values()) {
      Daemon daemon = peer.launch(host, size);
      daemon.await("to listen", () -> host.listensOn(peer.port()));
      DoubleSupplier hits =
          hits(
              peer.title(), Server.of(host, daemon), chain, proxyUrl(peer.port()), close, document);
      contenders.put(peer.title(), hits);
      if (offloads) {
        contenders.put(
            peer.title() + OFFLOADED,
            () -> {
              ends.forEach(end -> end.offload(true));
              double rate = hits.getAsDouble();
              ends.forEach(end -> end.offload(false));
              return rate;
            });
      }
    }
  }

  /** Makes a host with one wire to the chain's client, like the box's, and one to its origin. */
  private static Host proxyHost(Lab lab, Chain chain) {
    Host peers = lab.host("peers");
    wireToClient(chain, peers);
    Host origin = chain.origin().host();
    Network back = new Network(2);
    Lab.wire(peers.plug("origin"), origin.plug("peers"));
    peers.plug("origin").address(back, PEERS_STATION);
    origin.plug("peers").address(back, 1);
    peers.ip("route add " + Origin.ADDRESS + " via " + back.ipv4(1));
    return peers;
  }

  /** Lays the wire on which the chain's client reaches a {@link #proxyUrl}. */
  static void wireToClient(Chain chain, Host host) {
    Lab.wire(chain.client().plug("peers"), host.plug("front"));
    chain.client().plug("peers").address(PEERS_NETWORK, Chain.CLIENT_STATION);
    host.plug("front").address(PEERS_NETWORK, PEERS_STATION);
  }

  static String proxyUrl(int port) {
    return "http://" + PEERS_NETWORK.ipv4(PEERS_STATION) + ":" + port;
  }

  private Chain newChain() {
    Lab lab = new Lab();
    labs.add(lab);
    return new Chain(lab, "box");
  }

  private DoubleSupplier hits(String name, Server server, Chain chain, String site, boolean close) {
    return hits(name, server, chain, site, close, chain.origin().publish("/document", size));
  }

  /** Gets the document into a cache, and returns a measurement that accepts nothing but hits. */
  private DoubleSupplier hits(
      String name, Server server, Chain chain, String site, boolean close, Document document) {
    String url = site + document.path();
    server.inTurn(
        () -> {
          Lab.await(name + " to keep the document", () -> isHit(chain, url, document));
          // A JIT, or a pool of threads, grows best before it is confined.
          return wrk(name, chain, url, close);
        });
    server.pin(Turns.SERVER_CORE);
    return () ->
        server.inTurn(
            () -> {
              int visits = chain.origin().visits().size();
              double rate = wrk(name, chain, url, close);
              if (!isHit(chain, url, document) || chain.origin().visits().size() != visits) {
                throw new LabException(name + " served wrong bytes, or asked the origin");
              }
              return rate;
            });
  }

  private static boolean isHit(Chain chain, String url, Document document) {
    int visits = chain.origin().visits().size();
    return chain.curl().get(url).carries(document) && chain.origin().visits().size() == visits;
  }

  private double wrk(String server, Chain chain, String url, boolean close) {
    List<String> command =
        new ArrayList<>(List.of("taskset", "-c", "" + Turns.CLIENT_CORE, "wrk", "-t1", "-c64"));
    command.addAll(List.of("-d" + duration.toSeconds(), "--timeout", "30", url));
    if (close) {
      command.addAll(List.of("-H", CLOSE));
    }
    return WrkReport.requestsPerSecond(server, chain.client().run(command.toArray(String[]::new)));
  }

  @Override
  public void close() {
    labs.forEach(Lab::close);
  }
}
