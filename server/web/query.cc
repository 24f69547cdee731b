#include "server/web/query.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <type_traits>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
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

template <typename Number>
bool ReadNumber(std::string_view text, Number& number) {
  if constexpr (std::is_floating_point_v<Number>) {
    return absl::SimpleAtod({text.data(), text.size()}, &number) && std::isfinite(number);
  } else {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size();
  }
}

template <typename Number>
bool ReadPair(std::string_view text, Number& x, Number& z) {
  return ReadNumber(Take(text, ','), x) && ReadNumber(text, z);
}

}  // namespace

absl::StatusOr<Query> Query::Parse(std::string_view target,
                                   const std::vector<std::string_view>& known) {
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
    if (name != "set" && name != "position" && query.Find(name)) {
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
  return Refuse(name, *value, "true or false");
}

absl::StatusOr<double> Query::Number(std::string_view name, double fallback) const {
  const std::optional<std::string> value = Find(name);
  double number = fallback;
  if (value && !ReadNumber(*value, number)) return Refuse(name, *value, "a number");
  return number;
}

absl::StatusOr<uint64_t> Query::Count(std::string_view name, uint64_t most) const {
  const std::string value = Find(name).value_or("0");
  uint64_t count = 0;
  if (ReadNumber(value, count) && count <= most) return count;
  return Refuse(name, value, absl::StrCat("a whole number from 0 to ", most));
}

absl::Status Query::Refuse(std::string_view name, const std::string& value,
                           const std::string& wanted) {
  return absl::InvalidArgumentError(
      absl::StrCat(std::string(name), " is ", Quote(value), "; it must be ", wanted));
}

absl::StatusOr<ChunkRect> ParseChunks(const std::string& text) {
  ChunkRect rect;
  std::string_view rest = text;
  if (ReadPair(Take(rest, ':'), rect.min.x, rect.min.z) && ReadPair(rest, rect.max.x, rect.max.z))
    return rect;
  return Query::Refuse("chunks", text, "X0,Z0:X1,Z1, such as -2,-2:1,1");
}

absl::StatusOr<ChunkCoord> ParseChunkCoord(const std::string& text) {
  ChunkCoord at;
  if (ReadPair(text, at.x, at.z)) return at;
  return Query::Refuse("at", text, "a chunk's X,Z, such as -2,1");
}

absl::StatusOr<Vector> ParsePosition(const std::string& text) {
  Vector at;
  if (ReadPair(text, at.x, at.z)) return at;
  return Query::Refuse("position", text, "X,Z in metres, such as -40,25.5");
}

absl::StatusOr<GroundArea> ParseArea(const std::string& text) {
  GroundArea area;
  std::string_view rest = text;
  if (ReadPair(Take(rest, ':'), area.min_x, area.min_z) && ReadPair(rest, area.max_x, area.max_z))
    return area;
  return Query::Refuse("area", text, "X0,Z0:X1,Z1 in metres, such as -500,-500:500,500");
}

}  // namespace terrace::server
