#include <algorithm>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/recipe/reader.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/wording.h"

namespace terrace {
namespace recipe {
namespace {

using Kind = JsonValue::Kind;

JsonValue Unquoted(absl::string_view text) {
  return {.kind = text == "null" ? Kind::kWord : Kind::kString, .text = std::string(text)};
}

// A shell takes one layer of quotes away, so plain text needs none.
absl::StatusOr<JsonValue> ParseValue(const JsonSource& source, const std::string& path, bool list) {
  const std::string text(source.text);
  if (text.find_first_of("{[\"'") == 0) {
    absl::StatusOr<JsonValue> value = ParseJson(source);
    if (value.ok()) return value;
    return absl::InvalidArgumentError(absl::StrCat(path, ": ", value.status().message()));
  }
  if (!list || text == "null") return Unquoted(text);
  JsonValue array = {.kind = Kind::kArray};
  for (const absl::string_view entry : absl::StrSplit(text, ',', absl::SkipWhitespace())) {
    array.entries.push_back(Unquoted(absl::StripAsciiWhitespace(entry)));
  }
  return array;
}

void QuoteWords(JsonValue& value) {
  if (value.kind == Kind::kWord && value.text != "null") value.kind = Kind::kString;
  for (JsonValue& entry : value.entries) QuoteWords(entry);
}

// `step` is an index, which may be one past the end, or the name of an entry.
absl::StatusOr<int> FindEntry(const Message& message, const Field& list, const std::string& path,
                              const std::string& step) {
  const auto& access = *message.GetReflection();
  const int size = access.FieldSize(message, &list);
  int index = 0;
  const bool numeric = absl::SimpleAtoi(step, &index);
  if (numeric && index >= 0 && index <= size) return index;

  const Field* name = IsMessage(list) ? list.message_type()->FindFieldByName("name") : nullptr;
  std::vector<std::string> names;
  for (int i = 0; name != nullptr && !numeric && i < size; ++i) {
    const Message& entry = access.GetRepeatedMessage(message, &list, i);
    names.push_back(entry.GetReflection()->GetString(entry, name));
    if (names.back() == step) return i;
  }
  return absl::InvalidArgumentError(absl::StrCat(
      path, " has no entry ", Quote(step), "; ",
      names.empty()
          ? absl::StrCat("it has ", size, ", counted from 0, and ", path, ".", size, " adds one")
          : Suggest(step, names)));
}

// Gives `message` the preset's list, so that one entry of it can change.
void AdoptList(const Message& preset, const Field& list, Message& message) {
  const std::unique_ptr<Message> copy(preset.New());
  copy->CopyFrom(preset);
  message.GetReflection()->SwapFields(&message, copy.get(), {&list});
}

absl::Status Assign(const v1::Recipe& preset, const std::vector<std::string>& steps,
                    const JsonSource& source, v1::Recipe& recipe) {
  Reader reader(source, recipe);
  Message* message = &recipe;
  const Message* inherited = &preset;  // Null inside a list.
  std::string path;
  const auto parse_value = [&](bool list) {
    absl::StatusOr<JsonValue> value = ParseValue(source, path, list);
    if (value.ok()) QuoteWords(*value);
    return value;
  };

  for (auto step = steps.begin();; ++step) {
    const auto& access = *message->GetReflection();
    const auto found = reader.FindField(*message->GetDescriptor(), path, *step, 0);
    if (!found.ok()) return found.status();
    const Field& field = **found;
    path = JoinPath(path, NameOf(field));
    if (IsClear(field)) {
      return absl::InvalidArgumentError("clear cannot be set; to empty a list, write themes=[]");
    }
    if (step + 1 == steps.end()) {
      const absl::StatusOr<JsonValue> value = parse_value(field.is_repeated());
      return value.ok() ? reader.ReadField(*value, path, *message, field) : value.status();
    }
    if (IsSection(field)) {
      message = access.MutableMessage(message, &field);
      if (inherited != nullptr) inherited = &access.GetMessage(*inherited, &field);
      continue;
    }
    if (field.is_repeated()) {
      if (inherited != nullptr && access.FieldSize(*message, &field) == 0 &&
          std::find(recipe.clear().begin(), recipe.clear().end(), path) == recipe.clear().end()) {
        AdoptList(*inherited, field, *message);
      }
      const absl::StatusOr<int> index = FindEntry(*message, field, path, *++step);
      if (!index.ok()) return index.status();
      absl::StrAppend(&path, ".", *index);
      if (step + 1 == steps.end()) {
        const absl::StatusOr<JsonValue> value = parse_value(false);
        return value.ok() ? reader.ReadEntry(*value, path, *message, field, *index)
                          : value.status();
      }
      if (IsMessage(field)) {
        if (*index == access.FieldSize(*message, &field)) access.AddMessage(message, &field);
        message = access.MutableRepeatedMessage(message, &field, *index);
        inherited = nullptr;
        continue;
      }
    }
    return absl::InvalidArgumentError(
        absl::StrCat(path, " is a single value, so it has no field ", Quote(step[1])));
  }
}

}  // namespace
}  // namespace recipe

absl::Status ApplyAssignment(std::string_view preset, std::string_view assignment,
                             v1::Recipe& overrides) {
  const absl::StatusOr<const Preset*> base = FindPreset(preset);
  if (!base.ok()) return base.status();
  const size_t equals = assignment.find('=');
  if (equals == std::string_view::npos || assignment.size() > kMaxRecipeBytes) {
    return absl::InvalidArgumentError(absl::StrCat(
        recipe::Quote(assignment), " is not of the form FIELD=VALUE, such as noise.octaves=4"));
  }
  const std::string path =
      absl::StrReplaceAll(std::string(assignment.substr(0, equals)), {{"[", "."}, {"]", ""}});
  std::string value(assignment.substr(equals + 1));
  absl::StripAsciiWhitespace(&value);

  v1::Recipe changed = overrides;
  absl::Status status =
      recipe::Assign((*base)->recipe, absl::StrSplit(absl::StripAsciiWhitespace(path), '.'),
                     {.text = value}, changed);
  if (status.ok()) overrides = std::move(changed);
  return status;
}

}  // namespace terrace
