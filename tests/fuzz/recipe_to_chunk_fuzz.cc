// Any recipe that is accepted gives sound chunks that survive the wire, and a sound match. The
// bytes choose a preset and edit its fields within their own limits, so most inputs reach the
// generator.
#include <cmath>
#include <string>
#include <vector>

#include "core/check/check_match.h"
#include "core/check/check_mesh.h"
#include "core/codec/header_codec.h"
#include "core/recipe/fields.h"
#include "core/recipe/presets.h"
#include "core/recipe/recipe_json.h"
#include "core/terrace.h"
#include "tests/fuzz/fuzz.h"

namespace terrace::fuzz {
namespace {

using recipe::Field;
using recipe::Message;

// Keeps a run short.
constexpr int64_t kMaxPlanningPoints = 40000;

double PickNumber(Input& input, const Field& field, double current) {
  if (field.cpp_type() == Field::CPPTYPE_BOOL) return input.Below(2);
  if (field.cpp_type() == Field::CPPTYPE_ENUM)
    return field.enum_type()->value(input.Below(field.enum_type()->value_count()))->number();
  const v1::Limits& limits = recipe::LimitsOf(field);
  const int way = input.Below(4);
  const double share = input.Take<uint8_t>() / 255.0;
  const double value = way == 0   ? std::lerp(limits.min(), limits.max(), share)
                       : way == 1 ? std::lerp(limits.min(), limits.max(), std::pow(share, 8))
                       : way == 2 ? current * std::pow(16, share - 0.5)
                                  : current + (share - 0.5) * 8;
  return std::clamp(value, limits.min(), limits.max());
}

// Gives a new entry of a list the fields that it must have.
void Prime(Input& input, Message& entry, int index) {
  const auto& access = *entry.GetReflection();
  for (int i = 0; i < entry.GetDescriptor()->field_count(); ++i) {
    const Field& field = *entry.GetDescriptor()->field(i);
    if (recipe::IsColor(field)) {
      if (field.is_repeated()) access.AddString(&entry, &field, "#804020");
    } else if (recipe::IsText(field)) {
      access.SetString(&entry, &field, std::to_string(index));
    } else if (!recipe::IsMessage(field) && !recipe::LimitsOf(field).has_fallback() &&
               !recipe::IsSparse(field)) {
      recipe::SetNumber(entry, field, PickNumber(input, field, 1));
    }
  }
}

// A shape near the origin, where the chunks that are checked are most often.
void AddShape(Input& input, v1::Recipe& recipe) {
  const auto length = [&] { return input.Take<int8_t>() * recipe.point_spacing() / 2; };
  v1::Shape& shape = *recipe.add_shapes();
  const int kind = input.Below(3);
  if (kind == 0) {
    shape.mutable_disc()->set_x(length());
    shape.mutable_disc()->set_radius(std::abs(length()));
  }
  for (int count = kind == 0 ? 0 : 1 + kind + input.Below(4); count > 0; --count) {
    v1::ShapePoint& point =
        kind == 1 ? *shape.mutable_path()->add_points() : *shape.mutable_polygon()->add_points();
    point.set_x(length());
    point.set_z(length());
  }
  const int effect = input.Below(8);
  if (effect < 4) shape.set_surface(effect < 3 ? v1::SURFACE_ROAD : v1::SURFACE_PAD);
  if (effect == 3) shape.set_ramp(true);
  if (effect == 4) shape.set_water(true);
  if (effect == 5) shape.set_raise(input.Below(9) - 4);
  if (effect == 6) shape.set_level(input.Below(8));
  if (effect == 7) shape.mutable_object()->set_type("placed");
}

void SetPicture(Input& input, v1::HeightImage& image) {
  image.set_columns(1 + input.Below(4));
  image.set_rows(1 + input.Below(4));
  image.set_mode(static_cast<v1::HeightImageMode>(input.Below(4)));
  image.clear_samples();
  for (int i = 0; i < image.columns() * image.rows(); ++i)
    image.mutable_samples()->append(2, input.Take<char>());
}

void Edit(Input& input, Message& message) {
  const auto& access = *message.GetReflection();
  const Field& field =
      *message.GetDescriptor()->field(input.Below(message.GetDescriptor()->field_count()));
  if (recipe::IsText(field) || recipe::IsBytes(field)) return;
  if (recipe::IsSection(field)) return Edit(input, *access.MutableMessage(&message, &field));
  if (!field.is_repeated()) {
    return recipe::SetNumber(message, field,
                             PickNumber(input, field, recipe::GetNumber(message, field)));
  }
  const int size = access.FieldSize(message, &field);
  const int index = input.Below(size + 2);
  if (index > size) return access.ClearField(&message, &field);
  if (!recipe::IsMessage(field))
    return access.AddDouble(&message, &field, PickNumber(input, field, 1));
  if (index == size) return Prime(input, *access.AddMessage(&message, &field), index);
  Edit(input, *access.MutableRepeatedMessage(&message, &field, index));
}

// Two chunks by two, anywhere from one edge of the map to the other.
ChunkRect PickChunks(Input& input, const ChunkRect& bounds) {
  const auto pick = [&](int32_t least, int32_t most) {
    const double share = (input.Take<uint8_t>() ^ 128) / 255.0;
    return static_cast<int32_t>(std::floor(std::lerp(least, std::max(least, most - 1), share)));
  };
  const ChunkCoord min = {pick(bounds.min.x, bounds.max.x), pick(bounds.min.z, bounds.max.z)};
  return {min, {std::min(min.x + 1, bounds.max.x), std::min(min.z + 1, bounds.max.z)}};
}

absl::Status CheckWire(const Chunk& chunk, const MapInfo& info, Encoding encoding) {
  const EncodedChunk encoded = EncodeChunk(chunk, {.navigation = true}, encoding);
  if (encoded.message.size() >= 1 << 20) return absl::InternalError("a message reaches 1 MiB");
  v1::GenerateMapResponse response;
  if (!response.ParseFromString(encoded.message)) return absl::InternalError("it does not parse");
  const absl::StatusOr<Chunk> decoded = DecodeChunk(response.chunk(), info);
  if (!decoded.ok()) return decoded.status();
  return *decoded == chunk ? absl::OkStatus() : absl::InternalError("the wire changed a chunk");
}

absl::Status CheckMap(const Map& map, const ChunkRect& rect, Encoding encoding) {
  static ChunkBuilder builder;
  std::vector<Chunk> chunks;
  builder.Build(*map.plan, rect, [&](const Chunk& chunk) {
    chunks.push_back(chunk);
    return true;
  });
  absl::Status status = CheckMesh(map.spec.settings, map.Info(), chunks);
  if (status.ok() && map.Info().match) status = CheckMatch(map.spec.settings, map.Info(), chunks);
  status.Update(DecodeHeader(EncodeHeader(map.spec, map.Info())).status());
  status.Update(CheckWire(chunks.back(), map.Info(), encoding));
  builder.Build(*map.plan, {rect.max, rect.max}, [&](const Chunk& alone) {
    if (alone != chunks.back()) status.Update(absl::InternalError("a chunk depends on its block"));
    return true;
  });
  return status;
}

void Run(Input input) {
  static const std::vector<std::string> presets = PresetNames();
  const std::string& preset = presets[input.Below(presets.size())];
  const std::string seed = std::to_string(input.Take<uint16_t>());
  const bool navigation = input.Below(8) == 7;
  const Encoding encoding = input.Below(2) == 0 ? Encoding::kPlain : Encoding::kCompact;
  Input place = input;
  input.Take<uint16_t>();

  // An edit that is refused is dropped, so that it does not waste the others.
  MapSpec spec = ResolveMap(seed, preset, {}).value();
  while (!input.Rest().empty()) {
    v1::Recipe edited = spec.recipe;
    const int way = input.Below(16);
    if (way < 3) {
      AddShape(input, edited);
    } else if (way == 3) {
      SetPicture(input, *edited.mutable_height_image());
    } else {
      Edit(input, edited);
    }
    absl::StatusOr<MapSpec> resolved = ResolveMap(seed, "paper", edited);
    if (resolved.ok()) spec = *std::move(resolved);
  }
  if (!CheckBuildable(spec.settings, navigation).ok() ||
      PlanningPoints(spec.settings, navigation) > kMaxPlanningPoints) {
    return;
  }

  const bool match = spec.settings.match.players > 0;
  const ChunkRect bounds = MapBounds(spec.settings);
  const ChunkRect rect = match ? bounds : PickChunks(place, bounds);
  const auto describe = [&] {
    return absl::StrCat("seed ", seed, ", chunks ", rect.min.x, ",", rect.min.z, ":", rect.max.x,
                        ",", rect.max.z, navigation ? ", navigation" : "", "\n",
                        RecipeToJson(spec.recipe));
  };
  // A crash leaves no time to say which recipe it was.
  if (std::getenv("TERRACE_FUZZ_PRINT") != nullptr) std::fputs(describe().c_str(), stderr);

  const auto plan = MakePlan(spec.seed, spec.settings, {.navigation = navigation});
  if (absl::IsFailedPrecondition(plan.status()) && match) return;
  const absl::Status status = plan.ok() ? CheckMap({spec, *plan}, rect, encoding) : plan.status();
  if (!status.ok()) Require(false, absl::StrCat(status.message(), "\n", describe()));
}

}  // namespace
}  // namespace terrace::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  terrace::fuzz::Run({data, size});
  return 0;
}
