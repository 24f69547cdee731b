#include "server/http/gzip.h"

#include <array>
#include <new>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"

namespace terrace::server {

bool AcceptsGzip(const std::string& header) {
  for (const absl::string_view coding : absl::StrSplit(header, ',')) {
    const std::vector<std::string> words =
        absl::StrSplit(absl::AsciiStrToLower(coding), absl::ByAnyChar(" \t;="), absl::SkipEmpty());
    if (words.empty() || words[0] != "gzip") continue;
    double weight = 1;
    return words.size() < 3 || (absl::SimpleAtod(words[2], &weight) && weight > 0);
  }
  return false;
}

Gzip::Gzip() {
  constexpr int kWindowWithGzipHeader = MAX_WBITS + 16;
  constexpr int kMemoryLevel = 8;
  if (deflateInit2(&stream_, Z_BEST_SPEED, Z_DEFLATED, kWindowWithGzipHeader, kMemoryLevel,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
}

Gzip::~Gzip() { deflateEnd(&stream_); }

std::string Gzip::Add(std::string_view bytes, bool last) {
  stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream_.avail_in = bytes.size();
  std::string packed;
  std::array<char, 16384> piece;
  do {
    stream_.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream_.avail_out = piece.size();
    deflate(&stream_, last ? Z_FINISH : Z_SYNC_FLUSH);
    packed.append(piece.data(), piece.size() - stream_.avail_out);
  } while (stream_.avail_out == 0);
  return packed;
}

}  // namespace terrace::server
