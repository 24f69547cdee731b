#include "server/engine/interest.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/edits/call_limits.h"

namespace terrace::server {
namespace {

// About how many chunks the rings around one viewer have. Each is measured against every viewer.
constexpr double kRingCost = 300;

// How a chunk stands to the viewers near it. Distances are squared, and in chunks.
struct Nearness {
  bool wanted = false;  // Otherwise it is only kept.
  double to_square = HUGE_VAL;
  double to_center = HUGE_VAL;
};
using Range = absl::flat_hash_map<std::tuple<int32_t, int32_t, int>, Nearness>;

double Squared(double x, double z) { return x * x + z * z; }

// From a coordinate to the chunk that starts at `start`, widened by `margin`.
double Gap(double at, int32_t start, double margin) {
  return std::max(0.0, std::abs(at - (start + 0.5)) - 0.5 - margin);
}

// In units of chunks. It is empty if none of the map is that near.
ChunkRect ChunksWithin(double x, double z, double reach, const ChunkRect& bounds) {
  const auto first = [&](double at, int32_t min, int32_t max) {
    return static_cast<int32_t>(std::clamp<double>(std::floor(at - reach), min, max + 1));
  };
  const auto last = [&](double at, int32_t min, int32_t max) {
    return static_cast<int32_t>(std::clamp<double>(std::floor(at + reach), min - 1, max));
  };
  return {{first(x, bounds.min.x, bounds.max.x), first(z, bounds.min.z, bounds.max.z)},
          {last(x, bounds.min.x, bounds.max.x), last(z, bounds.min.z, bounds.max.z)}};
}

// Adds the chunks around a viewer, all in units of chunks. Returns false if there are too many.
bool AddRange(double x, double z, double radius, double overhang, const ChunkRect& bounds,
              Range& range) {
  const double keep = radius + kHysteresisChunks;
  const ChunkRect box = ChunksWithin(x, z, keep + overhang, bounds);
  for (int32_t row = box.min.z; row <= box.max.z; ++row) {
    for (int32_t column = box.min.x; column <= box.max.x; ++column) {
      const double to_ground = Squared(Gap(x, column, overhang), Gap(z, row, overhang));
      if (to_ground > keep * keep) continue;
      Nearness& near = range[{column, row, 0}];
      near.wanted |= to_ground <= radius * radius;
      near.to_square = std::min(near.to_square, Squared(Gap(x, column, 0), Gap(z, row, 0)));
      near.to_center = std::min(near.to_center, Squared(x - column - 0.5, z - row - 0.5));
    }
    if (range.size() > kMaxHeldChunks) return false;
  }
  return true;
}

}  // namespace

absl::Status Interest::Check(const Viewer& viewer, size_t index) const {
  const auto fault = [index](const auto&... text) {
    return absl::StrCat("viewers.", index, text...);
  };
  if (viewer.name.size() > kMaxViewerNameBytes) {
    return absl::InvalidArgumentError(
        fault(".name is ", viewer.name.size(), " bytes; it must be at most ", kMaxViewerNameBytes));
  }
  const double max_radius = kMaxViewerRadiusChunks * chunk_size_;
  if (!(viewer.radius >= 0 && viewer.radius <= max_radius)) {
    return absl::InvalidArgumentError(
        fault(".radius is ", viewer.radius, "; it must be 0 to ", max_radius));
  }
  const double max_far_radius = kMaxFarRadiusChunks * chunk_size_;
  if (!(viewer.far_radius >= 0 && viewer.far_radius <= max_far_radius)) {
    return absl::InvalidArgumentError(
        fault(".far_radius is ", viewer.far_radius, "; it must be 0 to ", max_far_radius));
  }
  const double edge = kMaxChunkCoord * chunk_size_;
  for (const auto& [field, at] : {std::pair{".x is ", viewer.x}, {".z is ", viewer.z}}) {
    if (!std::isfinite(at))
      return absl::InvalidArgumentError(fault(field, at, "; it must be finite"));
    if (endless_ && (at < -edge || at >= edge + chunk_size_)) {
      return absl::OutOfRangeError(
          fault(field, at, "; the world ends ", edge, " m from the origin"));
    }
  }
  return absl::OkStatus();
}

absl::Status Interest::Apply(const ViewerUpdate& update) {
  for (const std::string& name : update.removed) viewers_.erase(name);
  for (size_t i = 0; i < update.viewers.size(); ++i) {
    const Viewer& viewer = update.viewers[i];
    if (absl::Status status = Check(viewer, i); !status.ok()) return status;
    viewers_[viewer.name] = viewer;
    if (viewers_.size() > kMaxViewers) {
      return absl::InvalidArgumentError(absl::StrCat(
          "viewers.", i, " is one too many; a stream may have at most ", kMaxViewers, " viewers"));
    }
  }
  for (size_t i = 0; i < update.held.size(); ++i) {
    if (absl::Status status = Hold(update.held[i], {}, "held_chunks.", i); !status.ok()) {
      return status;
    }
    unedited_.insert(update.held[i]);
  }
  for (size_t i = 0; i < update.versions.size(); ++i) {
    const auto [at, hash] = update.versions[i];
    if (absl::Status status = Hold(at, hash, "held_versions.", i); !status.ok()) return status;
    doubted_.insert({at});
  }
  return absl::OkStatus();
}

absl::Status Interest::Hold(ChunkCoord at, std::optional<uint64_t> content_hash, const char* field,
                            size_t index) {
  if (!bounds_.Contains(at)) {
    return absl::OutOfRangeError(absl::StrCat(field, index, " is (", at.x, ", ", at.z,
                                              "), which is not a chunk of this map"));
  }
  held_[{at}] = content_hash;
  if (held_.size() <= kMaxHeldChunks) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(field, index, " is one too many; a stream may hold at most ", kMaxHeldChunks));
}

