#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/str_join.h"
#include "core/recipe/color.h"
#include "core/recipe/fields.h"
#include "core/recipe/stages.h"
#include "core/recipe/wording.h"
#include "google/protobuf/reflection.h"

namespace terrace::recipe {
namespace {

// Where a value is. It becomes text only when needed, since most recipes have nothing wrong.
struct Place {
  const Place* parent = nullptr;
  const Field* field = nullptr;  // Null for the recipe itself.
  int index = -1;

  Place Entry(int entry) const { return {parent, field, entry}; }
  std::string Path() const {
    if (field == nullptr) return "";
    const std::string path = JoinPath(parent->Path(), NameOf(*field));
    return index < 0 ? path : absl::StrCat(path, ".", index);
  }
};

template <typename... Words>
absl::Status RefuseAt(const Place& place, const Words&... words) {
  return absl::InvalidArgumentError(
      absl::StrCat(place.field != nullptr ? place.Path() : "the recipe", " ", words...));
}

std::string Range(const v1::Limits& limits) {
  if (limits.min() == limits.max()) return FormatNumber(limits.min());
  return absl::StrCat(FormatNumber(limits.min()), " to ", FormatNumber(limits.max()));
}

absl::Status CheckNumber(const Place& place, double value) {
  const Field& field = *place.field;
  if (field.cpp_type() == Field::CPPTYPE_BOOL) return absl::OkStatus();
  if (field.cpp_type() == Field::CPPTYPE_ENUM) {
    if (field.enum_type()->FindValueByNumber(static_cast<int>(value))) return absl::OkStatus();
    return RefuseAt(place, "is ", FormatNumber(value), "; it must be one of ",
                    absl::StrJoin(EnumChoices(field), ", "));
  }
  const v1::Limits& limits = LimitsOf(field);
  if (value >= limits.min() && value <= limits.max()) return absl::OkStatus();
  return RefuseAt(place, "is ", FormatNumber(value), "; it must be ", Range(limits));
}

// Adding zero turns -0 into 0, so that the two are one map.
double WithoutNegativeZero(double value) { return value + 0.0; }

bool HasNumber(const Message& message, const Field& field) {
  return message.GetReflection()->HasField(message, &field) &&
         (field.cpp_type() != Field::CPPTYPE_ENUM || GetNumber(message, field) != 0);
}

absl::Status CompleteNumber(const Place& place, const Message* preset, Message& message) {
  const Field& field = *place.field;
  double value = 0;
  if (HasNumber(message, field)) {
    value = GetNumber(message, field);
  } else if (preset != nullptr && HasNumber(*preset, field)) {
    value = GetNumber(*preset, field);
  } else if (IsSparse(field)) {
    message.GetReflection()->ClearField(&message, &field);
    return absl::OkStatus();
  } else if (LimitsOf(field).has_fallback()) {
    value = LimitsOf(field).fallback();
  } else {
    return RefuseAt(place, "is missing; it must be ", Range(LimitsOf(field)));
  }
  SetNumber(message, field, WithoutNegativeZero(value));
  if (IsSparse(field) && LimitsOf(field).has_fallback() && value == LimitsOf(field).fallback()) {
    message.GetReflection()->ClearField(&message, &field);
  }
  return CheckNumber(place, value);
}

absl::Status NormalizeText(const Place& place, std::string& text) {
  if (IsColor(*place.field)) {
    if (text.empty() && place.index < 0) return absl::OkStatus();
    const std::optional<Color> color = ParseColor(text);
    if (!color)
      return RefuseAt(place, "is ", Quote(text), "; it must be a colour like \"#4A9B2F\"");
    text = FormatColor(*color);
    return absl::OkStatus();
  }
  const bool is_name = !text.empty() && text.size() <= kMaxNameLength &&
                       std::all_of(text.begin(), text.end(), [](char c) {
                         return absl::ascii_islower(c) || absl::ascii_isdigit(c) || c == '_';
                       });
  if (is_name) return absl::OkStatus();
  return RefuseAt(place, "is ", text.empty() ? "missing" : Quote(text), "; it must be 1 to ",
                  kMaxNameLength, " characters of a-z, 0-9 and _");
}

absl::Status CompleteText(const Place& place, const Message* preset, Message& message) {
  const auto& access = *message.GetReflection();
  std::string text = access.GetString(message, place.field);
  if (text.empty() && preset != nullptr) text = access.GetString(*preset, place.field);
  if (IsText(*place.field)) {
    if (absl::Status status = NormalizeText(place, text); !status.ok()) return status;
  }
  if (!text.empty()) access.SetString(&message, place.field, std::move(text));
  return absl::OkStatus();
}

template <typename Entry>
void CopyEntries(const Message& from, const Field& list, Message& to) {
  const auto& access = *to.GetReflection();
  access.GetMutableRepeatedFieldRef<Entry>(&to, &list)
      .CopyFrom(access.GetRepeatedFieldRef<Entry>(from, &list));
}

// Whether every number that a resolved recipe always has is set.
bool IsWhole(const Message& message) {
  const Descriptor& type = *message.GetDescriptor();
  for (int i = 0; i < type.field_count(); ++i) {
    const Field& field = *type.field(i);
    if (field.is_repeated() || IsSparse(field) || IsText(field) || IsBytes(field)) continue;
    if (IsMessage(field) ? !IsWhole(message.GetReflection()->GetMessage(message, &field))
                         : !HasNumber(message, field)) {
      return false;
    }
  }
  return true;
}

class Completer {
 public:
  explicit Completer(const v1::Recipe& overrides)
      : cleared_(overrides.clear()), whole_(IsWhole(overrides)) {}

