// Writes the JSON Schema of recipe files. The build runs it.
// Usage: make_schema DESCRIPTORS OUTPUT, where DESCRIPTORS is recipe.proto as compiled by
// `protoc --include_source_info`, since only that form keeps the comments.
#include <fstream>
#include <iostream>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/recipe/fields.h"
#include "core/recipe/wording.h"
#include "google/protobuf/descriptor.pb.h"

namespace terrace::recipe {
namespace {

// The members of a JSON object or the entries of a list, already in JSON.
using Members = std::vector<std::string>;

std::string Text(const std::string& text) {
  return "\"" + absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}}) + "\"";
}

std::string Member(const std::string& key, const std::string& value) {
  return Text(key) + ": " + value;
}

std::string Object(const Members& members) {
  return "{\n  " + absl::StrReplaceAll(absl::StrJoin(members, ",\n"), {{"\n", "\n  "}}) + "\n}";
}

std::string TextList(Members texts) {
  for (std::string& text : texts) text = Text(text);
  return "[" + absl::StrJoin(texts, ", ") + "]";
}

template <typename Declaration>
std::string CommentOf(const Declaration& declaration) {
  google::protobuf::SourceLocation location;
  if (!declaration.GetSourceLocation(&location)) return "";
  return absl::StrJoin(
      absl::StrSplit(location.leading_comments, absl::ByAnyChar(" \n"), absl::SkipEmpty()), " ");
}

Members DescribeMessage(const Descriptor& type);

Members DescribeText(const Field& field) {
  Members members = {Member("type", Text("string"))};
  if (field.name() == "clear") {
    members.push_back(Member("enum", TextList(ListPaths())));
  } else if (IsColor(field)) {
    members.push_back(Member("format", Text("color")));
    members.push_back(Member("pattern", Text(absl::StrCat("^(#?([0-9A-Fa-f]{3}){1,2})",
                                                          field.is_repeated() ? "$" : "?$"))));
  } else {
    members.push_back(Member("pattern", Text(absl::StrCat("^[a-z0-9_]{1,", kMaxNameLength, "}$"))));
  }
  return members;
}

Members DescribeEnum(const Field& field) {
  const auto& type = *field.enum_type();
  Members meanings;
  for (int i = 1; i < type.value_count(); ++i) meanings.push_back(CommentOf(*type.value(i)));
  Members members = {Member("type", Text("string")), Member("enum", TextList(EnumChoices(field))),
                     Member("enumDescriptions", TextList(meanings))};
  if (LimitsOf(field).has_fallback()) {
    const auto& fallback = *type.FindValueByNumber(static_cast<int>(LimitsOf(field).fallback()));
    members.push_back(Member("default", Text(ShortName(fallback))));
  }
  return members;
}

// Describes a field's value or, for a list, one of its entries.
Members DescribeValue(const Field& field) {
  const v1::Limits& limits = LimitsOf(field);
  if (IsMessage(field)) return DescribeMessage(*field.message_type());
  if (IsText(field)) return DescribeText(field);
  if (IsBytes(field)) {
    return {Member("type", Text("string")), Member("contentEncoding", Text("base64"))};
  }
  if (field.cpp_type() == Field::CPPTYPE_ENUM) return DescribeEnum(field);
  if (field.cpp_type() == Field::CPPTYPE_BOOL) {
    return {Member("type", Text("boolean")),
            Member("default", limits.fallback() != 0 ? "true" : "false")};
  }
  Members members = {
      Member("type", Text(field.cpp_type() == Field::CPPTYPE_INT32 ? "integer" : "number")),
      Member("minimum", FormatNumber(limits.min())), Member("maximum", FormatNumber(limits.max()))};
  if (limits.has_fallback()) members.push_back(Member("default", FormatNumber(limits.fallback())));
  return members;
}

Members DescribeField(const Field& field) {
  Members members = DescribeValue(field);
  if (field.is_repeated()) {
    const EntryLimits limits = EntryLimitsOf(field);
    members = {Member("type", Text("array")), Member("minItems", absl::StrCat(limits.min)),
               Member("maxItems", absl::StrCat(limits.max)), Member("items", Object(members))};
  }
  members.insert(members.begin(), Member("description", Text(CommentOf(field))));
  return members;
}

bool IsRequired(const Field& field) {
  if (IsSparse(field)) return false;
  if (field.is_repeated()) return EntryLimitsOf(field).min > 0;
  if (IsText(field)) return !IsColor(field);
  return !IsMessage(field) && !LimitsOf(field).has_fallback();
}

Members DescribeMessage(const Descriptor& type) {
  const bool root = type.name() == "Recipe";
  Members properties;
  Members required;
  for (int i = 0; i < type.field_count(); ++i) {
    const Field& field = *type.field(i);
    properties.push_back(Member(NameOf(field), Object(DescribeField(field))));
    // The preset supplies what the top level leaves out.
    if (!root && IsRequired(field)) required.push_back(NameOf(field));
  }
  Members members = {Member("type", Text("object")), Member("additionalProperties", "false")};
  if (root) members.push_back(Member("patternProperties", R"({"^\\$(schema|comment)$": {}})"));
  if (!required.empty()) members.push_back(Member("required", TextList(required)));
  members.push_back(Member("properties", Object(properties)));
  return members;
}

bool WriteSchema(const char* descriptors, const char* output) {
  std::ifstream in(descriptors, std::ios::binary);
  google::protobuf::FileDescriptorSet files;
  if (!files.ParseFromIstream(&in)) return false;
  google::protobuf::DescriptorPool pool;
  for (const auto& file : files.file()) pool.BuildFile(file);
  const Descriptor* recipe = pool.FindMessageTypeByName(v1::Recipe::descriptor()->full_name());
  if (recipe == nullptr) return false;

  Members members = {Member("$schema", Text("http://json-schema.org/draft-07/schema#")),
                     Member("title", Text("Terrace recipe")),
                     Member("description", Text(CommentOf(*recipe)))};
  for (const std::string& member : DescribeMessage(*recipe)) members.push_back(member);
  std::ofstream out(output, std::ios::binary);
  out << Object(members) << "\n" << std::flush;
  return out.good();
}

}  // namespace
}  // namespace terrace::recipe

int main(int argc, char** argv) {
  if (argc == 3 && terrace::recipe::WriteSchema(argv[1], argv[2])) return 0;
  std::cerr << "make_schema needs readable DESCRIPTORS of recipe.proto and a writable OUTPUT\n";
  return 1;
}
