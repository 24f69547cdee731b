#include "core/recipe/json.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/recipe/wording.h"

namespace terrace::recipe {
namespace {

using namespace std::string_view_literals;
using Kind = JsonValue::Kind;

constexpr std::string_view kByteOrderMark = "\uFEFF";
// What editors, web pages and old systems leave between words.
constexpr std::array kBlanks = {" "sv,      "\t"sv,     "\n"sv,        "\r"sv,
                                "\f"sv,     "\x1A"sv,   "\u00A0"sv,    "\u200B"sv,
                                "\u202F"sv, "\u3000"sv, kByteOrderMark};
constexpr std::array kCurlyQuotes = {"\u2018"sv, "\u2019"sv, "\u201C"sv, "\u201D"sv, "\u201E"sv};

bool IsHighSurrogate(uint32_t unit) { return unit >= 0xD800 && unit < 0xDC00; }
bool IsLowSurrogate(uint32_t unit) { return unit >= 0xDC00 && unit < 0xE000; }

// Appends UTF-16 or UTF-32 code units. One that stands for no character becomes U+FFFD.
void AppendUnits(const std::vector<uint32_t>& units, std::string& text) {
  for (size_t i = 0; i < units.size(); ++i) {
    uint32_t character = units[i];
    if (IsHighSurrogate(character) && i + 1 < units.size() && IsLowSurrogate(units[i + 1])) {
      character = 0x10000 + ((character - 0xD800) << 10) + (units[++i] - 0xDC00);
    }
    if (!utf8proc_codepoint_valid(static_cast<int32_t>(character))) character = 0xFFFD;
    std::array<uint8_t, 4> bytes;
    const auto size = utf8proc_encode_char(static_cast<int32_t>(character), bytes.data());
    text.append(bytes.begin(), bytes.begin() + size);
  }
}

uint32_t UnitAt(std::string_view bytes, size_t at, size_t width, bool big_endian) {
  uint32_t unit = 0;
  for (size_t i = 0; i < width; ++i) {
    unit = unit << 8 | static_cast<uint8_t>(bytes[at + (big_endian ? i : width - 1 - i)]);
  }
  return unit;
}

class Parser {
 public:
  explicit Parser(const JsonSource& source) : source_(source), text_(source.text) {}

  absl::StatusOr<JsonValue> Parse() {
    JsonValue value;
    if (!SkipBlanks()) return error_;
    if (AtEnd()) {
      return source_.Error(
          at_, absl::StrCat("there is nothing to read; an empty ", source_.subject, " is {}"));
    }
    if (!ReadValue(value, 1) || !SkipBlanks()) return error_;
    if (AtEnd()) return value;
    return source_.Error(at_, absl::StrCat(Found(), " follows the end; check that brackets match"));
  }

 private:
  bool AtEnd() const { return at_ >= text_.size(); }
  bool Sees(std::string_view token) const { return text_.substr(at_).starts_with(token); }
  bool Take(std::string_view token) {
    if (!Sees(token)) return false;
    at_ += token.size();
    return true;
  }
  bool SeesQuote() const { return Sees("\"") || Sees("'"); }
  bool SeesAnyOf(const auto& tokens) const {
    return std::any_of(tokens.begin(), tokens.end(), [&](auto token) { return Sees(token); });
  }
  std::string Found() const {
    if (AtEnd()) return "the end";
    return Quote(text_.substr(at_, text_.find_first_of(" \r\n", at_ + 1) - at_));
  }
  bool Fail(size_t offset, const std::string& message) {
    error_ = source_.Error(offset, message);
    return false;
  }
  bool Expected(const std::string& what) {
    if (SeesAnyOf(kCurlyQuotes)) return Fail(at_, "this is a curly quote; use a straight one (\")");
    return Fail(at_, absl::StrCat("expected ", what, ", but found ", Found()));
  }

  bool SkipBlanks() {
    while (!AtEnd()) {
      if (Sees("//") || Sees("# ") || Sees("#\n") || Sees("#\r")) {
        at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
      } else if (Sees("/*")) {
        const size_t end = text_.find("*/", at_ + 2);
        if (end == std::string_view::npos) return Fail(at_, "this comment has no closing */");
        at_ = end + 2;
      } else if (std::none_of(kBlanks.begin(), kBlanks.end(), [&](auto b) { return Take(b); })) {
        break;
      }
    }
    return true;
  }

  bool ReadWord(std::string& word, const std::string& what) {
    const size_t start = at_;
    while (!AtEnd() &&
           (absl::ascii_isalnum(text_[at_]) || "+-._#$%"sv.find(text_[at_]) != text_.npos)) {
      ++at_;
    }
    word = text_.substr(start, at_ - start);
    return !word.empty() || Expected(what);
  }

  bool ReadEscape(std::string& text) {
    std::vector<uint32_t> units;
    while (Sees("\\u")) {
      const std::string_view digits = text_.substr(at_ + 2, 4);
      const char* end = digits.data() + digits.size();
      uint32_t unit = 0;
      if (digits.size() < 4 || std::from_chars(digits.data(), end, unit, 16).ptr != end) {
        return Fail(at_, "\\u must be followed by four hex digits");
      }
      units.push_back(unit);
      at_ += 6;
    }
    AppendUnits(units, text);
    if (!units.empty()) return true;

    const size_t index = at_ + 1 < text_.size() ? "\"'\\/bfnrt"sv.find(text_[at_ + 1]) : text_.npos;
    if (index == text_.npos) return Fail(at_, "this is no escape; write a backslash as \\\\");
    text += "\"'\\/\b\f\n\r\t"[index];
    at_ += 2;
    return true;
  }

