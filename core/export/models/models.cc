#include "core/export/models/models.h"

#include <functional>
#include <map>

#include "core/export/models/kinds.h"

namespace terrace::exports {
namespace {

using Catalog = std::map<std::string, Model, std::less<>>;

Catalog SculptAll() {
  static constexpr std::pair<std::string_view, void (*)(Sculptor&, int)> kKinds[] = {
      {"basalt", Basalt},
      {"birch", Birch},
      {"bush", Bush},
      {"cactus", Cactus},
      {"cherry", Cherry},
      {"crystal", Crystal},
      {"dead_tree", DeadTree},
      {"flower", Flower},
      {"gold", Gold},
      {"grass", Grass},
      {"maple", Maple},
      {"mushroom", Mushroom},
      {"oak", Oak},
      {"ore", Ore},
      {"palm", Palm},
      {"pine", Pine},
      {"rock", Rock},
      {"snow_pine", SnowPine},
      {"bridge", Bridge},
      {"house", House},
      {"ruin", Ruin},
      {"tower", Tower},
      {"well", Well}};
  Catalog catalog;
  for (const auto& [kind, sculpt] : kKinds) {
    for (int variant = 0; variant < kVariants; ++variant) {
      std::string name(kind);
      if (variant > 0) name.append("_").append(std::to_string(variant + 1));
      uint32_t seed = 0;
      for (const char letter : name) seed = seed * 31 + letter;
      Sculptor sculptor(seed);
      sculpt(sculptor, variant);
      catalog[name] = std::move(sculptor).Finish();
    }
  }
  return catalog;
}

const Catalog& BuiltIn() {
  static const auto* const kCatalog = new Catalog(SculptAll());
  return *kCatalog;
}

}  // namespace

const Model& ModelFor(std::string_view type) {
  static const auto* const kStandIn = [] {
    Sculptor sculptor(0);
    StandIn(sculptor);
    return new Model(std::move(sculptor).Finish());
  }();
  std::string name(type);
  if (name.size() > 2 && name[name.size() - 2] == '_' && name.back() > '3' && name.back() <= '9') {
    name.back() = static_cast<char>('1' + (name.back() - '1') % kVariants);
    if (name.back() == '1') name.resize(name.size() - 2);
  }
  const auto found = BuiltIn().find(name);
  return found == BuiltIn().end() ? *kStandIn : found->second;
}

Model ScaledModel(std::string_view type, double scale) {
  Model model = ModelFor(type);
  for (Vec3& position : model.positions) position = position * static_cast<float>(scale);
  return model;
}

std::vector<std::string> ModelNames() {
  std::vector<std::string> names;
  for (const auto& [name, model] : BuiltIn()) names.push_back(name);
  return names;
}

}  // namespace terrace::exports
