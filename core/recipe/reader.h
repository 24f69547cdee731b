// Gives JSON values the meaning of the fields of a recipe, or of edits, that they stand for.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/recipe/fields.h"
#include "core/recipe/json.h"
#include "core/recipe/presets.h"

namespace terrace::recipe {

// A whole number of 64 bits, which a double cannot hold.
inline bool IsId(const Field& field) { return field.cpp_type() == Field::CPPTYPE_UINT64; }

// Reads values into parts of one recipe. A `path` is that of the value, such as "biomes.1.up_to".
class Reader {
 public:
  // Both must outlive the reader. Lists that are read as empty are added to the recipe's `clear`.
  Reader(const JsonSource& source, v1::Recipe& recipe) : source_(source), recipe_(recipe) {}

  // The field that `key` names in any case style. `path` is that of the message.
  absl::StatusOr<const Field*> FindField(const Descriptor& type, const std::string& path,
                                         const std::string& key, size_t offset) const;

  // Merges an object into `message`.
  absl::Status ReadMessage(const JsonValue& value, const std::string& path, Message& message);

  // Merges a section, and replaces anything else. Null unsets the field.
  absl::Status ReadField(const JsonValue& value, const std::string& path, Message& message,
                         const Field& field);

  // Replaces an entry of a list, or appends one if `index` is the list's size.
  absl::Status ReadEntry(const JsonValue& value, const std::string& path, Message& message,
                         const Field& list, int index);

 private:
  absl::Status ReadList(const JsonValue& value, const std::string& path, Message& message,
                        const Field& list);
  absl::Status ReadClear(const JsonValue& value);
  absl::StatusOr<double> ReadNumber(const JsonValue& value, const std::string& path,
                                    const Field& field) const;
  absl::StatusOr<uint64_t> ReadUnsigned(const JsonValue& value, const std::string& path,
                                        uint64_t most) const;
  std::string NameOfPath(const std::string& path) const;
  absl::StatusOr<std::string> ReadText(const JsonValue& value, const std::string& path,
                                       const Field& field) const;
  absl::Status Refuse(const JsonValue& value, const std::string& path,
                      const std::string& advice) const;
  void AddClear(const std::string& path);

  const JsonSource& source_;
  v1::Recipe& recipe_;
};

// Reads a recipe, or an object that holds one as "recipe" beside a "name" and a "description".
absl::StatusOr<Preset> ReadDocument(std::string_view bytes, std::string_view name);
absl::StatusOr<Preset> ReadDocument(const JsonSource& source, const JsonValue& document);

}  // namespace terrace::recipe
