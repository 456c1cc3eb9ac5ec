package io.webwave.dataplane.wire;

import org.agrona.UnsafeApi;

/**
 * All the addressing of an outgoing segment, learnt from an incoming one. The box has no address of
 * its own on the link, and speaks with those of the two ends.
 */
public final class Route {
  long destinationMac;
  long sourceMac;
  long tagBytes;
  byte tags;
  long sourceHigh;
  long sourceLow;
  long destinationHigh;
  long destinationLow;
  char sourcePort;
  char destinationPort;

  /** Leads back to the sender of {@code segment}. */
  public Route backTo(Segment segment) {
    Packet packet = segment.packet();
    followLink(segment);
    sourceHigh = packet.destinationHigh();
    sourceLow = packet.destinationLow();
    destinationHigh = packet.sourceHigh();
    destinationLow = packet.sourceLow();
    sourcePort = (char) segment.destinationPort();
    destinationPort = (char) segment.sourcePort();
    return this;
  }

  /** Leads on to where {@code segment} was going, in its sender's name. */
  public Route onFrom(Segment segment) {
    Packet packet = segment.packet();
    followLink(segment);
    long sender = destinationMac;
    destinationMac = sourceMac;
    sourceMac = sender;
    sourceHigh = packet.sourceHigh();
    sourceLow = packet.sourceLow();
    destinationHigh = packet.destinationHigh();
    destinationLow = packet.destinationLow();
    sourcePort = (char) segment.sourcePort();
    destinationPort = (char) segment.destinationPort();
    return this;
  }

  /**
   * Sends through the station that {@code segment} came from, which changes when a router fails
   * over.
   */
  public void followLink(Segment segment) {
    Packet packet = segment.packet();
    sourceMac = packet.i64(0) >>> 16;
    destinationMac = packet.i64(6) >>> 16;
    tagBytes = packet.i64(Packet.MACS_LENGTH);

    tags = (byte) packet.tags();
  }

  /** Leads from a connection's client to its server, between two untagged stations. */
  public Route toServer(Endpoints endpoints, long fromMac, long toMac) {
    sourceMac = fromMac;
    destinationMac = toMac;
    tags = 0;
    sourceHigh = endpoints.clientHigh();
    sourceLow = endpoints.clientLow();
    sourcePort = (char) endpoints.clientPort();
    destinationHigh = endpoints.serverHigh();
    destinationLow = endpoints.serverLow();
    destinationPort = (char) endpoints.serverPort();
    return this;
  }

  /** Writes the 20 bytes that a connection's identity does not tell, as a frame starts. */
  public void saveLink(long address) {
    UnsafeApi.putLong(address, Long.reverseBytes(destinationMac << 16));
    UnsafeApi.putLong(address + 6, Long.reverseBytes(sourceMac << 16));
    UnsafeApi.putLong(address + Packet.MACS_LENGTH, Long.reverseBytes(tagBytes));
  }

  /** Leads to a client, over a link that {@link #saveLink} wrote. */
  public void toClient(Endpoints endpoints, long link) {
    destinationMac = BigEndian.i64(link) >>> 16;
    sourceMac = BigEndian.i64(link + 6) >>> 16;
    tagBytes = BigEndian.i64(link + Packet.MACS_LENGTH);
    tags =
        (byte)
            (!Packet.isTag((char) (tagBytes >>> 48))
                ? 0
                : Packet.isTag((char) (tagBytes >>> 16)) ? 2 : 1);

    sourceHigh = endpoints.serverHigh();
    sourceLow = endpoints.serverLow();
    sourcePort = (char) endpoints.serverPort();
    destinationHigh = endpoints.clientHigh();
    destinationLow = endpoints.clientLow();
    destinationPort = (char) endpoints.clientPort();
  }

  /** Reads the addresses and ports of a route that leads to a client. */
  public void readEndpoints(Endpoints into) {
    into.client(destinationHigh, destinationLow, destinationPort)
        .server(sourceHigh, sourceLow, sourcePort);
  }

  public boolean isIpv4() {
    return Address.isIpv4(sourceHigh, sourceLow);
  }
}
