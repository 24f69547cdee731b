// Keeps what planners have worked out for regions, up to a number of bytes.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <list>
#include <map>
#include <memory>

#include "core/base/mutex.h"

namespace terrace {

// A value is a pure function of its key, so one that was dropped is simply made again. The least
// recently used go first. Any number of threads may share it.
template <typename Key, typename Value>
class RegionCache {
 public:
  using Shared = std::shared_ptr<const Value>;
  using Measure = size_t(const Value&);

  RegionCache(size_t most_bytes, Measure* measure) : most_bytes_(most_bytes), measure_(measure) {}

  // Gives the key's value, from `make()` if it has none. Callers that come meanwhile wait for that
  // one. `make` may ask for other keys, as long as none of those leads back to this one.
  template <typename Make>
  Shared Get(const Key& key, Make make) {
    MutexLock lock(mutex_);
    for (auto found = entries_.find(key); found != entries_.end(); found = entries_.find(key)) {
      if (found->second.value) {
        by_use_.splice(by_use_.end(), by_use_, found->second.use);
        return found->second.value;
      }
      lock.Wait(made_);
    }
    Entry& entry = entries_[key];
    lock.Unlock();
    Shared value;
    try {
      value = std::make_shared<const Value>(make());
    } catch (...) {
      lock.Lock();
      entries_.erase(key);
      made_.notify_all();
      throw;
    }
    lock.Lock();
    entry = {value, kEntryBytes + measure_(*value), by_use_.insert(by_use_.end(), key)};
    for (bytes_ += entry.bytes; bytes_ > most_bytes_ && by_use_.size() > 1; by_use_.pop_front()) {
      bytes_ -= entries_.extract(by_use_.front()).mapped().bytes;
    }
    made_.notify_all();
    return value;
  }

  // Whether Get would not have to wait. It counts as a use.
  bool Has(const Key& key) {
    const MutexLock lock(mutex_);
    const auto found = entries_.find(key);
    if (found == entries_.end() || !found->second.value) return false;
    by_use_.splice(by_use_.end(), by_use_, found->second.use);
    return true;
  }

  // Makes room, if the key's value is unlikely to be wanted again.
  void Drop(const Key& key) {
    const MutexLock lock(mutex_);
    const auto found = entries_.find(key);
    if (found == entries_.end() || !found->second.value) return;
    bytes_ -= found->second.bytes;
    by_use_.erase(found->second.use);
    entries_.erase(found);
  }

  size_t most_bytes() const { return most_bytes_; }

 private:
  // The nodes of the map and the list, and the value's control block.
  static constexpr size_t kEntryBytes = 256;

  struct Entry {
    Shared value;  // Null while it is being made.
    size_t bytes = 0;
    typename std::list<Key>::iterator use;
  };

  const size_t most_bytes_;
  Measure* const measure_;
  Mutex mutex_;
  std::condition_variable made_;
  std::map<Key, Entry> entries_ ABSL_GUARDED_BY(mutex_);
  std::list<Key> by_use_ ABSL_GUARDED_BY(mutex_);
  size_t bytes_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace terrace
