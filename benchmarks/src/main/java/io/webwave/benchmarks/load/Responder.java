package io.webwave.benchmarks.load;

import io.webwave.dataplane.http.Ascii;
import io.webwave.dataplane.port.DpdkPorts;
import io.webwave.dataplane.port.FramePool;
import io.webwave.dataplane.port.Port;
import io.webwave.dataplane.wire.Checksum;
import io.webwave.dataplane.wire.Flags;
import io.webwave.dataplane.wire.Route;
import io.webwave.dataplane.wire.Segment;
import io.webwave.dataplane.wire.SegmentWriter;
import java.nio.ByteBuffer;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.agrona.UnsafeApi;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * The least that can pass for a server, and so the ceiling of a rig. It keeps no state, looks
 * nothing up and checks nothing: any data gets the one canned reply, with checksums made ahead.
 */
public final class Responder {
  /** The reply leaves at once and is never repeated, so it must fit a client's first window. */
  public static final int MAX_SIZE = 32 * 1024;

  private static final long MAC = 0x0200_0000_00feL;
  private static final int MSS = 1460;
  private static final int WINDOW = 0xffff;

  /** What the reply has besides its length. */
  public enum Head {
    BARE(""),
    /** The fields of a node's hit on a {@link Site}, which cost the wire and the client as much. */
    AS_A_HIT(
        """
        Date: Thu, 1 Jan 1970 00:00:00 GMT\r
        Content-Type: application/octet-stream\r
        Cache-Control: max-age=86400\r
        Cache-Status: box; hit\r
        Age: 100\r
        """);

    final String fields;

    Head(String fields) {
      this.fields = fields;
    }
  }

  private final Nic nic;
  private final Route route = new Route();
  private final UnsafeBuffer reply;
  private final long[] sums;

  /** Answers every request with document 0 of {@code corpus}. */
  public Responder(Port port, FramePool pool, Corpus corpus) {
    this(port, pool, corpus, Head.BARE);
  }

  private Responder(Port port, FramePool pool, Corpus corpus, Head kind) {
    nic = new Nic(port, pool, MAC);
    byte[] head =
        Ascii.bytes(
            "HTTP/1.1 200 OK\r\nContent-Length: " + corpus.size(0) + "\r\n" + kind.fields + "\r\n");
    reply =
        new UnsafeBuffer(
            ByteBuffer.allocateDirect(head.length + corpus.size(0)).put(head).put(corpus.body(0)));
    sums =
        IntStream.iterate(0, at -> at < reply.capacity(), at -> at + MSS)
            .mapToLong(
                at ->
                    Checksum.sum(reply.addressOffset() + at, Math.min(MSS, reply.capacity() - at)))
            .toArray();
  }

  /**
   * Takes a driver, a port's name, a size, a core and a head, and answers until the process is
   * ended.
   */
  public static void main(String[] arguments) {
    DpdkPorts ports = Station.serverPorts(arguments[0], arguments[1]);
    Responder responder =
        new Responder(
            ports.clients().get(0),
            ports.pool(),
            Corpus.parse(arguments[2]),
            Head.valueOf(arguments[4]));
    int core = Integer.parseInt(arguments[3]);
    ports.reserve(core);
    ports.attachWorker(OptionalInt.of(core));
    System.out.println("ready");
    while (true) {
      responder.doWork();
    }
  }

  public void doWork() {
    nic.receive();
    while (nic.nextSegment()) {
      answer(nic.segment);
    }
    nic.flush();
  }

  private void answer(Segment segment) {
    int after = segment.sequence() + segment.dataLength();
    if (segment.isOpening()) {
      SegmentWriter writer = begin(segment, segment.sequence(), after + 1);
      writer.mss(MSS);
      nic.commit(writer.finish(Flags.SYN | Flags.ACK, 0, 0));
    } else if (segment.has(Flags.FIN)) {
      nic.commit(
          begin(segment, segment.acknowledgment(), after + 1).finish(Flags.FIN | Flags.ACK, 0, 0));
    } else if (segment.dataLength() > 0) {
      for (int i = 0; i < sums.length; i++) {
        int length = Math.min(MSS, reply.capacity() - i * MSS);
        SegmentWriter writer = begin(segment, segment.acknowledgment() + i * MSS, after);
        UnsafeApi.copyMemory(reply.addressOffset() + (long) i * MSS, writer.dataAddress(), length);
        nic.commit(writer.finish(Flags.ACK | Flags.PSH, length, sums[i]));
      }
    }
  }

  private SegmentWriter begin(Segment segment, int sequence, int ack) {
    return nic.writer.begin(nic.claim(), route.backTo(segment), sequence, ack, WINDOW);
  }
}
