package io.webwave.dataplane.store;

import io.webwave.dataplane.http.Ascii;
import io.webwave.dataplane.memory.Epochs;
import io.webwave.dataplane.memory.Region;
import io.webwave.dataplane.memory.SeededHash;
import io.webwave.dataplane.wire.Checksum;
import java.util.ArrayDeque;
import org.agrona.UnsafeApi;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The writer's side of the store, for the control thread alone. It keeps what it is given and has
 * no policy: control decides what to add and what to remove.
 *
 * <p>A removed document's memory is reused only after every worker has passed a new epoch, so that
 * none can still find it, and has dropped its pins, so that none is still sending it.
 */
public final class Store implements AutoCloseable {
  public static final long MIN_CAPACITY = 64 * 1024;

  private static final int BYTES_PER_BUCKET = 1024;
  private static final int MAX_ENCODING_LENGTH = 1024;
  private static final int PINNED_CHECKS_PER_CALL = 64;

  private record Retired(Document document, long epoch) {}

  private final Region memory;
  private final Index index;
  private final Arena arena;
  private final Epochs epochs;
  private final KeyHash hash;
  private final ArrayDeque<Retired> awaitingEpoch = new ArrayDeque<>();
  private final ArrayDeque<Document> awaitingPins = new ArrayDeque<>();
  private long retiredBytes;

  /** Takes over {@code memory}, which holds the index as well as the documents. */
  public Store(Region memory, Epochs epochs, SeededHash hash) {
    long capacity = memory.length();

    if (capacity < MIN_CAPACITY) {
      throw new IllegalArgumentException("the store needs at least " + MIN_CAPACITY + " bytes");
    }
    long buckets = Long.highestOneBit(capacity / BYTES_PER_BUCKET);
    long indexBytes = buckets * Long.BYTES;
    this.memory = memory;
    this.index = new Index(memory.address(), buckets);
    this.arena = new Arena(memory.address() + indexBytes, capacity - indexBytes);
    this.epochs = epochs;
    this.hash = new KeyHash(hash);
  }

  public StoreReader reader(int worker) {
    return new StoreReader(index, hash, worker, epochs.workers());
  }

  /**
   * Returns an empty body, with one reference, for {@code expectedLength} or an unknown number of
   * bytes.
   */
  public Body newBody(long expectedLength) {
    return new Body(arena, expectedLength);
  }

  /**
   * Stores a response, and shows it to workers at once unless its audience is nobody or no request
   * could have its target. Of several that fit a request, workers find the one added last.
   *
   * @param head the status line and fields of a hit, with {@code Content-Length} and without {@code
   *     Connection}, ending in {@code "Age: "}. A worker goes on with the age in whole seconds
   *     since {@code bornNs}, a {@code Connection} field if one is due, and the empty line.
   * @param body finished; the document takes a reference of its own
   * @param staleNs the first instant at which workers leave requests for it to control
   * @return null if no piece of free memory is large enough for the key and the head
   */
  public @Nullable Document add(
      DocumentKey key, byte[] head, Body body, long bornNs, long staleNs, Audience audience) {
    if (!body.isFinished()) {
      throw new IllegalArgumentException("the body is not finished");
    }
    KeyBuffer keyBytes = key.toBuffer();
    boolean published = !(audience instanceof Audience.Nobody) && keyBytes.isWellFormed();
    byte[] encoding = {};
    int encodingLength = Prepared.ANY_ENCODING;
    if (audience instanceof Audience.AcceptingEncoding accepting) {
      String value = accepting.value();
      encodingLength = -1;
      if (value != null && value.length() > MAX_ENCODING_LENGTH) {
        published = false;
      } else if (value != null) {
        encoding = Ascii.bytes(value);
        encodingLength = encoding.length;
      }
    }
    int keyOffset = Prepared.keyOffset(epochs.workers());
    int headOffset = keyOffset + keyBytes.length() + encoding.length;
    int size = Arena.align(headOffset + head.length);
    long address = arena.allocate(size);
    if (address == 0) {
      return null;
    }
    UnsafeApi.setMemory(address, keyOffset, (byte) 0);
    UnsafeBuffer prepared = new UnsafeBuffer(address, size);
    prepared.putLong(Prepared.HASH, hash.of(keyBytes));
    prepared.putLong(Prepared.BORN_NS, bornNs);
    prepared.putLong(Prepared.STALE_NS, staleNs);
    prepared.putLong(Prepared.FIRST_EXTENT, body.firstExtent());
    prepared.putLong(Prepared.BODY_LENGTH, body.length());
    prepared.putInt(Prepared.HEAD_LENGTH, head.length);
    prepared.putChar(Prepared.KEY_LENGTH, (char) keyBytes.length());
    prepared.putShort(Prepared.ENCODING_LENGTH, (short) encodingLength);
    prepared.putChar(Prepared.STATUS, statusOf(head));
    prepared.putBytes(keyOffset, keyBytes.bytes(), 0, keyBytes.length());
    prepared.putBytes(keyOffset + keyBytes.length(), encoding);
    prepared.putBytes(headOffset, head);
    prepared.putChar(
        Prepared.HEAD_SUM, Checksum.fold(Checksum.sum(address + headOffset, head.length)));
    Document document = new Document(address, published, epochs.workers(), body.retain());
    if (published) {
      index.link(address);
    }
    return document;
  }

