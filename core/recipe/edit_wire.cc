#include "core/recipe/edit_wire.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_join.h"
#include "core/recipe/color.h"
#include "core/recipe/reader.h"
#include "core/recipe/refuse.h"
#include "core/recipe/sha256.h"
#include "core/recipe/shape_settings.h"
#include "core/recipe/wording.h"

namespace terrace {
namespace recipe {
namespace {

// The functions below fail with a message that starts at the name of a field, or at a space. Each
// caller puts its own field's name before that.
absl::Status Within(const std::string& name, const absl::Status& status) {
  return Refuse(name, absl::StartsWith(status.message(), " ") ? "" : ".", status.message());
}

absl::Status CompleteEditNumber(const Field& field, Message& message) {
  const v1::Limits& limits = LimitsOf(field);
  const bool given = message.GetReflection()->HasField(message, &field);
  if (!given && limits.sparse()) return absl::OkStatus();
  // Adding zero turns -0 into 0.
  const double value = (given ? GetNumber(message, field) : limits.fallback()) + 0.0;
  if (field.cpp_type() == Field::CPPTYPE_ENUM) {
    if (field.enum_type()->FindValueByNumber(static_cast<int>(value))) return absl::OkStatus();
    return Refuse(" is ", FormatNumber(value), "; it must be one of ",
                  absl::StrJoin(EnumChoices(field), ", "));
  }
  const bool known = given || limits.has_fallback();
  const bool is_flag = field.cpp_type() == Field::CPPTYPE_BOOL;
  if (!known || (!is_flag && !(value >= limits.min() && value <= limits.max()))) {
    return Refuse(" is ", known ? FormatNumber(value) : "missing", "; it must be ",
                  FormatNumber(limits.min()), " to ", FormatNumber(limits.max()));
  }
  SetNumber(message, field, value);
  if (limits.sparse() && limits.has_fallback() && value == limits.fallback()) {
    message.GetReflection()->ClearField(&message, &field);
  }
  return absl::OkStatus();
}

absl::Status CheckEditText(const Field& field, const Message& message) {
  const std::string text = message.GetReflection()->GetString(message, &field);
  if (IsColor(field)) {
    if (text.empty() || ParseColor(text)) return absl::OkStatus();
    return Refuse(" is ", Quote(text), "; it must be a colour like \"#4A9B2F\"");
  }
  const auto is_letter = [](char c) { return absl::ascii_isalnum(c) || c == '_'; };
  // A variant's number may follow the longest name.
  if (!text.empty() && text.size() <= kMaxNameLength + 4 && std::ranges::all_of(text, is_letter)) {
    return absl::OkStatus();
  }
  return Refuse(" is ", text.empty() ? "missing" : Quote(text),
                "; it must be one of the header's object_types");
}

absl::Status CompleteEditPart(Message& message);

absl::Status CompleteEditList(const Field& list, Message& message) {
  const auto& access = *message.GetReflection();
  const int size = access.FieldSize(message, &list);
  if (const EntryLimits limits = EntryLimitsOf(list); size < limits.min || size > limits.max) {
    return Refuse(" has ", size, " entries; it must have ", limits.min, " to ", limits.max);
  }
  for (int i = 0; i < size; ++i) {
    const absl::Status status =
        CompleteEditPart(*access.MutableRepeatedMessage(&message, &list, i));
    if (!status.ok()) return Within(absl::StrCat(i), status);
  }
  return absl::OkStatus();
}

// Fills in defaults, and checks each field against its own limits.
absl::Status CompleteEditPart(Message& message) {
  const auto& access = *message.GetReflection();
  if (const auto& unknown = access.GetUnknownFields(message); !unknown.empty()) {
    return Refuse(" has field number ", unknown.field(0).number(),
                  ", which this release does not know or expects with another type");
  }
  const Descriptor& type = *message.GetDescriptor();
  for (int i = 0; i < type.field_count(); ++i) {
    const Field& field = *type.field(i);
    absl::Status status;
    if (field.is_repeated()) {
      status = CompleteEditList(field, message);
    } else if (IsMessage(field)) {
      if (!access.HasField(message, &field)) continue;
      status = CompleteEditPart(*access.MutableMessage(&message, &field));
    } else if (IsText(field)) {
      status = CheckEditText(field, message);
    } else if (!IsId(field)) {
      status = CompleteEditNumber(field, message);
    }
    if (!status.ok()) return Within(NameOf(field), status);
  }
  return absl::OkStatus();
}

absl::Status Convert(v1::Edit message, Edit& edit) {
  if (absl::Status status = CompleteEditPart(message); !status.ok()) {
    return absl::StartsWith(status.message(), " ") ? Within("it", status) : status;
  }
  if (int{message.has_shape()} + int{message.has_remove()} + int{message.has_place()} != 1) {
    return Refuse("it must have one of shape, remove and place");
  }
  if (message.has_shape()) {
    absl::StatusOr<Shape> shape = ToShape(message.shape(), "shape");
    if (!shape.ok()) return shape.status();
    edit.shape = *std::move(shape);
  } else if (message.has_place()) {
    const v1::NewPlacement& place = message.place();
    edit.shape = {.points = {{place.x(), place.z()}},
                  .object = ShapeObject{place.type(), place.yaw(),
                                        place.has_scale() ? place.scale() : 1, place.radius()}};
  } else {
    const v1::Removal& remove = message.remove();
    if (remove.has_x() != remove.has_z())
      return Refuse("remove must have both x and z, or neither");
    edit.removal = {remove.id()};
    if (remove.has_x()) edit.removal->at = {remove.x(), remove.z()};
  }
  message.clear_id();
  edit.content = message.SerializeAsString();
  return absl::OkStatus();
}

}  // namespace
}  // namespace recipe

absl::StatusOr<EditPtr> ToEdit(const EditRules& rules, const v1::Edit& message) {
  Edit edit{.id = message.id()};
  if (const absl::Status status = recipe::Convert(message, edit); !status.ok()) {
    return recipe::Refuse("edit ", message.id(), ": ", status.message());
  }
  return rules.Check(std::move(edit));
}

absl::StatusOr<EditSet> ToEditSet(const EditRules& rules,
                                  const google::protobuf::RepeatedPtrField<v1::Edit>& messages) {
  std::vector<const v1::Edit*> sorted(messages.pointer_begin(), messages.pointer_end());
  // With the latest first, no covered edit ever counts against a chunk's limit.
  std::ranges::stable_sort(sorted, std::greater(), &v1::Edit::id);
  EditSet set;
  for (const v1::Edit* message : sorted) {
    absl::StatusOr<EditPtr> edit = ToEdit(rules, *message);
    const absl::Status status = edit.ok() ? set.Add(*std::move(edit)).status() : edit.status();
    if (!status.ok()) return status;
  }
  return set;
}

v1::Edit ToWire(const Edit& edit) {
  v1::Edit message;
  message.ParseFromString(edit.content);
  message.set_id(edit.id);
  return message;
}

std::string EditsKey(std::span<const EditPtr> edits) {
  if (edits.empty()) return "";
  std::string bytes;
  for (const EditPtr& edit : edits) {
    absl::StrAppend(&bytes, edit->id, ":", edit->content.size(), ":", edit->content);
  }
  const auto digest = recipe::Sha256(bytes);
  return {digest.begin(), digest.begin() + 16};
}

}  // namespace terrace
