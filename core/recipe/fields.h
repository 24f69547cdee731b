// What recipe.proto says about its fields. Checking, reading, printing, the map id and the schema
// all work from it, so a new field needs code only where it becomes a setting.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"
#include "terrace/v1/limits.pb.h"
#include "terrace/v1/recipe.pb.h"

namespace terrace::recipe {

using Field = google::protobuf::FieldDescriptor;
using google::protobuf::Descriptor;
using google::protobuf::Message;

inline constexpr size_t kMaxNameLength = 32;

inline const v1::Limits& LimitsOf(const Field& field) {
  return field.options().GetExtension(v1::limits);
}

// From protobuf 30 on, descriptors give their names as views.
inline std::string NameOf(const Field& field) { return std::string(field.name()); }

inline bool IsMessage(const Field& field) { return field.cpp_type() == Field::CPPTYPE_MESSAGE; }
inline bool IsText(const Field& field) { return field.type() == Field::TYPE_STRING; }
inline bool IsBytes(const Field& field) { return field.type() == Field::TYPE_BYTES; }
inline bool IsSparse(const Field& field) { return LimitsOf(field).sparse(); }
inline bool IsSection(const Field& field) { return IsMessage(field) && !field.is_repeated(); }
inline bool IsColor(const Field& field) {
  return IsText(field) && absl::StrContains(field.name(), "color");
}
inline bool IsClear(const Field& field) {
  return field.number() == v1::Recipe::kClearFieldNumber &&
         field.containing_type() == v1::Recipe::descriptor();
}

struct EntryLimits {
  int min = 0;
  int max = 0;
};

inline EntryLimits EntryLimitsOf(const Field& list) {
  const v1::Limits& limits = LimitsOf(list);
  if (!IsMessage(list) && !IsText(list)) return {0, static_cast<int>(limits.max_entries())};
  return {static_cast<int>(limits.min()), static_cast<int>(limits.max())};
}

// Numbers, flags and enums are all handled as doubles, which hold each of them exactly.
inline double GetNumber(const Message& message, const Field& field) {
  const auto& access = *message.GetReflection();
  switch (field.cpp_type()) {
    case Field::CPPTYPE_INT32:
      return access.GetInt32(message, &field);
    case Field::CPPTYPE_BOOL:
      return access.GetBool(message, &field) ? 1 : 0;
    case Field::CPPTYPE_ENUM:
      return access.GetEnumValue(message, &field);
    default:
      return access.GetDouble(message, &field);
  }
}

inline void SetNumber(Message& message, const Field& field, double value) {
  const auto& access = *message.GetReflection();
  switch (field.cpp_type()) {
    case Field::CPPTYPE_INT32:
      return access.SetInt32(&message, &field, static_cast<int32_t>(value));
    case Field::CPPTYPE_BOOL:
      return access.SetBool(&message, &field, value != 0);
    case Field::CPPTYPE_ENUM:
      return access.SetEnumValue(&message, &field, static_cast<int>(value));
    default:
      return access.SetDouble(&message, &field, value);
  }
}

// "round" for FALLOFF_SHAPE_ROUND.
inline std::string ShortName(const google::protobuf::EnumValueDescriptor& value) {
  const std::string unspecified(value.type()->value(0)->name());
  return absl::AsciiStrToLower(value.name().substr(unspecified.rfind('_') + 1));
}

// The short names of an enum field's real choices.
inline std::vector<std::string> EnumChoices(const Field& field) {
  std::vector<std::string> names;
  for (int i = 1; i < field.enum_type()->value_count(); ++i) {
    names.push_back(ShortName(*field.enum_type()->value(i)));
  }
  return names;
}

inline std::string JoinPath(const std::string& parent, const std::string& step) {
  return parent.empty() ? step : absl::StrCat(parent, ".", step);
}

// The paths that `clear` accepts: the lists that are not inside another list.
inline std::vector<std::string> ListPaths(const Descriptor& type = *v1::Recipe::descriptor()) {
  std::vector<std::string> paths;
  for (int i = 0; i < type.field_count(); ++i) {
    const Field& field = *type.field(i);
    if (field.is_repeated() && !IsClear(field)) paths.push_back(NameOf(field));
    if (!IsSection(field)) continue;
    for (const std::string& path : ListPaths(*field.message_type())) {
      paths.push_back(JoinPath(NameOf(field), path));
    }
  }
  return paths;
}

}  // namespace terrace::recipe
