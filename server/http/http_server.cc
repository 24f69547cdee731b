#include "server/http/http_server.h"

#include <httplib.h>

#include <cerrno>
#include <future>
#include <map>
#include <system_error>
#include <type_traits>

#include "server/engine/call.h"
#include "server/engine/map_reader.h"
#include "server/http/body.h"
#include "server/http/cors.h"
#include "server/web/routes.h"

namespace terrace::server {
namespace {

using httplib::Request;
using httplib::Response;
using namespace std::chrono_literals;

// Each open connection takes a thread.
constexpr int kMonitoringThreads = 16;
constexpr int kWebThreads = 256;
// A game fetches a few hundred chunks as it starts, and httplib would reconnect after five.
constexpr size_t kWebRequestsPerConnection = 1000;

bool UsesTls(const Options& options, bool web) {
  return (web || options.viewer) && !options.tls_cert.empty();
}

bool ConfigureTls(const Options& options, SSL_CTX* tls) {
  SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION);
  if (!options.tls_client_ca.empty()) {
    // A bad certificate fails the handshake. Having none fails later, since probes have none.
    SSL_CTX_set_verify(tls, SSL_VERIFY_PEER, nullptr);
    const unsigned char name[] = "terraced";
    SSL_CTX_set_session_id_context(tls, name, sizeof name);
    if (SSL_CTX_load_verify_file(tls, options.tls_client_ca.c_str()) != 1) return false;
  }
  return SSL_CTX_use_certificate_chain_file(tls, options.tls_cert.c_str()) == 1 &&
         SSL_CTX_use_PrivateKey_file(tls, options.tls_key.c_str(), SSL_FILETYPE_PEM) == 1;
}

// From 0.31 on, httplib hands out OpenSSL's objects as void pointers.
constexpr bool kOpaqueTls = std::is_same_v<decltype(Request::ssl), const void*>;

[[maybe_unused]] SSL_CTX* ToContext(SSL_CTX& tls) { return &tls; }
[[maybe_unused]] SSL_CTX* ToContext(void* tls) { return static_cast<SSL_CTX*>(tls); }

std::unique_ptr<httplib::Server> MakeServer(const Options& options, bool web) {
  if (!UsesTls(options, web)) return std::make_unique<httplib::Server>();
  using Context = std::conditional_t<kOpaqueTls, void*, SSL_CTX&>;
  return std::make_unique<httplib::SSLServer>(
      [&options](Context tls) { return ConfigureTls(options, ToContext(tls)); });
}

// Only a whole body is left to httplib, which compresses it.
void SendText(const Request& request, Response& response, const char* type, std::string text) {
  if (!request.has_header("Range")) return response.set_content(text, type);
  const auto bytes = std::make_shared<const std::string>(std::move(text));
  SendBody(request, response, type, *bytes, bytes);
}

void AddMonitoringRoutes(httplib::Server& server, const Engine& engine) {
  server.Get("/metrics", [&engine](const Request& request, Response& response) {
    SendText(request, response, "text/plain; version=0.0.4; charset=utf-8", engine.RenderMetrics());
  });
  server.Get("/healthz", [](const Request& request, Response& response) {
    SendText(request, response, "text/plain", "ok\n");
  });
  server.Get("/readyz", [&engine](const Request& request, Response& response) {
    engine.ready ? SendText(request, response, "text/plain", "ready\n")
                 : Answer(response, 503, "not ready");
  });
}

void RefuseLongBody(Response& response) {
  Answer(response, 413,
         "the body must have at most " + std::to_string(kMaxRequestBytes) + " bytes");
}

// httplib has one size limit for all routes, which must let a picture through, and it reads any
// body that no route streams into memory. So every POST is streamed, by its own route or else by
// this last one, and Screen bounds the other methods.
void AddFallbackRoute(httplib::Server& server) {
  server.Post(R"([\s\S]*)", [](const Request& request, Response& response,
                               const httplib::ContentReader& read) {
    const bool too_long = DropBody(request, read) > kMaxRequestBytes || response.status == 413;
    too_long ? RefuseLongBody(response) : Answer(response, 404, "no such route");
  });
}

// httplib turns some requests away by itself, with no words and before CORS is seen to.
void ExplainBareRefusals(httplib::Server& server, const Options& options) {
  const httplib::Server::Handler explain = [&options](const Request& request, Response& response) {
    if (response.has_header("Content-Type")) return;
    const std::map<int, const char*> causes = {
        {400, "the request is malformed; a \"?\" in a value must be %3F"},
        {404, "no such route"},
        {414, "the URL must have at most 8192 bytes; send the recipe and edits as a POST's body"},
        {416, "Range must be like bytes=0-499"}};
    if (const auto cause = causes.find(response.status); cause != causes.end()) {
      Answer(response, response.status, cause->second);
    }
    if (response.status != 404) AllowOrigin(options.allow_origin, request, response);
  };
  server.set_error_handler(explain);
}

bool HasLongBody(const Request& request) {
  uint64_t length = 0;
  return request.has_header("Content-Length") &&
         (!absl::SimpleAtoi(request.get_header_value("Content-Length"), &length) ||
          length > kMaxRequestBytes);
}

// Turns away what no route should see. Returns whether it did.
bool Screen(const Options& options, const Request& request, Response& response) {
  const bool monitoring =
      request.path == "/metrics" || request.path == "/healthz" || request.path == "/readyz";
  const bool has_body = (request.method != "GET" && request.method != "HEAD") ||
                        request.has_header("Transfer-Encoding");
  if (!monitoring && request.ssl != nullptr && !options.tls_client_ca.empty() &&
      SSL_get0_peer_certificate(static_cast<const SSL*>(request.ssl)) == nullptr) {
    Answer(response, 403, "this server needs a client certificate");
  } else if (has_body &&
             (!request.has_header("Content-Length") || request.has_header("Transfer-Encoding") ||
              request.has_header("Content-Encoding"))) {
    // httplib applies its size limit only to a body of that kind.
    Answer(response, 411, "a body needs a Content-Length, and no encoding");
  } else if (request.method != "POST" && HasLongBody(request)) {
    RefuseLongBody(response);
  } else {
    return false;
  }
  return true;
}

bool AnnouncesBody(const Request& request) {
  return request.has_header("Transfer-Encoding") ||
         request.get_header_value("Content-Length").find_first_not_of('0') != std::string::npos;
}

}  // namespace

