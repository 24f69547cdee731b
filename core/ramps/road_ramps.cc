#include "core/ramps/road_ramps.h"

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

namespace terrace {
namespace {

using Corners = std::array<uint32_t, 3>;

// Collects the cut of one ramp.
class RoadRampCutter {
 public:
  RoadRampCutter(const Terraces& terraces, double max_gradient, const Land& land, int32_t ramp)
      : terraces_(terraces),
        max_gradient_(max_gradient),
        land_(land),
        layout_(land.layout),
        ramp_(ramp),
        foot_(land.road_ramps[ramp].foot_level),
        cut_{.ramp = land.road_ramps[ramp], .on_road = true} {}

  // Adds the faces of the slope that have this vertex for their first sloping corner.
  void AddAround(uint32_t vertex) {
    const std::optional<RampCut::Post> post = PostAt(vertex);
    if (!post) return;
    cut_.posts.push_back(*post);
    const std::span<const uint16_t> fan = layout_.TileOf(vertex).Fan(PointOf(vertex));
    const auto is_earlier = [&](uint32_t other) {
      return land_.marks[other].ramp == ramp_ && layout_.At(other) < layout_.At(vertex);
    };
    for (size_t i = 0; i < fan.size(); ++i) {
      const Corners corners{vertex, VertexOf(SquareOf(vertex), fan[i]),
                            VertexOf(SquareOf(vertex), fan[(i + 1) % fan.size()])};
      if (!is_earlier(corners[1]) && !is_earlier(corners[2])) AddFace(corners);
    }
  }

  RampCut Finish() {
    std::vector<RampCut::Post>& posts = cut_.posts;
    std::ranges::sort(posts, {}, &RampCut::Post::point);
    const auto same_point = [](const auto& a, const auto& b) { return a.point == b.point; };
    posts.erase(std::unique(posts.begin(), posts.end(), same_point), posts.end());
    for (const RampCut::Post& post : posts) {
      const Box box{post.point, post.point + Point{1, 1}};
      cut_.box = cut_.box.Empty() ? box : cut_.box.Joined(box);
    }
    return std::move(cut_);
  }

 private:
  // Nothing if the vertex cannot be a corner of this slope. One that is part of the way up has
  // three heights at most, so every face around it must be on the foot's level or the top's.
  std::optional<RampCut::Post> PostAt(uint32_t any) const {
    const uint32_t vertex = layout_.Home(any);
    if (vertex == kAbsent || !land_.marked[SquareOf(vertex)]) return std::nullopt;
    const Mark& mark = land_.marks[vertex];
    const int level = land_.Level(vertex);
    const Point at = layout_.At(vertex);
    if (!mark.Paved() || level < foot_ || level > foot_ + 1) return std::nullopt;
    if (mark.ramp < 0) return RampCut::Post{at, at, level, terraces_.levels[level].floor};
    bool held = mark.ramp == ramp_;
    layout_.ForEachNeighbor(vertex, [&](uint32_t other) { held &= land_.Level(other) >= foot_; });
    return held ? std::optional(RampCut::Post{at, at, kOnRamp, mark.y}) : std::nullopt;
  }

  // The posts of a face, if it is part of the slope.
  std::optional<std::array<RampCut::Post, 3>> SlopeOf(const Corners& corners) const {
    std::array<RampCut::Post, 3> posts;
    for (size_t k = 0; k < 3; ++k) {
      const std::optional<RampCut::Post> post = PostAt(corners[k]);
      if (!post) return std::nullopt;
      posts[k] = *post;
    }
    const auto has = [&](int level) {
      return std::ranges::count(posts, level, &RampCut::Post::level) > 0;
    };
    const auto& [a, b, c] = posts;
    if (!has(kOnRamp) || (has(foot_) && has(foot_ + 1)) ||
        Steepness({a.at, b.at, c.at}, {1.0 * a.y, 1.0 * b.y, 1.0 * c.y}) > max_gradient_) {
      return std::nullopt;
    }
    return posts;
  }

  // Whether a face beyond an edge of the slope is part of it, or of another that has the same top.
  bool IsSlopeToo(const Corners& corners) const {
    if (SlopeOf(corners)) return true;
    const uint32_t far = layout_.Home(corners[2]);
    const int32_t other =
        far != kAbsent && land_.marked[SquareOf(far)] ? land_.marks[far].ramp : -1;
    return other >= 0 && land_.road_ramps[other].foot_level == foot_ &&
           RoadRampCutter(terraces_, max_gradient_, land_, other).SlopeOf(corners);
  }

  void AddFace(const Corners& corners) {
    const auto posts = SlopeOf(corners);
    if (!posts) return;
    cut_.pieces.push_back({(*posts)[0].point, (*posts)[1].point, true});
    cut_.posts.insert(cut_.posts.end(), posts->begin(), posts->end());
    for (size_t k = 0; k < 3; ++k) {
      const RampCut::Post& from = (*posts)[k];
      const RampCut::Post& to = (*posts)[(k + 1) % 3];
      // Any wall at the very foot leads down from it, and is an ordinary one.
      if (from.level == foot_ && to.level == foot_) continue;
      const uint32_t across = layout_.Across(corners[k], corners[(k + 1) % 3]);
      if (across == kAbsent || IsSlopeToo({corners[(k + 1) % 3], corners[k], across})) continue;
      const bool lower = std::min({land_.Level(corners[k]), land_.Level(corners[(k + 1) % 3]),
                                   land_.Level(across)}) > foot_;
      cut_.sides.push_back({lower ? from.point : to.point, lower ? to.point : from.point, lower});
    }
  }

  const Terraces& terraces_;
  const double max_gradient_;
  const Land& land_;
  const Layout& layout_;
  const int32_t ramp_;
  const int foot_;
  RampCut cut_;
};

}  // namespace

void CutRoadRamps(const Terraces& terraces, double max_gradient, int32_t max_edge, Land& land) {
  if (land.road_ramps.empty()) return;
  const Layout& layout = land.layout;
  const Box wanted = layout.BlockBox().Grown(kLooseCircumradius + max_edge);
  std::vector<std::pair<int32_t, uint32_t>> sloping;  // A ramp, and a vertex on it.
  for (uint32_t square = 0; square < layout.squares.size(); ++square) {
    const Tile& tile = layout.squares[square].tile;
    for (uint32_t point = 0; land.marked[square] && point < tile.own_end; ++point) {
      const uint32_t vertex = VertexOf(square, point);
      if (land.marks[vertex].ramp >= 0 && tile.Owns(point) && wanted.Contains(layout.At(vertex))) {
        sloping.emplace_back(land.marks[vertex].ramp, vertex);
      }
    }
  }
  std::sort(sloping.begin(), sloping.end());
  for (auto next = sloping.begin(); next != sloping.end();) {
    const int32_t ramp = next->first;
    RoadRampCutter cutter(terraces, max_gradient, land, ramp);
    for (; next != sloping.end() && next->first == ramp; ++next) cutter.AddAround(next->second);
    land.cuts.push_back(cutter.Finish());
  }
}

}  // namespace terrace
