package io.webwave.benchmarks.load;

import io.webwave.control.lab.Lab;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The descriptor of DPDK's memory. A zero-copy memif port hands it to its server and then closes
 * it, though the next port needs it too.
 */
final class SharedMemory {
  private static final String DESCRIPTORS = "/proc/self/fd";

  /** More than this process has open at any time. */
  private static final int LOW_NUMBERS = 1000;

  private final Libc libc = Libc.CALLS;
  private final int descriptor;
  private final int spare;

  /**
   * Starts DPDK with the low numbers taken. Otherwise another thread would get the descriptor's
   * number while it is closed, and lose its own file when the descriptor is put back.
   */
  SharedMemory(Runnable startDpdk) {
    int[] low = IntStream.generate(() -> libc.dup(2)).limit(LOW_NUMBERS).toArray();
    startDpdk.run();
    IntStream.of(low).forEach(libc::close);
    descriptor =
        Stream.of(Objects.requireNonNull(new File(DESCRIPTORS).list()))
            .mapToInt(Integer::parseInt)
            .filter(SharedMemory::isTheMemory)
            .findFirst()
            .orElseThrow();
    spare = libc.dup(descriptor);
  }

  /** Opens one such port, waits until it is connected, and puts the descriptor back. */
  synchronized <T> T connect(Supplier<T> opening) {
    T port = opening.get();
    Lab.await("the server to accept a memif port", () -> !isTheMemory(descriptor));
    libc.dup2(spare, descriptor);
    return port;
  }

  private static boolean isTheMemory(int descriptor) {
    try {
      return Files.readSymbolicLink(Path.of(DESCRIPTORS, "" + descriptor))
          .toString()
          .startsWith("/memfd:nohuge");
    } catch (IOException closed) {
      return false;
    }
  }
}
