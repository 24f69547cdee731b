#include "server/viewer/viewer.h"

#include <httplib.h>

#include <atomic>
#include <chrono>
#include <memory>
#include <optional>

#include "core/recipe/schema.h"
#include "server/engine/map_reader.h"
#include "server/http/body.h"
#include "server/viewer/api.h"
#include "server/viewer/catalog.h"
#include "server/viewer/page_files.h"

namespace terrace::server {
namespace {

using httplib::Request;
using httplib::Response;
using std::chrono::milliseconds;

// Files being made or sent at once, and likewise pictures being read. Each is in memory as a whole.
constexpr int kMaxOpenFiles = 2;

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

int HttpStatus(const absl::Status& status) {
  if (absl::IsInvalidArgument(status) || absl::IsOutOfRange(status)) return 400;
  if (absl::IsUnauthenticated(status)) return 401;
  if (absl::IsFailedPrecondition(status)) return 422;
  if (absl::IsResourceExhausted(status)) return 429;
  return absl::IsUnavailable(status) ? 503 : 500;
}

void Refuse(Response& response, const absl::Status& status, std::optional<milliseconds> retry) {
  Answer(response, HttpStatus(status), std::string(status.message()));
  if (response.status == 401) response.set_header("WWW-Authenticate", "Bearer");
  if (retry) {
    const auto seconds = std::chrono::ceil<std::chrono::seconds>(std::max(*retry, milliseconds(1)));
    response.set_header("Retry-After", std::to_string(seconds.count()));
  }
}

Caller CallerOf(const Request& request) {
  Caller caller{request.remote_addr + ":" + std::to_string(request.remote_port),
                request.get_header_value("Authorization")};
  const auto [first, end] = request.headers.equal_range("X-Forwarded-For");
  for (auto header = first; header != end; ++header) caller.forwarded_for = header->second;
  return caller;
}

void EndWithJson(Call& call, absl::StatusOr<std::string> json, const Request& request,
                 Response& response) {
  call.End(json.status());
  if (!json.ok()) return Refuse(response, json.status(), std::nullopt);
  const auto bytes = std::make_shared<const std::string>(*std::move(json));
  SendBody(request, response, ContentType(".json"), *bytes, bytes);
}

// Answers with JSON that needs no map, after the checks of ListPresets.
void SendJson(Engine& engine, const Request& request, Response& response,
              const std::function<absl::StatusOr<std::string>()>& make) {
  Call call(engine, Method::kListPresets, CallerOf(request), [] {});
  if (call.Ended()) return Refuse(response, call.Record().status, call.RetryAfter());
  EndWithJson(call, make(), request, response);
}

// Protobuf's delimited form: the length as a varint, and then the message.
bool WriteDelimited(const std::string& message, httplib::DataSink& sink) {
  std::string length;
  size_t rest = message.size();
  for (; rest >= 0x80; rest >>= 7) length += static_cast<char>(rest | 0x80);
  length += static_cast<char>(rest);
  return sink.write(length.data(), length.size()) && sink.write(message.data(), message.size());
}

void SendStream(Engine& engine, const Request& request, const WebRequest& web, Response& response) {
  const auto reader =
      std::make_shared<MapReader>(engine, CallerOf(request), [&] { return StreamRequest(web); });
  const Message header = reader->Next();
  if (!header) return Refuse(response, reader->Status(), reader->RetryAfter());
  response.status = 200;
  response.set_chunked_content_provider(
      "application/octet-stream", [reader, header](size_t offset, httplib::DataSink& sink) {
        if (const Message message = offset == 0 ? header : reader->Next())
          return WriteDelimited(*message, sink);
        // A failure drops the connection, which the caller cannot take for the end.
        if (reader->Status().ok()) sink.done();
        return reader->Status().ok();
      });
}

// A file's bytes, and its place among the open files.
struct OpenFile {
  explicit OpenFile(std::shared_ptr<std::atomic<int>> open_files)
      : count(std::move(open_files)), admitted(++*count <= kMaxOpenFiles) {}
  ~OpenFile() { --*count; }

