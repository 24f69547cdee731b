// All that the client library asks of Linux or glibc beyond POSIX. Elsewhere it does without.
#pragma once

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace terrace::client {

// Otherwise gRPC's read buffers go back to the kernel, and faulting them in again doubles the cost
// of receiving.
inline void KeepFreedMemory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

}  // namespace terrace::client
