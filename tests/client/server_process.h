// A real server on a loopback port, for as long as the object lives.
#pragma once

#include <sys/types.h>

#include <csignal>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"

namespace terrace::client {

class ServerProcess {
 public:
  // An empty `program` means terraced. Any other must take its flags, and log its port as it does.
  explicit ServerProcess(std::vector<std::string> flags = {}, std::string program = {});
  ServerProcess(const ServerProcess&) = delete;
  ~ServerProcess() { Stop(); }

  // Returns once it listens: on a free port the first time, and later on that port again.
  void Start();
  // Returns once it has ended.
  void Stop(int signal = SIGKILL);
  // Keeps its connections open, but answers nothing more.
  void Freeze() const;

  const std::string& Address() const { return address_; }

 private:
  std::vector<std::string> flags_;
  std::string program_;
  std::string address_ = "127.0.0.1:0";
  pid_t pid_ = 0;
};

// Fails the test with the status, if there is no value.
template <typename T>
T Value(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

}  // namespace terrace::client
