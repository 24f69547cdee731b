// A reader of JSON as people write it, which remembers where each value stood. Strict parsers
// refuse trailing commas, and lose repeated keys and positions.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace terrace::recipe {

inline constexpr int kMaxJsonDepth = 16;

struct JsonValue {
  // A word is anything without quotes: a number, true, false or null. Its field gives it meaning.
  enum class Kind { kWord, kString, kArray, kObject };

  Kind kind = Kind::kWord;
  size_t offset = 0;
  std::string text;                // Of a word or string.
  std::vector<JsonValue> entries;  // Of an array or object, in order and with any repeats.
  std::string key;                 // Of an entry of an object.
  size_t key_offset = 0;
};

// UTF-8 text, and what to call it in messages.
struct JsonSource {
  std::string_view text;
  std::string_view name;           // Empty for text too short to need places.
  const char* subject = "recipe";  // What the whole text is.

  // "line:column", counted from 1 in characters.
  std::string Place(size_t offset) const;
  absl::Status Error(size_t offset, const std::string& message) const;
};

// Converts UTF-16 and UTF-32 of either byte order, with or without a mark. Other bytes pass
// through, since a legacy code page does no harm in a comment.
absl::StatusOr<std::string> ToUtf8(std::string_view bytes, std::string_view name);

// Accepts comments (//, /* */ and "# "), trailing commas, single quotes and keys without quotes.
absl::StatusOr<JsonValue> ParseJson(const JsonSource& source);

}  // namespace terrace::recipe
