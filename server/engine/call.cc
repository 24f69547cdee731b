#include "server/engine/call.h"

#include <algorithm>
#include <cassert>
#include <exception>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/engine/wire.h"
#include "server/telemetry/log.h"

namespace terrace::server {
namespace {

class ListPresets final : public Handler {
 public:
  explicit ListPresets(Call& call) : call_(call) {}

  void Receive(std::string_view) override {}

  Message Next() override {
    static const Message presets = std::make_shared<const std::string>(PresetsMessage());
    if (!std::exchange(sent_, true)) return presets;
    call_.End(absl::OkStatus());
    return nullptr;
  }

 private:
  Call& call_;
  bool sent_ = false;
};

std::unique_ptr<Handler> Handle(Method method, Call& call) {
  if (method == Method::kGenerateMap) return HandleGenerateMap(call);
  if (method == Method::kExploreWorld) return HandleExploreWorld(call);
  if (method == Method::kQuerySurface) return HandleQuerySurface(call);
  if (method == Method::kQueryPlaces) return HandleQueryPlaces(call);
  if (method == Method::kQueryFeatures) return HandleQueryFeatures(call);
  return std::make_unique<ListPresets>(call);
}

// The caller's address according to a trusted proxy, or nothing. A proxy adds it at the end of the
// header; what comes before is the caller's own word.
std::string ForwardedPeer(const Caller& caller, const std::vector<Network>& trusted) {
  if (caller.forwarded_for.empty()) return "";
  const std::optional<Address> proxy = Address::Parse(caller.peer);
  const auto has_proxy = [&](const Network& network) { return network.Contains(proxy->host); };
  if (!proxy || std::none_of(trusted.begin(), trusted.end(), has_proxy)) return "";
  std::string last = caller.forwarded_for.substr(caller.forwarded_for.rfind(',') + 1);
  absl::StripAsciiWhitespace(&last);
  return IsIpAddress(last) ? last : "";
}

void LogCall(const CallRecord& call, double seconds) {
  std::vector<LogField> fields = {{"method", kMethodNames[static_cast<size_t>(call.method)]},
                                  {"status", absl::StatusCodeToString(call.status.code())},
                                  {"peer", call.peer},
                                  {"via", call.via},
                                  {"token", call.token_name},
                                  {"seed", call.seed},
                                  {"preset", call.preset},
                                  {"map", call.map_id},
                                  {"chunks", call.sent.chunks},
                                  {"cached", call.cached_chunks},
                                  {"bytes", call.bytes}};
  for (const auto& [name, count] : {std::pair{"edits", call.edits_added},
                                    {"withdrawn", call.edits_withdrawn},
                                    {"refused", call.edits_refused}}) {
    if (count > 0) fields.emplace_back(name, count);
  }
  if (call.first_chunk_seconds) {
    fields.emplace_back("first_chunk_ms", *call.first_chunk_seconds * 1000);
  }
  fields.emplace_back("ms", seconds * 1000);
  fields.emplace_back("error", std::string(call.status.message()));
  Log(absl::IsInternal(call.status) ? LogLevel::kError : LogLevel::kInfo, "call", fields);
}

}  // namespace

Call::Call(Engine& engine, Method method, const Caller& caller, std::function<void()> wake)
    : engine_(engine),
      waker_(std::make_shared<const std::function<void()>>(std::move(wake))),
      lease_(engine.admission) {
  record_.method = method;
  if (IsHealth(method)) {
    handler_ = HandleHealth(*this, engine);
    return;
  }
  record_.peer = ForwardedPeer(caller, engine.options.trusted_proxies);
  (record_.peer.empty() ? record_.peer : record_.via) = caller.peer;
  if (method == Method::kUnknown) return;
  const Tokens::Verdict verdict =
      engine.tokens.Check(caller.authorization, Clock::now(), !caller.charged);
  record_.token_name = verdict.name;
  if (absl::IsResourceExhausted(verdict.status)) {
    record_.limit = Limit::kRate;
    retry_after_ = verdict.retry_after;
  }
  if (!verdict.status.ok()) {
    End(verdict.status);
  } else if (engine.draining) {
    End(absl::UnavailableError("the server is shutting down"));
  } else if (const std::optional<Refusal> refusal = lease_.Enter()) {
    Refuse(*refusal);
  } else {
    handler_ = Handle(method, *this);
  }
}

Call::~Call() { End(absl::CancelledError("the caller went away")); }

template <typename Action>
void Call::Delegate(const Action& action) {
  if (ended_) return;
  assert(handler_ && !delegating_);
  delegating_ = true;
  try {
    action();
  } catch (const std::exception& error) {
    End(absl::InternalError(error.what()));
  }
  delegating_ = false;
  if (ended_) {
    lease_.Release();
    handler_ = nullptr;
  }
}

bool Call::WantsRequest() const {
  return !ended_ && !requests_ended_ && (!received_ || handler_->WantsMore());
}

void Call::Receive(std::string_view request) {
  received_ = true;
  if (request.size() > kMaxRequestBytes) {
    End(absl::InvalidArgumentError(absl::StrCat("the request is ", request.size(),
                                                " bytes; it must be at most ", kMaxRequestBytes)));
  }
  Delegate([&] { handler_->Receive(request); });
}

void Call::EndRequests() {
  requests_ended_ = true;
  if (!received_) End(absl::InvalidArgumentError("the call ended with no request"));
  Delegate([&] { handler_->EndRequests(); });
}

Message Call::Next() {
  Message message;
  if (received_) Delegate([&] { message = handler_->Next(); });
  if (message && !IsHealth(record_.method)) {
    record_.bytes += message->size();
    engine_.metrics.CountMessage(message->size());
  }
  return message;
}

void Call::Rest() {
  Delegate([&] { handler_->Rest(); });
}

void Call::End(const absl::Status& status) {
  if (std::exchange(ended_, true)) return;
  record_.status = status;
  if (!delegating_) {
    lease_.Release();
    handler_ = nullptr;
  }
  if (IsHealth(record_.method)) return;
  const double seconds = SecondsSince(record_.start);
  engine_.metrics.CountCall(record_, seconds);
  LogCall(record_, seconds);
}

void Call::Refuse(const Refusal& refusal) {
  if (ended_) return;
  record_.limit = refusal.limit;
  retry_after_ = refusal.retry_after;
  End(absl::ResourceExhaustedError(absl::StrCat(
      "the server is at its limit of ", kLimitNames[static_cast<size_t>(refusal.limit)],
      "; try again in ", refusal.retry_after.count(), " ms")));
}

void Call::EndStalled() {
  if (ended_) return;
  record_.limit = Limit::kStall;
  End(absl::CancelledError(absl::StrCat("the caller ", received_ ? "read" : "sent", " nothing for ",
                                        engine_.options.stall_seconds, " s")));
}

}  // namespace terrace::server
