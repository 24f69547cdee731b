// Remembers what recent requests resolved to, since resolving a recipe costs more than sending a
// cached chunk. Safe to call from any thread.
#pragma once

#include <memory>
#include <string>

#include "core/base/mutex.h"
#include "server/cache/cache.h"
#include "server/engine/store.h"

namespace terrace::server {

class Sources {
 public:
  // `key` is all of a request that bears on its source. Null if it is not remembered.
  std::shared_ptr<const Source> Find(const std::string& key) {
    const MutexLock lock(mutex_);
    const auto* found = cache_.Find(key);
    return found != nullptr ? *found : nullptr;
  }

  void Add(const std::string& key, const std::shared_ptr<const Source>& source) {
    const MutexLock lock(mutex_);
    cache_.Insert(key, source, key.size() + source->bytes);
  }

 private:
  static constexpr size_t kCapacityBytes = 8 << 20;

  Mutex mutex_;
  Cache<std::string, std::shared_ptr<const Source>> cache_ ABSL_GUARDED_BY(mutex_){kCapacityBytes};
};

}  // namespace terrace::server