  bool ReadString(std::string& text) {
    const size_t start = at_++;
    while (!Take(text_.substr(start, 1))) {
      if (AtEnd() || Sees("\n") || Sees("\r")) return Fail(start, "this text has no closing quote");
      if (!Sees("\\")) {
        text += text_[at_++];
      } else if (!ReadEscape(text)) {
        return false;
      }
    }
    return true;
  }

  bool ReadKey(JsonValue& entry) {
    entry.key_offset = at_;
    if (!(SeesQuote() ? ReadString(entry.key) : ReadWord(entry.key, "a field name"))) return false;
    if (!SkipBlanks()) return false;
    return Take(":") || Expected(absl::StrCat("a colon after ", Quote(entry.key)));
  }

  // In an object, no key starts with a digit, so "0,5" can only be one number.
  bool CheckDecimalComma(const JsonValue& entry) {
    if (entry.kind != Kind::kWord || !absl::ascii_isdigit(entry.text.back()) || !Sees(",")) {
      return true;
    }
    const size_t end = std::min(text_.find_first_not_of("0123456789", at_ + 1), text_.size());
    if (end == at_ + 1) return true;
    return Fail(entry.offset,
                absl::StrCat(Quote(entry.key), " ",
                             CommaAdvice(text_.substr(entry.offset, end - entry.offset))));
  }

  bool ReadEntries(JsonValue& value, const std::string& close, int depth) {
    if (depth > kMaxJsonDepth) {
      return Fail(value.offset, absl::StrCat("brackets nest more than ", kMaxJsonDepth, " deep"));
    }
    const bool object = value.kind == Kind::kObject;
    for (bool separated = true;; separated = Take(",")) {
      if (!SkipBlanks()) return false;
      if (Take(close)) return true;
      if (AtEnd()) return Fail(value.offset, absl::StrCat("this bracket has no closing ", close));
      if (!separated) return Expected(absl::StrCat("a comma or ", close));
      JsonValue& entry = value.entries.emplace_back();
      if (object && !(ReadKey(entry) && SkipBlanks())) return false;
      if (!ReadValue(entry, depth + 1)) return false;
      if (object && !CheckDecimalComma(entry)) return false;
      if (!SkipBlanks()) return false;
    }
  }

  bool ReadValue(JsonValue& value, int depth) {
    value.offset = at_;
    if (Take("{")) {
      value.kind = Kind::kObject;
      return ReadEntries(value, "}", depth);
    }
    if (Take("[")) {
      value.kind = Kind::kArray;
      return ReadEntries(value, "]", depth);
    }
    if (!SeesQuote()) return ReadWord(value.text, "a value");
    value.kind = Kind::kString;
    return ReadString(value.text);
  }

  const JsonSource& source_;
  const std::string_view text_;
  size_t at_ = 0;
  absl::Status error_;  // Set whenever a method returns false, other than those that only look.
};

}  // namespace

std::string JsonSource::Place(size_t offset) const {
  int line = 1;
  int column = 1;
  for (size_t i = 0; i < offset; ++i) {
    if (text[i] == '\n' || (text[i] == '\r' && text.substr(i, 2) != "\r\n")) {
      ++line;
      column = 1;
    } else if ((text[i] & 0xC0) != 0x80) {
      ++column;
    }
  }
  return absl::StrCat(line, ":", column);
}

absl::Status JsonSource::Error(size_t offset, const std::string& message) const {
  if (name.empty()) return absl::InvalidArgumentError(message);
  return absl::InvalidArgumentError(
      absl::StrCat(std::string(name), ":", Place(offset), ": ", message));
}

absl::StatusOr<std::string> ToUtf8(std::string_view bytes, std::string_view name) {
  // The first character is a mark or ASCII, and only the right width and order make it so.
  for (const size_t width : {4, 2}) {
    for (const bool big_endian : {false, true}) {
      if (bytes.size() < width) continue;
      const uint32_t first = UnitAt(bytes, 0, width, big_endian);
      if (first != 0xFEFF && (first == 0 || first > 0x7F)) continue;
      if (bytes.size() % width != 0) {
        return absl::InvalidArgumentError(
            absl::StrCat(std::string(name), ": it starts as UTF-", 8 * width,
                         " but ends in the middle of a character; save it as UTF-8"));
      }
      std::vector<uint32_t> units;
      for (size_t at = first == 0xFEFF ? width : 0; at < bytes.size(); at += width) {
        units.push_back(UnitAt(bytes, at, width, big_endian));
      }
      std::string text;
      AppendUnits(units, text);
      return text;
    }
  }
  if (bytes.starts_with(kByteOrderMark)) bytes.remove_prefix(kByteOrderMark.size());
  return std::string(bytes);
}

absl::StatusOr<JsonValue> ParseJson(const JsonSource& source) { return Parser(source).Parse(); }

}  // namespace terrace::recipe
