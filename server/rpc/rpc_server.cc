#include "server/rpc/rpc_server.h"

#include <grpc/grpc.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <future>
#include <vector>

#include "server/engine/call.h"
#include "server/rpc/library_logs.h"
#include "server/rpc/listener.h"
#include "server/rpc/loop.h"
#include "server/rpc/unstable_grpc.h"

namespace terrace::server {
namespace {

using namespace std::chrono_literals;

// After the last call, how long callers get to read what is on its way and hang up. An idle one may
// never do so.
constexpr auto kLinger = 1000ms;

std::shared_ptr<grpc::ServerCredentials> Credentials(const TlsFiles& tls) {
  if (tls.cert.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options(
      tls.client_ca.empty() ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                            : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = tls.client_ca;
  options.pem_key_cert_pairs.push_back({tls.key, tls.cert});
  return grpc::SslServerCredentials(options);
}

void Tune(grpc::ServerBuilder& builder) {
  // Callers may ping every 10 s. A caller that vanishes is noticed within 80 s.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 20000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, 10000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_WRITE_BUFFER_SIZE, kWriteBufferBytes);
  // Requests are small, so there is no need to probe for a larger window to receive them in.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  // Past our own limit, so that a request that is somewhat too large gets our message.
  builder.SetMaxReceiveMessageSize(2 * kMaxRequestBytes);
  LeaveRequestsCompressed(builder);
  // Reflection takes a thread per open stream.
  grpc::ResourceQuota quota;
  builder.SetResourceQuota(quota.SetMaxThreads(16));
}

}  // namespace

struct RpcServer::State {
  Engine* engine = nullptr;
  Services services;
  int port = 0;
  std::vector<std::unique_ptr<Loop>> loops;
  std::unique_ptr<grpc::Server> server;
  std::function<void(int connection)> hand_over;
  std::unique_ptr<Listener> listener;
};

RpcServer::RpcServer() : state_(std::make_unique<State>()) {}

absl::StatusOr<std::unique_ptr<RpcServer>> RpcServer::Start(Engine& engine, const TlsFiles& tls) {
  RouteLibraryLogs();
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();

  std::unique_ptr<RpcServer> self(new RpcServer);
  State& state = *self->state_;
  state.engine = &engine;
  auto listener = Listener::Open(engine.options.listen);
  if (!listener.ok()) return listener.status();
  state.listener = *std::move(listener);
  state.port = state.listener->Port();

  grpc::ServerBuilder builder;
  Tune(builder);
  state.hand_over = AddConnectionInlet(builder, Credentials(tls));
  builder.RegisterService(&state.services.terrain);
  builder.RegisterService(&state.services.health);
  builder.RegisterAsyncGenericService(&state.services.unknown);
  for (int i = 0; i < engine.options.network_threads; ++i) {
    state.loops.push_back(
        std::make_unique<Loop>(engine, state.services, builder.AddCompletionQueue()));
  }
  state.server = builder.BuildAndStart();
  if (!state.server) return absl::InternalError("gRPC did not start; the lines above say why");
  for (const auto& loop : state.loops) loop->Start();
  state.listener->Start(engine.options.max_connections, state.hand_over,
                        [&engine] { engine.metrics.CountRefusedConnection(); });
  return self;
}

RpcServer::~RpcServer() {
  state_->listener = nullptr;
  if (state_->server) state_->server->Shutdown(std::chrono::system_clock::now());
  state_->loops.clear();
}

int RpcServer::Port() const { return state_->port; }

void RpcServer::Drain(Clock::time_point deadline) {
  grpc::Server& server = *state_->server;
  Engine& engine = *state_->engine;
  state_->listener = nullptr;
  const auto closed = std::async(std::launch::async, [&server] { server.Shutdown(); });
  Clock::time_point last_busy = Clock::now();
  while (closed.wait_for(10ms) != std::future_status::ready) {
    if (engine.admission.Streams() > 0) last_busy = Clock::now();
    if (Clock::now() < std::min(deadline, last_busy + kLinger)) continue;
    engine.stopping = true;
    grpc_server_cancel_all_calls(server.c_server());
  }
}

}  // namespace terrace::server
