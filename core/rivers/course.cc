#include "core/rivers/course.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/math/box_index.h"
#include "core/regions/bare_land.h"

namespace terrace {
namespace {

constexpr int kPiecesPerNode = 6;
constexpr int kLakeLobes = 7;
// Water this many levels apart is taken to be too far apart to drain one another.
constexpr int kMostNearSteps = 6;

// Moves a place by smooth noise. All courses move alike, so those that met still do.
Point Meander(const RiverRules& rules, WorldPoint origin, Point place) {
  const int64_t side = rules.pitch;
  const WorldPoint at = origin + place;
  const WorldPoint cell{FloorDivide(at.x, side), FloorDivide(at.z, side)};
  const auto share = [&](int64_t units, int64_t index) {
    return Smoothstep(static_cast<double>(units - index * side) / static_cast<double>(side));
  };
  const auto corner = [&](int x, int z) {
    const uint64_t luck = Hash(~rules.seed, cell.x + x, cell.z + z);
    return Vec2{static_cast<double>(luck & 0xFFFF), static_cast<double>(luck >> 48)} *
               (1.0 / 0x8000) -
           Vec2{1, 1};
  };
  const auto row = [&](int z) {
    return corner(0, z) + (corner(1, z) - corner(0, z)) * share(at.x, cell.x);
  };
  const Vec2 north = row(0);
  return place + ToPoint((north + (row(1) - north) * share(at.z, cell.z)) * rules.meander);
}

class CourseLayer {
 public:
  CourseLayer(const Plan& plan, const RiverRules& rules, WorldPoint origin,
              std::span<const RiverNode> nodes)
      : plan_(plan), rules_(rules), origin_(origin), nodes_(nodes), firsts_(nodes.size()) {}

  std::vector<WaterPiece> Lay() {
    // Downstream first, so that a piece can run into one that is there.
    for (uint32_t node = nodes_.size(); node-- > 0;) {
      firsts_[node] = pieces_.size();
      if (nodes_[node].down != kAbsent) {
        AddRiver(node);
      } else if (nodes_[node].sea) {
        AddMouth(node);
      } else {
        AddLake(node);
      }
    }
    FollowGround();
    Settle();
    return std::move(pieces_);
  }

 private:
  double RadiusAt(uint32_t node) const {
    // A brook narrows towards its spring.
    const double flow = nodes_[node].flow;
    const double radius =
        rules_.least_radius * (flow < 1 ? std::sqrt(flow) : 0.3 + 0.7 * std::sqrt(flow));
    return std::floor(std::min(radius, rules_.most_radius));
  }

  void Add(uint32_t node, Point from, Point to, double radius, uint32_t next) {
    pieces_.push_back({{ToVec2(from), ToVec2(to), radius}, node, next});
  }

  // A parabola from the middle of the edge above the node to the middle of the one below.
  void AddRiver(uint32_t node) {
    const RiverNode& own = nodes_[node];
    const RiverNode& down = nodes_[own.down];
    const Vec2 above =
        own.main_up == kAbsent ? Vec2{} : ToVec2(nodes_[own.main_up].at - own.at) * 0.5;
    const Vec2 below = ToVec2(down.at - own.at) * 0.5;
    // A tributary meets its river half-way along that one's parabola.
    const bool joins = down.down != kAbsent && down.main_up != node;
    const uint32_t into = firsts_[own.down] + (joins ? kPiecesPerNode / 2 : 0);
    const int count = kPiecesPerNode + (joins || down.down == kAbsent ? 1 : 0);
    const auto point = [&](int i) {
      if (i == count) return ToPoint(pieces_[into].capsule.a);
      const double t = static_cast<double>(i) / kPiecesPerNode;
      return Meander(rules_, origin_,
                     own.at + ToPoint(above * ((1 - t) * (1 - t)) + below * (t * t)));
    };
    Point from = point(0);
    for (int i = 1; i <= count; ++i) {
      const Point to = point(i);
      Add(node, from, to, RadiusAt(node), i == count ? into : pieces_.size() + 1);
      from = to;
    }
  }

  // It goes on out to sea, so that the banks of the river do not close it in.
  void AddMouth(uint32_t node) {
    const Point at = nodes_[node].at;
    const Point beyond = at + ToPoint(ToVec2(at - nodes_[nodes_[node].main_up].at) * 0.5);
    const bool open = LevelOf(SampleLand(plan_, origin_, {&beyond, 1})[0]) <= rules_.sea_level;
    Add(node, at, open ? beyond : at, 1.5 * RadiusAt(node), kAbsent);
  }

