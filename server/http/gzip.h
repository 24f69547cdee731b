// Compresses a body as it leaves. httplib's own compression knows only text, and takes long.
#pragma once

#include <zlib.h>

#include <string>
#include <string_view>

namespace terrace::server {

// Whether the value of an Accept-Encoding header allows gzip.
bool AcceptsGzip(const std::string& header);

class Gzip {
 public:
  Gzip();
  ~Gzip();
  Gzip(const Gzip&) = delete;
  Gzip& operator=(const Gzip&) = delete;

  // With what it gave before, the result lets a reader have all the bytes so far.
  std::string Add(std::string_view bytes, bool last);

 private:
  z_stream stream_{};
};

}  // namespace terrace::server
