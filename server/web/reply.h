// Answers one HTTP request: with a refusal, with a whole body, or with a stream of messages.
//
// On the web port a body may be compressed, and caches may keep what a GET says of a map. That
// depends on nothing but the URL and the release, so its ETag is known before any work is done.
#pragma once

#include <httplib.h>

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "server/engine/map_reader.h"

namespace terrace::server {

// By the ending of a file's name.
const char* ContentType(std::string_view name);

class Reply {
 public:
  Reply(Engine& engine, bool on_web_port, const httplib::Request& request,
        httplib::Response& response);

  Engine& engine() const { return engine_; }
  const Caller& caller() const { return caller_; }
  const std::string& path() const { return request_.path; }

  // Lets caches keep a success for this long. Returns true if the request has been answered, since
  // the caller has that already. It then counts as a call of `method`, and needs the same token.
  bool KeepFor(std::chrono::seconds lifetime, Method method);

  void Refuse(const absl::Status& status, std::optional<std::chrono::milliseconds> retry = {});
  // `owner` is held until the bytes have left.
  void Send(const char* type, std::string_view bytes, const std::shared_ptr<const void>& owner);
  void Send(const char* type, absl::StatusOr<std::string> bytes);
  // Each message follows its length, as a varint. That is protobuf's delimited form.
  void Stream(const std::shared_ptr<MapReader>& reader);

 private:
  void AddCacheHeaders();
  // Chooses the encoding, and says which.
  bool StartGzip();

  Engine& engine_;
  // A drain waits for the request while this, or the body that is being sent, holds it.
  const std::shared_ptr<void> open_;
  Caller caller_;
  const httplib::Request& request_;
  httplib::Response& response_;
  std::chrono::seconds lifetime_{0};
  std::string tag_;  // Empty if caches may keep nothing.
};

}  // namespace terrace::server