  const std::shared_ptr<std::atomic<int>> count;
  const bool admitted;
  std::string bytes;
};

void SendFile(Engine& engine, const std::shared_ptr<std::atomic<int>>& open_files,
              const Request& request, const WebRequest& web, Response& response) {
  const absl::StatusOr<ExportFormat> format = FormatForPath(request.path);
  if (!format.ok()) return Refuse(response, format.status(), std::nullopt);
  std::shared_ptr<OpenFile> file;
  MapReader reader(engine, CallerOf(request), [&]() -> absl::StatusOr<std::string> {
    file = std::make_shared<OpenFile>(open_files);
    if (file->admitted) return FileRequest(web);
    return absl::ResourceExhaustedError("the server is writing other files; try again shortly");
  });
  absl::StatusOr<std::string> bytes = ReadFile(engine, CallerOf(request), web, reader, *format);
  if (!bytes.ok()) {
    return Refuse(response, bytes.status(),
                  file && !file->admitted ? milliseconds(1000) : reader.RetryAfter());
  }
  file->bytes = *std::move(bytes);
  SendBody(request, response, ContentType(request.path), file->bytes, file);
}

// The token and the limits are checked first, so a refused picture takes no memory.
void SendHeightImage(Engine& engine, const std::shared_ptr<std::atomic<int>>& open_pictures,
                     const Request& request, const httplib::ContentReader& read,
                     Response& response) {
  Call call(engine, Method::kListPresets, CallerOf(request), [] {});
  std::optional<OpenFile> picture;
  std::optional<milliseconds> retry = call.RetryAfter();
  if (!call.Ended() && !picture.emplace(open_pictures).admitted) {
    picture.reset();
    call.End(
        absl::ResourceExhaustedError("the server is reading other pictures; try again shortly"));
    retry = milliseconds(1000);
  }
  if (call.Ended()) {
    DropBody(request, read);
    return Refuse(response, call.Record().status, retry);
  }
  const std::optional<std::string> body =
      ReadBody(request, read, kMaxPictureBytes, "a PNG or .r16 file", response);
  if (!body) return call.End(absl::InvalidArgumentError("the picture is too long or cut off"));
  EndWithJson(call, HeightImageJson({request.target, *body}), request, response);
}

// For GET, and for POST with a recipe file as the body.
void AddRecipeRoute(
    httplib::Server& server, const std::string& pattern,
    const std::function<void(const Request&, const WebRequest&, Response&)>& handle) {
  server.Get(pattern, [handle](const Request& request, Response& response) {
    handle(request, {request.target, ""}, response);
  });
  // Reading the body here keeps httplib from parsing it as the form that `curl -d` says it is.
  server.Post(pattern, [handle](const Request& request, Response& response,
                                const httplib::ContentReader& read) {
    const std::optional<std::string> body =
        ReadBody(request, read, kMaxRequestBytes, "a recipe file", response);
    if (body) handle(request, {request.target, *body}, response);
  });
}

// For what is the same for everyone, and so needs no token.
void AddConstant(httplib::Server& server, const std::string& path, std::string_view name,
                 std::string_view bytes) {
  server.Get(path, [name, bytes](const Request& request, Response& response) {
    SendBody(request, response, ContentType(name), bytes);
  });
}

}  // namespace

absl::Status AddViewerRoutes(httplib::Server& server, Engine& engine) {
  if (PageFiles().empty()) {
    return absl::InvalidArgumentError(
        "--viewer needs a page that this build lacks; install Node.js and npm, then run "
        "`cmake -B build -DTERRACE_VIEWER=ON && cmake --build build`");
  }
  server.set_default_headers(
      {{"Content-Security-Policy", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cache-Control", "no-store"}});
  for (const auto& [name, bytes] : PageFiles()) {
    AddConstant(server, name == "index.html" ? "/" : std::string("/").append(name), name, bytes);
  }
  AddConstant(server, "/v1/schema", ".json", RecipeSchema());
  AddConstant(server, "/v1/models", ".json", ModelsJson());

  server.Get("/v1/presets", [&engine](const Request& request, Response& response) {
    SendJson(engine, request, response, PresetsJson);
  });
  AddRecipeRoute(server, "/v1/recipe", [&engine](auto& request, auto& web, auto& response) {
    SendJson(engine, request, response, [&web] { return RecipeJson(web); });
  });
  AddRecipeRoute(server, "/v1/reach", [&engine](auto& request, auto& web, auto& response) {
    SendJson(engine, request, response, [&web] { return ReachJson(web); });
  });
  AddRecipeRoute(server, "/v1/map", [&engine](auto& request, auto& web, auto& response) {
    SendStream(engine, request, web, response);
  });
  AddRecipeRoute(server, R"(/v1/map\.(glb|json|png|minimap\.png|height\.png))",
                 [&engine, open_files = std::make_shared<std::atomic<int>>()](
                     auto& request, auto& web, auto& response) {
                   SendFile(engine, open_files, request, web, response);
                 });
  server.Post("/v1/height-image",
              [&engine, open_pictures = std::make_shared<std::atomic<int>>()](
                  const Request& request, Response& response, const httplib::ContentReader& read) {
                SendHeightImage(engine, open_pictures, request, read, response);
              });
  return absl::OkStatus();
}

}  // namespace terrace::server
