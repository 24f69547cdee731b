#include "tests/release/random_rows.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/recipe/fields.h"
#include "core/recipe/presets.h"
#include "core/recipe/recipe_json.h"

namespace terrace {
namespace {

using recipe::Field;
using recipe::Message;

// Keeps a map that is planned as a whole quick to make.
constexpr int64_t kMaxPlanningPoints = 30000;

class Dice {
 public:
  explicit Dice(uint64_t seed) : engine_(seed) {}

  uint64_t Bits() { return engine_(); }
  int Below(size_t count) { return static_cast<int>(Bits() % count); }
  bool OneIn(int count) { return Below(count) == 0; }
  double Between(double min, double max) { return std::lerp(min, max, (Bits() >> 11) * 0x1p-53); }
  template <typename List>
  const auto& Pick(const List& list) {
    return *std::next(list.begin(), Below(list.size()));
  }

 private:
  std::mt19937_64 engine_;
};

// A place in a recipe that an assignment can name. A list's slot is the one just past its end.
struct Slot {
  const Field* field = nullptr;
  std::string path;
  int size = 0;
  double current = 1;
};

// Grouped by field, so that a field in a long list is picked no more often than any other.
using Slots = std::map<std::string, std::vector<Slot>>;

void FindSlots(const Message& message, const std::string& parent, Slots& slots) {
  const auto& access = *message.GetReflection();
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const Field& field = *message.GetDescriptor()->field(i);
    Slot slot = {&field, recipe::JoinPath(parent, std::string(field.name()))};
    if (recipe::IsClear(field)) continue;
    if (recipe::IsSection(field)) {
      FindSlots(access.GetMessage(message, &field), slot.path, slots);
      continue;
    }
    if (field.is_repeated()) {
      slot.size = access.FieldSize(message, &field);
      for (int entry = 0; recipe::IsMessage(field) && entry < slot.size; ++entry) {
        FindSlots(access.GetRepeatedMessage(message, &field, entry),
                  absl::StrCat(slot.path, ".", entry), slots);
      }
    } else if (field.cpp_type() != Field::CPPTYPE_STRING) {
      slot.current = recipe::GetNumber(message, field);
    }
    slots[std::string(field.full_name())].push_back(slot);
  }
}

// "terrace.v1.Noise.scale", or "terrace.v1.Recipe.look=smooth" for an enum's value.
std::string UseOf(const Field& field, const std::string& value) {
  return std::string(field.full_name()) + (field.enum_type() != nullptr ? "=" + value : "");
}

void FindUses(const recipe::Descriptor& type, std::set<std::string>& uses) {
  for (int i = 0; i < type.field_count(); ++i) {
    const Field& field = *type.field(i);
    if (recipe::IsMessage(field)) FindUses(*field.message_type(), uses);
    if (field.enum_type() != nullptr) {
      for (const std::string& name : recipe::EnumChoices(field)) uses.insert(UseOf(field, name));
    } else if (!recipe::IsSection(field)) {
      uses.insert(UseOf(field, ""));
    }
  }
}

// Builds one row, an assignment at a time. An assignment that is refused is dropped.
class RowMaker {
 public:
  RowMaker(Dice& dice, std::set<std::string>& unused) : dice_(dice), unused_(unused) {}

  Row Make() {
    const bool match = dice_.OneIn(3);
    row_.preset = match && dice_.OneIn(2) ? "arena" : dice_.Pick(PresetNames());
    row_.seed = absl::StrCat(dice_.OneIn(10) ? "world " : "", dice_.Bits() >> dice_.Below(64));
    spec_ = ResolveMap(row_.seed, row_.preset, {}).value();
    if (dice_.OneIn(6)) Assign(RandomBiomes());
    if (dice_.OneIn(2)) Edit("terrace.v1.Recipe.look");
    if (dice_.OneIn(8)) Edit("terrace.v1.Recipe.layout");
    if (match) {
      AddMatch();
    } else if (dice_.OneIn(5)) {
      Assign("endless=true");
    }
    for (int edits = dice_.Below(dice_.OneIn(4) ? 40 : 10); edits > 0; --edits) Edit();
    const bool navigation = dice_.OneIn(3) && IsQuick(spec_.settings, /*navigation=*/true);
    if (navigation) options_.emplace_back("navigation");
    AddChunks();
    if (!refused_.empty() && dice_.OneIn(12)) {
      options_.push_back(refused_);
    } else {
      for (const std::string& use : uses_) unused_.erase(use);
    }
    row_.options = absl::StrJoin(options_, " ");
    return row_;
  }

