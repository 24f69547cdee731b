#include "server/rpc/loop.h"

#include <grpcpp/alarm.h>

#include <cassert>
#include <optional>
#include <utility>
#include <vector>

#include "core/base/mutex.h"
#include "server/engine/call.h"

namespace terrace::server {
namespace {

using namespace std::chrono_literals;

constexpr auto kTick = 100ms;
// A caller that leaves a message unread for this long is taken to have stopped for now.
constexpr double kRestSeconds = 1;
constexpr int kAcceptsPerMethod = 4;
constexpr size_t kQuotedPathBytes = 200;

// Wraps a message, which then lives until gRPC has sent it.
grpc::ByteBuffer Share(const Message& message) {
  const grpc::Slice slice(
      const_cast<char*>(message->data()), message->size(),
      [](void* owner) { delete static_cast<Message*>(owner); }, new Message(message));
  return {&slice, 1};
}

// gRPC gives "ipv4:1.2.3.4:5" or "ipv6:%5B::1%5D:5".
std::string PeerAddress(std::string peer) {
  peer.erase(0, peer.find(':') + 1);
  for (const auto& [code, text] : {std::pair{"%5B", "["}, {"%5D", "]"}}) {
    if (const size_t at = peer.find(code); at != std::string::npos) peer.replace(at, 3, text);
  }
  return peer;
}

std::string Text(const grpc::string_ref& text) { return {text.data(), text.size()}; }

Caller CallerOf(const grpc::ServerContext& context) {
  Caller caller{PeerAddress(context.peer())};
  for (const auto& [name, value] : context.client_metadata()) {
    if (name == "authorization" && caller.authorization.empty()) caller.authorization = Text(value);
    if (name == "x-forwarded-for") caller.forwarded_for = Text(value);
  }
  return caller;
}

}  // namespace

// Lets other threads name calls that may have more to send. Its address is its tag in the queue.
class Loop::Mailbox {
 public:
  static constexpr uint64_t kClose = 0;

  explicit Mailbox(grpc::CompletionQueue& queue) : queue_(&queue) {}

  void Post(uint64_t id) {
    const MutexLock lock(mutex_);
    if (queue_ == nullptr) return;
    if (ids_.empty()) alarm_.Set(queue_, gpr_inf_past(GPR_CLOCK_MONOTONIC), this);
    if (ids_.empty() || ids_.back() != id) ids_.push_back(id);
    if (id == kClose) queue_ = nullptr;
  }

  std::vector<uint64_t> Take() {
    const MutexLock lock(mutex_);
    return std::exchange(ids_, {});
  }

 private:
  Mutex mutex_;
  grpc::CompletionQueue* queue_ ABSL_GUARDED_BY(mutex_);  // Null once closed.
  grpc::Alarm alarm_ ABSL_GUARDED_BY(mutex_);             // Set exactly while there are ids.
  std::vector<uint64_t> ids_ ABSL_GUARDED_BY(mutex_);
};

// Joins one gRPC call to one Call. gRPC's rules: one write at a time, and exactly one Finish, never
// during a write, even for a call that was cancelled.
class Loop::Exchange {
 public:
  // An operation that gRPC may be doing. Its address is its tag in the queue.
  struct Operation {
    Exchange* owner;
    void (Exchange::*then)(bool ok);
    bool pending = false;
  };

  Exchange(Loop& loop, uint64_t id, Method method) : loop_(loop), id_(id), method_(method) {
    context_.AsyncNotifyWhenDone(Begin(close_));
    Services& services = loop.services_;
    grpc::ServerCompletionQueue& queue = *loop.queue_;
    if (method == Method::kUnknown) {
      services.unknown.RequestCall(&context_, &stream_, &queue, &queue, Begin(accept_));
    } else if (IsHealth(method)) {
      services.health.Accept(method == Method::kCheckHealth ? 0 : 1, context_, stream_, queue,
                             Begin(accept_));
    } else {
      services.terrain.Accept(static_cast<int>(method), context_, stream_, queue, Begin(accept_));
    }
  }

  uint64_t Id() const { return id_; }

  // Whether gRPC has let go of it.
  bool Over() const {
    return !accept_.pending && !read_.pending && !write_.pending && !finish_.pending &&
           !close_.pending && (finished_ || !call_);
  }

  // Starts whatever can be started.
  void Pump() {
    if (!call_ || finished_) return;
    ReadIfWanted();
    if (write_.pending) return;
    const Message message = call_->Next();
    // The call may just have made room for more requests.
    ReadIfWanted();
    if (message) {
      waiting_since_ = Clock::now();
      grpc::WriteOptions options;
      // The first write carries the metadata, and would wait for ever for those to be flushed.
      if (std::exchange(written_, true) && call_->HasNext()) options.set_buffer_hint();
      stream_.Write(Share(message), options, Begin(write_));
    } else if (call_->Ended()) {
      Finish();
    }
  }

  void Wake() {
    if (read_failed_) call_->EndRequests();
    Pump();
  }

  void Tick() {
    if (!call_) return;
    const double waited = SecondsSince(waiting_since_);
    const bool waiting = write_.pending || finish_.pending || !call_->HasRequest();
    if (waiting && waited > loop_.engine_.options.stall_seconds) {
      call_->EndStalled();
      context_.TryCancel();
    } else if (write_.pending && waited > kRestSeconds) {
      call_->Rest();
    }
    if (call_->Ended() || call_->NeedsPolling()) Pump();
  }

 private:
  static void* Begin(Operation& operation) {
    assert(!operation.pending);
    operation.pending = true;
    return &operation;
  }

