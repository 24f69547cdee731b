#include "core/rivers/drainage.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/regions/bare_land.h"

namespace terrace {
namespace {

constexpr int kLeastStep = 10;
constexpr int kMostCost = kLeastStep * kLongestRiver;
constexpr int kLakeCost = kMostCost * 5 / 8;
// The rain that a river needs. A node on the lowest land gets 4, and one on the highest 12.
constexpr int kRiverRain = 140;
// A river is followed up to its spring, for as long as it has this much.
constexpr int kSpringRain = kRiverRain / 8;

class Drainage {
 public:
  Drainage(const Plan& plan, const RiverRules& rules, WorldPoint first, Point size,
           WorldPoint origin)
      : plan_(plan), rules_(rules), size_(size), nodes_(static_cast<size_t>(size.x) * size.z) {
    Place(first, origin);
    Probe(origin);
  }

  std::vector<RiverNode> Rivers(const Box& wanted) {
    Flood();
    Accumulate();
    MergeNeighbours();
    Accumulate();
    return Collect(wanted);
  }

 private:
  struct Node {
    int32_t height = 0;  // A height value.
    int32_t rain = 0;    // On it, and on all nodes upstream.
    uint32_t down = kAbsent;
    uint32_t main_up = kAbsent;
    int16_t cost = kMostCost + 1;
    uint8_t luck = 0;
    bool odd_row = false;
    bool sea = false;
    bool open = false;  // Whether a river may run through it.
  };

  // Odd rows lie half a pitch to the east. The node is not on the area's edge.
  std::array<uint32_t, 6> Neighbours(uint32_t node) const {
    const uint32_t odd = nodes_[node].odd_row ? 1 : 0;
    const uint32_t north = node - size_.x + odd;
    const uint32_t south = node + size_.x + odd;
    return {north - 1, north, node - 1, node + 1, south - 1, south};
  }

  void Place(WorldPoint first, WorldPoint origin) {
    const int64_t pitch = rules_.pitch;
    places_.reserve(nodes_.size());
    for (int64_t z = first.z; z < first.z + size_.z; ++z) {
      const uint64_t row_seed = Hash(rules_.seed, z);
      for (int64_t x = first.x; x < first.x + size_.x; ++x) {
        const uint64_t luck = Hash(row_seed, x);
        const auto jitter = [&](int shift) {
          return pitch * static_cast<int64_t>(luck >> shift & 255) / 640;
        };
        nodes_[places_.size()].odd_row = (z & 1) != 0;
        nodes_[places_.size()].luck = luck >> 16 & 3;
        places_.push_back(
            WorldPoint{x * pitch + (z & 1) * pitch / 2 + jitter(0), z * pitch + jitter(8)} -
            origin);
      }
    }
  }

  void Probe(WorldPoint origin) {
    const std::vector<Sample> samples = SampleLand(plan_, origin, places_);
    const double room = rules_.pitch + rules_.most_radius;
    const DrawnShapes drawn(plan_, origin,
                            Box{places_.front(), places_.back()}.Grown(2 * rules_.pitch));
    for (int32_t z = 1; z + 1 < size_.z; ++z) {
      for (size_t i = static_cast<size_t>(z) * size_.x + 1, end = i + size_.x - 2; i < end; ++i) {
        const int level = LevelOf(samples[i]);
        const WorldPoint at = origin + places_[i];
        const Vec2 from_start{static_cast<double>(at.x), static_cast<double>(at.z)};
        const double start_room = rules_.start_room > 0 ? rules_.start_room + room : 0;
        Node& node = nodes_[i];
        node.height = HeightOf(samples[i]);
        node.sea = level <= rules_.sea_level;
        node.open = (node.sea || !plan_.terraces.levels[level].water) &&
                    IsInland(plan_, at, node.sea ? 0 : room) &&
                    Dot(from_start, from_start) >= start_room * start_room &&
                    !drawn.Meet({ToVec2(places_[i]), ToVec2(places_[i]), room});
      }
    }
  }

  void AddSinks(std::vector<std::vector<uint32_t>>& buckets) {
    for (int32_t block_z = 0; block_z < size_.z; block_z += kBasinSide) {
      for (int32_t block_x = 0; block_x < size_.x; block_x += kBasinSide) {
        uint32_t lowest = kAbsent;
        for (int32_t z = block_z; z < block_z + kBasinSide; ++z) {
          for (uint32_t i = z * size_.x + block_x, end = i + kBasinSide; i < end; ++i) {
            if (!nodes_[i].open) continue;
            if (nodes_[i].sea) buckets[nodes_[i].cost = 0].push_back(i);
            if (lowest == kAbsent || nodes_[i].height < nodes_[lowest].height) lowest = i;
          }
        }
        if (lowest == kAbsent || nodes_[lowest].sea || !HasRoomForLake(lowest)) continue;
        buckets[nodes_[lowest].cost = kLakeCost].push_back(lowest);
      }
    }
  }

  bool HasRoomForLake(uint32_t node) const {
    return std::ranges::all_of(Neighbours(node),
                               [&](uint32_t other) { return nodes_[other].open; });
  }

  // What it costs to run through each node, whichever way.
  std::vector<uint8_t> NodeCosts() const {
    std::vector<uint8_t> costs(nodes_.size());
    for (uint32_t i = 0; i < nodes_.size(); ++i) {
      if (!nodes_[i].open || nodes_[i].sea) continue;
      int32_t ridge = 6 * nodes_[i].height;
      for (const uint32_t other : Neighbours(i)) ridge -= nodes_[other].height;
      costs[i] = kLeastStep + nodes_[i].luck +
                 std::clamp(2 + ridge / 512 + nodes_[i].height / 16384, 0, 60);
    }
    return costs;
  }

