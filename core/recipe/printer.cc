#include "core/recipe/printer.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_join.h"
#include "core/recipe/reader.h"
#include "core/recipe/wording.h"

namespace terrace::recipe {
namespace {

// An object or list goes on one line if it is at most this wide.
constexpr size_t kMaxInlineWidth = 72;

std::string PrintNumber(const Field& field, double value) {
  if (field.cpp_type() == Field::CPPTYPE_BOOL) return value != 0 ? "true" : "false";
  if (field.cpp_type() == Field::CPPTYPE_ENUM) {
    const auto* choice = field.enum_type()->FindValueByNumber(static_cast<int>(value));
    if (choice != nullptr) return PrintText(ShortName(*choice));
  }
  return std::isfinite(value) ? FormatNumber(value) : PrintText(FormatNumber(value));
}

// A reader that takes numbers for doubles would round a larger one.
std::string PrintId(uint64_t id) {
  return id < uint64_t{1} << 53 ? absl::StrCat(id) : absl::StrCat("\"", id, "\"");
}

// A negative depth puts all on one line.
std::string Bracket(const char* open, const std::vector<std::string>& entries, const char* close,
                    int depth) {
  std::string line = absl::StrCat(open, absl::StrJoin(entries, ", "), close);
  if (entries.empty() || depth < 0 || (depth > 0 && line.size() <= kMaxInlineWidth)) return line;
  const std::string indent = absl::StrCat("\n", std::string(2 * depth, ' '));
  return absl::StrCat(open, indent, "  ", absl::StrJoin(entries, "," + indent + "  "), indent,
                      close);
}

std::string PrintMessage(const v1::Recipe& recipe, const Message& message, const std::string& path,
                         int depth) {
  const auto& access = *message.GetReflection();
  const Descriptor& type = *message.GetDescriptor();
  std::vector<std::string> members;
  for (int f = 0; f < type.field_count(); ++f) {
    const Field* field = type.field(f);
    const std::string inner = JoinPath(path, NameOf(*field));
    std::string value;
    if (field->is_repeated()) {
      std::vector<std::string> entries;
      entries.reserve(access.FieldSize(message, field));
      for (int i = 0; i < access.FieldSize(message, field); ++i) {
        entries.push_back(
            IsMessage(*field) ? PrintMessage(recipe, access.GetRepeatedMessage(message, field, i),
                                             absl::StrCat(inner, ".", i), depth + 2)
            : IsText(*field)  ? PrintText(access.GetRepeatedString(message, field, i))
                              : PrintNumber(*field, access.GetRepeatedDouble(message, field, i)));
      }
      // Read back, [] drops the preset's list, so it is only written where that is meant.
      const auto& cleared = recipe.clear();
      if (entries.empty() && std::count(cleared.begin(), cleared.end(), inner) == 0) continue;
      value = Bracket("[", entries, "]", depth + 1);
    } else if (!access.HasField(message, field)) {
      continue;
    } else if (IsMessage(*field)) {
      value = PrintMessage(recipe, access.GetMessage(message, field), inner, depth + 1);
    } else if (IsText(*field)) {
      value = PrintText(access.GetString(message, field));
    } else if (IsId(*field)) {
      value = PrintId(access.GetUInt64(message, field));
    } else if (IsBytes(*field)) {
      value = PrintText(absl::Base64Escape(access.GetString(message, field)));
    } else {
      value = PrintNumber(*field, GetNumber(message, *field));
    }
    members.push_back(absl::StrCat("\"", field->name(), "\": ", value));
  }
  return Bracket("{", members, "}", depth);
}

}  // namespace

std::string PrintText(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (absl::ascii_iscntrl(c)) {
      absl::StrAppend(&quoted, "\\u", absl::Hex(c, absl::kZeroPad4));
      continue;
    }
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
  }
  return quoted + '"';
}

std::string PrintRecipe(const v1::Recipe& recipe) { return PrintMessage(recipe, recipe, "", 0); }

std::string PrintLine(const Message& message) {
  return PrintMessage(v1::Recipe::default_instance(), message, "", -kMaxJsonDepth);
}

}  // namespace terrace::recipe