absl::Status Interest::Survey(double overhang) {
  assert(stale_ == 0);
  Range range;
  range.reserve(held_.size() + missing_.size());
  std::vector<Lookout> lookouts;
  bool fits = true;
  for (const auto& [name, viewer] : viewers_) {
    const Lookout& at = lookouts.emplace_back(Lookout{
        viewer.x / chunk_size_, viewer.z / chunk_size_, (viewer.radius + overhang) / chunk_size_,
        viewer.far_radius > viewer.radius ? viewer.far_radius / chunk_size_ : 0});
    fits = fits && AddRange(at.x, at.z, viewer.radius / chunk_size_, overhang / chunk_size_,
                            bounds_, range);
  }
  std::vector<RingChunk> rings;
  fits = fits && rings_.Lay(lookouts, bounds_, kHysteresisChunks, kMaxHeldChunks, rings);
  for (const auto& [key, distance, wanted] : rings) {
    Nearness& near = range[{key.at.x, key.at.z, key.lod}];
    near.wanted |= wanted;
    near.to_square = std::min(near.to_square, distance);
  }
  if (!fits || range.size() > kMaxHeldChunks) {
    return absl::InvalidArgumentError(
        absl::StrCat("the viewers have more than ", kMaxHeldChunks,
                     " chunks in range; use smaller radii, or spread them over several streams"));
  }
  // An ordinary chunk is not kept under a far one.
  for (const RingChunk& chunk : rings) {
    for (int k = 0; k < 4 && chunk.key.lod == 1; ++k) {
      range.erase({2 * chunk.key.at.x + k % 2, 2 * chunk.key.at.z + k / 2, 0});
    }
  }
  unneeded_.clear();
  for (const auto& [key, hash] : held_) {
    if (range.erase({key.at.x, key.at.z, key.lod}) == 0) unneeded_.push_back(key);
  }
  std::vector<std::tuple<double, double, ChunkKey>> order;
  for (const auto& [key, near] : range) {
    const auto [x, z, lod] = key;
    if (near.wanted) order.emplace_back(near.to_square, near.to_center, ChunkKey{{x, z}, lod});
  }
  std::sort(order.begin(), order.end());
  missing_.clear();
  for (const auto& entry : order) missing_.push_back(std::get<ChunkKey>(entry));
  return absl::OkStatus();
}

