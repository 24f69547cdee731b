#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace terrace {

// A union-find structure over the numbers below a count.
class DisjointSets {
 public:
  explicit DisjointSets(size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  uint32_t RootOf(uint32_t item) {
    while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
    return item;
  }
  // The set of `item` takes the root of the other's.
  void Merge(uint32_t item, uint32_t into) { parents_[RootOf(item)] = RootOf(into); }

 private:
  std::vector<uint32_t> parents_;
};

}  // namespace terrace
