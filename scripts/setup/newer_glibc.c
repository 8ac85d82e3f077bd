// What Debian 12's static LLVM and libstdc++ use of glibc that version 2.28 lacks.

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/random.h>

// Zero says that there may be threads, which is always safe.
char __libc_single_threaded = 0;

uint32_t arc4random(void) {
  uint32_t value;
  if (getentropy(&value, sizeof value) != 0) abort();  // As glibc's own does.
  return value;
}

// LLVM reads only the bytes in use, for statistics that we never print.
struct mallinfo2 mallinfo2(void) { return (struct mallinfo2){0}; }