  /** Hides a document from workers. Its memory comes back in a later {@link #reclaim}. */
  public void remove(Document document) {
    long address = document.liveAddress();
    document.removed = true;
    retiredBytes += document.heldBytes();
    if (document.published) {
      index.unlink(address);
      UnsafeApi.putIntOpaque(null, address + Prepared.REVOKED, Prepared.AWAITED);
      awaitingEpoch.add(new Retired(document, epochs.advance()));
    } else {
      free(document);
    }
  }

  /** Frees the removed documents that no worker can be using, and returns how many. */
  public int reclaim() {
    int freed = 0;
    for (int n = Math.min(awaitingPins.size(), PINNED_CHECKS_PER_CALL); n > 0; n--) {
      freed += freeUnlessPinned(awaitingPins.remove());
    }
    while (!awaitingEpoch.isEmpty() && epochs.reached(awaitingEpoch.element().epoch())) {
      freed += freeUnlessPinned(awaitingEpoch.remove().document());
    }
    return freed;
  }

  /**
   * Asks workers to give up the removed documents that were already pinned at the previous call, if
   * removed documents hold over a quarter of the store. Slow readers could keep them for days.
   */
  public void revokeLingering() {
    for (Document document : awaitingPins) {
      if (document.lingering && retiredBytes > capacity() / 4) {
        UnsafeApi.putIntOpaque(null, document.address + Prepared.REVOKED, 1);
      }
      document.lingering = true;
    }
  }

  /** Returns all of the memory, for a device to read from. */
  public Region memory() {
    return memory;
  }

  /** Returns the bytes that documents can occupy. */
  public long capacity() {
    return arena.capacity();
  }

  public long freeBytes() {
    return arena.freeBytes();
  }

  /** Returns the footprint of the documents that are removed but not yet reclaimed. */
  public long retiredBytes() {
    return retiredBytes;
  }

  /** Frees all memory. The workers must have stopped. */
  @Override
  public void close() {
    memory.close();
  }

  private int freeUnlessPinned(Document document) {
    if (document.isPinned()) {
      awaitingPins.add(document);
      return 0;
    }
    free(document);
    return 1;
  }

  private void free(Document document) {
    retiredBytes -= document.heldBytes();
    arena.free(document.address, document.size());
    document.body().release();
  }

  private static char statusOf(byte[] head) {
    int at = "HTTP/1.1 ".length();
    return (char) ((head[at] - '0') * 100 + (head[at + 1] - '0') * 10 + (head[at + 2] - '0'));
  }
}
