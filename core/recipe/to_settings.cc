#include <algorithm>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "core/recipe/color.h"
#include "core/recipe/refuse.h"
#include "core/recipe/shape_settings.h"
#include "core/recipe/stages.h"
#include "core/recipe/wording.h"
#include "core/recipe/world_settings.h"

namespace terrace::recipe {
namespace {

using google::protobuf::RepeatedPtrField;

constexpr int kMaxLevels = 32;
constexpr char kDefaultRampColor[] = "#C9A96A";

// The index of the first entry with this name, or the size of the list.
template <typename Named>
int IndexOf(const RepeatedPtrField<Named>& list, const std::string& name) {
  return std::find_if(list.begin(), list.end(), [&](const Named& e) { return e.name() == name; }) -
         list.begin();
}

template <typename Named>
absl::Status CheckUniqueNames(const RepeatedPtrField<Named>& list, const std::string& path) {
  for (int i = 0; i < list.size(); ++i) {
    if (const int first = IndexOf(list, list[i].name()); first != i) {
      return Refuse(path, ".", i, ".name is \"", list[i].name(), "\", and so is ", path, ".", first,
                    ".name; they must differ");
    }
  }
  return absl::OkStatus();
}

absl::Status CheckBiomes(const RepeatedPtrField<v1::Biome>& biomes) {
  int levels = 0;
  for (int i = 0; i < biomes.size(); ++i) {
    const v1::Biome& biome = biomes[i];
    const auto refuse = [&](const auto&... words) {
      return Refuse("biomes.", i, ".up_to is ", FormatNumber(biome.up_to()), "; biome \"",
                    biome.name(), "\" ", words...);
    };
    if (i == 0 && biome.up_to() == 0) return refuse("must end above 0");
    if (i > 0 && biome.up_to() <= biomes[i - 1].up_to()) {
      return refuse("must end above ", FormatNumber(biomes[i - 1].up_to()), ", where \"",
                    biomes[i - 1].name(), "\" ends");
    }
    if (i + 1 == biomes.size() && biome.up_to() != 1) return refuse("is the last, so it must be 1");
    levels += biome.levels();
  }
  if (levels > kMaxLevels) {
    return Refuse("biomes have ", levels, " levels in all; they must have at most ", kMaxLevels);
  }
  return CheckUniqueNames(biomes, "biomes");
}

absl::Status CheckCurve(const RepeatedPtrField<v1::CurvePoint>& curve) {
  if (curve.size() == 1) return Refuse("height_curve has 1 entry; it must have none or at least 2");
  for (int i = 1; i < curve.size(); ++i) {
    if (curve[i].input() <= curve[i - 1].input()) {
      return Refuse("height_curve.", i, ".input is ", FormatNumber(curve[i].input()),
                    "; it must be above the input before it, ", FormatNumber(curve[i - 1].input()));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckObjects(const RepeatedPtrField<v1::ObjectRule>& rules, const std::string& path) {
  for (int i = 0; i < rules.size(); ++i) {
    const v1::ObjectRule& rule = rules[i];
    if (rule.up_to() <= rule.from()) {
      return Refuse(path, ".", i, ".up_to is ", FormatNumber(rule.up_to()),
                    "; it must be above from, which is ", FormatNumber(rule.from()));
    }
    for (const auto& [name, near, away] :
         {std::tuple("water", rule.near_water(), rule.away_from_water()),
          std::tuple("wall", rule.near_wall(), rule.away_from_wall())}) {
      if (near == 0 || near > away) continue;
      return Refuse(path, ".", i, ".near_", name, " is ", FormatNumber(near),
                    "; it must be 0, or above away_from_", name, ", which is ", FormatNumber(away));
    }
    if (rule.max_scale() < rule.min_scale()) {
      return Refuse(path, ".", i, ".max_scale is ", FormatNumber(rule.max_scale()),
                    "; it must be at least min_scale, which is ", FormatNumber(rule.min_scale()));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckTheme(const v1::Recipe& recipe, int index) {
  const v1::Theme& theme = recipe.themes(index);
  const std::string path = absl::StrCat("themes.", index);
  for (int i = 0; i < theme.biomes_size(); ++i) {
    const std::string& name = theme.biomes(i).name();
    if (IndexOf(recipe.biomes(), name) < recipe.biomes_size()) continue;
    std::vector<std::string> names;
    for (const v1::Biome& biome : recipe.biomes()) names.push_back(biome.name());
    return Refuse(path, ".biomes.", i, ".name is \"", name,
                  "\", which is not one of the recipe's biomes; ", Suggest(name, names));
  }
  absl::Status status = CheckUniqueNames(theme.biomes(), path + ".biomes");
  status.Update(CheckObjects(theme.objects(), path + ".objects"));
  return status;
}

absl::Status CheckColorings(const v1::Recipe& recipe) {
  for (int i = 0; i < recipe.match().colorings_size(); ++i) {
    const std::string& name = recipe.match().colorings(i).theme();
    if (IndexOf(recipe.themes(), name) < recipe.themes_size()) continue;
    std::vector<std::string> names;
    for (const v1::Theme& theme : recipe.themes()) names.push_back(theme.name());
    return Refuse("match.colorings.", i, ".theme is \"", name,
                  "\", which is not one of the recipe's themes. Set match.colorings to []",
                  names.empty() ? "" : ", or name another; " + Suggest(name, names));
  }
  return absl::OkStatus();
}

absl::Status CheckAgreement(const v1::Recipe& recipe) {
  absl::Status status = CheckCurve(recipe.height_curve());
  if (const v1::Falloff& falloff = recipe.falloff(); falloff.start() >= falloff.end()) {
    status.Update(Refuse("falloff.start is ", FormatNumber(falloff.start()),
                         "; it must be below falloff.end, which is ", FormatNumber(falloff.end())));
  }
  status.Update(CheckBiomes(recipe.biomes()));
  status.Update(CheckObjects(recipe.objects(), "objects"));
  status.Update(CheckUniqueNames(recipe.themes(), "themes"));
  for (int i = 0; i < recipe.themes_size(); ++i) status.Update(CheckTheme(recipe, i));
  status.Update(CheckColorings(recipe));
  for (int i = 0; i < recipe.match().resources_size(); ++i) {
    const v1::ResourceBudget& budget = recipe.match().resources(i);
    if (budget.max_distance() > budget.min_distance()) continue;
    status.Update(
        Refuse("match.resources.", i, ".max_distance is ", FormatNumber(budget.max_distance()),
               "; it must be above min_distance, which is ", FormatNumber(budget.min_distance())));
  }
  return status;
}

Color CheckedColor(const std::string& text) { return ParseColor(text).value_or(Color()); }

// Takes a v1::Biome or a v1::BiomeColors.
template <typename Colored>
BiomeColors CompleteColors(Colored& biome) {
  BiomeColors colors;
  colors.gradient.reserve(biome.colors_size());
  for (const std::string& color : biome.colors()) colors.gradient.push_back(CheckedColor(color));
  if (biome.wall_color().empty()) {
    const auto darken = [](uint8_t channel) { return static_cast<uint8_t>(channel * 3 / 4); };
    const Color first = colors.gradient.front();
    biome.set_wall_color(FormatColor({darken(first.r), darken(first.g), darken(first.b)}));
  }
  colors.wall = CheckedColor(biome.wall_color());
  return colors;
}

std::vector<ObjectRule> ToRules(const RepeatedPtrField<v1::ObjectRule>& list) {
  std::vector<ObjectRule> rules;
  rules.reserve(list.size());
  for (const v1::ObjectRule& rule : list) {
    rules.push_back({.type = rule.type(),
                     .from = rule.from(),
                     .up_to = rule.up_to(),
                     .chance = rule.chance(),
                     .offset = rule.offset(),
                     .radius = rule.radius(),
                     .min_scale = rule.min_scale(),
                     .max_scale = rule.max_scale(),
                     .patch_frequency = rule.patch().frequency(),
                     .patch_reach = rule.patch().reach(),
                     .variants = rule.variants(),
                     .priority = rule.priority(),
                     .on_water = rule.on_water(),
                     .near_water = rule.near_water(),
                     .away_from_water = rule.away_from_water(),
                     .near_wall = rule.near_wall(),
                     .away_from_wall = rule.away_from_wall()});
  }
  return rules;
}

std::vector<Theme> CompleteThemes(v1::Recipe& recipe) {
  if (recipe.ramps().color().empty()) recipe.mutable_ramps()->set_color(kDefaultRampColor);
  Theme plain = {.name = "default",
                 .weight = 1,
                 .objects = ToRules(recipe.objects()),
                 .ramp_color = CheckedColor(recipe.ramps().color())};
  for (v1::Biome& biome : *recipe.mutable_biomes()) plain.colors.push_back(CompleteColors(biome));

  std::vector<Theme> themes;
  for (v1::Theme& given : *recipe.mutable_themes()) {
    Theme theme = {.name = given.name(),
                   .weight = given.weight(),
                   .colors = plain.colors,
                   .objects = given.objects().empty() ? plain.objects : ToRules(given.objects()),
                   .ramp_color = given.ramp_color().empty() ? plain.ramp_color
                                                            : CheckedColor(given.ramp_color())};
    for (v1::BiomeColors& biome : *given.mutable_biomes()) {
      theme.colors[IndexOf(recipe.biomes(), biome.name())] = CompleteColors(biome);
    }
    themes.push_back(std::move(theme));
  }
  if (themes.empty()) themes.push_back(std::move(plain));
  return themes;
}

// Each enum of the settings lists the choices of its namesake in order, without "unspecified".
template <typename Choice>
Choice ToChoice(int wire_value) {
  return static_cast<Choice>(wire_value - 1);
}

NoiseSettings ToNoise(const v1::Noise& noise) {
  return {.scale = noise.scale(),
          .octaves = noise.octaves(),
          .persistence = noise.persistence(),
          .lacunarity = noise.lacunarity(),
          .warp_strength = noise.warp().strength(),
          .warp_scale = noise.warp().scale(),
          .ridge_weight = noise.ridges().weight(),
          .ridge_scale = noise.ridges().scale(),
          .ridge_octaves = noise.ridges().octaves(),
          .continent_weight = noise.continents().weight(),
          .continent_scale = noise.continents().scale()};
}

MatchSettings ToMatch(const v1::Recipe& recipe) {
  const v1::Match& match = recipe.match();
  MatchSettings settings = {.players = match.players(),
                            .teams = match.teams(),
                            .symmetry = ToChoice<Symmetry>(match.symmetry()),
                            .folds = match.folds(),
                            .spawn_radius = match.spawn_radius()};
  for (const v1::ResourceBudget& budget : match.resources()) {
    settings.resources.push_back({.type = budget.type(),
                                  .count = budget.count(),
                                  .min_distance = budget.min_distance(),
                                  .max_distance = budget.max_distance(),
                                  .radius = budget.radius()});
  }
  for (const v1::ContestedResource& site : match.contested()) {
    settings.contested.push_back(
        {.type = site.type(), .count = site.count(), .radius = site.radius()});
  }
  // These are sparse, so a resolved recipe leaves them out at their defaults.
  if (match.has_style()) settings.style = ToChoice<MatchStyle>(match.style());
  if (match.has_openness()) settings.openness = match.openness();
  if (match.has_choke_width()) settings.choke_width = match.choke_width();
  if (match.has_expansions()) settings.expansions = match.expansions();
  for (const v1::ExpansionResource& each : match.expansion_resources()) {
    settings.expansion_resources.push_back(
        {.type = each.type(), .count = each.count(), .radius = each.radius()});
  }
  for (const v1::ShapePoint& at : match.spawns()) settings.spawns.push_back({at.x(), at.z()});
  for (const v1::Coloring& each : match.colorings()) {
    settings.colorings.push_back(
        {IndexOf(recipe.themes(), each.theme()), ToChoice<MatchStyle>(each.style())});
  }
  return settings;
}

}  // namespace

absl::StatusOr<Settings> ToSettings(v1::Recipe& recipe) {
  if (absl::Status status = CheckAgreement(recipe); !status.ok()) return status;
  Settings settings = {.endless = recipe.endless(),
                       .width = recipe.width(),
                       .depth = recipe.depth(),
                       .point_spacing = recipe.point_spacing(),
                       .layout = ToChoice<LayoutKind>(recipe.layout()),
                       .look = ToChoice<Look>(recipe.look()),
                       .terrace_height = recipe.terrace_height(),
                       .level_rises = {recipe.level_rises().begin(), recipe.level_rises().end()},
                       .height_jitter = recipe.height_jitter(),
                       .color_jitter = recipe.color_jitter(),
                       .noise = ToNoise(recipe.noise()),
                       .falloff = {.shape = ToChoice<FalloffShape>(recipe.falloff().shape()),
                                   .start = recipe.falloff().start(),
                                   .end = recipe.falloff().end()},
                       .rim = {.rings = recipe.rim().rings(), .growth = recipe.rim().growth()},
                       .object_density = recipe.object_density(),
                       .model_scale = recipe.model_scale(),
                       .themes = CompleteThemes(recipe),
                       .theme_map = {.mode = ToChoice<ThemeMode>(recipe.theme_map().mode()),
                                     .scale = recipe.theme_map().scale(),
                                     .roughness = recipe.theme_map().roughness()},
                       .ramps = {.frequency = recipe.ramps().frequency(),
                                 .width = recipe.ramps().width(),
                                 .max_slope = recipe.ramps().max_slope(),
                                 .connect = recipe.ramps().connect()},
                       .agent = {.radius = recipe.agent().radius(),
                                 .max_slope = recipe.agent().max_slope(),
                                 .max_step = recipe.agent().max_step()},
                       .match = ToMatch(recipe),
                       .generator_version = recipe.generator_version()};
  for (const v1::CurvePoint& point : recipe.height_curve()) {
    settings.height_curve.push_back({.input = point.input(), .output = point.output()});
  }
  for (const v1::Biome& biome : recipe.biomes()) {
    settings.biomes.push_back({.name = biome.name(),
                               .up_to = biome.up_to(),
                               .levels = biome.levels(),
                               .water = biome.water()});
  }
  for (const v1::Clearing& circle : recipe.clearings()) {
    settings.clearings.push_back({.x = circle.x(), .z = circle.z(), .radius = circle.radius()});
  }
  for (int i = 0; i < recipe.shapes_size(); ++i) {
    absl::StatusOr<Shape> shape = ToShape(recipe.shapes(i), absl::StrCat("shapes.", i));
    if (!shape.ok()) return shape.status();
    settings.shapes.push_back(*std::move(shape));
  }
  if (recipe.has_height_image()) {
    absl::StatusOr<HeightImage> image = ToHeightImage(recipe.height_image());
    if (!image.ok()) return image.status();
    settings.height_image = *std::move(image);
  }
  SetWorldSettings(recipe, settings);
  return settings;
}

}  // namespace terrace::recipe
