#include "core/far/far_builder.h"

#include <algorithm>
#include <chrono>
#include <cstring>
#include <iterator>

#include "core/edits/alterations.h"
#include "core/heights/sample_field.h"
#include "core/rivers/rivers.h"
#include "core/settlements/settlements.h"

namespace terrace {
namespace {

// The coarsest chunks that show these. Planning them for any coarser would cost many times the
// chunk.
constexpr int kMostLodOfRivers = 4;
constexpr int kMostLodOfSettlements = 2;
// Woods are thicker and thinner in squares of 2 to the power of this many lattice units.
constexpr int kGroveShift = 11;
// Dropping the low bits of colours leaves the compact encoding fewer styles to list.
constexpr PackedColor kColorMask = 0xFCFCFC;
constexpr PackedColor kPlainWater = 0xD29A2F;

PackedColor MeanColor(PackedColor a, PackedColor b, PackedColor c) {
  return MixColors(MixColors(a, b, 128), c, 85);
}

PackedColor ColorOfSurface(const Palette& palette, const Earthwork& work, int theme) {
  if (work.color) return *work.color;
  if (IsPaved(work.surface)) return palette.paths[theme];
  if (palette.sea_level < 0) return kPlainWater;
  return palette.shades[(palette.StyleOf(palette.sea_level, theme) + 1) * kShades - kShades / 4];
}

}  // namespace

// A finite map's outline pulls in the points beyond it.
void FarBuilder::LayOut(const Plan& plan) {
  points_.clear();
  corners_.clear();
  chunk_.point_count = 0;
  const WorldPoint start = WorldBox::Of({chunk_.coord, chunk_.coord}).min;
  Box outline = Box{{}, {kChunkUnits, kChunkUnits}}.Grown(kTileUnits);
  if (!plan.frame.endless) {
    const Point half{plan.frame.rings.back().half.x >> chunk_.lod,
                     plan.frame.rings.back().half.z >> chunk_.lod};
    outline = Box{Point{} - half, half + Point{1, 1}}.Moved(WorldPoint() - start);
  }
  for (const Point corner : {Point{}, {kTileUnits, 0}, {kTileUnits, kTileUnits}, {0, kTileUnits}}) {
    const Tile& tile = CornerTileAt(plan.frame.seed, start.x + corner.x, start.z + corner.z);
    const auto first = static_cast<uint16_t>(points_.size());
    std::ranges::transform(tile.corners, std::back_inserter(corners_), [first](uint16_t point) {
      return static_cast<uint16_t>(first + point);
    });
    for (uint32_t point = 0; point < tile.own_end; ++point) {
      if (point < tile.used_end) points_.push_back(corner + tile.At(point));
      chunk_.point_count += tile.Owns(point) && outline.Contains(corner + tile.At(point)) ? 1 : 0;
    }
  }
  border_edges_ = border_.Find(points_, corners_);
  border_posts_.clear();
  for (const auto& [from, to] : border_edges_) {
    border_posts_.push_back({PostNear(points_[from]), PostNear(points_[to])});
  }
  for (uint32_t post = 0; post < kSkirtPosts; ++post) points_.push_back(SkirtPost(post));
  clipped_ = !outline.Contains(Box{SkirtPost(0), SkirtPost(kSkirtPosts / 2) + Point{1, 1}});
  for (size_t i = 0; i < points_.size() && clipped_; ++i) {
    points_[i] = {std::clamp(points_[i].x, outline.min.x, outline.max.x - 1),
                  std::clamp(points_[i].z, outline.min.z, outline.max.z - 1)};
  }
}

void FarBuilder::SampleLand(const Plan& plan, const Sites& sites) {
  samples_.resize(sites.count + kMaxLanes);
  blends_.resize(samples_.size());
  if (plan.symmetric_field) return plan.symmetric_field->SampleSites(sites, samples_.data());
  SampleSitesAndThemes(plan.field, sites, samples_.data(), blends_.data());
}

void FarBuilder::FindShapes(const Plan& plan, WorldPoint origin, std::span<const EditPtr> edits) {
  const int lod = chunk_.lod;
  const auto scaled = [lod](Point at) { return Point{at.x * (1 << lod), at.z * (1 << lod)}; };
  const WorldBox box = WorldBox::Of(
      origin, {scaled(SkirtPost(0)), scaled(SkirtPost(kSkirtPosts / 2)) + Point{1, 1}});
  plan.shapes.FindNear(box, works_);
  std::erase_if(works_, [lod](const Earthwork* work) {
    const Point size = work->bounds.max - work->bounds.min;
    return work->drawn && std::max(size.x, size.z) - 2 * work->reach < (kSpacingUnits << lod);
  });
  regions_.clear();
  if (plan.rivers && lod <= kMostLodOfRivers) plan.rivers->Find(box, regions_);
  if (plan.settlements && lod <= kMostLodOfSettlements) plan.settlements->Find(box, regions_);
  AddReaching(regions_, box, works_);

  EditList shown;
  std::ranges::copy_if(edits, std::back_inserter(shown),
                       [lod](const EditPtr& edit) { return edit->most_lod >= lod; });
  alterations_.clear();
  PlanEdits(plan, EditedArea(chunk_.Key()), shown, alterations_);
  for (Alteration& alteration : alterations_) {
    plan.shapes.SetReach(alteration.work);
    works_.push_back(&alteration.work);
  }
}

// A surface tints each vertex by about the share of the ground around it that it covers.
void FarBuilder::ShapeLand(const Plan& plan, const Sites& sites) {
  marks_.assign(works_.empty() ? 0 : sites.count, {});
  tints_.assign(marks_.size(), {});
  const double spacing = kSpacingUnits << chunk_.lod;
  const auto tint = [&](const Earthwork& work, std::span<const SiteCover> covers) {
    const bool has_color = work.surface != FaceSurface::kNatural || work.kept;
    for (const SiteCover& cover : covers) {
      Tint& own = tints_[cover.site.vertex];
      if (cover.gap <= 0) own = {};
      if (!has_color) continue;
      const double width = work.filled ? spacing : 2 * work.strips[cover.strip].capsule.radius;
      const double share =
          std::min({0.6 - (cover.gap + work.verge) / spacing, 1.5 * width / spacing, 1.0});
      if (256 * share > own.share) own = {&work, static_cast<uint32_t>(256 * share)};
    }
  };
  sculptor_.ShapeProbes(plan.shapes, works_, sites, samples_.data(), marks_.data(), tint);
}

void FarBuilder::SetVertices(const Plan& plan, const Sites& sites) {
  const Palette& palette = plan.faces.palette;
  const size_t count = sites.count;
  const bool blended = plan.field.climate.On();
  // In 256ths: how much thicker or thinner a grove is. Coarse points would only make speckle of it.
  const uint32_t contrast = 200 >> std::max(chunk_.lod - 3, 0);
  const auto salt = static_cast<uint32_t>(plan.faces.color_seed);
  chunk_.positions.resize(3 * (count + kSkirtPosts));
  faces_.resize(count);
  colors_.resize(count);
  for (size_t i = 0; i < count; ++i) {
    const Sample sample = samples_[i];
    const int level = LevelOf(sample);
    const Terrace& terrace = plan.terraces.levels[level];
    int32_t y = terrace.floor;
    if (plan.look == Look::kSmooth) {
      y -= terrace.rise * (terrace.up_to - HeightOf(sample)) / (terrace.up_to - terrace.from + 1);
    }
    chunk_.positions[3 * i] = static_cast<int16_t>(points_[i].x);
    chunk_.positions[3 * i + 1] = static_cast<int16_t>(y);
    chunk_.positions[3 * i + 2] = static_cast<int16_t>(points_[i].z);

    const auto x = static_cast<uint32_t>(sites.origin_x + sites.x[i]);
    const auto z = static_cast<uint32_t>(sites.origin_z + sites.z[i]);
    const auto ground = [&](int theme) {
      return palette.GroundColor(level, theme, 3 * HeightOf(sample), salt, x * kHashZ + z);
    };
    PackedColor color = blended ? blends_[i].Mix(ground) : ground(ThemeOf(sample));
    const Canopy canopy = terrace.water ? Canopy() : woods_.At(sample);
    const bool thick = PointRandom(salt + (x >> kGroveShift) * kHashZ, z >> kGroveShift) >> 31 != 0;
    color =
        MixColors(color, canopy.color,
                  std::min(canopy.share * (thick ? 256 + contrast : 256 - contrast) >> 8, 230U));
    Face face = palette.Ground(level, ThemeOf(sample));
    if (!marks_.empty()) {
      if (tints_[i].work != nullptr && !terrace.water) {
        color = MixColors(color, ColorOfSurface(palette, *tints_[i].work, ThemeOf(sample)),
                          tints_[i].share);
      }
      const FaceSurface surface = terrace.water ? FaceSurface::kNatural : marks_[i].surface;
      face.bits |= static_cast<int>(surface) << Face::kSurfaceShift;
      if (IsWater(surface)) face.bits = (face.bits | Face::kWater) & ~Face::kWalkable;
    }
    faces_[i] = face;
    colors_[i] = color;
  }
}

// Each colour's fourth byte is written too, and then overwritten by the next.
inline void FarBuilder::AddFace(const std::array<uint16_t, 3>& corners, Face face,
                                PackedColor color) {
  color &= kColorMask;
  std::ranges::copy(corners, &chunk_.indices[3 * face_count_]);
  std::memcpy(&chunk_.colors[3 * face_count_], &color, sizeof color);
  chunk_.faces[face_count_++] = face;
}

inline bool FarBuilder::HasArea(const std::array<uint16_t, 3>& corners) const {
  return Orient(points_[corners[0]], points_[corners[1]], points_[corners[2]]) > 0;
}

// A face is what its middle corner is. One that climbs has a share of the colour of its walls.
void FarBuilder::AddGround(const Plan& plan) {
  const Palette& palette = plan.faces.palette;
  const double edge = 1.27 * (kSpacingUnits << chunk_.lod);
  const double wall_share =
      plan.look == Look::kSmooth ? 0 : 200 * plan.info.height_unit / (edge * plan.info.unit);
  for (size_t first = 0; first < corners_.size(); first += 3) {
    const std::array corners{corners_[first], corners_[first + 1], corners_[first + 2]};
    if (clipped_ && !HasArea(corners)) continue;
    const auto [a, b, c] = corners;
    if (faces_[a] == faces_[b] && faces_[a] == faces_[c]) [[likely]] {
      AddFace(corners, faces_[a], MeanColor(colors_[a], colors_[b], colors_[c]));
      continue;
    }
    std::array sorted = corners;
    std::ranges::sort(sorted, {}, [&](uint16_t at) { return std::pair(samples_[at], at); });
    const auto [low, middle, high] = sorted;
    // A coast stays sharp. A river is thinner than the faces, so it fades into its banks.
    const auto is_sea = [&](uint16_t at) {
      return faces_[at].Water() && faces_[at].Surface() == FaceSurface::kNatural;
    };
    const auto color_of = [&, own = middle](uint16_t at) {
      return colors_[is_sea(at) == is_sea(own) ? at : own];
    };
    Face face = faces_[middle];
    if (IsWater(face.Surface())) face = palette.Ground(face.Level(), face.Theme());
    const int32_t rise = chunk_.positions[3 * high + 1] - chunk_.positions[3 * low + 1];
    if (rise > edge * plan.faces.walkable_gradient) face.bits &= ~Face::kWalkable;
    const auto share = static_cast<uint32_t>(std::clamp(rise * wall_share, 0.0, 170.0));
    AddFace(corners, face,
            MixColors(MeanColor(color_of(a), color_of(b), color_of(c)),
                      palette.walls[palette.StyleOf(faces_[high].Level(), face.Theme())],
                      face.Water() ? 0 : share));
  }
}

void FarBuilder::AddSkirt(const Plan& plan) {
  const auto first_post = static_cast<uint16_t>(points_.size() - kSkirtPosts);
  const auto top = [&](uint32_t post) -> uint16_t { return first_post + post % kSkirtPosts; };
  const auto foot = [&](uint32_t post) -> uint16_t { return top(post) + kSkirtPosts; };
  const auto y = [&](uint16_t vertex) -> int16_t& { return chunk_.positions[3 * vertex + 1]; };
  const auto add = [&](const std::array<uint16_t, 3>& corners) {
    const Face bits{static_cast<uint16_t>(faces_[corners[0]].bits & 0x0F1F)};
    AddFace(corners, WithKind(bits, FaceKind::kWall), colors_[corners[0]]);
  };
  const auto add_unless_flat = [&](const std::array<uint16_t, 3>& corners) {
    if (Orient(points_[corners[0]], points_[corners[1]], points_[corners[2]]) != 0) add(corners);
  };
  // The least and greatest height of the ground around each post.
  std::array<std::array<int32_t, 2>, kSkirtPosts> relief;
  for (uint32_t post = 0; post < kSkirtPosts; ++post) relief[post].fill(y(top(post)));
  for (size_t edge = 0; edge < border_edges_.size(); ++edge) {
    const auto [from, to] = border_edges_[edge];
    auto [post, last] = border_posts_[edge];
    for (const uint32_t near : {post, last}) {
      auto& [low, high] = relief[near];
      low = std::min<int32_t>({low, y(from), y(to), y(top(post)), y(top(last))});
      high = std::max<int32_t>({high, y(from), y(to)});
    }
    add_unless_flat({to, from, top(post)});
    // A ragged border may step back a post. The apron then folds under itself, and so stays closed.
    const uint32_t step =
        (last + kSkirtPosts - post) % kSkirtPosts < kSkirtPosts / 2 ? 1 : kSkirtPosts - 1;
    for (; post != last; post = (post + step) % kSkirtPosts) {
      add_unless_flat({to, top(post), top(post + step)});
    }
  }
  const std::vector<Terrace>& levels = plan.terraces.levels;
  const int32_t drop =
      std::max<int32_t>((levels.back().floor - levels[0].floor) / (2 * std::ssize(levels)),
                        2 * plan.terraces.jitter + 2);
  const int32_t bottom = std::max(levels[0].floor - levels[0].rise - 2 * drop, INT16_MIN);
  for (uint32_t post = 0; post < kSkirtPosts; ++post) {
    // The steeper the land, the steeper the apron must fall to stay under the neighbour. But an
    // ordinary neighbour has no skirt, and only a shallow apron keeps a view from passing under it.
    const auto [low, high] = relief[post];
    const int32_t fall = drop + (chunk_.lod > 1 ? 2 * (high - low) : 0);
    y(top(post)) = static_cast<int16_t>(std::max(low - fall, bottom + 1));
    std::copy_n(&chunk_.positions[3 * top(post)], 3, &chunk_.positions[3 * foot(post)]);
    y(foot(post)) = static_cast<int16_t>(bottom);
    if (points_[top(post)] == points_[top(post + 1)]) continue;
    add({top(post), foot(post), foot(post + 1)});
    add({top(post), foot(post + 1), top(post + 1)});
  }
}

// Numbers the rest in the order of their first use, as the compact encoding likes.
void FarBuilder::DropUnusedVertices() {
  std::vector<uint16_t> numbers(chunk_.positions.size() / 3, UINT16_MAX);
  std::vector<int16_t> positions;
  for (uint16_t& vertex : chunk_.indices) {
    if (numbers[vertex] == UINT16_MAX) {
      numbers[vertex] = positions.size() / 3;
      std::copy_n(&chunk_.positions[3 * vertex], 3, std::back_inserter(positions));
    }
    vertex = numbers[vertex];
  }
  chunk_.positions = std::move(positions);
}

StageTimes FarBuilder::Build(const Plan& plan, const ChunkRect& block, int lod,
                             std::span<const EditPtr> edits,
                             const std::function<bool(const Chunk&)>& sink) {
  StageTimes times;
  const auto timed = [](double& seconds, const auto& step) {
    const auto start = std::chrono::steady_clock::now();
    step();
    seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  woods_.SetRules(plan);
  chunk_.lod = lod;
  for (int64_t index = 0; index < block.Count(); ++index) {
    chunk_.coord = {static_cast<int32_t>(block.min.x + index % block.Width()),
                    static_cast<int32_t>(block.min.z + index / block.Width())};
    timed(times.layout, [&] { LayOut(plan); });
    const WorldPoint origin = WorldBox::Of(chunk_.Key().Covered()).min;
    SiteList list(points_.size());
    for (const Point at : points_) list.Add({at.x * (1 << lod), at.z * (1 << lod)});
    const Sites sites = list.View(origin);
    timed(times.heights, [&] { SampleLand(plan, sites); });
    timed(times.shapes, [&] {
      FindShapes(plan, origin, edits);
      ShapeLand(plan, sites);
    });
    timed(times.mesh, [&] {
      SetVertices(plan, sites);
      const auto resize = [&](size_t faces) {
        chunk_.faces.resize(faces);
        chunk_.indices.resize(3 * faces);
        chunk_.colors.resize(3 * faces);
      };
      resize(corners_.size() / 3 + 3 * border_edges_.size() + 4 * kSkirtPosts);
      face_count_ = 0;
      AddGround(plan);
      if (face_count_ > 0) AddSkirt(plan);
      resize(face_count_);
      if (clipped_) DropUnusedVertices();
    });
    if (!sink(chunk_)) break;
  }
  return times;
}

}  // namespace terrace
