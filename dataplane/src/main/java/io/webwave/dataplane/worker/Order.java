package io.webwave.dataplane.worker;

import io.webwave.dataplane.wire.Endpoints;
import io.webwave.dataplane.wire.PlainSegment;

/** A frame of the present burst, if it holds one whole request that {@link Express} may answer. */
final class Order {
  final PlainSegment segment = new PlainSegment();
  final Endpoints endpoints = new Endpoints();
  final Reading own = new Reading();

  /** Whether it may still be answered. If not, nothing else here means anything. */
  boolean placed;

  /** All about the request but its target: its own, or a {@link Habit}'s. */
  Reading reading = own;

  /** Where the key's target is in the frame. */
  long target;

  int targetLength;
  boolean vouched;
  long flowHash;
  long keyHash;
  long document;
}
