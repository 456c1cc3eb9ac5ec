package io.webwave.benchmarks.load;

import jnr.ffi.LibraryLoader;
import jnr.ffi.annotations.IgnoreError;

/** The C library's calls. */
@IgnoreError
public interface Libc {
  Libc CALLS = LibraryLoader.create(Libc.class).load("c");

  int dup(int descriptor);

  int dup2(int from, int to);

  int close(int descriptor);

  /** It has vector instructions, which the JVM does not give to a loop over addresses. */
  int memcmp(long first, long second, long length);
}