struct HttpServer::State {
  std::unique_ptr<httplib::Server> server;
  int socket = -1;
  int port = 0;
  std::future<void> serving;
};

HttpServer::HttpServer() : state_(std::make_unique<State>()) {}

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(Engine& engine, Role role) {
  const bool web = role == Role::kWeb;
  const bool serves_maps = web || engine.options.viewer;
  const Options& options = engine.options;
  std::unique_ptr<HttpServer> self(new HttpServer);
  State& state = *self->state_;
  state.server = MakeServer(options, web);
  httplib::Server& server = *state.server;
  if (!server.is_valid()) return absl::InvalidArgumentError("the TLS files do not work for HTTPS");

  const int threads =
      web ? kWebThreads : kMonitoringThreads + (options.viewer ? MapReader::kMaxOpen : 0);
  server.new_task_queue = [threads] { return new httplib::ThreadPool(threads); };
  server.set_tcp_nodelay(true);
  server.set_keep_alive_timeout(1);
  if (web) server.set_keep_alive_max_count(kWebRequestsPerConnection);
  server.set_payload_max_length(serves_maps ? kMaxPictureBytes : kMaxRequestBytes);
  server.set_write_timeout(std::chrono::duration<double>(options.stall_seconds));
  // The default sets SO_REUSEPORT, with which a second server would silently share the port.
  server.set_socket_options([&state](int socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    state.socket = socket;
  });
  server.set_pre_routing_handler(
      [&options, serves_maps](const Request& request, Response& response) {
        HideRangesFromHttplib(request);
        const bool preflight = serves_maps && HandleCors(options.allow_origin, request, response);
        const bool refused = !preflight && Screen(options, request, response);
        // Only the route of a POST reads a body. Any other would pass for the next request, and a
        // proxy that shares the connection would hand that one's answer to another caller.
        if (refused || (request.method != "POST" && AnnouncesBody(request))) {
          response.set_header("Connection", "close");
        }
        const bool answered = preflight || refused;
        return answered ? httplib::Server::HandlerResponse::Handled
                        : httplib::Server::HandlerResponse::Unhandled;
      });
  if (!web) AddMonitoringRoutes(server, engine);
  if (serves_maps) AddWebRoutes(server, engine, web);
  if (options.viewer) {
    if (absl::Status status = AddPageRoutes(server, engine, web); !status.ok()) return status;
  }
  AddFallbackRoute(server);
  if (serves_maps) ExplainBareRefusals(server, options);

  const Address& address = web ? *options.web : options.http;
  errno = EADDRNOTAVAIL;  // A name that does not resolve leaves it alone.
  state.port = address.port;
  if (address.port == 0 ? (state.port = server.bind_to_any_port(address.host)) < 0
                        : !server.bind_to_port(address.host, address.port)) {
    const std::string reason = std::generic_category().message(errno);
    return absl::UnavailableError("cannot listen on " + address.Text() + " (" + reason +
                                  "); choose another address with " + (web ? "--web" : "--http"));
  }
  listen(state.socket, SOMAXCONN);  // httplib leaves room for only five waiting connections.
  state.serving = std::async(std::launch::async, [&server] { server.listen_after_bind(); });
  // Until it runs, it would miss a stop.
  while (!server.is_running() && state.serving.wait_for(1ms) != std::future_status::ready) {
  }
  return self;
}

HttpServer::~HttpServer() { state_->server->stop(); }

int HttpServer::Port() const { return state_->port; }

absl::Status CheckHealth(const Options& options) {
  Address address = options.http;
  if (address.host == "0.0.0.0") address.host = "127.0.0.1";
  if (address.host == "::") address.host = "::1";
  const std::string url =
      (UsesTls(options, /*web=*/false) ? "https://" : "http://") + address.Text();
  httplib::Client client(url);
  // The certificate names the service, not this address, and nothing secret is exchanged.
  client.enable_server_certificate_verification(false);
  client.set_connection_timeout(2);
  client.set_read_timeout(2);
  const httplib::Result result = client.Get("/healthz");
  if (result && result->status == 200) return absl::OkStatus();
  return absl::UnavailableError(
      url + "/healthz " +
      (result ? "answered " + std::to_string(result->status) : "did not answer"));
}

}  // namespace terrace::server