 private:
  static bool IsQuick(const Settings& settings, bool navigation) {
    return CheckBuildable(settings, navigation).ok() &&
           PlanningPoints(settings, navigation) <= kMaxPlanningPoints;
  }

  bool Assign(const std::string& assignment) {
    v1::Recipe edited = overrides_;
    const absl::Status applied = ApplyAssignment(row_.preset, assignment, edited);
    absl::StatusOr<MapSpec> spec =
        applied.ok() ? ResolveMap(row_.seed, row_.preset, edited) : applied;
    if (!spec.ok()) refused_ = assignment;
    if (!spec.ok() || !IsQuick(spec->settings, /*navigation=*/false)) return false;
    overrides_ = std::move(edited);
    spec_ = *std::move(spec);
    options_.push_back(assignment);
    refused_.clear();
    return true;
  }

  // Changes the field of this full name, or any.
  void Edit(const std::string& name = "") {
    Slots slots;
    FindSlots(spec_.recipe, "", slots);
    const Slot& slot = dice_.Pick(name.empty() ? dice_.Pick(slots).second : slots.at(name));
    const Field& field = *slot.field;
    if (field.is_repeated() && dice_.OneIn(5)) {
      if (Assign(slot.path + "=[]")) uses_.emplace_back("terrace.v1.Recipe.clear");
      return;
    }
    const std::string value = RandomValue(field, slot.current);
    const std::string index = field.is_repeated() ? absl::StrCat(".", slot.size) : "";
    if (!Assign(absl::StrCat(slot.path, index, "=", value))) return;
    uses_.push_back(UseOf(field, value));
    // No preset has a clearing, for one, so a new entry is the only chance to change its fields.
    if (recipe::IsMessage(field) && dice_.OneIn(2)) {
      const recipe::Descriptor& type = *field.message_type();
      const Field& inner = *type.field(dice_.Below(type.field_count()));
      if (!recipe::IsSection(inner)) Edit(std::string(inner.full_name()));
    }
  }

  std::string RandomValue(const Field& field, double current) {
    if (recipe::IsMessage(field)) return RandomEntry(*field.message_type());
    if (recipe::IsColor(field)) return RandomColor();
    if (field.full_name() == "terrace.v1.BiomeColors.name") {
      return "\"" + dice_.Pick(spec_.recipe.biomes()).name() + "\"";
    }
    if (recipe::IsText(field)) return absl::StrCat("\"n", dice_.Below(40), "\"");
    if (field.enum_type() != nullptr) return dice_.Pick(recipe::EnumChoices(field));
    if (field.cpp_type() == Field::CPPTYPE_BOOL) return dice_.OneIn(2) ? "true" : "false";

    const v1::Limits& limits = recipe::LimitsOf(field);
    const double low = limits.min();
    const double high = limits.max();
    const int way = dice_.Below(10);
    double value = way == 0   ? dice_.Between(low, high)
                   : way == 1 ? (dice_.OneIn(2) ? low : high)
                   : way < 4  ? dice_.Between(std::max(low, -100.0), std::min(high, 100.0))
                   : way < 8  ? current * std::pow(3, dice_.Between(-1, 1))
                              : current + dice_.Between(-2, 2);
    if (!dice_.OneIn(10)) value = std::clamp(value, low, high);
    return absl::StrCat(field.cpp_type() == Field::CPPTYPE_INT32 ? std::round(value) : value);
  }

  std::string RandomColor() {
    return absl::StrCat("\"#", absl::Hex(dice_.Below(1 << 24), absl::kZeroPad6), "\"");
  }

