package io.webwave.dataplane.flow;

/** Where a flow stands, and how long it is remembered there without news. */
public enum FlowState {
  FREE(0),
  /** The client's SYN has gone on to the origin. */
  SYN_PASSED(10),
  /** The origin's SYN-ACK has gone on to the client. */
  SYN_ACK_PASSED(10),
  /** Established with the origin. Every segment passes, until a request is taken. */
  WATCHED(120),
  /**
   * The box has answered the SYN itself. If the last acknowledgment is lost, a request may be late.
   */
  SYN_ANSWERED(75),
  /** The box is the server. The flow lasts as long as its connection. */
  TAKEN(0),
  /** Taken and idle, with no connection's objects. It has 75 s for its next request's head. */
  RESTING(75),
  /** Resting, but for one segment in flight. It has a ticket, which ends the state in time. */
  ANSWERED(0),
  /** Closed in order, and kept in case the last acknowledgment is lost. */
  TIME_WAIT(4),
  /** Broken off, and kept so that stray segments reach neither end. */
  RESET(4);

  final int lifetimeMs;

  FlowState(int lifetimeSeconds) {
    lifetimeMs = lifetimeSeconds * 1000;
  }

  public boolean isTaken() {
    return this == TAKEN || this == RESTING || this == ANSWERED;
  }

  /** Returns whether the flow is taken, but has no connection's objects. */
  public boolean isAtRest() {
    return this == RESTING || this == ANSWERED;
  }

  public boolean mayHaveDataInFlight() {
    return this == TAKEN || this == ANSWERED;
  }

  /** Returns whether the origin is the server, so that the flow's segments must pass. */
  public boolean isPassing() {
    return this == SYN_PASSED || this == SYN_ACK_PASSED || this == WATCHED;
  }
}