  // Costs are small whole numbers, so the queue is a bucket for each.
  void Flood() {
    const std::vector<uint8_t> costs = NodeCosts();
    std::vector<std::vector<uint32_t>> buckets(kMostCost + 1);
    AddSinks(buckets);
    for (int cost = 0; cost <= kMostCost; ++cost) {
      for (const uint32_t index : buckets[cost]) {
        const Node& node = nodes_[index];
        if (node.cost != cost) continue;
        order_.push_back(index);
        for (const uint32_t other : Neighbours(index)) {
          Node& up = nodes_[other];
          if (costs[other] == 0 || up.cost < cost) continue;
          const int total = cost + costs[other] + std::max(0, node.height - up.height) / 96;
          // Ties go to the first in the lattice, which is the same in every region.
          if (total > up.cost || total > kMostCost || (total == up.cost && up.down < index))
            continue;
          if (total < up.cost) buckets[total].push_back(other);
          up.cost = static_cast<int16_t>(total);
          up.down = index;
        }
      }
    }
    std::ranges::reverse(order_);
  }

  void Accumulate() {
    for (const uint32_t index : order_) {
      nodes_[index].rain = 4 + nodes_[index].height / 8192;
      nodes_[index].main_up = kAbsent;
    }
    for (const uint32_t index : order_) {
      if (nodes_[index].down == kAbsent) continue;
      Node& down = nodes_[nodes_[index].down];
      down.rain += nodes_[index].rain;
      if (down.main_up == kAbsent || IsLarger(index, down.main_up)) down.main_up = index;
    }
  }

  bool IsLarger(uint32_t a, uint32_t b) const {
    return std::pair(nodes_[a].rain, a) > std::pair(nodes_[b].rain, b);
  }

  // Least-cost ways often run side by side. The smaller stream turns into the larger instead.
  void MergeNeighbours() {
    for (const uint32_t index : order_) {
      Node& node = nodes_[index];
      if (node.rain < kSpringRain || node.down == kAbsent || nodes_[node.down].sea) continue;
      for (const uint32_t other : Neighbours(index)) {
        if (nodes_[other].cost <= node.cost - kLeastStep / 2 && IsLarger(other, node.down)) {
          node.down = other;
        }
      }
    }
  }

  Point CellOfNode(uint32_t index) const {
    return {static_cast<int32_t>(index % size_.x), static_cast<int32_t>(index / size_.x)};
  }

  // `rivers` has the nodes upstream first.
  void KeepRiversThrough(const Box& wanted, std::vector<uint32_t>& rivers) const {
    std::vector<bool> keep(nodes_.size());
    for (const uint32_t index : rivers) {
      if (wanted.Contains(CellOfNode(index))) keep[index] = true;
      if (keep[index] && nodes_[index].down != kAbsent) keep[nodes_[index].down] = true;
    }
    for (auto index = rivers.rbegin(); index != rivers.rend(); ++index) {
      if (nodes_[*index].down != kAbsent) keep[*index] = keep[nodes_[*index].down];
    }
    std::erase_if(rivers, [&](uint32_t index) { return !keep[index]; });
  }

  std::vector<RiverNode> Collect(const Box& wanted) const {
    std::vector<uint8_t> wet(nodes_.size());
    for (auto index = order_.rbegin(); index != order_.rend(); ++index) {
      const Node& node = nodes_[*index];
      const bool leads_to_spring = node.down != kAbsent && wet[node.down] != 0 &&
                                   nodes_[node.down].main_up == *index && node.rain >= kSpringRain;
      const bool is_fed = node.main_up != kAbsent && nodes_[node.main_up].rain >= kRiverRain;
      wet[*index] =
          (node.down == kAbsent ? is_fed : node.rain >= kRiverRain || leads_to_spring) ? 1 : 0;
    }
    // By falling cost and then by place, so that every region has them in the same order.
    std::vector<uint32_t> kept;
    for (const uint32_t index : order_) {
      if (wet[index] != 0) kept.push_back(index);
    }
    KeepRiversThrough(wanted, kept);
    const auto rank = [&](uint32_t index) { return std::pair(-nodes_[index].cost, index); };
    std::ranges::sort(kept, {}, rank);
    const auto number_of = [&](uint32_t index) -> uint32_t {
      if (index == kAbsent || wet[index] == 0) return kAbsent;
      return std::ranges::lower_bound(kept, rank(index), {}, rank) - kept.begin();
    };
    std::vector<RiverNode> rivers;
    rivers.reserve(kept.size());
    for (const uint32_t index : kept) {
      const Node& node = nodes_[index];
      rivers.push_back({CellOfNode(index), places_[index], number_of(node.down),
                        number_of(node.main_up), static_cast<double>(node.rain) / kRiverRain,
                        node.sea});
    }
    return rivers;
  }

  const Plan& plan_;
  const RiverRules& rules_;
  const Point size_;
  std::vector<Node> nodes_;
  std::vector<Point> places_;
  std::vector<uint32_t> order_;  // The nodes that drain, by falling cost.
};

}  // namespace

std::vector<RiverNode> Drain(const Plan& plan, const RiverRules& rules, WorldPoint first,
                             Point size, const Box& wanted, WorldPoint origin) {
  return Drainage(plan, rules, first, size, origin).Rivers(wanted);
}

}  // namespace terrace
