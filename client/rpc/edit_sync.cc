#include "client/rpc/edit_sync.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/edits/call_limits.h"
#include "core/viewer_limits.h"

namespace terrace::client {

absl::Status EditSync::Note(const absl::StatusOr<EditSet::Change>& change) {
  if (!change.ok()) return change.status();
  for (const EditPtr& edit : change->now_live) {
    if (IsNearViewer(*edit)) dirty_.insert(edit->id);
  }
  for (const EditPtr& edit : change->no_longer_live) {
    if (told_.contains(edit->id)) dirty_.insert(edit->id);
  }
  return absl::OkStatus();
}

void EditSync::ForgetCovered() {
  edits_.ForgetCovered();
  // A covered raise may have been all that kept an opposite one live.
  for (const auto& [id, edit] : told_) {
    if (!edits_.Set().IsLive(id)) dirty_.insert(id);
  }
}

bool EditSync::IsNearViewer(const Edit& edit) const {
  return std::any_of(windows_.begin(), windows_.end(),
                     [&](const auto& window) { return edit.Reaches(window.second); }) ||
         (edit.most_lod > 0 && std::ranges::any_of(far_windows_, [&](const ChunkRect& window) {
            return edit.Reaches(window);
          }));
}

void EditSync::Restart() {
  windows_.clear();
  far_windows_.clear();
  told_.clear();
  dirty_.clear();
  unapplied_.clear();
  refused_.clear();
  applied_any_ = false;
}

ChunkRect EditSync::WindowOf(const Viewer& viewer) const {
  const double size = finder_.ChunkSize();
  // The innermost ring fills up squares of 2 by 2 chunks.
  const double more = kHysteresisChunks + (viewer.far_radius > viewer.radius ? 2 : 0);
  const double far = std::min(viewer.radius, kMaxViewerRadiusChunks * size) + more * size;
  ChunkRect window =
      finder_.Around({viewer.x - far, viewer.z - far, viewer.x + far, viewer.z + far});
  // A side gives way one chunk late, or a player who paces would send the same edits over and over.
  if (const auto old = windows_.find(viewer.name); old != windows_.end()) {
    auto& [min, max] = window;
    min.x -= old->second.min.x == min.x - 1 ? 1 : 0;
    min.z -= old->second.min.z == min.z - 1 ? 1 : 0;
    max.x += old->second.max.x == max.x + 1 ? 1 : 0;
    max.z += old->second.max.z == max.z + 1 ? 1 : 0;
  }
  return window;
}

void EditSync::MarkDirty(const ChunkRect& area, const ChunkRect* except) {
  if (except != nullptr && *except == area) return;
  for (int32_t z = area.min.z; z <= area.max.z; ++z) {
    for (int32_t x = area.min.x; x <= area.max.x; ++x) {
      if (except != nullptr && except->Contains({x, z})) continue;
      for (const EditPtr& edit : edits_.Set().Reaching(ChunkCoord{x, z})) dirty_.insert(edit->id);
    }
  }
}

// A window covers the coarsest chunks that the viewer can have, so it seldom moves.
void EditSync::MoveFarWindows(const std::map<std::string, Viewer>& viewers) {
  const double size = finder_.ChunkSize();
  std::vector<ChunkRect> windows;
  for (const auto& [name, viewer] : viewers) {
    if (viewer.far_radius <= viewer.radius) continue;
    const double far =
        std::min(viewer.far_radius, kMaxFarRadiusChunks * size) + kHysteresisChunks * size;
    const int lod = std::min<int>(std::bit_width(static_cast<uint32_t>(far / size)), kMaxLod);
    const auto [min, max] = AtLod(
        finder_.Around({viewer.x - far, viewer.z - far, viewer.x + far, viewer.z + far}), lod);
    windows.push_back({EditedArea({min, lod}).min, EditedArea({max, lod}).max});
  }
  if (windows == far_windows_) return;
  far_windows_ = std::move(windows);
  for (const EditPtr& edit : edits_.Set().Live()) {
    if (edit->most_lod > 0) dirty_.insert(edit->id);
  }
}

EditSync::Difference EditSync::Advance(const std::map<std::string, Viewer>& viewers) {
  for (auto window = windows_.begin(); window != windows_.end();) {
    if (viewers.contains(window->first)) {
      ++window;
    } else {
      MarkDirty(window->second, nullptr);
      window = windows_.erase(window);
    }
  }
  for (const auto& [name, viewer] : viewers) {
    const ChunkRect now = WindowOf(viewer);
    const auto [window, is_new] = windows_.try_emplace(name, now);
    MarkDirty(now, is_new ? nullptr : &window->second);
    MarkDirty(window->second, &now);
    window->second = now;
  }
  MoveFarWindows(viewers);

  Difference difference;
  const EditSet& set = edits_.Set();
  for (const uint64_t id : std::exchange(dirty_, {})) {
    EditPtr wanted = set.IsLive(id) ? set.Find(id) : nullptr;
    if (wanted && !IsNearViewer(*wanted)) wanted = nullptr;
    const auto told = told_.find(id);
    if (told != told_.end()) {
      if (wanted && wanted->content == told->second->content) continue;
      difference.withdrawn.push_back(std::move(told->second));
      told_.erase(told);
    }
    if (wanted) difference.added.push_back(told_[id] = std::move(wanted));
  }
  return difference;
}

void EditSync::Sent(uint64_t request, Difference difference) {
  if (!difference.Empty()) unapplied_.emplace_back(request, std::move(difference));
}

void EditSync::Refused(uint64_t id) { refused_.insert(id); }

void EditSync::Applied(uint64_t requests, const HeldChunks& held) {
  // What held chunks include is now all that this stream was told.
  if (!std::exchange(applied_any_, true)) included_.clear();
  for (; !unapplied_.empty() && unapplied_.front().first <= requests; unapplied_.pop_front()) {
    const Difference& difference = unapplied_.front().second;
    for (const EditPtr& edit : difference.withdrawn) {
      for (const ChunkCoord at : edit->chunks) {
        if (const auto ids = included_.find(at); ids != included_.end())
          ids->second.erase(edit->id);
      }
    }
    for (const EditPtr& edit : difference.added) {
      if (refused_.contains(edit->id)) continue;
      for (const ChunkCoord at : edit->chunks) {
        if (held.contains(at)) included_[at].insert(edit->id);
      }
    }
  }
  refused_.clear();
}

void EditSync::Arrived(ChunkCoord at, std::set<uint64_t> ids) { included_[at] = std::move(ids); }

std::vector<uint64_t> EditSync::Included(ChunkCoord at) const {
  const auto ids = included_.find(at);
  if (ids == included_.end()) return {};
  return {ids->second.begin(), ids->second.end()};
}

bool EditSync::Concerns(ChunkCoord at) const {
  return !Included(at).empty() || !edits_.Set().Reaching(at).empty();
}

}  // namespace terrace::client
