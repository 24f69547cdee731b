#include "client/rpc/channel.h"

#include <grpc/support/time.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/synchronization/mutex.h"
#include "client/rpc/os.h"
#include "client/rpc/settings.h"

namespace terrace::client {
namespace {

constexpr int kConnectTimeoutMs = 5'000;
constexpr int kPingTimeoutMs = 10'000;

gpr_timespec ToGrpc(Clock::time_point time) {
  if (time == Clock::time_point::max()) return gpr_inf_future(GPR_CLOCK_MONOTONIC);
  const Clock::time_point now = Clock::now();
  // gRPC rounds up to a millisecond, which would make every poll take one.
  if (time <= now) return gpr_inf_past(GPR_CLOCK_MONOTONIC);
  const auto wait = std::chrono::duration_cast<std::chrono::microseconds>(time - now);
  return gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                      gpr_time_from_micros(wait.count(), GPR_TIMESPAN));
}

std::shared_ptr<grpc::Channel> Connect(const std::string& address,
                                       const ChannelSettings& settings) {
  grpc::ChannelArguments arguments;
  // A connection of its own, which inherits no other channel's wait to reconnect.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // Despite its name, this is how long an attempt to connect may take.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, kConnectTimeoutMs);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, static_cast<int>(settings.keepalive.count()));
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kPingTimeoutMs);
  // An explorer whose viewers stand still sends nothing, and must go on pinging.
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  if (IsLoopback(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  if (settings.small_window) arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  if (!settings.server_name.empty()) arguments.SetSslTargetNameOverride(settings.server_name);
  const auto credentials =
      settings.tls ? grpc::SslCredentials({settings.ca_pem, settings.key_pem, settings.cert_pem})
                   : grpc::InsecureChannelCredentials();
  return grpc::CreateCustomChannel("dns:///" + address, credentials, arguments);
}

}  // namespace

void PrepareProcess() {
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  // Every release of gRPC reads this, whereas their hooks for logs differ.
  setenv("GRPC_VERBOSITY", "NONE", /*overwrite=*/0);
  KeepFreedMemory();
}

struct Channel::State {
  grpc::GenericStub stub;
  std::string token;
};

Channel::Channel(const std::string& address, const ChannelSettings& settings)
    : state_(new State{grpc::GenericStub(Connect(address, settings)), settings.token}) {}

Channel::~Channel() = default;

struct Call::State {
  std::string method;
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream;

  // Each is true while its operation is in flight, and its address is that operation's tag.
  bool writing = false;
  bool reading = false;
  bool finishing = false;

  bool closed = false;  // Nothing more can be sent.
  bool ended = false;
  grpc::ByteBuffer incoming;
  std::vector<grpc::Slice> slices;
  std::string flat;
  grpc::Status status;
};

Call::Call(const Channel& channel, std::string_view method, const std::string& map_key,
           Clock::time_point deadline)
    : state_(std::make_unique<State>()) {
  State& call = *state_;
  call.method.append("/terrace.v1.TerrainService/").append(method);
  call.context.set_deadline(ToGrpc(deadline));
  if (!map_key.empty()) call.context.AddMetadata("terrace-map-key", map_key);
  if (!channel.state_->token.empty()) {
    call.context.AddMetadata("authorization", "Bearer " + channel.state_->token);
  }
  // The metadata then leaves with the first message, and StartCall has nothing to wait for.
  call.context.set_initial_metadata_corked(true);
  call.stream = channel.state_->stub.PrepareCall(&call.context, call.method, &call.queue);
  call.stream->StartCall(nullptr);
}

Call::~Call() {
  if (!state_->ended) state_->context.TryCancel();
  state_->queue.Shutdown();
  void* tag = nullptr;
  bool ok = false;
  while (state_->queue.Next(&tag, &ok)) {
  }
}

void Call::Send(std::string_view message, bool last) {
  State& call = *state_;
  if (call.closed) return;
  const grpc::Slice slice(message.data(), message.size());
  grpc::WriteOptions options;
  if (last) options.set_last_message();
  call.writing = true;
  call.closed = last;
  call.stream->Write(grpc::ByteBuffer(&slice, 1), options, &call.writing);
}

void Call::Close() {
  State& call = *state_;
  if (call.closed) return;
  call.writing = call.closed = true;
  call.stream->WritesDone(&call.writing);
}

bool Call::Sending() const { return state_->writing; }

Call::Event Call::Receive(Clock::time_point until) {
  State& call = *state_;
  while (!call.ended) {
    if (!call.reading && !call.finishing) {
      call.reading = true;
      call.stream->Read(&call.incoming, &call.reading);
    }
    void* tag = nullptr;
    bool ok = false;
    if (call.queue.AsyncNext(&tag, &ok, ToGrpc(until)) != grpc::CompletionQueue::GOT_EVENT) {
      return Event::kNothing;
    }
    *static_cast<bool*>(tag) = false;
    if (tag == &call.finishing) {
      call.ended = true;
    } else if (tag == &call.writing) {
      if (ok) return Event::kNothing;
      call.closed = true;
    } else if (ok) {
      return Event::kMessage;
    } else {
      call.closed = true;
      call.finishing = true;
      call.stream->Finish(&call.status, &call.finishing);
    }
  }
  return Event::kEnded;
}

size_t Call::MessageSize() const { return state_->incoming.Length(); }

std::string_view Call::Message(size_t most) {
  State& call = *state_;
  call.flat.clear();
  if (!call.incoming.Dump(&call.slices).ok()) return {};
  for (const grpc::Slice& slice : call.slices) {
    call.flat.append(reinterpret_cast<const char*>(slice.begin()),
                     std::min(slice.size(), most - call.flat.size()));
  }
  call.slices.clear();
  return call.flat;
}

absl::Status Call::Status() const {
  return {static_cast<absl::StatusCode>(state_->status.error_code()),
          state_->status.error_message()};
}

std::optional<Duration> Call::Pushback() const {
  const auto& trailers = state_->context.GetServerTrailingMetadata();
  const auto found = trailers.find("grpc-retry-pushback-ms");
  if (found == trailers.end()) return std::nullopt;
  int32_t milliseconds = 0;
  // By gRPC's rules, a hint that cannot be read forbids a retry, as a negative one does.
  const bool read = absl::SimpleAtoi({found->second.data(), found->second.size()}, &milliseconds);
  return Duration(read ? milliseconds : -1);
}

}  // namespace terrace::client