std::vector<ChunkKey> Interest::Release() {
  assert(stale_ == 0);
  const auto is_far = [](ChunkKey key) { return key.lod > 0; };
  std::set<ChunkKey> missing;
  std::set<ChunkKey> over_missing;
  // Whatever is missing, a caller that never catches up must not hold ever more.
  if (!unneeded_.empty() && unneeded_.size() <= kMaxHeldChunks &&
      (std::ranges::any_of(unneeded_, is_far) || std::ranges::any_of(missing_, is_far))) {
    missing.insert(missing_.begin(), missing_.end());
    for (ChunkKey key : missing_) {
      while (key.lod < kMaxLod && over_missing.insert(key = key.Coarser(key.lod + 1)).second) {
      }
    }
  }
  std::vector<ChunkKey> released;
  std::erase_if(unneeded_, [&](ChunkKey key) {
    bool awaited = over_missing.contains(key);
    for (int lod = key.lod + 1; lod <= kMaxLod; ++lod)
      awaited |= missing.contains(key.Coarser(lod));
    if (awaited) return false;
    held_.erase(key);
    released.push_back(key);
    return true;
  });
  return released;
}

int64_t Interest::SurveyCost() const {
  double cost = 0;
  for (const auto& [name, viewer] : viewers_) {
    const double side = 2 * (viewer.radius / chunk_size_ + kHysteresisChunks) + 1;
    cost +=
        side * side + (viewer.far_radius > viewer.radius ? kRingCost * std::ssize(viewers_) : 0);
  }
  return static_cast<int64_t>(cost);
}

std::vector<ChunkRect> Interest::Ranges(int margin) const {
  std::vector<ChunkRect> ranges;
  for (const auto& [name, viewer] : viewers_) {
    const ChunkRect range = ChunksWithin(
        viewer.x / chunk_size_, viewer.z / chunk_size_,
        viewer.radius / chunk_size_ + margin + (viewer.far_radius > viewer.radius ? 2 : 0),
        bounds_);
    if (range.Width() > 0 && range.Depth() > 0) ranges.push_back(range);
  }
  return ranges;
}

void Interest::Doubt(ChunkKey chunk) {
  if (held_.contains(chunk)) doubted_.insert(chunk);
}

void Interest::Recheck(const std::function<bool(ChunkCoord)>& edited) {
  for (const ChunkCoord at : std::exchange(unedited_, {})) {
    if (edited(at)) doubted_.insert({at});
  }
  for (const ChunkKey at : std::exchange(doubted_, {})) {
    if (held_.contains(at)) missing_.insert(missing_.begin() + stale_++, at);
  }
}

bool Interest::HoldsFirst(uint64_t content_hash) const {
  const auto held = held_.find(missing_.front());
  return held != held_.end() && held->second == content_hash;
}

void Interest::MarkSent(uint64_t content_hash) {
  assert(!missing_.empty());
  held_[missing_.front()] = content_hash;
  missing_.pop_front();
  if (stale_ > 0) --stale_;
}

int64_t Interest::Bytes() const {
  constexpr size_t kViewerBytes = 160 + 2 * kMaxViewerNameBytes;
  constexpr size_t kNodeBytes = 64;
  const size_t nodes = held_.size() + doubted_.size() + unedited_.size();
  return static_cast<int64_t>(viewers_.size() * kViewerBytes + nodes * kNodeBytes +
                              (missing_.size() + unneeded_.size()) * sizeof(ChunkKey) +
                              rings_.Bytes());
}

}  // namespace terrace::server
