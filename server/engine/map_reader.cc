#include "server/engine/map_reader.h"

#include <condition_variable>

#include "core/base/mutex.h"

namespace terrace::server {

using namespace std::chrono_literals;

struct MapReader::Signal {
  void Raise() {
    const MutexLock lock(mutex);
    raised = true;
    changed.notify_one();
  }

  // Gives up after a moment, so that the caller can notice a shutdown.
  void Await() {
    MutexLock lock(mutex);
    if (!raised) lock.WaitUntil(changed, Clock::now() + 100ms);
    raised = false;
  }

  Mutex mutex;
  std::condition_variable changed;
  bool raised ABSL_GUARDED_BY(mutex) = false;
};

MapReader::MapReader(Engine& engine, const Caller& caller,
                     const std::function<absl::StatusOr<std::string>()>& request, Method method)
    : engine_(engine),
      on_web_port_(caller.on_web_port),
      signal_(std::make_shared<Signal>()),
      call_(engine, method, caller, [signal = signal_] { signal->Raise(); }) {
  if (!on_web_port_ && ++engine_.viewer_readers > kMaxOpen) call_.Refuse({Limit::kStreams, 250ms});
  if (call_.Ended()) return;
  const absl::StatusOr<std::string> bytes = request();
  if (bytes.ok()) {
    call_.Receive(*bytes);
  } else {
    call_.End(bytes.status());
  }
}

MapReader::~MapReader() {
  if (!on_web_port_) --engine_.viewer_readers;
}

Message MapReader::Next() {
  while (true) {
    if (engine_.stopping) call_.End(absl::UnavailableError("the server is shutting down"));
    Message message = call_.Next();
    if (message || call_.Ended()) return message;
    signal_->Await();
  }
}

}  // namespace terrace::server
