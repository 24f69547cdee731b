#include "server/telemetry/log.h"

#include <spdlog/async.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <utf8proc.h>

#include <algorithm>
#include <atomic>
#include <cctype>
#include <memory>

#include "core/base/mutex.h"
#include "server/os/linux.h"

namespace terrace::server {
namespace {

constexpr size_t kQueuedLines = 2048;
constexpr size_t kMaxValueBytes = 400;

struct Output {
  std::atomic<bool> json = false;
  std::atomic<spdlog::level::level_enum> least = spdlog::level::off;
  Mutex mutex;
  std::shared_ptr<spdlog::details::thread_pool> writer ABSL_GUARDED_BY(mutex);
  std::shared_ptr<spdlog::logger> logger ABSL_GUARDED_BY(mutex);
};

// Never destroyed, since gRPC's threads may log during exit.
Output& TheOutput() {
  static Output& output = *new Output;
  return output;
}

// Controls, line separators and the marks that reorder text.
bool Invisible(utf8proc_int32_t code) {
  const utf8proc_category_t kind = utf8proc_category(code);
  return kind == UTF8PROC_CATEGORY_CC || kind == UTF8PROC_CATEGORY_ZL ||
         kind == UTF8PROC_CATEGORY_ZP || (kind == UTF8PROC_CATEGORY_CF && code <= 0xFFFF);
}

// Appends a JSON string.
void AppendQuoted(std::string_view text, std::string& line) {
  line += '"';
  size_t at = 0;
  while (at < std::min(text.size(), kMaxValueBytes)) {
    utf8proc_int32_t code = 0;
    const auto size = utf8proc_iterate(reinterpret_cast<const uint8_t*>(text.data() + at),
                                       static_cast<utf8proc_ssize_t>(text.size() - at), &code);
    if (size <= 0) {
      line += "\\ufffd";
    } else if (Invisible(code)) {
      line += fmt::format("\\u{:04x}", code);
    } else {
      if (code == '"' || code == '\\') line += '\\';
      line += text.substr(at, size);
    }
    at += std::max<utf8proc_ssize_t>(size, 1);
  }
  line += at < text.size() ? "...\"" : "\"";
}

bool Bare(std::string_view text) {
  return text.size() <= kMaxValueBytes && std::all_of(text.begin(), text.end(), [](char c) {
           return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
                  std::string_view("_-.:/[]").find(c) != std::string_view::npos;
         });
}

std::string Format(bool json, std::string_view event, const std::vector<LogField>& fields) {
  std::string line = json ? fmt::format(R"("event":"{}")", event) : std::string(event);
  for (const LogField& field : fields) {
    if (field.value.empty()) continue;
    line.append(json ? ",\"" : " ").append(field.name).append(json ? "\":" : "=");
    if (field.number || (!json && Bare(field.value))) {
      line += field.value;
    } else {
      AppendQuoted(field.value, line);
    }
  }
  return line;
}

}  // namespace

void StartLogging(std::string_view format, std::string_view level) {
  Output& output = TheOutput();
  const MutexLock lock(output.mutex);
  output.json = format == "json";
  // On a busy processor the writer then takes lines in batches, and interrupts nobody for each.
  output.writer =
      std::make_shared<spdlog::details::thread_pool>(kQueuedLines, 1, RunThreadInBackground);
  output.logger = std::make_shared<spdlog::async_logger>(
      "terraced", std::make_shared<spdlog::sinks::stderr_sink_mt>(), output.writer,
      spdlog::async_overflow_policy::overrun_oldest);
  output.logger->set_pattern(output.json ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v})"
                                         : "%Y-%m-%dT%H:%M:%S.%eZ %l %v",
                             spdlog::pattern_time_type::utc);
  output.least = spdlog::level::from_str(std::string(level));
}

void StopLogging() {
  Output& output = TheOutput();
  const MutexLock lock(output.mutex);
  output.logger = nullptr;
  output.writer = nullptr;
}

void Log(LogLevel level, std::string_view event, const std::vector<LogField>& fields) {
  constexpr spdlog::level::level_enum kLevels[] = {spdlog::level::info, spdlog::level::warn,
                                                   spdlog::level::err};
  const spdlog::level::level_enum severity = kLevels[static_cast<int>(level)];
  Output& output = TheOutput();
  if (severity < output.least) return;
  const std::string line = Format(output.json, event, fields);
  const MutexLock lock(output.mutex);
  if (output.logger) output.logger->log(severity, spdlog::string_view_t(line));
}

}  // namespace terrace::server
