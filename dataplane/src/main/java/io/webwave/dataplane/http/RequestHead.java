package io.webwave.dataplane.http;

import io.webwave.dataplane.memory.Load;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * A flyweight over the head of a request. Workers and control read requests with this one class, so
 * they cannot disagree about a request's host, target or end.
 *
 * <p>Accessors hold after {@link #parse} has returned {@link Parse#COMPLETE}, for as long as the
 * bytes stay in place. Positions are indexes into {@link #buffer}.
 */
public final class RequestHead extends FieldSection {
  /** How much of {@code Referer} and of {@code User-Agent} is kept for the journal. */
  public static final int MAX_LOGGED_LENGTH = 255;

  private static final Literal GET = Literal.of("GET ");
  private static final Literal GET_PATH = Literal.of("GET /");
  private static final Literal HEAD = Literal.of("HEAD ");
  private static final Literal VERSION = Literal.of(" HTTP/1.");
  private static final byte[] CLOSE = Ascii.bytes("close");
  private static final byte[] KEEP_ALIVE = Ascii.bytes("keep-alive");
  private static final Literal DEFAULT_PORT = Literal.of(":80");
  private static final int MAX_HOST_LENGTH = 261;
  private static final int ABSENT = -1;

  private DirectBuffer buffer = new UnsafeBuffer();
  private int start;
  private int targetStart;
  private int pathEnd;
  private int targetEnd;
  private int hostStart;
  private int hostEnd;
  private int encodingStart;
  private int encodingEnd;
  private int loopStart;
  private int loopEnd;
  private int refererStart;
  private int refererLength;
  private int agentStart;
  private int agentLength;
  private boolean get;
  private boolean head;
  private boolean http11;
  private boolean close;
  private boolean keepAlive;
  private boolean upgrade;
  private boolean special;
  private boolean credentials;
  private boolean oddName;

  /** Reads the head that starts at {@code offset}. The bytes end before {@code limit}. */
  public Parse parse(DirectBuffer bytes, int offset, int limit) {
    buffer = bytes;
    start = offset;
    hostStart = hostEnd = encodingStart = encodingEnd = loopStart = loopEnd = ABSENT;
    refererStart = refererLength = agentStart = agentLength = 0;
    close = keepAlive = upgrade = special = credentials = oddName = false;
    Parse result = parseHead(Math.min(limit, offset + MAX_HEAD_LENGTH));
    if (result == Parse.INCOMPLETE && limit - offset >= MAX_HEAD_LENGTH) {
      return Parse.TOO_LARGE;
    }
    // RFC 9112 §6.1: HTTP/1.0 has no transfer codings, so the framing is faulty.
    return result == Parse.COMPLETE && isChunked() && !http11 ? Parse.MALFORMED : result;
  }

  /**
   * Like {@link #parse}, for a head whose first {@code seen} bytes were found incomplete before. It
   * reads them again only when a line has ended since, so a head sent byte by byte stays cheap.
   */
  public Parse parseMore(DirectBuffer bytes, int offset, int limit, int seen) {
    boolean worthReading = seen == 0 || limit - offset >= MAX_HEAD_LENGTH;
    for (int at = offset + seen; at < limit && !worthReading; at++) {
      worthReading = Load.byteAt(bytes, at) == Ascii.LF;
    }
    return worthReading ? parse(bytes, offset, limit) : Parse.INCOMPLETE;
  }

  /**
   * Reads no further than the target, and returns whether this is a GET whose target could name a
   * document. Only the buffer and the target's positions hold after it.
   */
  public boolean parseTargetOfGet(DirectBuffer bytes, int offset, int limit) {
    if (!GET_PATH.isAt(bytes, offset, limit)) {
      return false;
    }
    buffer = bytes;
    oddName = false;
    parseTarget(offset + GET.length(), limit);
    return !oddName;
  }

  /** Returns whether the bytes are all of a target that {@link #parseTargetOfGet} accepts. */
  public static boolean isTargetOfDocument(DirectBuffer bytes, int start, int end) {
    int at = Scan.pathOrQuery(bytes, start, end);
    while (at < end && Load.byteAt(bytes, at) == '?') {
      at = Scan.pathOrQuery(bytes, at + 1, end);
    }
    return at == end && start < end && Load.byteAt(bytes, start) == '/';
  }

  private Parse parseHead(int limit) {
    long first = Scan.word(buffer, start, limit);
    get = GET.begins(first);
    head = HEAD.begins(first);
    int at = start + GET.length() - 1;
    if (!get) {
      at = Scan.token(buffer, start, limit);
      if (at == limit) {
        return Parse.INCOMPLETE;
      }
      if (at == start || Load.byteAt(buffer, at) != ' ') {
        return Parse.MALFORMED;
      }
    }
    at = parseTarget(at + 1, limit);
    if (!VERSION.isAt(buffer, at, limit)) {
      return fault(VERSION, buffer, at, limit);
    }
    at += VERSION.length();

    if (at == limit) {
      return Parse.INCOMPLETE;
    }
    byte minor = Load.byteAt(buffer, at++);
    if (!Ascii.isDigit(minor) || targetEnd == targetStart) {
      return Parse.MALFORMED;
    }
    http11 = minor != '0';
    Parse line = lineEnd(buffer, at, limit);
    return line == Parse.COMPLETE ? parseFields(buffer, at + 2, limit) : line;
  }

  private int parseTarget(int from, int limit) {
    targetStart = from;
    pathEnd = ABSENT;
    int at = Scan.pathOrQuery(buffer, from, limit);
    while (at < limit && Ascii.isVisible(Load.byteAt(buffer, at))) {
      if (Load.byteAt(buffer, at) == '#') {
        oddName = true;
      } else if (pathEnd == ABSENT) {
        pathEnd = at;
      }
      at = Scan.pathOrQuery(buffer, at + 1, limit);
    }

    targetEnd = at;
    if (pathEnd == ABSENT) {
      pathEnd = at;
    }
    return at;
  }

  @Override
  boolean onField(FieldName name, DirectBuffer bytes, int valueStart, int valueEnd) {
    switch (name) {
      case HOST -> {
        return noteHost(valueStart, valueEnd);
      }
      case CONNECTION -> noteConnectionOptions(valueStart, valueEnd);
      case ACCEPT_ENCODING -> {
        special |= encodingStart != ABSENT;
        encodingStart = valueStart;
        encodingEnd = valueEnd;
      }
      case CDN_LOOP -> {
        loopStart = loopStart == ABSENT ? valueStart : loopStart;
        loopEnd = valueEnd;
      }
      case REFERER -> {
        refererStart = valueStart;
        refererLength = Math.min(valueEnd - valueStart, MAX_LOGGED_LENGTH);
      }
      case USER_AGENT -> {
        agentStart = valueStart;
        agentLength = Math.min(valueEnd - valueStart, MAX_LOGGED_LENGTH);
      }
      case UPGRADE -> upgrade = special = true;
      case AUTHORIZATION, PROXY_AUTHORIZATION -> credentials = special = true;
      default -> special = true;
    }
    return true;
  }

  private boolean noteHost(int from, int to) {
    if (hostStart != ABSENT) {
      return false; // RFC 9112 §3.2
    }
    int port = to - DEFAULT_PORT.length();
    hostStart = from;
    hostEnd = port > from && DEFAULT_PORT.isAt(buffer, port, to) ? port : to;
    oddName |= to - from > MAX_HOST_LENGTH || (hostEnd != to && hostNameEnd() != hostEnd);
    oddName |= Scan.host(buffer, from, to) < to;
    return true;
  }

  private void noteConnectionOptions(int from, int to) {
    int at = from;
    while (at < to) {
      int option = at;
      at = Scan.token(buffer, at, to);
      if (Ascii.equalsIgnoreCase(buffer, option, at, CLOSE)) {
        close = true;
      } else if (Ascii.equalsIgnoreCase(buffer, option, at, KEEP_ALIVE)) {
        keepAlive = true;
      } else if (at > option) {
        special = true; // It names a field to drop, which could be one that selects a variant.
      }
      at++;
    }
  }

  public DirectBuffer buffer() {
    return buffer;
  }

  public int start() {
    return start;
  }

  public boolean isGet() {
    return get;
  }

  public boolean isHead() {
    return head;
  }

  public boolean isHttp11() {
    return http11;
  }

  public int targetStart() {
    return targetStart;
  }

  /** Returns where the query's question mark is, or else where the target ends. */
  public int pathEnd() {
    return pathEnd;
  }

  public int targetEnd() {
    return targetEnd;
  }

  public int hostStart() {
    return hostStart;
  }

  /** Returns where {@code Host} ends, leaving out the default port. */
  public int hostEnd() {
    return hostEnd;
  }

  /** Returns where {@code Host} ends, leaving out any port. */
  public int hostNameEnd() {
    int at = hostEnd;
    while (at > hostStart && Ascii.isDigit(Load.byteAt(buffer, at - 1))) {
      at--;
    }
    return at > hostStart && Load.byteAt(buffer, at - 1) == ':' ? at - 1 : hostEnd;
  }

  /**
   * Returns whether the request names its document in the one way that leaves no doubt: a path, and
   * a {@code Host} of ordinary characters or, in HTTP/1.0, none. Only such a request has a key.
   */
  public boolean namesDocument() {
    return !oddName && Load.byteAt(buffer, targetStart) == '/' && (hostEnd > hostStart || !http11);
  }

  public boolean hasBody() {
    return isChunked() || contentLength() > 0;
  }

  public boolean hasCredentials() {
    return credentials;
  }

  public boolean asksForUpgrade() {
    return upgrade;
  }

  /** Returns whether the client expects the connection to stay open (RFC 9112 §9.3). */
  public boolean isPersistent() {
    return !close && (http11 || keepAlive);
  }

  /**
   * Returns whether a fresh stored response answers this request as it stands: a GET or HEAD with
   * no body, condition, range, credentials or cache directive.
   */
  public boolean isPlain() {
    return (get || head) && !special && !hasBody();
  }

  public int acceptEncodingStart() {
    return encodingStart;
  }

  /** Returns the length of the value of {@code Accept-Encoding}, or -1 if there is none. */
  public int acceptEncodingLength() {
    return encodingStart == ABSENT ? ABSENT : encodingEnd - encodingStart;
  }

  public int refererStart() {
    return refererStart;
  }

  /** Returns the length to log of the last {@code Referer}, which is 0 if there is none. */
  public int refererLength() {
    return refererLength;
  }

  public int userAgentStart() {
    return agentStart;
  }

  /** Returns the length to log of the last {@code User-Agent}, which is 0 if there is none. */
  public int userAgentLength() {
    return agentLength;
  }

  /** Allocates, so it is not for workers. */
  public Provenance provenance() {
    return new Provenance(
        Ascii.text(buffer, refererStart, refererStart + refererLength),
        Ascii.text(buffer, agentStart, agentStart + agentLength));
  }

  /** Returns whether {@code CDN-Loop} (RFC 8586) holds {@code token}. */
  public boolean cameThrough(byte[] token) {
    for (int at = loopStart; at < loopEnd; at++) {
      if (Ascii.startsWith(buffer, at, loopEnd, token)) {
        return true;
      }
    }
    return false;
  }
}
