// A mutex whose users Clang can check. Mark what it guards with ABSL_GUARDED_BY(mutex_), and the
// functions that need it with ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_); the linter reports any slip.
//
// absl::Mutex has the same annotations, but Debian builds it with deadlock detection, which a
// library may not turn off for the program that links it.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

#include "absl/base/thread_annotations.h"

namespace terrace {

class ABSL_LOCKABLE Mutex {
 private:
  friend class MutexLock;

  std::mutex mutex_;
};

// Holds a mutex until the end of its scope, except between Unlock and Lock and while it waits.
class ABSL_SCOPED_LOCKABLE MutexLock {
 public:
  explicit MutexLock(Mutex& mutex) ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex) : lock_(mutex.mutex_) {}
  // A defaulted destructor cannot carry the annotation.
  ~MutexLock() ABSL_UNLOCK_FUNCTION() {}

  void Unlock() ABSL_UNLOCK_FUNCTION() { lock_.unlock(); }
  void Lock() ABSL_EXCLUSIVE_LOCK_FUNCTION() { lock_.lock(); }

  // Both may return for no reason, so call them in a loop. A predicate would be a function of its
  // own, in which Clang does not know that the mutex is held.
  void Wait(std::condition_variable& changed) { changed.wait(lock_); }
  std::cv_status WaitUntil(std::condition_variable& changed,
                           std::chrono::steady_clock::time_point deadline) {
    return changed.wait_until(lock_, deadline);
  }

 private:
  std::unique_lock<std::mutex> lock_;
};

}  // namespace terrace