  void AddLake(uint32_t node) {
    const Point at = nodes_[node].at;
    const WorldPoint world = origin_ + at;
    Draws draws(Hash(rules_.seed + 1, world.x, world.z));
    const double size =
        rules_.lake_radius * std::clamp(0.4 + 0.25 * std::sqrt(nodes_[node].flow), 0.0, 1.0);
    const double turn = draws.Between(0, 1);
    for (int lobe = 0; lobe < kLakeLobes; ++lobe) {
      const Vec2 way = Heading(turn + (lobe + draws.Between(-0.3, 0.3)) / kLakeLobes);
      const Point tip = at + ToPoint(way * (size * draws.Between(0.15, 0.7)));
      Add(node, at, tip, std::floor(size * draws.Between(0.3, 0.5)),
          firsts_[node] + (lobe + 1) % kLakeLobes);
      pieces_.back().lake = true;
    }
  }

  void FollowGround() {
    std::vector<Point> places;
    for (const WaterPiece& piece : pieces_) {
      places.push_back(ToPoint(piece.lake ? piece.capsule.b : piece.capsule.a));
    }
    const std::vector<Sample> ground = SampleLand(plan_, origin_, places);
    for (size_t i = 0; i < pieces_.size(); ++i) {
      pieces_[i].level = std::max({LevelOf(ground[i]) - 1, rules_.sea_level, 0});
    }
  }

  // Lowers water until none runs uphill, and none is so near to lower water that level repair would
  // take its bank away. The lowest goes first, so each piece is settled once.
  void Settle() {
    std::vector<Box> boxes;
    std::array<std::vector<uint32_t>, kMaxLevels> by_level;
    for (uint32_t i = 0; i < pieces_.size(); ++i) {
      const Capsule& capsule = pieces_[i].capsule;
      boxes.push_back(BoxAround(capsule.a, capsule.b, capsule.radius));
      by_level[pieces_[i].level].push_back(i);
    }
    const BoxIndex index(boxes, 13, rules_.pitch / 4);
    const auto reach =
        static_cast<int32_t>(2 * rules_.road.edge + kMostNearSteps * rules_.road.step);
    const auto limit = [&](uint32_t piece, int level) {
      if (pieces_[piece].level <= level) return;
      pieces_[piece].level = level;
      by_level[level].push_back(piece);
    };
    for (int level = 0; level < kMaxLevels; ++level) {
      for (size_t next = 0; next < by_level[level].size();) {
        const uint32_t own = by_level[level][next++];
        const WaterPiece& piece = pieces_[own];
        if (piece.level != level) continue;
        if (piece.next != kAbsent) limit(piece.next, level);
        const Box near = boxes[own].Grown(reach);
        index.ForEachNear(near, [&](uint32_t other) {
          if (pieces_[other].level <= level + 1 || !boxes[other].Meets(near)) return;
          const double needed =
              2 * rules_.road.edge + (pieces_[other].level - level) * rules_.road.step;
          if (!boxes[own].Grown(static_cast<int32_t>(needed)).Meets(boxes[other])) return;
          const double gap = GapBetween(piece.capsule, pieces_[other].capsule);
          const int steps = std::max(1, rules_.road.StepsAcross(gap));
          if (steps < kMostNearSteps) limit(other, level + steps);
        });
      }
    }
  }

  // Counting from an end of one makes the rounding the same in every region.
  static double GapBetween(const Capsule& one, const Capsule& other) {
    return Capsule{{}, one.b - one.a, one.radius}.GapTo(
        {other.a - one.a, other.b - one.a, other.radius});
  }

  const Plan& plan_;
  const RiverRules& rules_;
  const WorldPoint origin_;
  const std::span<const RiverNode> nodes_;
  std::vector<uint32_t> firsts_;  // Per node: its first piece.
  std::vector<WaterPiece> pieces_;
};

}  // namespace

std::vector<WaterPiece> LayCourses(const Plan& plan, const RiverRules& rules, WorldPoint origin,
                                   std::span<const RiverNode> nodes) {
  return CourseLayer(plan, rules, origin, nodes).Lay();
}

}  // namespace terrace
