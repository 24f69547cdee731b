#include "server/viewer/query.h"

#include <algorithm>
#include <charconv>
#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace terrace::server {
namespace {

std::string Decode(std::string_view text) {
  std::string decoded;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '%' && i + 2 < text.size() && absl::ascii_isxdigit(text[i + 1]) &&
        absl::ascii_isxdigit(text[i + 2])) {
      uint8_t byte = 0;
      std::from_chars(&text[i + 1], &text[i + 1] + 2, byte, 16);
      decoded += static_cast<char>(byte);
      i += 2;
    } else {
      decoded += text[i] == '+' ? ' ' : text[i];
    }
  }
  return decoded;
}

std::string Quote(const std::string& text) {
  return absl::StrCat("\"", absl::CHexEscape(text.substr(0, 64)), "\"");
}

// Removes the text up to the first `separator`, and that too, and returns it.
std::string_view Take(std::string_view& text, char separator) {
  const std::string_view head = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(head.size() + 1, text.size()));
  return head;
}

}  // namespace

absl::StatusOr<Query> Query::Parse(std::string_view target,
                                   std::initializer_list<std::string_view> known) {
  Query query;
  Take(target, '?');
  while (!target.empty()) {
    std::string_view field = Take(target, '&');
    if (field.empty()) continue;
    std::string name = Decode(Take(field, '='));
    if (std::find(known.begin(), known.end(), name) == known.end()) {
      std::string message = absl::StrCat("there is no parameter ", Quote(name), "; use");
      for (const std::string_view each : known) message.append(" ").append(each).append(",");
      message.pop_back();
      return absl::InvalidArgumentError(message);
    }
    if (name != "set" && query.Find(name)) {
      return absl::InvalidArgumentError(absl::StrCat(name, " is given twice"));
    }
    query.fields_.emplace_back(std::move(name), Decode(field));
  }
  return query;
}

std::optional<std::string> Query::Find(std::string_view name) const {
  for (const auto& [key, value] : fields_) {
    if (key == name) return value;
  }
  return std::nullopt;
}

std::vector<std::string> Query::All(std::string_view name) const {
  std::vector<std::string> values;
  for (const auto& [key, value] : fields_) {
    if (key == name) values.push_back(value);
  }
  return values;
}

absl::StatusOr<bool> Query::Flag(std::string_view name, bool fallback) const {
  const std::optional<std::string> value = Find(name);
  if (!value) return fallback;
  if (*value == "true" || *value == "false") return *value == "true";
  return absl::InvalidArgumentError(
      absl::StrCat(std::string(name), " is ", Quote(*value), "; it must be true or false"));
}

absl::StatusOr<ChunkRect> ParseChunks(const std::string& text) {
  ChunkRect rect;
  std::string_view rest = text;
  for (const auto& [number, separator] :
       {std::pair{&rect.min.x, ','}, {&rect.min.z, ':'}, {&rect.max.x, ','}, {&rect.max.z, '\0'}}) {
    const std::string_view digits = separator != '\0' ? Take(rest, separator) : rest;
    const auto [end, error] =
        std::from_chars(digits.data(), digits.data() + digits.size(), *number);
    if (error != std::errc() || end != digits.data() + digits.size()) {
      return absl::InvalidArgumentError(
          absl::StrCat("chunks is ", Quote(text), "; it must be X0,Z0:X1,Z1, such as -2,-2:1,1"));
    }
  }
  return rect;
}

}  // namespace terrace::server
