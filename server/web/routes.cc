#include "server/web/routes.h"

#include <httplib.h>

#include <atomic>
#include <chrono>
#include <memory>
#include <optional>

#include "absl/strings/str_cat.h"
#include "core/recipe/schema.h"
#include "server/http/body.h"
#include "server/viewer/page_files.h"
#include "server/web/answers.h"
#include "server/web/catalog.h"
#include "server/web/map_file.h"
#include "server/web/reply.h"
#include "server/web/requests.h"

namespace terrace::server {
namespace {

using httplib::Request;
using httplib::Response;
using Handle = std::function<void(const WebRequest&, Reply&)>;
using MakeBytes = absl::StatusOr<std::string> (*)(const WebRequest&);

// Files being made or sent at once, and likewise pictures being read. Each is in memory as a whole.
constexpr int kMaxOpenFiles = 2;
constexpr std::chrono::milliseconds kFileRetry(1000);

// A chunk never changes. A later release may add to a header or an answer, or improve a picture.
constexpr std::chrono::hours kChunkLifetime(365 * 24);
constexpr std::chrono::hours kAnswerLifetime(24);

// A route that makes one call, and sends one body.
struct CallRoute {
  const char* path;
  Method method;
  MakeBytes request;
  absl::StatusOr<std::string> (*answer)(const std::string&);
  const char* ending = ".json";
  std::chrono::hours lifetime = kAnswerLifetime;
};

constexpr CallRoute kCallRoutes[] = {
    {"/v1/header", Method::kGenerateMap, HeaderRequest, HeaderAnswer},
    {"/v1/chunk", Method::kGenerateMap, ChunkRequest, ChunkAnswer, "", kChunkLifetime},
    {"/v1/surface", Method::kQuerySurface, SurfaceRequest, SurfaceAnswer},
    {"/v1/places", Method::kQueryPlaces, PlacesQueryRequest, PlacesAnswer},
    {"/v1/features", Method::kQueryFeatures, FeaturesRequest, FeaturesAnswer}};

void SendAnswer(const CallRoute& route, const WebRequest& request, Reply& reply) {
  if (reply.KeepFor(route.lifetime, route.method)) return;
  MapReader reader(
      reply.engine(), reply.caller(), [&] { return route.request(request); }, route.method);
  std::string messages;
  while (const Message message = reader.Next()) messages += *message;
  if (!reader.Status().ok()) return reply.Refuse(reader.Status(), reader.RetryAfter());
  reply.Send(ContentType(route.ending), route.answer(messages));
}

void SendMapStream(const WebRequest& request, Reply& reply) {
  if (reply.KeepFor(kChunkLifetime, Method::kGenerateMap)) return;
  reply.Stream(std::make_shared<MapReader>(reply.engine(), reply.caller(),
                                           [&] { return StreamRequest(request); }));
}

// Answers with JSON that needs no chunk, after the checks of ListPresets.
void SendJson(MakeBytes make, const WebRequest& request, Reply& reply) {
  Call call(reply.engine(), Method::kListPresets, reply.caller(), [] {});
  if (call.Ended()) return reply.Refuse(call.Record().status, call.RetryAfter());
  absl::StatusOr<std::string> json = make(request);
  call.End(json.status());
  reply.Send(ContentType(".json"), std::move(json));
}

// A file's bytes, and its place among the open files.
struct OpenFile {
  explicit OpenFile(std::atomic<int>& open_files)
      : count(open_files), admitted(++count <= kMaxOpenFiles) {}
  ~OpenFile() { --count; }

