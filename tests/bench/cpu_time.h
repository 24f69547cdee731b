// Timing for the programs that print what a feature costs.
#pragma once

#include <algorithm>
#include <ctime>
#include <vector>

namespace terrace {

// The processor time that `work` takes, which a busy machine changes less than the time on a clock.
double CpuMilliseconds(const auto& work) {
  const std::clock_t start = std::clock();
  work();
  return 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

inline double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

}  // namespace terrace
