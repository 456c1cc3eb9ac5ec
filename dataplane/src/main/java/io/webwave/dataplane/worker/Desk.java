package io.webwave.dataplane.worker;

import io.webwave.dataplane.channel.WorkerEnd;
import io.webwave.dataplane.http.BodyFraming;
import io.webwave.dataplane.http.RequestHead;
import io.webwave.dataplane.stats.Counters;
import io.webwave.dataplane.stats.WorkerCounter;
import io.webwave.dataplane.store.StoreReader;
import io.webwave.dataplane.tcp.TcpStack;
import io.webwave.dataplane.wire.Endpoints;

/**
 * What a {@link Session} works with when it has its turn. A worker has one, so that a session need
 * hold only its own state.
 */
final class Desk {
  final TcpStack stack;
  final StoreReader store;
  final WorkerEnd control;
  final Triage triage;
  final Heads heads;
  final Counters<WorkerCounter> counters;
  final RequestHead request = new RequestHead();
  final Endpoints endpoints = new Endpoints();
  final BodyFraming framing = new BodyFraming();

  Desk(WorkerContext context, TcpStack stack, WorkerEnd control, Triage triage) {
    this.stack = stack;
    this.store = context.store();
    this.control = control;
    this.triage = triage;
    this.heads = new Heads(context.settings().nodeName());
    this.counters = context.counters();
  }

  /** Pins the document that answers the examined {@link #request}, and counts the hit. */
  void claimHit(Endpoints of, long document) {
    store.pin(document);
    store.countHit(document);
    triage.reportHit(of, request, document);
    counters.increment(WorkerCounter.FAST_HITS);
  }
}
