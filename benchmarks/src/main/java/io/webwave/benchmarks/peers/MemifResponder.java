package io.webwave.benchmarks.peers;

import io.webwave.benchmarks.load.Generator;
import io.webwave.benchmarks.load.Outcome;
import io.webwave.benchmarks.load.Responder;
import io.webwave.benchmarks.load.Station;
import io.webwave.control.lab.Host;
import io.webwave.control.lab.Lab;
import io.webwave.dataplane.port.DpdkSettings.Device;
import java.nio.file.Path;
import java.util.function.Function;

/** The minimal responder on a memif port, with the load generator at its other end. */
final class MemifResponder implements AutoCloseable {
  static final String NAME = "Minimal responder on memif";

  static final String SAME_HEAD = NAME + ", with the head of a hit";

  private final Lab lab = new Lab();
  private final Server server;
  private final Station station;
  private final Generator generator;

  MemifResponder(int size, int connections, Responder.Head head) {
    Host host = lab.host("responder");
    Path socket = host.directory().resolve("port");
    server = Server.responder(host, Device.MEMIF, socket.toString(), size, head);
    station = new Station(Turns.CLIENT_CORE, socket, null);
    generator = station.generator(MemifNode.SITE, connections);
    server.pause();
  }

  /** Runs the generator in the responder's turn. It must ask for document 0 alone. */
  Outcome run(Function<Generator, Outcome> run) {
    return server.inTurn(() -> station.with(generator, run));
  }

  @Override
  public void close() {
    station.close();
    lab.close();
  }
}
