#include "client/rpc/edit_parcel.h"

#include <google/protobuf/io/coded_stream.h>

#include <algorithm>
#include <cmath>

#include "core/edits/call_limits.h"
#include "core/ramps/ramp_cutter.h"
#include "core/recipe/edit_wire.h"
#include "core/tiles/frame.h"

namespace terrace::client {
namespace {

// For the numbers that are set after a request has been measured, such as `skip_chunks`.
constexpr int64_t kSpareRequestBytes = 64;

}  // namespace

absl::Status CheckEditsAreFor(const MapRef& map, const WorldEdits* edits) {
  if (edits == nullptr || MapKey(map) == edits->Map().map_id) return absl::OkStatus();
  const absl::StatusOr<MapSpec> spec = ResolveMap(map.seed, map.preset, map.recipe);
  if (!spec.ok()) return spec.status();
  return Refuse("the edits are of the map %s, not of %s", edits->Map().map_id, spec->map_id);
}

absl::Status ServerLacksEdits() {
  return absl::UnimplementedError("the server is too old to know edits; upgrade it");
}

ChunkFinder::ChunkFinder(const MapSpec& map) {
  const Frame frame = MakeFrame(map.seed, map.settings);
  const double unit = map.settings.point_spacing / kSpacingUnits;
  chunk_size_ = unit * kChunkUnits;
  // The most that a header's overhang can be, and a unit for rounding.
  overhang_ = unit * (frame.overhang + kPullReach + 2);
  bounds_ = frame.bounds;
}

ChunkRect ChunkFinder::Around(const GroundArea& area) const {
  const auto chunk = [&](double metres) {
    constexpr double kBeyond = kMaxChunkCoord + 1;
    const double at = std::floor(metres / chunk_size_);
    return static_cast<int32_t>(std::isnan(at) ? kBeyond : std::clamp(at, -kBeyond, kBeyond));
  };
  return {{chunk(area.min_x - overhang_), chunk(area.min_z - overhang_)},
          {chunk(area.max_x + overhang_), chunk(area.max_z + overhang_)}};
}

int64_t WireBytes(const Edit& edit) {
  using google::protobuf::io::CodedOutputStream;
  const size_t inner = 1 + CodedOutputStream::VarintSize64(edit.id) + edit.content.size();
  return static_cast<int64_t>(1 + CodedOutputStream::VarintSize64(inner) + inner);
}

EditParcel::EditParcel(const google::protobuf::MessageLite& request)
    : bytes_(static_cast<int64_t>(request.ByteSizeLong()) + kSpareRequestBytes) {}

bool EditParcel::Add(const EditList& edits) {
  int64_t bytes = bytes_;
  int64_t size = size_;
  for (const EditPtr& edit : edits) {
    if (edits_.contains(edit->id)) continue;
    bytes += WireBytes(*edit);
    size += EditSize(*edit);
    if (bytes > kMaxRequestBytes || size > kMaxRequestEdits) return false;
  }
  for (const EditPtr& edit : edits) edits_.try_emplace(edit->id, edit);
  bytes_ = bytes;
  size_ = size;
  return true;
}

absl::Status EditParcel::TooMany(const std::string& place) {
  return Refuse("the edits that reach %s do not fit a request of %d KiB; an Explorer can fetch it",
                place, kMaxRequestBytes >> 10);
}

void EditParcel::CopyTo(google::protobuf::RepeatedPtrField<v1::Edit>& messages) const {
  for (const auto& [id, edit] : edits_) *messages.Add() = ToWire(*edit);
}

}  // namespace terrace::client
