// Properties of random edits on random maps. TERRACE_EDIT_MAPS sets how many maps each test takes.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <tuple>

#include "tests/core/edits/edited_maps.h"

namespace terrace {
namespace {

uint64_t MapCount(uint64_t usual) {
  const char* const wanted = std::getenv("TERRACE_EDIT_MAPS");
  return wanted != nullptr ? std::strtoull(wanted, nullptr, 10) : usual;
}

// The first chunk that differs, or nothing.
std::string Difference(const BuiltMap& one, const BuiltMap& other) {
  const auto [first, second] = std::ranges::mismatch(one.chunks, other.chunks);
  if (first == one.chunks.end()) return "";
  return "chunk " + std::to_string(first->coord.x) + "," + std::to_string(first->coord.z) +
         (first->positions == second->positions ? " has the same positions" : " has moved");
}

// In metres.
double GapToOutline(const Shape& shape, Vec2 at) {
  const auto corner = [&](size_t i) {
    return Vec2{shape.points[i % shape.points.size()].x, shape.points[i % shape.points.size()].z};
  };
  const bool closed = shape.outline != OutlineKind::kPath;
  double squared = std::numeric_limits<double>::max();
  bool inside = false;
  for (size_t i = 0; i + (closed ? 0 : 1) < shape.points.size(); ++i) {
    const Vec2 a = corner(i);
    const Vec2 b = corner(i + 1);
    squared = std::min(squared, SquaredDistanceToSegment(at, a, b));
    inside ^= closed && (a.z > at.z) != (b.z > at.z) &&
              at.x < a.x + (at.z - a.z) / (b.z - a.z) * (b.x - a.x);
  }
  return inside ? 0 : std::sqrt(squared) - shape.radius;
}

using FaceBits = std::tuple<std::array<int16_t, 9>, uint16_t, std::array<uint8_t, 3>>;
using ObjectBits = std::tuple<uint64_t, uint32_t, float, float, float, float, float, float>;

// The faces that have a corner beyond the edit's reach, and the objects that stand beyond it.
std::pair<std::vector<FaceBits>, std::vector<ObjectBits>> Beyond(const Edit& edit,
                                                                 const MapInfo& info,
                                                                 const Chunk& chunk) {
  const Vector origin = info.Origin(chunk.coord);
  const Shape shape = edit.shape ? *edit.shape : Shape{.points = {*edit.removal->at}};
  const auto is_beyond = [&](double x, double z) {
    return GapToOutline(shape, {origin.x + x, origin.z + z}) > edit.reach;
  };
  std::vector<FaceBits> faces;
  for (size_t face = 0; face < chunk.faces.size(); ++face) {
    std::array<int16_t, 9> corners{};
    bool beyond = false;
    for (size_t k = 0; k < 3; ++k) {
      std::copy_n(&chunk.positions[3 * chunk.indices[3 * face + k]], 3, &corners[3 * k]);
      beyond = beyond || is_beyond(corners[3 * k] * info.unit, corners[3 * k + 2] * info.unit);
    }
    const uint8_t* const rgb = &chunk.colors[3 * face];
    if (beyond) faces.push_back({corners, chunk.faces[face].bits, {rgb[0], rgb[1], rgb[2]}});
  }
  std::sort(faces.begin(), faces.end());
  std::vector<ObjectBits> objects;
  for (const Placement& p : chunk.placements) {
    if (!is_beyond(p.x, p.z)) continue;
    objects.emplace_back(p.id, p.type, p.x, p.y, p.z, p.yaw, p.scale, p.radius);
  }
  return {faces, objects};
}

// A server builds a chunk with only the edits that reach it, and takes the rest from its cache.
TEST(RandomEdits, WeldWithUneditedChunksInWhateverBlockTheyAreBuilt) {
  int edited = 0;
  int unedited = 0;
  for (uint64_t seed = 0; seed < MapCount(28); ++seed) {
    SCOPED_TRACE(seed);
    const EditableMap map = RandomEditableMap(seed);
    Draws draws(seed);
    const EditList edits = RandomEdits(map, draws, 1 + draws.Below(seed % 2 == 0 ? 4 : 30), 110);
    const BuiltMap alone = map.With(edits, 1);
    ASSERT_EQ(map.FaultsOf(alone, kPlacedType), "");
    ASSERT_EQ(Difference(alone, map.With(edits, 4)), "");
    for (size_t i = 0; i < alone.chunks.size(); ++i) {
      ++(alone.chunks[i] == map.bare.chunks[i] ? unedited : edited);
    }
  }
  EXPECT_GT(edited, 60);
  EXPECT_GT(unedited, 60);
}

// The edit comes among others, since filling an earlier pit is what reaches farthest.
TEST(RandomEdits, ChangeNothingBeyondTheirReach) {
  int changed = 0;
  for (uint64_t seed = 100; seed < 100 + MapCount(28); ++seed) {
    SCOPED_TRACE(seed);
    const EditableMap map = RandomEditableMap(seed);
    Draws draws(seed);
    EditList edits = RandomEdits(map, draws, 1 + draws.Below(8), draws.Between(5, 70));
    const BuiltMap with = map.With(edits);
    const EditPtr edit = edits[draws.Below(edits.size())];
    std::erase(edits, edit);
    const BuiltMap without = map.With(edits);
    for (size_t i = 0; i < with.chunks.size(); ++i) {
      if (with.chunks[i] == without.chunks[i]) continue;
      ++changed;
      ASSERT_TRUE(edit->Reaches(with.chunks[i].coord));
      ASSERT_TRUE(Beyond(*edit, with.Info(), with.chunks[i]) ==
                  Beyond(*edit, with.Info(), without.chunks[i]));
    }
  }
  EXPECT_GT(changed, 25);
}

TEST(RandomEdits, GiveTheSameBitsWithoutThoseThatAreCoveredInAnyOrderOfArrival) {
  size_t covered = 0;
  for (uint64_t seed = 200; seed < 200 + MapCount(14); ++seed) {
    SCOPED_TRACE(seed);
    const EditableMap map = RandomEditableMap(seed);
    Draws draws(seed);
    EditList edits = RandomEdits(map, draws, 60, draws.Between(3, 25));
    EditList shuffled = edits;
    for (size_t i = 1; i < shuffled.size(); ++i)
      std::swap(shuffled[i], shuffled[draws.Below(i + 1)]);
    EditSet set = SetOf(shuffled);
    covered += set.Count() - set.LiveCount();
    ASSERT_EQ(Difference(map.With(set.Live()), map.With(edits)), "");

    shuffled.resize(30);
    for (const EditPtr& edit : shuffled) {
      set.Withdraw(edit->id);
      std::erase(edits, edit);
    }
    ASSERT_EQ(Difference(map.With(set.Live()), map.With(edits)), "");
    for (const EditPtr& edit : edits) set.Withdraw(edit->id);
    ASSERT_EQ(Difference(map.With(set.Live()), map.bare), "");
  }
  EXPECT_GT(covered, 80U);
}

// Small edits crowd around the corner of four chunks, and come and go in any order.
TEST(RandomEdits, ChangeOnlyTheChunksThatTheBuilderFinds) {
  size_t reached = 0;
  size_t found = 0;
  ChunkBuilder builder;
  for (uint64_t seed = 300; seed < 300 + MapCount(10); ++seed) {
    SCOPED_TRACE(seed);
    EditableMap map = RandomEditableMap(seed);
    Draws draws(seed);
    const EditList edits = RandomEdits(map, draws, 14, 26);
    map.chunks = {{map.chunks.min.x + 1, map.chunks.min.z + 1},
                  {map.chunks.max.x - 1, map.chunks.max.z - 1}};
    EditSet set;
    BuiltMap before = map.With({});
    for (int step = 0; step < 24; ++step) {
      const EditPtr& edit = edits[draws.Below(edits.size())];
      const EditSet::Change change = set.Find(edit->id) ? set.Withdraw(edit->id) : *set.Add(edit);
      const std::vector<ChunkCoord> changed = builder.FindChanged(*before.plan, set, change);
      BuiltMap after = map.With(set.Live());
      for (size_t i = 0; i < after.chunks.size(); ++i) {
        const ChunkCoord at = after.chunks[i].coord;
        const bool is_found = std::binary_search(changed.begin(), changed.end(), at);
        ASSERT_TRUE(is_found || after.chunks[i] == before.chunks[i]) << step;
        reached += edit->Reaches(at) ? 1 : 0;
        found += is_found ? 1 : 0;
      }
      before = std::move(after);
    }
  }
  EXPECT_LT(found + 30, reached);
}

// Two overlapping discs are raised and lowered at random, which covers some and opposes others.
TEST(RandomEdits, GiveTheSameBitsWithoutRaisesThatAreRepeatedToTheLimit) {
  const EditableMap map(1, Plain(5), ChunkRect{{0, 0}, {0, 0}});
  size_t covered = 0;
  for (uint64_t seed = 0; seed < MapCount(40); ++seed) {
    SCOPED_TRACE(seed);
    Draws draws(seed);
    EditList edits;
    for (uint64_t id = 1; id <= 40; ++id) {
      const bool odd = draws.Below(6) == 0;
      edits.push_back(
          map.Disc(id, odd ? 64 : 60, 60, 3,
                   draws.Below(odd ? 2 : 12) == 0 ? R"("raise": 4)" : R"("raise": -3)"));
    }
    EditSet set;
    for (int step = 0; step < 120; ++step) {
      const EditPtr& edit = edits[draws.Below(edits.size())];
      if (draws.Below(4) == 0) {
        set.Withdraw(edit->id);
      } else {
        ASSERT_TRUE(set.Add(edit).ok());
      }
    }
    covered += set.Count() - set.LiveCount();
    ASSERT_EQ(set.Live(), SetOf(set.All()).Live());
    ASSERT_EQ(Difference(map.With(set.Live()), map.With(set.All())), "");
  }
  EXPECT_GT(covered, 100U);
}

}  // namespace
}  // namespace terrace