  // The fields that an entry must have, and some of the others.
  std::string RandomEntry(const recipe::Descriptor& type) {
    std::vector<std::string> members;
    for (int i = 0; i < type.field_count(); ++i) {
      const Field& field = *type.field(i);
      const v1::Limits& limits = recipe::LimitsOf(field);
      const bool needed = field.is_repeated() ? limits.min() > 0
                                              : !limits.has_fallback() && !recipe::IsColor(field) &&
                                                    !recipe::IsMessage(field);
      if (!needed && !dice_.OneIn(3)) continue;
      const std::string value = RandomValue(field, limits.has_fallback() ? limits.fallback() : 9);
      members.push_back(
          absl::StrCat(field.name(), ":", field.is_repeated() ? "[" + value + "]" : value));
    }
    return "{" + absl::StrJoin(members, ",") + "}";
  }

  // Bands must rise to exactly 1, which no single edit of the list keeps true.
  std::string RandomBiomes() {
    Assign("themes=[]");
    uses_.emplace_back("terrace.v1.Recipe.biomes");
    const int count = 1 + dice_.Below(8);
    std::vector<std::string> biomes;
    for (int i = 0; i < count; ++i) {
      const double up_to = i + 1 == count ? 1 : (i + dice_.Between(0.5, 1.4)) / count;
      const int levels = 1 + dice_.Below(4);
      const bool water = dice_.OneIn(i == 0 ? 2 : 10);
      biomes.push_back(absl::StrCat("{name:\"b", i, "\",up_to:", up_to, ",levels:", levels,
                                    ",water:", water ? "true" : "false", ",colors:[", RandomColor(),
                                    "]}"));
    }
    return "biomes=[" + absl::StrJoin(biomes, ",") + "]";
  }

  void AddMatch() {
    if (spec_.settings.endless) Assign("endless=false");
    const double spacing = spec_.settings.point_spacing;
    Assign(absl::StrCat("width=", spacing * (110 + dice_.Below(90))));
    Assign(absl::StrCat("depth=", spacing * (110 + dice_.Below(90))));
    Assign(absl::StrCat("match.players=", 1 + dice_.Below(dice_.OneIn(8) ? 16 : 8)));
    if (dice_.OneIn(2)) Assign(absl::StrCat("match.teams=", 2 + dice_.Below(3)));
    Edit("terrace.v1.Match.symmetry");
    if (dice_.OneIn(4)) Assign(absl::StrCat("match.folds=", 1 + dice_.Below(4)));
    if (dice_.OneIn(2)) Edit("terrace.v1.Match.resources");
    if (dice_.OneIn(2)) Edit("terrace.v1.Match.contested");
  }

  // A small map is made whole. Of any other, a few chunks at any distance from the origin.
  void AddChunks() {
    const ChunkRect bounds = MapBounds(spec_.settings);
    if (bounds.Width() <= 6 && bounds.Depth() <= 6) return;
    const auto pick = [&](int32_t min, int32_t max) {
      const double distance = std::pow(2.0 * std::max(-min, max), dice_.Between(0, 1)) - 1;
      const auto at = static_cast<int32_t>(dice_.OneIn(2) ? distance : -distance);
      const int32_t first = std::clamp(at, min, max);
      return std::pair(first, std::min(first + dice_.Below(5), max));
    };
    const auto [x0, x1] = pick(bounds.min.x, bounds.max.x);
    const auto [z0, z1] = pick(bounds.min.z, bounds.max.z);
    options_.push_back(absl::StrCat("chunks=", x0, ",", z0, ":", x1, ",", z1));
  }

  Dice& dice_;
  std::set<std::string>& unused_;
  Row row_;
  v1::Recipe overrides_;
  MapSpec spec_;
  std::vector<std::string> options_;
  std::vector<std::string> uses_;
  std::string refused_;  // An assignment that the recipe, as it now stands, refuses.
};

}  // namespace

RandomRows MakeRandomRows(int count, uint64_t seed) {
  Dice dice(seed);
  std::set<std::string> unused;
  FindUses(*v1::Recipe::descriptor(), unused);
  RandomRows made;
  for (int i = 0; i < count; ++i) made.rows.push_back(RowMaker(dice, unused).Make());
  made.unused.assign(unused.begin(), unused.end());
  return made;
}

}  // namespace terrace
