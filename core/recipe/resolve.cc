#include "core/recipe/resolve.h"

#include <bit>
#include <utility>

#include "absl/strings/escaping.h"
#include "core/generator.h"
#include "core/recipe/fields.h"
#include "core/recipe/presets.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/seed.h"
#include "core/recipe/sha256.h"
#include "core/recipe/stages.h"

namespace terrace {
namespace recipe {
namespace {

static_assert(std::endian::native == std::endian::little);

template <typename Number>
void Append(Number value, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof(value));
}

void AppendText(const std::string& text, std::string& bytes) {
  Append<uint8_t>(text.size(), bytes);
  bytes += text;
}

// Appends each value after its field's number, in order of number, and then a zero. Protobuf's own
// serialisation would not do: it is free to change between versions.
void AppendMessage(const Message& message, std::string& bytes) {
  const auto& access = *message.GetReflection();
  std::vector<const Field*> fields;
  access.ListFields(message, &fields);
  for (const Field* field : fields) {
    const auto append_number = [&] { Append<uint16_t>(field->number(), bytes); };
    if (field->is_repeated()) {
      if (IsClear(*field)) continue;
      for (int i = 0; i < access.FieldSize(message, field); ++i) {
        append_number();
        if (IsMessage(*field)) {
          AppendMessage(access.GetRepeatedMessage(message, field, i), bytes);
        } else if (IsText(*field)) {
          AppendText(access.GetRepeatedString(message, field, i), bytes);
        } else {
          Append(access.GetRepeatedDouble(message, field, i), bytes);
        }
      }
    } else if (IsMessage(*field)) {
      const size_t start = bytes.size();
      append_number();
      AppendMessage(access.GetMessage(message, field), bytes);
      if (bytes.size() == start + 2 * sizeof(uint16_t)) bytes.resize(start);
    } else if (IsText(*field)) {
      append_number();
      AppendText(access.GetString(message, field), bytes);
    } else if (IsBytes(*field)) {
      const std::string value = access.GetString(message, field);
      append_number();
      Append<uint32_t>(value.size(), bytes);
      bytes += value;
    } else {
      const double value = GetNumber(message, *field);
      const v1::Limits& limits = LimitsOf(*field);
      if (limits.has_fallback() && value == limits.fallback()) continue;
      append_number();
      Append(value, bytes);
    }
  }
  Append<uint16_t>(0, bytes);
}

// 32 hex digits of SHA-256. Numbers at their default, empty lists and sections with nothing else
// are left out, so a field that a later release adds changes no id of a map that does not use it.
std::string MapId(uint64_t seed, const v1::Recipe& recipe) {
  std::string bytes = "terrace map";
  Append<int32_t>(recipe.generator_version(), bytes);
  Append(seed, bytes);
  AppendMessage(recipe, bytes);
  const auto digest = Sha256(bytes);
  return absl::BytesToHexString({reinterpret_cast<const char*>(digest.data()), 16});
}

// A recipe that could not be read back from its file would be lost once saved.
absl::Status CheckFitsFile(const v1::Recipe& recipe) {
  // No field takes 16 times as many bytes in JSON as on the wire, so most recipes need no printing.
  const size_t size =
      16 * recipe.ByteSizeLong() > kMaxRecipeBytes ? RecipeToJson(recipe).size() : 0;
  if (size <= kMaxRecipeBytes) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("shapes make the recipe ", size, " bytes as a file; it must be at most ",
                   kMaxRecipeBytes, ". Use fewer shapes or points, or a smaller height_image"));
}

absl::StatusOr<MapSpec> Resolve(std::string_view preset_name, const v1::Recipe& overrides) {
  const absl::StatusOr<const Preset*> preset = FindPreset(preset_name);
  if (!preset.ok()) return preset.status();
  if (overrides.has_height_image() && overrides.height_image().samples().empty()) {
    return absl::InvalidArgumentError(
        "height_image has no picture; give it one, as --height-image does, or remove it");
  }
  MapSpec spec = {.recipe = overrides};
  if (absl::Status status = Complete((*preset)->recipe, spec.recipe); !status.ok()) return status;
  absl::StatusOr<Settings> settings = ToSettings(spec.recipe);
  if (!settings.ok()) return settings.status();
  if (absl::Status status = CheckBuildable(*settings); !status.ok()) return status;
  if (absl::Status status = CheckFitsFile(spec.recipe); !status.ok()) return status;
  spec.settings = *std::move(settings);
  return spec;
}

}  // namespace
}  // namespace recipe

absl::StatusOr<v1::Recipe> ResolveRecipe(std::string_view preset, const v1::Recipe& overrides) {
  absl::StatusOr<MapSpec> spec = recipe::Resolve(preset, overrides);
  if (!spec.ok()) return spec.status();
  return std::move(spec->recipe);
}

absl::StatusOr<MapSpec> ResolveMap(std::string_view seed, std::string_view preset,
                                   const v1::Recipe& overrides) {
  const absl::StatusOr<uint64_t> number = ParseSeed(seed);
  if (!number.ok()) return number.status();
  absl::StatusOr<MapSpec> spec = recipe::Resolve(preset, overrides);
  if (!spec.ok()) return spec;
  spec->seed = *number;
  spec->map_id = recipe::MapId(spec->seed, spec->recipe);
  return spec;
}

}  // namespace terrace
