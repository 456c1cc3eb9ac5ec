package io.webwave.benchmarks.load;

import io.webwave.control.lab.LabException;
import io.webwave.dataplane.http.Ascii;
import io.webwave.dataplane.port.FramePool;
import io.webwave.dataplane.port.Port;
import io.webwave.dataplane.wire.Address;
import io.webwave.dataplane.wire.Checksum;
import io.webwave.dataplane.wire.Endpoints;
import io.webwave.dataplane.wire.Flags;
import io.webwave.dataplane.wire.Route;
import io.webwave.dataplane.wire.Segment;
import io.webwave.dataplane.wire.SegmentWriter;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.stream.IntStream;
import org.agrona.UnsafeApi;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The client's half of TCP, for many keep-alive connections with one request each at a time. It
 * offers what Linux does but SACK, repeats a SYN or request that gets no answer, drops what comes
 * out of order, and opens a connection anew when the server ends it between responses.
 */
final class Fleet {
  private static final long MAC = 0x0200_0000_0001L;
  private static final long ANY_STATION = 0x0200_0000_00feL;
  private static final int PORT_BITS = 15;
  private static final int FIRST_PORT = 1 << PORT_BITS;
  private static final int MSS = 1460;
  private static final int WINDOW_SHIFT = 2;
  private static final int WINDOW = 0xffff;
  private static final long REPEAT_NS = 250_000_000;
  private static final long DELAYED_ACK_NS = 20_000_000;

  /** Up to so many, a connection's next request comes soon enough to carry its acknowledgment. */
  private static final int FEW = 1024;

  /** Bodies are compared whole, so checksums are only sampled. */
  private static final int VERIFY_ONE_IN = 64;

  /** Hears of each response that was whole and right. */
  interface Listener {
    void onResponse(Client client, long nowNs);
  }

  private final Nic nic;
  private final Target target;
  private final Client[] clients;
  private final ArrayDeque<Client> idle;
  private final Endpoints endpoints = new Endpoints();
  private final Route route = new Route();
  private final UnsafeBuffer request = new UnsafeBuffer();
  private Corpus corpus = Corpus.of(0);
  private int nameAt;
  private long namelessSum;
  private long gatewayMac;
  private long nowNs = System.nanoTime();
  private int swept;
  private int segments;
  private long repeats;

  Fleet(Port port, FramePool pool, Target target, int connections) {
    this.nic = new Nic(port, pool, MAC);
    this.target = target;
    Likeness usual = new Likeness();
    this.clients =
        IntStream.range(0, connections).mapToObj(i -> new Client(i, usual)).toArray(Client[]::new);
    this.idle = new ArrayDeque<>(connections);
    this.gatewayMac = target.gateway() == null ? ANY_STATION : 0;
  }

  void choose(Corpus documents) {
    corpus = documents;
    byte[] text =
        Ascii.bytes(
            "GET " + documents.path(0) + " HTTP/1.1\r\nHost: " + target.host() + "\r\n\r\n");
    request.wrap(ByteBuffer.allocateDirect(text.length).put(text));
    nameAt = "GET ".length() + documents.folder().length();
    request.putLong(nameAt, 0);
    namelessSum = Checksum.sum(request.addressOffset(), text.length);
  }

  int size() {
    return clients.length;
  }

  int idle() {
    return idle.size();
  }

  /** Returns how many SYNs and requests had to be sent again. */
  long repeats() {
    return repeats;
  }

  boolean isClear() {
    return nic.isClear();
  }

  /** Returns whether frames can be addressed, and asks if not. */
  boolean knowsGateway() {
    Address gateway = target.gateway();
    gatewayMac = gatewayMac == 0 ? nic.found() : gatewayMac;
    if (gatewayMac == 0 && gateway != null) {
      nic.seek((int) target.firstClient().low(), (int) gateway.low());
    }
    return gatewayMac != 0;
  }

  void connect(int index) {
    Client client = clients[index];
    client.phase = Client.Phase.CONNECTING;
    client.unacknowledged = (int) (nowNs >> 2); // It rises between connections (RFC 9293 §3.4.1).
    client.sendNext = client.unacknowledged + 1;
    client.receiveNext = client.echo = 0;
    client.timestamps = true;
    sendSyn(client);
  }

  /** Resets a connection, so that neither end has anything to wait for. */
  void reset(int index) {
    sendFlags(clients[index], Flags.RST | Flags.ACK);
  }

  void forget() {
    idle.clear();
    for (Client client : clients) {
      client.phase = Client.Phase.CLOSED;
      client.document = -1;
    }
  }

  /** Sends a request on the connection that has been idle for longest. There must be one. */
  void ask(int document, long dueNs) {
    Client client = idle.remove();
    client.document = document;
    client.dueNs = dueNs;
    ask(client);
  }

  private void ask(Client client) {
    client.phase = Client.Phase.WAITING;
    client.check.expect(client.document, corpus.size(client.document));
    client.sendNext += request.capacity();
    sendRequest(client);
  }

  /** Sends what is waiting, handles one burst, and returns the time. */
  long poll(Listener listener) {
    nic.flush();
    nic.receive();
    nic.fetchWhole();
    nowNs = System.nanoTime();
    Client previous = null;
    while (nic.nextSegment()) {
      Client client = ownerOf(nic.segment);
      if (client != null) {
        acknowledgePart(client == previous ? null : previous);
        onSegment(client, nic.segment, listener);
        previous = client;
      }
    }
    acknowledgePart(previous);
    swept = swept + 1 == clients.length ? 0 : swept + 1;
    onTimer(clients[swept]);
    return nowNs;
  }

