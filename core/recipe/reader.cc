#include "core/recipe/reader.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/wording.h"

namespace terrace::recipe {
namespace {

using Kind = JsonValue::Kind;

bool IsScalar(const JsonValue& value) {
  return value.kind == Kind::kWord || value.kind == Kind::kString;
}

bool IsNull(const JsonValue& value) { return value.kind == Kind::kWord && value.text == "null"; }

// Many JSON writers put null for NaN, and a shape that fell back to 0 would land somewhere else.
// Release 1 took a null in a clearing, so that stays.
bool IsCoordinate(const Field& field) {
  return (NameOf(field) == "x" || NameOf(field) == "z") && LimitsOf(field).has_fallback() &&
         field.containing_type() != v1::Clearing::descriptor();
}

// Keys that editors and people add to any JSON file.
bool IsRemark(const std::string& key) {
  return key == "$schema" || key == "$comment" || key == "_comment" || key.starts_with("//");
}

// Adds the paths of the fields called `name` in the sections below `type`.
void FindBelow(const Descriptor& type, const std::string& path, const std::string& name,
               std::vector<std::string>& found) {
  for (int i = 0; i < type.field_count(); ++i) {
    const Field& field = *type.field(i);
    const std::string inner = JoinPath(path, NameOf(field));
    if (FoldName(NameOf(field)) == name || FoldName(inner) == name) found.push_back(inner);
    if (IsSection(field)) FindBelow(*field.message_type(), inner, name, found);
  }
}

std::string AdviseOnKey(const Descriptor& type, const std::string& key) {
  const std::string name = FoldName(key);
  if (&type == v1::Recipe::descriptor() && (name == "seed" || name == "preset")) {
    return absl::StrCat("the ", name, " is given beside the recipe, as with --", name);
  }
  std::vector<std::string> choices;
  for (int i = 0; i < type.field_count(); ++i) {
    const std::string own = NameOf(*type.field(i));
    if (own.ends_with("_" + key)) return absl::StrCat("did you mean \"", own, "\"?");
  }
  FindBelow(type, "", name, choices);
  if (!choices.empty()) {
    const std::string& path = choices.front();
    return absl::StrCat("did you mean \"", path.substr(path.rfind('.') + 1), "\" inside \"",
                        path.substr(0, path.rfind('.')), "\"?");
  }
  for (int i = 0; i < type.field_count(); ++i) choices.push_back(NameOf(*type.field(i)));
  return Suggest(key, choices);
}

const JsonValue* FindMember(const JsonValue& object, std::string_view name) {
  const auto entry = std::find_if(object.entries.begin(), object.entries.end(),
                                  [&](const JsonValue& e) { return FoldName(e.key) == name; });
  return entry == object.entries.end() ? nullptr : &*entry;
}

absl::Status RefuseRepeat(const JsonSource& source, const std::string& path, const JsonValue& first,
                          const JsonValue& second) {
  return source.Error(second.key_offset,
                      absl::StrCat(path, " is given twice, here and at ",
                                   source.Place(first.key_offset), "; remove one of them"));
}

}  // namespace

absl::StatusOr<const Field*> Reader::FindField(const Descriptor& type, const std::string& path,
                                               const std::string& key, size_t offset) const {
  if (const Field* field = type.FindFieldByName(key)) return field;
  const std::string name = FoldName(key);
  for (int i = 0; i < type.field_count(); ++i) {
    if (FoldName(NameOf(*type.field(i))) == name) return type.field(i);
  }
  return source_.Error(offset, absl::StrCat(NameOfPath(path), " has no field ", Quote(key), "; ",
                                            AdviseOnKey(type, key)));
}

absl::Status Reader::ReadMessage(const JsonValue& value, const std::string& path,
                                 Message& message) {
  if (value.kind != Kind::kObject) return Refuse(value, path, "it must be fields in { }");
  std::map<int, const JsonValue*> seen;
  for (const JsonValue& entry : value.entries) {
    if (IsRemark(entry.key)) continue;
    const auto field = FindField(*message.GetDescriptor(), path, entry.key, entry.key_offset);
    if (!field.ok()) return field.status();
    const std::string inner = JoinPath(path, NameOf(**field));
    if (const auto [first, added] = seen.emplace((*field)->number(), &entry); !added) {
      return RefuseRepeat(source_, inner, *first->second, entry);
    }
    if (absl::Status status = ReadField(entry, inner, message, **field); !status.ok()) {
      return status;
    }
  }
  return absl::OkStatus();
}

absl::Status Reader::ReadField(const JsonValue& value, const std::string& path, Message& message,
                               const Field& field) {
  const auto& access = *message.GetReflection();
  if (IsClear(field)) return ReadClear(value);
  if (IsNull(value)) {
    if (IsCoordinate(field)) return Refuse(value, path, "it must be a number; was it NaN?");
    access.ClearField(&message, &field);
    return absl::OkStatus();
  }
  if (field.is_repeated()) return ReadList(value, path, message, field);
  if (field.message_type() == v1::HeightImage::descriptor() && IsScalar(value)) {
    return Refuse(value, path,
                  "a recipe holds the picture itself, which --height-image puts there");
  }
  if (IsMessage(field)) return ReadMessage(value, path, *access.MutableMessage(&message, &field));
  if (IsText(field)) {
    const absl::StatusOr<std::string> text = ReadText(value, path, field);
    if (text.ok()) access.SetString(&message, &field, *text);
    return text.status();
  }
  if (IsBytes(field)) {
    std::string bytes;
    if (value.kind != Kind::kString || !absl::Base64Unescape(value.text, &bytes)) {
      return Refuse(value, path, "it must be base64 in quotes");
    }
    access.SetString(&message, &field, std::move(bytes));
    return absl::OkStatus();
  }
  if (IsId(field) || field.cpp_type() == Field::CPPTYPE_UINT32) {
    const auto whole = ReadUnsigned(value, path, IsId(field) ? UINT64_MAX : UINT32_MAX);
    if (whole.ok() && IsId(field)) access.SetUInt64(&message, &field, *whole);
    if (whole.ok() && !IsId(field)) access.SetUInt32(&message, &field, *whole);
    return whole.status();
  }
  const absl::StatusOr<double> number = ReadNumber(value, path, field);
  if (number.ok()) SetNumber(message, field, *number);
  return number.status();
}

absl::Status Reader::ReadEntry(const JsonValue& value, const std::string& path, Message& message,
                               const Field& list, int index) {
  const auto& access = *message.GetReflection();
  const bool append = index == access.FieldSize(message, &list);
  if (IsMessage(list)) {
    Message& entry = append ? *access.AddMessage(&message, &list)
                            : *access.MutableRepeatedMessage(&message, &list, index);
    entry.Clear();
    return ReadMessage(value, path, entry);
  }
  if (IsText(list)) {
    const absl::StatusOr<std::string> text = ReadText(value, path, list);
    if (!text.ok()) return text.status();
    if (append) access.AddString(&message, &list, "");
    access.SetRepeatedString(&message, &list, index, *text);
    return absl::OkStatus();
  }
  const absl::StatusOr<double> number = ReadNumber(value, path, list);
  if (!number.ok()) return number.status();
  if (append) access.AddDouble(&message, &list, 0);
  access.SetRepeatedDouble(&message, &list, index, *number);
  return absl::OkStatus();
}

absl::Status Reader::ReadList(const JsonValue& value, const std::string& path, Message& message,
                              const Field& list) {
  message.GetReflection()->ClearField(&message, &list);
  // PowerShell and XML converters write a list of one as its entry.
  if (value.kind != Kind::kArray) return ReadEntry(value, path + ".0", message, list, 0);
  for (int i = 0; i < std::ssize(value.entries); ++i) {
    absl::Status status = ReadEntry(value.entries[i], absl::StrCat(path, ".", i), message, list, i);
    if (!status.ok()) return status;
  }
  if (value.entries.empty()) {
    const std::vector<std::string> lists = ListPaths();
    if (std::find(lists.begin(), lists.end(), path) != lists.end()) AddClear(path);
  }
  return absl::OkStatus();
}

absl::Status Reader::ReadClear(const JsonValue& value) {
  if (IsNull(value)) return absl::OkStatus();
  if (value.kind == Kind::kArray) {
    absl::Status status;
    for (const JsonValue& entry : value.entries) {
      if (status.ok()) status = ReadClear(entry);
    }
    return status;
  }
  const std::vector<std::string> lists = ListPaths();
  for (const std::string& path : lists) {
    if (FoldName(path) != FoldName(value.text)) continue;
    AddClear(path);
    return absl::OkStatus();
  }
  return Refuse(value, "clear", absl::StrCat("it must name a list; ", Suggest(value.text, lists)));
}

absl::StatusOr<double> Reader::ReadNumber(const JsonValue& value, const std::string& path,
                                          const Field& field) const {
  double number = 0;
  const bool numeric = IsScalar(value) && absl::SimpleAtod(value.text, &number);

  if (field.cpp_type() == Field::CPPTYPE_BOOL) {
    const std::string word = absl::AsciiStrToLower(absl::StripAsciiWhitespace(value.text));
    if (word == "true" || word == "yes" || word == "on" || word == "1") return 1;
    if (word == "false" || word == "no" || word == "off" || word == "0") return 0;
    return Refuse(value, path, "it must be true or false");
  }
  if (field.cpp_type() == Field::CPPTYPE_ENUM) {
    const std::string word = FoldName(value.text);
    for (int i = 0; i < field.enum_type()->value_count(); ++i) {
      const auto& choice = *field.enum_type()->value(i);
      if (numeric ? number == choice.number()
                  : word == FoldName(std::string(choice.name())) ||
                        word == FoldName(ShortName(choice))) {
        return choice.number();
      }
    }
    return Refuse(value, path, Suggest(value.text, EnumChoices(field)));
  }

  if (!numeric) {
    if (absl::StrContains(value.text, ',') &&
        value.text.find_first_not_of("0123456789+-, ") == std::string::npos) {
      return source_.Error(value.offset, absl::StrCat(path, " ", CommaAdvice(value.text)));
    }
    return Refuse(value, path, "it must be a number, with no unit or separator");
  }
  if (field.cpp_type() == Field::CPPTYPE_INT32 &&
      !(number == std::floor(number) && std::abs(number) <= std::numeric_limits<int32_t>::max())) {
    return Refuse(value, path,
                  absl::StrCat("it must be a whole number, ", FormatNumber(LimitsOf(field).min()),
                               " to ", FormatNumber(LimitsOf(field).max())));
  }
  return number;
}

absl::StatusOr<uint64_t> Reader::ReadUnsigned(const JsonValue& value, const std::string& path,
                                              uint64_t most) const {
  uint64_t whole = 0;
  if (IsScalar(value) && absl::SimpleAtoi(value.text, &whole) && whole <= most) return whole;
  // Some programs write 7 as 7.0. Past 15 digits, they may have rounded it.
  double number = -1;
  if (IsScalar(value) && absl::SimpleAtod(value.text, &number) && number == std::floor(number) &&
      number >= 0 && number <= static_cast<double>(std::min<uint64_t>(most, 1e15))) {
    return static_cast<uint64_t>(number);
  }
  return Refuse(value, path,
                absl::StrCat("it must be a whole number in plain digits, 0 to ", most));
}

std::string Reader::NameOfPath(const std::string& path) const {
  return path.empty() ? absl::StrCat("the ", source_.subject) : path;
}

absl::StatusOr<std::string> Reader::ReadText(const JsonValue& value, const std::string& path,
                                             const Field& field) const {
  // An unquoted 808080 might be hex digits or a packed decimal number.
  if (value.kind != Kind::kString) {
    return Refuse(value, path,
                  IsColor(field) ? "it must be a colour in quotes, like \"#4A9B2F\""
                                 : "it must be text in quotes");
  }
  if (!IsUtf8(value.text)) return Refuse(value, path, "it must be UTF-8");
  return std::string(absl::StripAsciiWhitespace(value.text));
}

absl::Status Reader::Refuse(const JsonValue& value, const std::string& path,
                            const std::string& advice) const {
  const std::string found = IsScalar(value)              ? Quote(value.text)
                            : value.kind == Kind::kArray ? "a list"
                                                         : "an object";
  return source_.Error(value.offset, absl::StrCat(NameOfPath(path), " is ", found, "; ", advice));
}

void Reader::AddClear(const std::string& path) {
  const auto& cleared = recipe_.clear();
  if (std::find(cleared.begin(), cleared.end(), path) == cleared.end()) recipe_.add_clear(path);
}

absl::StatusOr<Preset> ReadDocument(std::string_view bytes, std::string_view name) {
  if (bytes.size() > kMaxRecipeBytes) {
    return absl::InvalidArgumentError(absl::StrCat(
        std::string(name), ": it is too large; a recipe is at most ", kMaxRecipeBytes, " bytes"));
  }
  const absl::StatusOr<std::string> text = ToUtf8(bytes, name);
  if (!text.ok()) return text.status();
  const JsonSource source = {*text, name};
  const absl::StatusOr<JsonValue> document = ParseJson(source);
  if (!document.ok()) return document.status();
  return ReadDocument(source, *document);
}

absl::StatusOr<Preset> ReadDocument(const JsonSource& source, const JsonValue& document) {
  Preset preset;
  const JsonValue* recipe = FindMember(document, "recipe");
  if (recipe == nullptr) {
    recipe = &document;
  } else {
    for (const JsonValue& entry : document.entries) {
      const std::string key = FoldName(entry.key);
      if (key == "description") {
        preset.description = entry.text;
      } else if (key == "recipe") {
        if (&entry != recipe) return RefuseRepeat(source, key, *recipe, entry);
      } else if (key != "name" && !IsRemark(entry.key)) {
        return source.Error(entry.key_offset,
                            absl::StrCat(Quote(entry.key),
                                         " stands beside \"recipe\", where only "
                                         "\"name\" and \"description\" may; move or remove it"));
      }
    }
  }
  absl::Status status = Reader(source, preset.recipe).ReadMessage(*recipe, "", preset.recipe);
  if (!status.ok()) return status;
  return preset;
}

}  // namespace terrace::recipe
