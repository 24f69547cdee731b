// Everything that Terrace asks of a compiler beyond standard C++20. GCC and Clang have it all.
#pragma once

#include <cstdint>

#define TERRACE_PRAGMA(text) _Pragma(#text)
// Unrolls the loop that follows `count` times.
#define TERRACE_UNROLL(count) TERRACE_PRAGMA(GCC unroll count)
#define TERRACE_NOINLINE [[gnu::noinline]]

namespace terrace {

__extension__ using Int128 = __int128;

// Starts loading the cache line at `address`, which need not be valid.
inline void Prefetch(const void* address) { __builtin_prefetch(address); }

}  // namespace terrace
