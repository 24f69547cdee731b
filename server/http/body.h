// Reads requests' bodies and sends responses' bodies, alike in every release of httplib.
#pragma once

#include <httplib.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/strings/numbers.h"

namespace terrace::server {

// Sends one line of text.
inline void Answer(httplib::Response& response, int status, const std::string& line) {
  response.status = status;
  response.set_content(line + "\n", "text/plain; charset=utf-8");
}

// Before 1.23, nginx heeds only the last of several Vary headers.
inline void AddVary(httplib::Response& response, const char* header) {
  const auto found = response.headers.find("Vary");
  if (found == response.headers.end()) return response.set_header("Vary", header);
  found->second.append(", ").append(header);
}

// Gives the body if it has at most `limit` bytes. Otherwise it answers, naming `what` the body must
// be. A longer body is still read, and dropped, since a client that is cut off while it sends does
// not get to see the answer.
inline std::optional<std::string> ReadBody(const httplib::Request& request,
                                           const httplib::ContentReader& read, size_t limit,
                                           const std::string& what, httplib::Response& response) {
  std::string body;
  size_t length = 0;
  const auto append = [&](const char* data, size_t size) {
    length += size;
    if (length <= limit) body.append(data, size);
    return true;
  };
  if (!request.is_multipart_form_data() && read(append) && length <= limit) return body;
  Answer(response, length > limit || response.status == 413 ? 413 : 400,
         "the body must be " + what + " of at most " + std::to_string(limit) + " bytes");
  response.set_header("Connection", "close");
  return std::nullopt;
}

// Reads a body that is of no use, for the same reason. Returns its length.
inline size_t DropBody(const httplib::Request& request, const httplib::ContentReader& read) {
  size_t length = 0;
  const auto count = [&length](const char*, size_t size) {
    length += size;
    return true;
  };
  if (!request.is_multipart_form_data()) read(count);
  return length;
}

// Call before routing, to leave ranges to SendBody. httplib 0.11 does not check them against the
// body's length, and applies them to refusals too. It has no setting for this, but the request that
// it hands out is not const.
inline void HideRangesFromHttplib(const httplib::Request& request) {
  const_cast<httplib::Request&>(request).ranges.clear();
}

// From `first` up to but not including `end`.
struct ByteRange {
  size_t first = 0;
  size_t end = 0;
};

// The part of a body of `size` bytes that the Range header asks for, which is empty if it starts
// past the end. RFC 9110 lets a server send the whole for several ranges, and demands it for an
// If-Range that does not match, as none does where there are no validators.
inline std::optional<ByteRange> RequestedRange(const httplib::Request& request, size_t size) {
  constexpr std::string_view kUnit = "bytes=";
  const std::string header = request.get_header_value("Range");
  const size_t dash = header.find('-');
  if (!header.starts_with(kUnit) || dash == std::string::npos || request.has_header("If-Range")) {
    return std::nullopt;
  }
  const std::string from = header.substr(kUnit.size(), dash - kUnit.size());
  const std::string to = header.substr(dash + 1);
  size_t first = 0;
  size_t last = size;
  if ((!from.empty() && !absl::SimpleAtoi(from, &first)) ||
      (!to.empty() && !absl::SimpleAtoi(to, &last))) {
    return std::nullopt;
  }
  if (from.empty()) return ByteRange{size - std::min(last, size), size};  // The final `last` bytes.
  return ByteRange{first, last < size ? last + 1 : size};
}

// Sends `bytes`, or the range of them that was asked for. `owner` is held until they have left.
// Unlike set_content, this neither copies them nor has httplib spend seconds on compressing them.
inline void SendBody(const httplib::Request& request, httplib::Response& response, const char* type,
                     std::string_view bytes, const std::shared_ptr<const void>& owner = nullptr) {
  response.status = 200;
  if (const std::optional<ByteRange> range = RequestedRange(request, bytes.size())) {
    const std::string size = std::to_string(bytes.size());
    if (range->first >= range->end) {
      response.set_header("Content-Range", "bytes */" + size);
      return Answer(response, 416, "the range holds none of the " + size + " bytes");
    }
    response.status = 206;
    response.set_header("Content-Range", "bytes " + std::to_string(range->first) + "-" +
                                             std::to_string(range->end - 1) + "/" + size);
    bytes = bytes.substr(range->first, range->end - range->first);
  }
  response.set_content_provider(
      bytes.size(), type, [bytes, owner](size_t offset, size_t length, httplib::DataSink& sink) {
        return sink.write(bytes.data() + offset, length);
      });
}

}  // namespace terrace::server
