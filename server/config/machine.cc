#include "server/config/machine.h"

#include <algorithm>
#include <fstream>
#include <string>

#include "server/os/linux.h"

namespace terrace::server {
namespace {

namespace fs = std::filesystem;

// The number at a place in a file, or 0 if there is none ("max" means no limit).
int64_t ReadNumber(const fs::path& path, int place = 0) {
  std::ifstream file(path);
  int64_t number = 0;
  for (int i = 0; i <= place; ++i) file >> number;
  return file ? number : 0;
}

void LimitCpus(int64_t quota, int64_t period, Machine& machine) {
  if (quota <= 0 || period <= 0) return;
  machine.cpus = static_cast<int>(std::min<int64_t>(machine.cpus, (quota - 1) / period + 1));
}

void ApplyGroup(const fs::path& group, Machine& machine) {
  LimitCpus(ReadNumber(group / "cpu.max"), ReadNumber(group / "cpu.max", 1), machine);
  LimitCpus(ReadNumber(group / "cpu.cfs_quota_us"), ReadNumber(group / "cpu.cfs_period_us"),
            machine);
  for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
    const int64_t bytes = ReadNumber(group / name);
    if (bytes > 0) machine.memory_bytes = std::min(machine.memory_bytes, bytes);
  }
}

}  // namespace

Machine Hardware() { return {AllowedProcessors(), PhysicalMemoryBytes()}; }

Machine WithinContainer(Machine machine, const fs::path& root) {
  std::ifstream groups(root / "proc/self/cgroup");
  // Each line is NUMBER:CONTROLLERS:PATH, with no controllers in version 2.
  for (std::string line; std::getline(groups, line);) {
    const size_t first = line.find(':');
    const size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    fs::path group = root / "sys/fs/cgroup" / line.substr(first + 1, second - first - 1);
    ApplyGroup(group, machine);
    for (const fs::path& step : fs::path(line.substr(second + 1)).relative_path()) {
      ApplyGroup(group /= step, machine);
    }
  }
  return machine;
}

}  // namespace terrace::server
