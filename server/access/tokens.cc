#include "server/access/tokens.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"

namespace terrace::server {
namespace {

constexpr size_t kMinTokenLength = 16;
constexpr size_t kMaxTokenLength = 512;
constexpr size_t kMaxNameLength = 64;

// Says what is wrong with the words of a line, or nothing.
std::string CheckLine(const std::vector<std::string>& words, double& rate) {
  if (words.size() < 2 || words.size() > 3) return "it must be NAME TOKEN [CALLS_PER_SECOND]";
  if (words[0].size() > kMaxNameLength) {
    return absl::StrCat("the name must be at most ", kMaxNameLength, " characters");
  }
  const std::string& token = words[1];
  if (token.size() < kMinTokenLength || token.size() > kMaxTokenLength ||
      !std::all_of(token.begin(), token.end(), absl::ascii_isgraph)) {
    return absl::StrCat("the token must be ", kMinTokenLength, " to ", kMaxTokenLength,
                        " ASCII characters; `openssl rand -hex 24` makes one");
  }
  if (words.size() == 3 && !(absl::SimpleAtod(words[2], &rate) && rate >= 0 && rate <= 1e6)) {
    return "the calls per second must be a number from 0 to 1000000";
  }
  return "";
}

}  // namespace

Tokens::Digest Tokens::Hash(std::string_view token) {
  Digest digest;
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

absl::Status Tokens::Load(std::string_view text, double default_rate) {
  std::vector<Entry> entries;
  int number = 0;
  const absl::string_view lines = absl::StripPrefix({text.data(), text.size()}, "\xEF\xBB\xBF");
  for (const absl::string_view line : absl::StrSplit(lines, '\n')) {
    ++number;
    std::vector<std::string> words =
        absl::StrSplit(line, absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    const auto comment = [](const std::string& word) { return word.front() == '#'; };
    words.erase(std::find_if(words.begin(), words.end(), comment), words.end());
    if (words.empty()) continue;

    double rate = default_rate;
    const std::string fault = CheckLine(words, rate);
    if (!fault.empty())
      return absl::InvalidArgumentError(absl::StrCat("line ", number, ": ", fault));
    const Digest digest = Hash(words[1]);
    for (const Entry& earlier : entries) {
      if (earlier.digest != digest) continue;
      return absl::InvalidArgumentError(absl::StrCat("line ", number, ": the token is repeated"));
    }
    entries.push_back({words[0], digest, rate, std::max(rate, 1.0)});
  }
  if (entries.empty()) return absl::InvalidArgumentError("it holds no token");
  const MutexLock lock(mutex_);
  entries_ = std::move(entries);
  return absl::OkStatus();
}

Tokens::Verdict Tokens::Check(std::string_view authorization, Clock::time_point now, bool charge) {
  const MutexLock lock(mutex_);
  if (entries_.empty()) return {};
  constexpr absl::string_view kScheme = "Bearer ";
  const absl::string_view header(authorization.data(), authorization.size());
  if (!absl::StartsWithIgnoreCase(header, kScheme)) {
    return {absl::UnauthenticatedError("this server needs `authorization: Bearer <token>`")};
  }
  const absl::string_view token = absl::StripAsciiWhitespace(header.substr(kScheme.size()));
  const Digest digest = Hash({token.data(), token.size()});
  Entry* match = nullptr;
  for (Entry& entry : entries_) {
    if (CRYPTO_memcmp(entry.digest.data(), digest.data(), digest.size()) == 0) match = &entry;
  }
  if (match == nullptr) return {absl::UnauthenticatedError("this server does not know the token")};
  return charge ? Charge(*match, now) : Verdict{absl::OkStatus(), match->name};
}

Tokens::Verdict Tokens::Charge(Entry& entry, Clock::time_point now) {
  if (entry.rate == 0) return {absl::OkStatus(), entry.name};
  const Clock::time_point before = entry.counted.value_or(now);
  entry.counted = std::max(now, before);
  const double seconds = std::chrono::duration<double>(*entry.counted - before).count();
  entry.calls = std::min(entry.calls + seconds * entry.rate, std::max(entry.rate, 1.0));
  if (entry.calls >= 1) {
    entry.calls -= 1;
    return {absl::OkStatus(), entry.name};
  }
  const double wait_ms = std::min(std::ceil(1000 * (1 - entry.calls) / entry.rate), 3.6e6);
  return {absl::ResourceExhaustedError(
              absl::StrCat("the token is limited to ", entry.rate, " calls a second")),
          entry.name, std::chrono::milliseconds(static_cast<int64_t>(wait_ms))};
}

}  // namespace terrace::server
