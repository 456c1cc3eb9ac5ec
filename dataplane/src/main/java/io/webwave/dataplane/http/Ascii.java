package io.webwave.dataplane.http;

import io.webwave.dataplane.memory.Load;
import java.nio.charset.StandardCharsets;
import org.agrona.DirectBuffer;

/** The character classes of RFC 9110, and comparisons that need no {@code String}. */
public final class Ascii {
  static final byte CR = '\r';
  static final byte LF = '\n';

  static final boolean[] TOKEN = alphanumericAnd("!#$%&'*+-.^_`|~");
  static final boolean[] HOST = alphanumericAnd("-._~:[]");

  private Ascii() {}

  public static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.ISO_8859_1);
  }

  /** Returns the bytes as a string, one character each. Allocates, so it is not for workers. */
  public static String text(DirectBuffer buffer, int start, int end) {
    byte[] bytes = new byte[end - start];
    buffer.getBytes(start, bytes);
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }

  public static byte toLower(byte c) {
    return c >= 'A' && c <= 'Z' ? (byte) (c + ('a' - 'A')) : c;
  }

  static boolean isToken(byte c) {
    return TOKEN[c & 0xff];
  }

  public static boolean isDigit(byte c) {
    return c >= '0' && c <= '9';
  }

  static boolean isBlank(byte c) {
    return c == ' ' || c == '\t';
  }

  /** Returns whether {@code c} is printable, or beyond ASCII. */
  static boolean isVisible(byte c) {
    return (c & 0xff) > ' ' && c != 0x7f;
  }

  /** Returns whether the bytes from {@code at}, and before {@code end}, begin with {@code word}. */
  public static boolean startsWith(DirectBuffer buffer, int at, int end, byte[] word) {
    if (end - at < word.length) {
      return false;
    }
    for (int i = 0; i < word.length; i++) {
      if (Load.byteAt(buffer, at + i) != word[i]) {
        return false;
      }
    }
    return true;
  }

  static boolean equalsIgnoreCase(DirectBuffer buffer, int start, int end, byte[] lowerCase) {
    if (end - start != lowerCase.length) {
      return false;
    }
    for (int i = 0; i < lowerCase.length; i++) {
      if (toLower(Load.byteAt(buffer, start + i)) != lowerCase[i]) {
        return false;
      }
    }
    return true;
  }

  /** Returns the value of 1 to 18 decimal digits, or -1 for anything else. */
  static long decimal(DirectBuffer buffer, int start, int end) {
    if (end == start || end - start > 18) {
      return -1;
    }
    long value = 0;
    for (int at = start; at < end; at++) {
      byte c = Load.byteAt(buffer, at);
      if (!isDigit(c)) {
        return -1;
      }
      value = value * 10 + (c - '0');
    }
    return value;
  }

  private static boolean[] alphanumericAnd(String others) {
    boolean[] members = new boolean[256];
    for (char c = 0; c < 128; c++) {
      members[c] = Character.isLetterOrDigit(c) || others.indexOf(c) >= 0;
    }
    return members;
  }
}