  private @Nullable Client ownerOf(Segment segment) {
    segment.readAsFromServer(endpoints);
    long index =
        (endpoints.clientLow() - target.firstClient().low()) << PORT_BITS
            | (endpoints.clientPort() - FIRST_PORT);
    boolean ours = index >= 0 && index < clients.length && endpoints.serverPort() == target.port();
    return ours && clients[(int) index].phase != Client.Phase.CLOSED ? clients[(int) index] : null;
  }

  private void onSegment(Client client, Segment segment, Listener listener) {
    if (++segments % VERIFY_ONE_IN != 0) {
      segment.readOptions();
    } else if (!segment.verify()) {
      throw new LabException("the server sent a wrong checksum");
    }
    if (client.phase == Client.Phase.CONNECTING) {
      onAnswerToSyn(client, segment);
      return;
    }
    if (segment.sequence() != client.receiveNext) {
      if (segment.dataLength() > 0 || segment.has(Flags.SYN)) {
        sendFlags(client, Flags.ACK);
      }
      return;
    }
    if (segment.has(Flags.ACK) && segment.acknowledgment() == client.sendNext) {
      client.unacknowledged = client.sendNext;
    }
    if (segment.dataLength() > 0) {
      onData(client, segment, listener);
    }
    if (segment.has(Flags.FIN | Flags.RST)) {
      onEnd(client);
    }
  }

  private void onAnswerToSyn(Client client, Segment segment) {
    if (segment.acknowledgment() != client.sendNext) {
      if (!segment.has(Flags.RST)) { // RFC 9293 §3.5.1: the server has an earlier connection.
        nic.commit(begin(client, segment.acknowledgment()).finish(Flags.RST, 0, 0));
      }
      return;
    }
    if (!segment.has(Flags.SYN)) {
      throw new LabException("the server refused a connection");
    }
    client.unacknowledged = client.sendNext;
    client.receiveNext = segment.sequence() + 1;
    client.timestamps = segment.options().hasTimestamps();
    client.echo = client.timestamps ? segment.options().timestamp() : 0;
    sendFlags(client, Flags.ACK);
    if (client.document < 0) {
      becomeIdle(client);
    } else {
      ask(client);
    }
  }

  private void onData(Client client, Segment segment, Listener listener) {
    if (client.phase != Client.Phase.WAITING) {
      throw new LabException("the server sent bytes that nobody asked for");
    }
    client.receiveNext += segment.dataLength();
    client.ackDue = true;
    if (segment.options().hasTimestamps()) {
      client.echo = segment.options().timestamp();
    }
    if (client.check.accept(
        segment.buffer().addressOffset() + segment.dataStart(), segment.dataLength())) {
      listener.onResponse(client, nowNs);
      becomeIdle(client);
      if (clients.length > FEW) {
        sendFlags(client, Flags.ACK);
      }
    }
  }

  private void becomeIdle(Client client) {
    client.phase = Client.Phase.IDLE;
    client.document = -1;
    idle.add(client);
  }

  /** RFC 9112 §9.3.1: a request that got no byte of an answer may be repeated. */
  private void onEnd(Client client) {
    if (client.phase == Client.Phase.WAITING && client.check.hasBegun()) {
      throw new LabException("the server ended a connection within a response");
    }
    idle.removeLastOccurrence(client);
    sendFlags(client, Flags.RST | Flags.ACK);
    connect(client.index);
  }

  /** Acknowledges a run of segments within a response at once, as a host with GRO does. */
  private void acknowledgePart(@Nullable Client client) {
    if (client != null && client.ackDue && client.phase == Client.Phase.WAITING) {
      sendFlags(client, Flags.ACK);
    }
  }

  private void onTimer(Client client) {
    long quietNs = nowNs - client.sentNs;
    if (client.phase == Client.Phase.CLOSED || quietNs < DELAYED_ACK_NS || !nic.isClear()) {
      return;
    }
    if (client.ackDue) {
      sendFlags(client, Flags.ACK);
    } else if (client.unacknowledged != client.sendNext && quietNs >= REPEAT_NS) {
      repeats++;
      if (client.phase == Client.Phase.CONNECTING) {
        sendSyn(client);
      } else {
        sendRequest(client);
      }
    }
  }

  private void sendSyn(Client client) {
    SegmentWriter writer = begin(client, client.unacknowledged);
    writer.mss(MSS);
    writer.windowScale(WINDOW_SHIFT);
    nic.commit(writer.finish(Flags.SYN, 0, 0));
  }

  private void sendRequest(Client client) {
    int length = request.capacity();
    SegmentWriter writer = begin(client, client.sendNext - length);
    long name = Corpus.name(client.document);
    UnsafeApi.copyMemory(request.addressOffset(), writer.dataAddress(), length);
    UnsafeApi.putLong(writer.dataAddress() + nameAt, name);
    long nameSum = Checksum.moved((name >>> Integer.SIZE) + (int) name, nameAt);
    nic.commit(writer.finish(Flags.ACK | Flags.PSH, length, namelessSum + nameSum));
  }

  private void sendFlags(Client client, int flags) {
    nic.commit(begin(client, client.sendNext).finish(flags, 0, 0));
  }

  private SegmentWriter begin(Client client, int sequence) {
    client.ackDue = false;
    client.sentNs = nowNs;
    endpoints
        .client(
            0,
            target.firstClient().low() + (client.index >> PORT_BITS),
            FIRST_PORT | (client.index & (FIRST_PORT - 1)))
        .server(0, target.server().low(), target.port());
    SegmentWriter writer =
        nic.writer.begin(
            nic.claim(),
            route.toServer(endpoints, MAC, gatewayMac),
            sequence,
            client.receiveNext,
            WINDOW);
    if (client.timestamps) {
      writer.timestamps((int) (nowNs >> 20), client.echo);
    }
    return writer;
  }
}
