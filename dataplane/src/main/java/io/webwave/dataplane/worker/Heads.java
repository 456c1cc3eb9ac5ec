package io.webwave.dataplane.worker;

import io.webwave.dataplane.http.Ascii;
import io.webwave.dataplane.http.FieldSection;
import io.webwave.dataplane.http.Parse;
import io.webwave.dataplane.http.RequestHead;
import io.webwave.dataplane.tcp.Lessor;
import io.webwave.dataplane.tcp.SendQueue;
import java.nio.ByteBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** The little HTTP that a worker writes by itself: the end of a stored head, and two refusals. */
final class Heads {
  /** What follows the age, if the connection stays open as HTTP/1.1 has it. */
  static final byte[] END = Ascii.bytes("\r\n\r\n");

  private static final byte[] CLOSE = Ascii.bytes("\r\nConnection: close\r\n\r\n");
  private static final byte[] KEEP_ALIVE = Ascii.bytes("\r\nConnection: keep-alive\r\n\r\n");

  private final UnsafeBuffer ending = direct(new byte[SendQueue.MAX_COPY]);
  private final UnsafeBuffer malformed;
  private final UnsafeBuffer tooLarge;

  Heads(String nodeName) {
    malformed =
        refusal(
            nodeName, "400 Bad Request", "The request is malformed, or its framing is ambiguous.");
    tooLarge =
        refusal(
            nodeName,
            "431 Request Header Fields Too Large",
            "The head of a request may have %d bytes and %d fields."
                .formatted(FieldSection.MAX_HEAD_LENGTH, FieldSection.MAX_FIELDS));
  }

  /** Returns what follows the age in a hit's head. */
  static byte[] afterAge(RequestHead request, boolean close) {
    return close ? CLOSE : request.isHttp11() ? END : KEEP_ALIVE;
  }

  /**
   * Queues what follows {@code "Age: "} in a hit's head. It differs between requests, so it is
   * copied.
   */
  void addEnding(SendQueue output, long ageSeconds, byte[] afterAge, long lease) {
    int digits = ending.putNaturalLongAscii(0, ageSeconds);
    ending.putBytes(digits, afterAge);
    output.addCopy(ending.addressOffset(), digits + afterAge.length, lease);
  }

  void addRefusal(SendQueue output, Parse fault) {
    UnsafeBuffer response = fault == Parse.TOO_LARGE ? tooLarge : malformed;
    output.add(response.addressOffset(), response.capacity(), Lessor.NO_LEASE);
  }

  private static UnsafeBuffer refusal(String nodeName, String status, String reason) {
    String response =
        """
        HTTP/1.1 %s\r
        Content-Type: text/plain\r
        Content-Length: %d\r
        Cache-Status: %s; detail=refused\r
        Connection: close\r
        \r
        %s
        """
            .formatted(status, reason.length() + 1, nodeName, reason);
    return direct(Ascii.bytes(response));
  }

  private static UnsafeBuffer direct(byte[] bytes) {
    return new UnsafeBuffer(ByteBuffer.allocateDirect(bytes.length).put(bytes));
  }
}
