package io.webwave.dataplane.store;

import io.webwave.dataplane.http.RequestHead;
import io.webwave.dataplane.memory.Bytes;
import io.webwave.dataplane.port.Lender;
import io.webwave.dataplane.port.Wishlist;
import io.webwave.dataplane.wire.PrefixSums;
import org.agrona.BufferUtil;
import org.agrona.UnsafeApi;

/**
 * One worker's view of the store. A document is an address, good until the worker next arrives in
 * an epoch, or for as long as the worker keeps it pinned.
 */
public final class StoreReader implements Lender {
  public static final long NONE = 0;

  private static final long NS_PER_SECOND = 1_000_000_000L;

  /** RFC 9111 §1.2.2 lets a larger age be sent as this. */
  private static final long MAX_AGE_SECONDS = 1L << 31;

  /** How much of a record and of a body is worth fetching ahead: about one segment's. */
  private static final int RECORD_BYTES = 384;

  private static final int BODY_BYTES = 1536;

  private final Index index;
  private final KeyHash hash;
  private final int pinsOffset;
  private final int hitsOffset;
  private final int keyOffset;

  StoreReader(Index index, KeyHash hash, int worker, int workers) {
    this.index = index;
    this.hash = hash;
    this.pinsOffset = Prepared.pinsOffset(worker);
    this.hitsOffset = Prepared.hitsOffset(worker);
    this.keyOffset = Prepared.keyOffset(workers);
  }

  /** Returns the fresh document that answers a plain request, or {@link #NONE}. */
  public long find(KeyBuffer key, RequestHead request, long nowNs) {
    long wanted = hash.of(key);
    for (long at = index.first(wanted); at != NONE; at = Index.next(at)) {
      if (mayHave(at, wanted, key.length())
          && Bytes.same(at + keyOffset, key.array, BufferUtil.ARRAY_BASE_OFFSET, key.length())
          && suits(at, request)) {
        return ifFresh(at, nowNs);
      }
    }
    return NONE;
  }

  /** Like the other, for the site of a key and a target that lies elsewhere. */
  public long find(
      long wanted, KeyBuffer site, long target, int targetLength, RequestHead request, long nowNs) {
    int siteLength = site.siteLength();
    for (long at = index.first(wanted); at != NONE; at = Index.next(at)) {
      if (mayHave(at, wanted, siteLength + targetLength)
          && Bytes.same(at + keyOffset, site.array, BufferUtil.ARRAY_BASE_OFFSET, siteLength)
          && Bytes.same(at + keyOffset + siteLength, null, target, targetLength)
          && suits(at, request)) {
        return ifFresh(at, nowNs);
      }
    }
    return NONE;
  }

  private static boolean mayHave(long document, long keyHash, int keyLength) {
    return UnsafeApi.getLong(document + Prepared.HASH) == keyHash
        && Prepared.keyLength(document) == keyLength;
  }

  private static long ifFresh(long document, long nowNs) {
    return nowNs - UnsafeApi.getLong(document + Prepared.STALE_NS) < 0 ? document : NONE;
  }

  public long siteHash(KeyBuffer key) {
    return hash.ofSite(key);
  }

  /** Returns a key's hash. At least eight bytes must lie before the target's end. */
  public long hash(long siteHash, long target, int targetLength) {
    return hash.of(siteHash, null, target, targetLength);
  }

  /**
   * The first of three steps that fetch a hit ahead. Each reads what the one before has fetched.
   */
  public void wishForBucket(long keyHash, Wishlist wishes) {
    wishes.add(index.bucket(keyHash), Long.BYTES);
  }

  public void wishForRecord(long keyHash, Wishlist wishes) {
    long first = index.first(keyHash);
    if (first != NONE) {
      wishes.add(first, RECORD_BYTES);
    }
  }

  public void wishForBody(long document, Wishlist wishes) {
    if (document != NONE && bodyLength(document) > 0) {
      long length = Extent.HEADER_LENGTH + PrefixSums.roomFor(bodyLength(document));
      wishes.add(firstExtent(document), (int) Math.min(BODY_BYTES, length));
    }
  }

  /** Keeps the document's memory from being reused, until the matching {@link #unpin}. */
  @Override
  public void pin(long document) {
    add(document + pinsOffset, 1);
  }

  @Override
  public void unpin(long document) {
    add(document + pinsOffset, -1);
  }

  /** Returns whether the store is so short of memory that the pinned document's readers must go. */
  public boolean isRevoked(long document) {
    return UnsafeApi.getIntOpaque(null, document + Prepared.REVOKED) > 0;
  }

  @Override
  public boolean isAwaited(long document) {
    return UnsafeApi.getIntOpaque(null, document + Prepared.REVOKED) != 0;
  }

  /** Counts a hit, for control's choice of what to evict. */
  public void countHit(long document) {
    add(document + hitsOffset, 1);
  }

  public long head(long document) {
    return Prepared.head(document, keyOffset);
  }

  public int headLength(long document) {
    return Prepared.headLength(document);
  }

  /** Returns the {@link io.webwave.dataplane.wire.Checksum#sum} of the head. */
  public long headSum(long document) {
    return UnsafeApi.getChar(document + Prepared.HEAD_SUM);
  }

  public int status(long document) {
    return UnsafeApi.getChar(document + Prepared.STATUS);
  }

  public long ageSeconds(long document, long nowNs) {
    long ageNs = Math.max(0, nowNs - UnsafeApi.getLong(document + Prepared.BORN_NS));
    return Math.min(ageNs / NS_PER_SECOND, MAX_AGE_SECONDS);
  }

  /** Returns the first {@link Extent} of the body, or 0 if the body is empty. */
  public long firstExtent(long document) {
    return UnsafeApi.getLong(document + Prepared.FIRST_EXTENT);
  }

  public long bodyLength(long document) {
    return UnsafeApi.getLong(document + Prepared.BODY_LENGTH);
  }

  private boolean suits(long document, RequestHead request) {
    int length = Prepared.encodingLength(document);
    if (length == Prepared.ANY_ENCODING || length != request.acceptEncodingLength()) {
      return length == Prepared.ANY_ENCODING;
    }
    long stored = document + keyOffset + Prepared.keyLength(document);
    long asked = request.buffer().addressOffset() + request.acceptEncodingStart();
    return length <= 0 || Bytes.same(stored, request.buffer().byteArray(), asked, length);
  }

  /** This worker is the slot's only writer, so no atomic instruction is needed. */
  private static void add(long slot, int amount) {
    UnsafeApi.putIntRelease(null, slot, UnsafeApi.getInt(slot) + amount);
  }
}
