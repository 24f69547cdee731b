#include "tests/client/server_process.h"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <string_view>

namespace terrace::client {

ServerProcess::ServerProcess(std::vector<std::string> flags, std::string program)
    : flags_(std::move(flags)), program_(program.empty() ? TERRACED : std::move(program)) {
  Start();
}

void ServerProcess::Start() {
  std::vector<std::string> words = {program_, "--listen", address_, "--http", "127.0.0.1:0"};
  words.insert(words.end(), flags_.begin(), flags_.end());
  std::vector<char*> argv(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();

  const int log = memfd_create("log", MFD_CLOEXEC);
  pid_ = fork();
  if (pid_ < 0) throw std::runtime_error("cannot fork");
  if (pid_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(log, STDERR_FILENO);
    execv(argv[0], argv.data());
    _exit(127);
  }

  constexpr std::string_view kMark = "listening grpc=";
  std::string text;
  for (int tries = 0; tries < 30'000 && pid_ != 0; ++tries, usleep(2000)) {
    if (waitpid(pid_, nullptr, WNOHANG) == pid_) pid_ = 0;
    text.resize(1 << 14);
    text.resize(std::max<ssize_t>(0, pread(log, text.data(), text.size(), 0)));
    const size_t mark = text.find(kMark);
    if (mark == std::string::npos) continue;
    const size_t start = mark + kMark.size();
    address_ = text.substr(start, text.find(' ', start) - start);
    close(log);
    return;
  }
  Stop();
  throw std::runtime_error("terraced did not start:\n" + text);
}

void ServerProcess::Stop(int signal) {
  if (pid_ <= 0) return;
  kill(pid_, signal);
  waitpid(std::exchange(pid_, 0), nullptr, 0);
}

void ServerProcess::Freeze() const {
  if (pid_ <= 0) return;
  kill(pid_, SIGSTOP);
  waitpid(pid_, nullptr, WUNTRACED);
}

}  // namespace terrace::client
