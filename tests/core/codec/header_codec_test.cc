#include "core/codec/header_codec.h"

#include <gmock/gmock.h>

#include <cmath>

#include "core/recipe/presets.h"
#include "core/terrace.h"

namespace terrace {
namespace {

// Every field of the match has a value of its own.
v1::MapHeader Header() {
  const Map map = PlanMap("-1", "paper").value();
  MapInfo info = map.Info();
  info.match = {
      .spawns = {{0, 0, {}},
                 {1, 1, {1, 2, 3}, 4, 5, 6, 7, 8, {{"gold", 9, 10, 11}}, 27, 28, 29, 30, 31}},
      .resources = {{UINT64_MAX, "gold", {12, 13, 14}, 15, 0, 16}, {.type = "gem"}},
      .ramps = {{{17, 18, 19}, {20, 21, 22}, 23}},
      .spreads = {{"gold.count", 24, 25, 26}},
      .terrain_spreads = {{"detour", 32, 33, 34}},
      .style = "hill",
      .coloring = "desert",
      .expansions = {{1, {35, 36, 37}, 38, 39, {{40, "ore", {41, 42, 43}, 44, 1, 45}}}},
      .routes = {{0, 1, {{46, 47, 48}, {49, 50, 51}}, 52, 53}},
      .chokes = {{{54, 55, 56}, {57, 58, 59}, 60}},
      .attempts = 61};
  return EncodeHeader(map.spec, info);
}

TEST(Header, KeepsAMatchAndAllOfTheSeed) {
  const v1::MapHeader message = Header();
  const DecodedHeader header = DecodeHeader(message).value();
  EXPECT_EQ(header.seed, UINT64_MAX);
  const MatchReport match = header.info.match.value_or(MatchReport());
  EXPECT_EQ(match.spawns.at(1).resources.at(0).mean_distance, 11);
  EXPECT_EQ(match.spawns.at(1).choke_width, 31);
  EXPECT_EQ(match.style, "hill");
  EXPECT_EQ(match.expansions.at(0).resources.at(0).distance, 45);
  EXPECT_EQ(match.routes.at(0).points.at(1).z, 51);
  EXPECT_EQ(match.chokes.at(0).right.x, 57);
  EXPECT_EQ(match.resources.at(0).owner, 0);
  EXPECT_EQ(match.resources.at(1).owner, std::nullopt);
  EXPECT_EQ(EncodeHeader({header.map_id, header.seed, message.recipe()}, header.info).DebugString(),
            message.DebugString());
}

TEST(Header, EveryPresetComesBack) {
  for (const std::string& preset : PresetNames()) {
    const Map map = PlanMap("3", preset).value();
    const v1::MapHeader message = EncodeHeader(map.spec, map.Info());
    const MapInfo info = DecodeHeader(message).value().info;
    EXPECT_EQ(info.bounds, map.Info().bounds);
    EXPECT_EQ(info.model_scale, map.Info().model_scale);
    EXPECT_EQ(EncodeHeader(map.spec, info).DebugString(), message.DebugString());
  }
}

TEST(Header, DamageNamesTheField) {
  using Message = v1::MapHeader;
  const std::pair<void (*)(Message&), const char*> cases[] = {
      {[](Message& m) { m.set_map_id("../x"); }, "map_id"},
      {[](Message& m) { m.set_seed("x"); }, "seed"},
      {[](Message& m) { m.set_unit(0); }, "unit"},
      {[](Message& m) { m.set_chunk_size(NAN); }, "chunk_size"},
      {[](Message& m) { m.set_overhang(1e9); }, "overhang"},
      {[](Message& m) { m.mutable_bounds()->mutable_min()->set_x(99); }, "bounds"},
      {[](Message& m) { m.mutable_bounds()->mutable_max()->set_z(INT32_MAX); }, "bounds"},
      {[](Message& m) { m.clear_levels(); }, "levels"},
      {[](Message& m) { m.clear_themes(); }, "themes"},
      {[](Message& m) { m.mutable_match()->mutable_resources(0)->set_owner(2); }, "match"},
      {[](Message& m) { m.mutable_match()->mutable_expansions(0)->set_owner(2); }, "match"},
      {[](Message& m) { m.mutable_match()->mutable_routes(0)->set_to_player(2); }, "match"},
      {[](Message& m) { m.mutable_match()->mutable_spawns(0)->set_facing(INFINITY); }, "match"},
  };
  for (const auto& [spoil, field] : cases) {
    Message message = Header();
    spoil(message);
    EXPECT_EQ(DecodeHeader(message).status(),
              absl::DataLossError(std::string("the map's header is damaged: ") + field +
                                  " is missing or out of range"));
  }
}

TEST(Wire, UnsetPartsAndEncodingTakeTheirDefaults) {
  EXPECT_EQ(FromWire(v1::Parts()), Parts());
  constexpr Parts kOpposite = {false, false, false, true};
  EXPECT_EQ(FromWire(ToWire(kOpposite)), kOpposite);
  EXPECT_EQ(FromWire(v1::ENCODING_UNSPECIFIED).value(), Encoding::kPlain);
  EXPECT_EQ(FromWire(ToWire(Encoding::kCompact)).value(), Encoding::kCompact);
  EXPECT_TRUE(absl::IsInvalidArgument(FromWire(static_cast<v1::Encoding>(3)).status()));
}

}  // namespace
}  // namespace terrace