  std::atomic<int>& count;
  const bool admitted;
  std::string bytes;
};

void SendFile(const WebRequest& request, Reply& reply) {
  const absl::StatusOr<ExportFormat> format = FormatForPath(reply.path());
  if (!format.ok()) return reply.Refuse(format.status());
  if (reply.KeepFor(kAnswerLifetime, Method::kGenerateMap)) return;
  std::shared_ptr<OpenFile> file;
  std::optional<std::chrono::milliseconds> retry;
  const auto admit = [&] {
    file = std::make_shared<OpenFile>(reply.engine().open_files);
    if (file->admitted) return absl::OkStatus();
    retry = kFileRetry;
    return absl::ResourceExhaustedError("the server is writing other files; try again shortly");
  };
  absl::StatusOr<std::string> bytes =
      MakeMapFile(reply.engine(), reply.caller(), request, *format, admit, retry);
  if (!bytes.ok()) return reply.Refuse(bytes.status(), retry);
  file->bytes = *std::move(bytes);
  reply.Send(ContentType(reply.path()), file->bytes, file);
}

// The token and the limits are checked first, so a refused picture takes no memory.
void SendHeightImage(const Request& request, const httplib::ContentReader& read, Response& response,
                     Reply& reply) {
  Call call(reply.engine(), Method::kListPresets, reply.caller(), [] {});
  std::optional<OpenFile> picture;
  std::optional<std::chrono::milliseconds> retry = call.RetryAfter();
  if (!call.Ended() && !picture.emplace(reply.engine().open_pictures).admitted) {
    picture.reset();
    call.End(
        absl::ResourceExhaustedError("the server is reading other pictures; try again shortly"));
    retry = kFileRetry;
  }
  if (call.Ended()) {
    DropBody(request, read);
    return reply.Refuse(call.Record().status, retry);
  }
  const std::optional<std::string> body =
      ReadBody(request, read, kMaxPictureBytes, "a PNG or .r16 file", response);
  if (!body) return call.End(absl::InvalidArgumentError("the picture is too long or cut off"));
  absl::StatusOr<std::string> json = HeightImageJson({request.target, *body});
  call.End(json.status());
  reply.Send(ContentType(".json"), std::move(json));
}

struct Router {
  void Get(const std::string& pattern, const Handle& handle) const {
    server.Get(pattern, [*this, handle](const Request& request, Response& response) {
      Reply reply(engine, on_web_port, request, response);
      handle({request.target, ""}, reply);
    });
  }

  // Reading the body here keeps httplib from parsing it as the form that `curl -d` says it is.
  void Post(const std::string& pattern, const char* what, const Handle& handle) const {
    server.Post(pattern, [*this, what, handle](const Request& request, Response& response,
                                               const httplib::ContentReader& read) {
      const std::optional<std::string> body =
          ReadBody(request, read, kMaxRequestBytes, what, response);
      Reply reply(engine, on_web_port, request, response);
      if (body) handle({request.target, *body}, reply);
    });
  }

  void GetAndPost(const std::string& pattern, const Handle& handle) const {
    Get(pattern, handle);
    Post(pattern, "a recipe file", handle);
  }

  // For what is the same for everyone, and so needs no token.
  void Constant(const std::string& path, std::string_view name, std::string_view bytes) const {
    Get(path, [name, bytes](const WebRequest&, Reply& reply) {
      reply.Send(ContentType(name), bytes, nullptr);
    });
  }

  httplib::Server& server;
  Engine& engine;
  bool on_web_port;
};

}  // namespace

void AddWebRoutes(httplib::Server& server, Engine& engine, bool on_web_port) {
  server.set_default_headers(
      {{"Content-Security-Policy", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cache-Control", "no-store"}});
  const Router router{server, engine, on_web_port};
  router.Constant("/v1/schema", ".json", RecipeSchema());
  router.Constant("/v1/models", ".json", ModelsJson());
  router.Get("/v1/presets",
             std::bind_front(SendJson, [](const WebRequest&) { return PresetsJson(); }));
  router.GetAndPost("/v1/recipe", std::bind_front(SendJson, RecipeJson));
  router.GetAndPost("/v1/reach", std::bind_front(SendJson, ReachJson));
  for (const CallRoute& route : kCallRoutes)
    router.GetAndPost(route.path, std::bind_front(SendAnswer, route));
  router.GetAndPost("/v1/map", SendMapStream);
  router.GetAndPost(R"(/v1/map\.(glb|json|r16|png|(minimap|height|splat)\.png))", SendFile);
  for (const Method method : {Method::kGenerateMap, Method::kQuerySurface, Method::kQueryPlaces,
                              Method::kQueryFeatures, Method::kListPresets}) {
    router.Post(
        std::string("/v1/rpc/") + kMethodNames[static_cast<size_t>(method)], "a request",
        [method](const WebRequest& request, Reply& reply) {
          reply.Stream(std::make_shared<MapReader>(
              reply.engine(), reply.caller(), [&] { return std::string(request.body); }, method));
        });
  }
  server.Post("/v1/height-image", [&engine, on_web_port](const Request& request, Response& response,
                                                         const httplib::ContentReader& read) {
    Reply reply(engine, on_web_port, request, response);
    SendHeightImage(request, read, response, reply);
  });
}

absl::Status AddPageRoutes(httplib::Server& server, Engine& engine, bool on_web_port) {
  if (PageFiles().empty()) {
    return absl::InvalidArgumentError(
        "--viewer needs a page that this build lacks; install Node.js and npm, then run "
        "`cmake -B build -DTERRACE_VIEWER=ON && cmake --build build`");
  }
  const Router router{server, engine, on_web_port};
  for (const auto& [name, bytes] : PageFiles()) {
    router.Constant(absl::StrCat("/", name == "index.html" ? "" : std::string(name)), name, bytes);
  }
  return absl::OkStatus();
}

}  // namespace terrace::server
