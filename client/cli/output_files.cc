#include "client/cli/output_files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <random>

#include "absl/strings/str_cat.h"

namespace terrace::client {
namespace {

namespace fs = std::filesystem;

// While it lives, the signals that end a program are put off.
class DeferredSignals {
 public:
  DeferredSignals() {
    for (size_t i = 0; i < kSignals.size(); ++i) {
      previous_[i] = std::signal(kSignals[i], [](int signal) { pending_ = signal; });
      if (previous_[i] == SIG_IGN) std::signal(kSignals[i], SIG_IGN);
    }
  }
  ~DeferredSignals() {
    for (size_t i = 0; i < kSignals.size(); ++i) std::signal(kSignals[i], previous_[i]);
    if (Pending()) std::raise(pending_);
  }

  static bool Pending() { return pending_ != 0; }

 private:
  static constexpr std::array kSignals = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
  static inline std::atomic<int> pending_ = 0;
  std::array<void (*)(int), kSignals.size()> previous_{};
};

// A hidden name beside a file. Whatever has that name in the end is removed.
class Temporary {
 public:
  explicit Temporary(const fs::path& beside) {
    std::random_device random;
    path_ = beside.parent_path() /
            absl::StrCat(".terrace-", absl::Hex(random()), absl::Hex(random()), ".tmp");
  }
  Temporary(Temporary&& other) noexcept { path_.swap(other.path_); }
  ~Temporary() { unlink(Name()); }

  const char* Name() const { return path_.c_str(); }
  int Create() const { return open(Name(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666); }

 private:
  fs::path path_;
};

fs::path FollowLinks(const std::string& name, std::error_code& error) {
  fs::path path = fs::absolute(name, error);
  // weakly_canonical stops at a link whose target does not exist yet.
  for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return fs::weakly_canonical(path, error);
}

// Why `path` could not be written, or nothing.
std::string Obstacle(const fs::path& path) {
  struct stat existing {};
  if (stat(path.c_str(), &existing) == 0) {
    if (S_ISDIR(existing.st_mode)) return "it is a folder";
    if (!S_ISREG(existing.st_mode)) return "it is not a regular file";
    if (access(path.c_str(), W_OK) != 0) return std::strerror(errno);
  } else if (errno != ENOENT) {
    return std::strerror(errno);
  }
  const DeferredSignals deferred;
  const Temporary probe(path);
  if (const int file = probe.Create(); file >= 0) {
    close(file);
    return "";
  }
  std::error_code error;
  const int cause = errno;
  if (fs::exists(path.parent_path(), error)) return std::strerror(cause);
  return "there is no folder " + path.parent_path().string();
}

// Sets errno and returns false on failure.
bool Stage(const OutputFile& output, const Temporary& temporary) {
  const int file = temporary.Create();
  if (file < 0) return false;
  if (struct stat old{}; stat(output.path.c_str(), &old) == 0) fchmod(file, old.st_mode & 0777);
  constexpr size_t kPieceBytes = size_t{8} << 20;
  std::string_view left = output.bytes;
  while (!left.empty() && !DeferredSignals::Pending()) {
    const ssize_t written = write(file, left.data(), std::min(left.size(), kPieceBytes));
    if (written < 0) break;
    left.remove_prefix(written);
  }
  const bool complete = left.empty() && fdatasync(file) == 0;
  const int cause = errno;
  const bool closed = close(file) == 0;
  if (!complete) errno = cause;
  return complete && closed;
}

absl::Status WriteError(const OutputFile& output) {
  return absl::UnknownError(absl::StrCat("cannot write ", output.name, ": ", std::strerror(errno)));
}

}  // namespace

absl::StatusOr<std::vector<OutputFile>> CheckOutputs(const std::vector<std::string>& names,
                                                     const MapFlags& inputs) {
  std::vector<OutputFile> files;
  for (const std::string& name : names) {
    const absl::StatusOr<ExportFormat> format = FormatForPath(name);
    if (!format.ok()) return format.status();
    std::error_code error;
    const fs::path path = FollowLinks(name, error);
    std::string obstacle = error ? error.message() : Obstacle(path);
    if (fs::equivalent(path, inputs.recipe_file.value_or(""), error)) {
      obstacle = "it is the recipe file";
    } else if (fs::equivalent(path, inputs.height_image.value_or(""), error)) {
      obstacle = "it is the height image";
    } else if (fs::equivalent(path, inputs.edits_file.value_or(""), error)) {
      obstacle = "it is the file of edits";
    }
    for (const OutputFile& earlier : files) {
      if (earlier.path == path) obstacle = "an earlier --out names the same file";
    }
    if (!obstacle.empty()) {
      return absl::InvalidArgumentError(absl::StrCat("cannot write ", name, ": ", obstacle));
    }
    files.push_back({name, path, *format});
  }
  return files;
}

absl::Status WriteOutputs(const std::vector<OutputFile>& files) {
  std::signal(SIGXFSZ, SIG_IGN);  // Past a file size limit, a write should fail rather than kill.
  const DeferredSignals deferred;
  std::vector<Temporary> staged;
  for (const OutputFile& file : files) {
    if (!Stage(file, staged.emplace_back(file.path))) return WriteError(file);
  }
  if (DeferredSignals::Pending()) return absl::CancelledError("interrupted");

  std::vector<Temporary> backups;
  std::vector<bool> was_new;
  for (size_t i = 0; i < files.size(); ++i) {
    const char* path = files[i].path.c_str();
    was_new.push_back(link(path, backups.emplace_back(path).Name()) != 0 && errno == ENOENT);
    if (rename(staged[i].Name(), path) == 0) continue;
    absl::Status failure = WriteError(files[i]);
    for (size_t done = 0; done < i; ++done) {
      if (was_new[done]) {
        unlink(files[done].path.c_str());
      } else {
        rename(backups[done].Name(), files[done].path.c_str());
      }
    }
    return failure;
  }
  return absl::OkStatus();
}

}  // namespace terrace::client
