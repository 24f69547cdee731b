#include "client/rpc/edit_sync.h"

#include <algorithm>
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
                     [&](const auto& window) { return edit.Reaches(window.second); });
}

void EditSync::Restart() {
  windows_.clear();
  told_.clear();
  dirty_.clear();
  unapplied_.clear();
  refused_.clear();
  applied_any_ = false;
}

ChunkRect EditSync::WindowOf(const Viewer& viewer) const {
  const double size = finder_.ChunkSize();
  const double far =
      std::min(viewer.radius, kMaxViewerRadiusChunks * size) + kHysteresisChunks * size;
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