  // `under` is the preset's message. It is null inside a list, whose entries inherit nothing.
  absl::Status CompleteMessage(const Place& place, const Message* under, Message& message) {
    const auto& access = *message.GetReflection();
    if (const auto& unknown = access.GetUnknownFields(message); !unknown.empty()) {
      return RefuseAt(place, "has field number ", unknown.field(0).number(),
                      ", which this release does not know or expects with another type");
    }
    const Descriptor& type = *message.GetDescriptor();
    for (int i = 0; i < type.field_count(); ++i) {
      const Field& field = *type.field(i);
      const Place inner = {&place, &field};
      // A resolved recipe leaves out the sparse fields that it does not use, on any preset.
      const Message* const preset = whole_ && IsSparse(field) ? nullptr : under;
      absl::Status status;
      if (field.is_repeated()) {
        if (!IsClear(field)) status = CompleteList(inner, preset, message);
      } else if (IsMessage(field)) {
        const bool given = access.HasField(message, &field) ||
                           (preset != nullptr && access.HasField(*preset, &field));
        if (IsSparse(field) && !given) continue;
        status = CompleteMessage(inner, preset ? &access.GetMessage(*preset, &field) : nullptr,
                                 *access.MutableMessage(&message, &field));
      } else if (IsText(field) || IsBytes(field)) {
        status = CompleteText(inner, preset, message);
      } else {
        status = CompleteNumber(inner, preset, message);
      }
      if (!status.ok()) return status;
    }
    return absl::OkStatus();
  }

  std::vector<std::string>& EmptyLists() { return empty_lists_; }

 private:
  absl::Status CompleteList(const Place& place, const Message* preset, Message& message) {
    const auto& access = *message.GetReflection();
    const Field& list = *place.field;
    if (preset != nullptr && access.FieldSize(message, &list) == 0) {
      std::string path = place.Path();
      if (access.FieldSize(*preset, &list) == 0) {
        if (!IsSparse(list)) empty_lists_.push_back(std::move(path));
      } else if (std::find(cleared_.begin(), cleared_.end(), path) != cleared_.end()) {
        empty_lists_.push_back(std::move(path));
      } else if (IsMessage(list)) {
        CopyEntries<Message>(*preset, list, message);
      } else if (IsText(list)) {
        CopyEntries<std::string>(*preset, list, message);
      } else {
        CopyEntries<double>(*preset, list, message);
      }
    }

    const int size = access.FieldSize(message, &list);
    if (const EntryLimits limits = EntryLimitsOf(list); size < limits.min || size > limits.max) {
      return RefuseAt(place, "has ", size, " entries; it must have ", limits.min, " to ",
                      limits.max);
    }
    for (int i = 0; i < size; ++i) {
      if (absl::Status status = CompleteEntry(place.Entry(i), message); !status.ok()) return status;
    }
    return absl::OkStatus();
  }

  absl::Status CompleteEntry(const Place& place, Message& message) {
    const auto& access = *message.GetReflection();
    if (IsMessage(*place.field)) {
      return CompleteMessage(place, nullptr,
                             *access.MutableRepeatedMessage(&message, place.field, place.index));
    }
    if (IsText(*place.field)) {
      std::string text = access.GetRepeatedString(message, place.field, place.index);
      absl::Status status = NormalizeText(place, text);
      access.SetRepeatedString(&message, place.field, place.index, std::move(text));
      return status;
    }
    const double value = access.GetRepeatedDouble(message, place.field, place.index);
    access.SetRepeatedDouble(&message, place.field, place.index, WithoutNegativeZero(value));
    return CheckNumber(place, value);
  }

  const google::protobuf::RepeatedPtrField<std::string>& cleared_;
  const bool whole_;
  std::vector<std::string> empty_lists_;
};

absl::Status CheckClear(const v1::Recipe& recipe) {
  static const auto& lists = *new std::vector<std::string>(ListPaths());
  const Place root;
  const Place place = {&root,
                       v1::Recipe::descriptor()->FindFieldByNumber(v1::Recipe::kClearFieldNumber)};
  if (const int most = EntryLimitsOf(*place.field).max; recipe.clear_size() > most) {
    return RefuseAt(place, "has ", recipe.clear_size(), " entries; it must have 0 to ", most);
  }
  for (int i = 0; i < recipe.clear_size(); ++i) {
    if (std::find(lists.begin(), lists.end(), recipe.clear(i)) == lists.end()) {
      return RefuseAt(place.Entry(i), "is ", Quote(recipe.clear(i)), ", which is not a list; ",
                      Suggest(recipe.clear(i), lists));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status Complete(const v1::Recipe& preset, v1::Recipe& recipe) {
  if (absl::Status status = CheckClear(recipe); !status.ok()) return status;
  Completer completer(recipe);
  if (absl::Status status = completer.CompleteMessage({}, &preset, recipe); !status.ok()) {
    return status;
  }
  recipe.clear_clear();
  for (std::string& path : completer.EmptyLists()) recipe.add_clear(std::move(path));
  return absl::OkStatus();
}

}  // namespace terrace::recipe
