#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>
#include <span>
#include <type_traits>

#include "core/base/compiler.h"

namespace terrace {

// Vector loops may read and write this many entries past the end of a Buffer.
inline constexpr size_t kMaxLanes = 16;

// Scratch memory for the hot loops. Unlike std::vector it leaves new entries uninitialised, and
// always has kMaxLanes spare entries, so that a vector loop needs no tail.
template <typename T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  // Keeps the entries that it had.
  void Resize(size_t size) {
    if (size + kMaxLanes > capacity_) Grow(size);
    size_ = size;
  }
  void Assign(size_t size, T value) {
    Resize(size);
    std::fill_n(data(), size, value);
  }
  void Zero(size_t size) {
    Resize(size);
    std::memset(static_cast<void*>(data()), 0, size * sizeof(T));
  }
  void Push(T value) {
    Resize(size_ + 1);
    data()[size_ - 1] = value;
  }
  void Clear() { Resize(0); }

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* data() { return entries_.get(); }
  const T* data() const { return entries_.get(); }
  T& operator[](size_t i) {
    assert(i < size_ + kMaxLanes && i < capacity_);
    return data()[i];
  }
  const T& operator[](size_t i) const { return const_cast<Buffer&>(*this)[i]; }
  T* begin() { return data(); }
  T* end() { return data() + size_; }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size_; }

 private:
  struct Free {
    void operator()(T* entries) const { std::free(entries); }
  };

  TERRACE_NOINLINE void Grow(size_t size) {
    const size_t capacity = size + size / 2 + kMaxLanes;
    void* grown = std::realloc(entries_.get(), capacity * sizeof(T));
    if (grown == nullptr) throw std::bad_alloc();
    [[maybe_unused]] const T* moved = entries_.release();
    entries_.reset(static_cast<T*>(grown));
    capacity_ = capacity;
  }

  std::unique_ptr<T, Free> entries_;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace terrace
