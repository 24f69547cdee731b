// A cache bounded in bytes that a sweep of one-off keys cannot flush (S3-FIFO, by Yang et al.).
//
// A new entry goes on probation. It joins the main queue only if it is asked for again, either
// while on probation or soon after it was dropped from there. The main queue gives up entries only
// while probation holds less than a tenth of the capacity, so one-off keys displace each other.
//
// Not thread-safe. Values should be cheap to copy, such as shared pointers.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace terrace::server {

struct CacheStats {
  size_t bytes = 0;
  size_t entries = 0;
  uint64_t evictions = 0;
};

template <typename Key, typename Value, typename Hash = std::hash<Key>>
class Cache {
 public:
  explicit Cache(size_t capacity_bytes) : capacity_(capacity_bytes) {}

  // Counts as a use. The result is null if there is none, and valid until the next Insert.
  const Value* Find(const Key& key) {
    const auto found = entries_.find(key);
    if (found == entries_.end()) return nullptr;
    found->second.uses = std::min(found->second.uses + 1, kMaxUses);
    return &found->second.value;
  }

  // Does not count as a use.
  bool Contains(const Key& key) const { return entries_.contains(key); }

  // Does nothing if the key is present, or if the value would take more than half of the cache.
  void Insert(const Key& key, Value value, size_t bytes) {
    if (capacity_ == 0 || bytes > capacity_ / 2 || Contains(key)) return;
    const bool returning = ghosts_.erase(Hash()(key)) > 0;
    while (bytes_ + bytes > capacity_) MakeRoom();
    Node* node = &*entries_.emplace(key, Entry{std::move(value), bytes}).first;
    bytes_ += bytes;
    if (returning) {
      main_.push_back(node);
    } else {
      probation_.push_back(node);
      probation_bytes_ += bytes;
    }
    assert(probation_.size() + main_.size() == entries_.size());
    assert(probation_bytes_ <= bytes_ && bytes_ <= capacity_);
  }

  CacheStats Stats() const { return {bytes_, entries_.size(), evictions_}; }

 private:
  // The turns of the main queue that an entry can survive unused.
  static constexpr int kMaxUses = 3;
  // A key is remembered while a sweep of this many times the cache passes.
  static constexpr size_t kGhostsPerEntry = 4;

  struct Entry {
    Value value;
    size_t bytes = 0;
    int uses = 0;
  };
  using Node = std::pair<const Key, Entry>;

  // Drops the oldest entry of one queue, or gives it another turn if it has been used.
  void MakeRoom() {
    const bool on_probation = main_.empty() || probation_bytes_ > capacity_ / 10;
    std::deque<Node*>& queue = on_probation ? probation_ : main_;
    Node* node = queue.front();
    queue.pop_front();
    Entry& entry = node->second;
    if (on_probation) probation_bytes_ -= entry.bytes;
    if (entry.uses > 0) {
      --entry.uses;
      main_.push_back(node);
      return;
    }
    if (on_probation) Remember(node->first);
    bytes_ -= entry.bytes;
    ++evictions_;
    entries_.erase(entries_.find(node->first));
  }

  void Remember(const Key& key) {
    ghost_order_.push_back(Hash()(key));
    ghosts_.insert(ghost_order_.back());
    while (ghost_order_.size() > kGhostsPerEntry * entries_.size()) {
      ghosts_.erase(ghost_order_.front());
      ghost_order_.pop_front();
    }
  }

  const size_t capacity_;
  std::unordered_map<Key, Entry, Hash> entries_;
  // Each entry is in exactly one of the two, oldest first.
  std::deque<Node*> probation_;
  std::deque<Node*> main_;
  size_t bytes_ = 0;
  size_t probation_bytes_ = 0;
  uint64_t evictions_ = 0;
  // Hashes of keys dropped from probation. A collision only lets a new entry skip probation.
  std::unordered_set<size_t> ghosts_;
  std::deque<size_t> ghost_order_;
};

}  // namespace terrace::server
