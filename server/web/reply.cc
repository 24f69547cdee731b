#include "server/web/reply.h"

#include <algorithm>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/recipe/sha256.h"
#include "server/http/body.h"
#include "server/http/gzip.h"

namespace terrace::server {
namespace {

using std::chrono::milliseconds;

// A smaller body gains nothing, and a larger one would be in memory twice for a long time.
constexpr size_t kLeastGzipBytes = 512;
constexpr size_t kMostGzipBytes = size_t{16} << 20;

int HttpStatus(const absl::Status& status) {
  if (absl::IsInvalidArgument(status) || absl::IsOutOfRange(status)) return 400;
  if (absl::IsUnauthenticated(status)) return 401;
  if (absl::IsFailedPrecondition(status)) return 422;
  if (absl::IsResourceExhausted(status)) return 429;
  return absl::IsUnavailable(status) ? 503 : 500;
}

std::shared_ptr<void> CountWhileHeld(std::atomic<int>& count) {
  ++count;
  return {&count, [](std::atomic<int>* held) { --*held; }};
}

std::string LengthPrefix(size_t length) {
  std::string bytes;
  for (; length >= 0x80; length >>= 7) bytes += static_cast<char>(length | 0x80);
  return bytes + static_cast<char>(length);
}

}  // namespace

const char* ContentType(std::string_view name) {
  static constexpr std::pair<std::string_view, const char*> kTypes[] = {
      {".html", "text/html; charset=utf-8"},
      {".css", "text/css"},
      {".js", "text/javascript"},
      {".svg", "image/svg+xml"},
      {".json", "application/json"},
      {".png", "image/png"},
      {".glb", "model/gltf-binary"}};
  for (const auto& [ending, type] : kTypes) {
    if (name.ends_with(ending)) return type;
  }
  return "application/octet-stream";
}

Reply::Reply(Engine& engine, bool on_web_port, const httplib::Request& request,
             httplib::Response& response)
    : engine_(engine),
      open_(CountWhileHeld(engine.web_requests)),
      caller_{.peer = Address{request.remote_addr, request.remote_port}.Text(),
              .authorization = request.get_header_value("Authorization"),
              .on_web_port = on_web_port},
      request_(request),
      response_(response) {
  const auto [first, end] = request.headers.equal_range("X-Forwarded-For");
  for (auto header = first; header != end; ++header) caller_.forwarded_for = header->second;
}

bool Reply::KeepFor(std::chrono::seconds lifetime, Method method) {
  if (!caller_.on_web_port || request_.method == "POST") return false;
  lifetime_ = lifetime;
  const auto digest = recipe::Sha256(absl::StrCat(TERRACE_VERSION, request_.target));
  tag_ = absl::StrCat(
      "\"", absl::BytesToHexString({reinterpret_cast<const char*>(digest.data()), 16}), "\"");
  if (request_.get_header_value("If-None-Match").find(tag_) == std::string::npos) return false;
  Call call(engine_, method, caller_, [] {});
  if (call.Ended()) {
    Refuse(call.Record().status, call.RetryAfter());
    return true;
  }
  call.End(absl::OkStatus());
  response_.status = 304;
  AddVary(response_, "Accept-Encoding");
  AddCacheHeaders();
  return true;
}

void Reply::AddCacheHeaders() {
  if (tag_.empty()) return;
  // Some shared caches ignore Vary, so only "private" keeps a guarded answer from other callers.
  const bool guarded = !engine_.options.tokens.empty() || !engine_.options.tls_client_ca.empty();
  response_.headers.erase("Cache-Control");
  response_.set_header(
      "Cache-Control",
      absl::StrCat(guarded ? "private" : "public", ", max-age=", lifetime_.count(), ", immutable"));
  if (guarded) AddVary(response_, "Authorization");
  // It is weak, since it holds for both encodings, and a stream's summary has its timing.
  response_.set_header("ETag", absl::StrCat("W/", tag_));
}

bool Reply::StartGzip() {
  if (!caller_.on_web_port) return false;
  AddVary(response_, "Accept-Encoding");
  if (request_.has_header("Range") || !AcceptsGzip(request_.get_header_value("Accept-Encoding")))
    return false;
  response_.set_header("Content-Encoding", "gzip");
  return true;
}

void Reply::Refuse(const absl::Status& status, std::optional<milliseconds> retry) {
  Answer(response_, HttpStatus(status), std::string(status.message()));
  if (response_.status == 401) response_.set_header("WWW-Authenticate", "Bearer");
  if (retry) {
    const auto seconds = std::chrono::ceil<std::chrono::seconds>(std::max(*retry, milliseconds(1)));
    response_.set_header("Retry-After", std::to_string(seconds.count()));
  }
}

void Reply::Send(const char* type, std::string_view bytes,
                 const std::shared_ptr<const void>& owner) {
  const bool gains = bytes.size() >= kLeastGzipBytes && bytes.size() <= kMostGzipBytes &&
                     std::string_view(type) != ContentType(".png");
  struct Body {
    std::shared_ptr<const void> owner;
    std::shared_ptr<void> open;
    std::string packed;
  };
  const auto body = std::make_shared<Body>(Body{owner, open_});
  if (gains && StartGzip()) bytes = body->packed = Gzip().Add(bytes, /*last=*/true);
  SendBody(request_, response_, type, bytes, body);
  if (response_.status < 300) AddCacheHeaders();
}

void Reply::Send(const char* type, absl::StatusOr<std::string> bytes) {
  if (!bytes.ok()) return Refuse(bytes.status());
  const auto owned = std::make_shared<const std::string>(*std::move(bytes));
  Send(type, *owned, owned);
}

void Reply::Stream(const std::shared_ptr<MapReader>& reader) {
  const Message first = reader->Next();
  if (!first) return Refuse(reader->Status(), reader->RetryAfter());
  response_.status = 200;
  AddCacheHeaders();
  const std::shared_ptr<Gzip> gzip = StartGzip() ? std::make_shared<Gzip>() : nullptr;
  response_.set_chunked_content_provider(
      ContentType(""), [reader, first, gzip, open = open_](size_t offset, httplib::DataSink& sink) {
        const auto write = [&sink](const std::string& bytes) {
          return sink.write(bytes.data(), bytes.size());
        };
        if (const Message message = offset == 0 ? first : reader->Next()) {
          const std::string prefix = LengthPrefix(message->size());
          return gzip ? write(gzip->Add(prefix + *message, /*last=*/false))
                      : write(prefix) && write(*message);
        }
        // A failure drops the connection, which neither the caller nor a cache can take for the
        // end.
        if (!reader->Status().ok() || (gzip && !write(gzip->Add("", /*last=*/true)))) return false;
        sink.done();
        return true;
      });
}

}  // namespace terrace::server
