package io.webwave.benchmarks.load;

/** One connection of a {@link Fleet}: its TCP numbers, and the request that it has under way. */
final class Client {
  enum Phase {
    CLOSED,
    CONNECTING,
    IDLE,
    WAITING
  }

  final int index;
  final Check check;
  Phase phase = Phase.CLOSED;

  /** The first byte that the server has not acknowledged, and the next new one. */
  int unacknowledged;

  int sendNext;
  int receiveNext;
  boolean timestamps;
  int echo;
  boolean ackDue;
  long sentNs;

  /** The document that is asked for, or is to be once the connection is open; -1 for none. */
  int document = -1;

  /** When the request should have left, which is what its latency counts from. */
  long dueNs;

  Client(int index, Likeness usual) {
    this.index = index;
    this.check = new Check(usual);
  }
}
