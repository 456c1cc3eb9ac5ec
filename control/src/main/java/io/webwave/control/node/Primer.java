package io.webwave.control.node;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Does ahead of time what the JVM would otherwise do on a worker's thread, in the midst of traffic.
 * It loads a class when that is first used, which reads a file and takes locks, and it makes all of
 * a class's string constants when one of its methods gets hot.
 */
final class Primer {
  /** Tags in a constant pool (JVMS §4.4). */
  private static final int CLASS = 7;

  private static final int STRING = 8;

  private static final int MAJOR_VERSION = 6;

  private final Set<String> seen = new HashSet<>();
  private final ArrayDeque<String> due = new ArrayDeque<>();

  /** The JVM forgets an interned string that nothing holds. */
  private final Set<String> strings = new HashSet<>();

  /**
   * Primes the roots, and all that they and the classes whose names have one of the prefixes refer
   * to.
   */
  Primer(List<String> prefixes, List<Class<?>> roots) {
    roots.forEach(root -> seen.add(root.getName()));
    roots.forEach(root -> prime(root, true));
    while (!due.isEmpty()) {
      String name = due.remove();
      prime(load(name), prefixes.stream().anyMatch(name::startsWith));
    }
  }

  private static Class<?> load(String name) {
    try {
      return Class.forName(name);
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("the installation lacks " + name, e);
    }
  }

  private void prime(Class<?> type, boolean followed) {
    if (type.getSuperclass() != null) {
      note(type.getSuperclass().getName());
    }
    ClassReader file = read(type);
    char[] scratch = new char[file.getMaxStringLength()];
    for (int item = 1; item < file.getItemCount(); item++) {
      int tag = file.getItem(item) == 0 ? 0 : file.readByte(file.getItem(item) - 1);
      if (tag == STRING) {
        strings.add(((String) file.readConst(item, scratch)).intern());
      } else if (tag == CLASS && followed) {
        Type named = (Type) file.readConst(item, scratch);
        if (named.getSort() == Type.OBJECT) {
          note(named.getClassName());
        }
      }
    }
  }

  private void note(String name) {
    if (seen.add(name)) {
      due.add(name);
    }
  }

  private static ClassReader read(Class<?> type) {
    try (InputStream file = type.getResourceAsStream("/" + Type.getInternalName(type) + ".class")) {
      byte[] bytes = requireNonNull(file, type.getName()).readAllBytes();
      // A later JDK's own classes would be refused, though their constants are laid out alike.
      ByteBuffer.wrap(bytes).putShort(MAJOR_VERSION, (short) Opcodes.V17);
      return new ClassReader(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