  void ReadIfWanted() {
    if (read_.pending || read_failed_ || !call_->WantsRequest()) return;
    stream_.Read(&request_, Begin(read_));
  }

  void OnAccept(bool ok) {
    if (!ok) {
      close_.pending = false;  // gRPC never reports the end of a call that did not start.
      return;
    }
    loop_.Accept(method_);
    waiting_since_ = Clock::now();
    call_.emplace(loop_.engine_, method_, CallerOf(context_),
                  [mailbox = loop_.mailbox_, id = id_] { mailbox->Post(id); });
    if (method_ == Method::kUnknown) {
      call_->End(absl::UnimplementedError("this server has no method " +
                                          context_.method().substr(0, kQuotedPathBytes)));
    }
    if (!close_.pending) Abandon();
  }

  void OnRead(bool ok) {
    if (ok && IsCompressed(request_)) {
      request_.Clear();
      call_->End(absl::UnimplementedError("the request is compressed; send it uncompressed"));
    } else if (ok) {
      grpc::Slice bytes;
      if (!request_.TrySingleSlice(&bytes).ok())
        static_cast<void>(request_.DumpToSingleSlice(&bytes));
      request_.Clear();
      call_->Receive({reinterpret_cast<const char*>(bytes.begin()), bytes.size()});
    } else {
      // A read fails in the same way whether the caller has finished or gone away. Going to the
      // back of the queue lets news of the latter arrive first.
      read_failed_ = true;
      loop_.mailbox_->Post(id_);
    }
  }

  void OnWrite(bool ok) {
    if (!ok) Abandon();
  }

  void OnFinish(bool) {}

  void OnClose(bool) {
    if (call_) Abandon();
  }

  // Ends a call whose caller can no longer be reached. Does nothing if it has ended.
  void Abandon() {
    if (call_->Ended()) return;
    // The caller's own timer fires before ours, by as long as its request took to get here.
    if (std::chrono::system_clock::now() + 100ms >= context_.deadline()) {
      call_->End(absl::DeadlineExceededError("the caller's deadline passed"));
    } else if (loop_.engine_.stopping) {
      call_->End(absl::UnavailableError("the drain deadline passed"));
    } else {
      call_->End(absl::CancelledError("the caller went away"));
    }
  }

  void Finish() {
    assert(!finished_ && !write_.pending);
    finished_ = true;
    if (const auto wait = call_->RetryAfter()) {
      context_.AddTrailingMetadata("grpc-retry-pushback-ms", std::to_string(wait->count()));
    }
    const absl::Status& status = call_->Record().status;
    waiting_since_ = Clock::now();
    stream_.Finish({static_cast<grpc::StatusCode>(status.code()), std::string(status.message())},
                   Begin(finish_));
  }

  Loop& loop_;
  const uint64_t id_;
  const Method method_;
  grpc::GenericServerContext context_;
  ByteStream stream_{&context_};
  grpc::ByteBuffer request_;
  std::optional<Call> call_;         // Set once a caller has arrived.
  Clock::time_point waiting_since_;  // When the caller was last given something to do.
  bool read_failed_ = false;
  bool written_ = false;
  bool finished_ = false;

  Operation accept_{this, &Exchange::OnAccept};
  Operation read_{this, &Exchange::OnRead};
  Operation write_{this, &Exchange::OnWrite};
  Operation finish_{this, &Exchange::OnFinish};
  Operation close_{this, &Exchange::OnClose};
};

Loop::Loop(Engine& engine, Services& services, std::unique_ptr<grpc::ServerCompletionQueue> queue)
    : engine_(engine),
      services_(services),
      queue_(std::move(queue)),
      mailbox_(std::make_shared<Mailbox>(*queue_)) {}

Loop::~Loop() {
  mailbox_->Post(Mailbox::kClose);
  if (thread_.joinable()) thread_.join();
  queue_->Shutdown();
  void* tag = nullptr;
  for (bool ok = false; queue_->Next(&tag, &ok);) {
  }
}

void Loop::Start() {
  for (int method = 0; method <= static_cast<int>(Method::kWatchHealth); ++method) {
    for (int i = 0; i < kAcceptsPerMethod; ++i) Accept(static_cast<Method>(method));
  }
  thread_ = std::thread(&Loop::Run, this);
}

void Loop::Accept(Method method) {
  ++last_id_;
  exchanges_.emplace(last_id_, std::make_unique<Exchange>(*this, last_id_, method));
}

void Loop::ReadMail() {
  for (const uint64_t id : mailbox_->Take()) {
    closing_ |= id == Mailbox::kClose;
    if (const auto found = exchanges_.find(id); found != exchanges_.end()) found->second->Wake();
  }
}

void Loop::Run() {
  Clock::time_point next_tick = Clock::now() + kTick;
  while (!closing_ || !exchanges_.empty()) {
    void* tag = nullptr;
    bool ok = false;
    const gpr_timespec wait = gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                                           gpr_time_from_millis(kTick.count(), GPR_TIMESPAN));
    if (queue_->AsyncNext(&tag, &ok, wait) == grpc::CompletionQueue::GOT_EVENT) {
      if (tag == mailbox_.get()) {
        ReadMail();
      } else {
        auto& operation = *static_cast<Exchange::Operation*>(tag);
        Exchange& exchange = *operation.owner;
        operation.pending = false;
        (exchange.*operation.then)(ok);
        exchange.Pump();
        if (exchange.Over()) exchanges_.erase(exchange.Id());
      }
    }
    if (Clock::now() >= next_tick) {
      next_tick = Clock::now() + kTick;
      for (const auto& [id, exchange] : exchanges_) exchange->Tick();
    }
  }
}

}  // namespace terrace::server
