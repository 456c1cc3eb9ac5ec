package io.webwave.dataplane.worker;

import io.webwave.dataplane.filter.Filter;
import io.webwave.dataplane.filter.FilterTable;
import io.webwave.dataplane.http.RequestHead;
import io.webwave.dataplane.store.KeyBuffer;
import io.webwave.dataplane.wire.Endpoints;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** What a request comes to under the rules: the filter that claims it, and its document's key. */
final class Reading {
  final UnsafeBuffer bytes = new UnsafeBuffer();
  final RequestHead head = new RequestHead();
  final KeyBuffer key = new KeyBuffer(KeyBuffer.MAX_LENGTH);

  @Nullable Filter filter;
  long siteHash;

  /** Finds the filter and the key, and returns whether the request has both. */
  boolean examine(FilterTable filters, byte[] loopToken, Endpoints endpoints) {
    filter = head.cameThrough(loopToken) ? null : filters.match(endpoints, head);
    return filter != null && filter.writeKey(endpoints, head, key);
  }
}
