// What the server asks of Linux and its C library beyond POSIX. A port starts here.
#pragma once

#include <cstdint>

namespace terrace::server {

// The processors in this process's affinity mask.
int AllowedProcessors();
int64_t PhysicalMemoryBytes();
// The resident memory of this process.
int64_t ResidentBytes();

// Keeps freed memory for reuse. Otherwise the memory of each chunk goes back to the kernel, and the
// next one faults it in again.
void KeepFreedMemory();
// Makes the calling thread one that interrupts no other when it wakes.
void RunThreadInBackground();

// Both give a non-blocking TCP socket that closes on exec, or -1 and set errno.
int OpenSocket(int family);
int AcceptConnection(int listening);

}  // namespace terrace::server
