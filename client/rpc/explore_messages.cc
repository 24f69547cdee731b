#include "client/rpc/explore_messages.h"

#include "client/rpc/edit_parcel.h"
#include "core/edits/call_limits.h"
#include "core/recipe/edit_wire.h"

namespace terrace::client {
namespace {

// Well below the limit, so that the server checks one message while the next is on its way, and in
// a job short enough for a worker.
constexpr int64_t kSplitBytes = 128 << 10;
// The most that these add to a message.
constexpr int64_t kVersionBytes = 24;
constexpr int64_t kIdBytes = 10;

}  // namespace

void AddViewerChanges(const std::map<std::string, Viewer>& before,
                      const std::map<std::string, Viewer>& after,
                      v1::ExploreWorldRequest& message) {
  for (const auto& [name, viewer] : before) {
    if (!after.contains(name)) message.add_remove_viewers(name);
  }
  for (const auto& [name, viewer] : after) {
    if (const auto old = before.find(name); old != before.end() && old->second == viewer) continue;
    v1::Viewer& moved = *message.add_viewers();
    moved.set_name(name);
    moved.set_x(viewer.x);
    moved.set_z(viewer.z);
    moved.set_radius(viewer.radius);
    moved.set_far_radius(viewer.far_radius);
  }
}

std::deque<std::string> SplitRequest(v1::ExploreWorldRequest message,
                                     std::span<const v1::ChunkVersion> versions,
                                     const EditList& withdrawn, const EditList& added) {
  std::deque<std::string> messages;
  auto bytes = static_cast<int64_t>(message.ByteSizeLong());
  int64_t size = 0;
  const auto make_room = [&](int64_t needed, int64_t edit_size = 0) {
    if (bytes + needed > kSplitBytes || size + edit_size > kMaxRequestEdits) {
      message.set_more(true);
      messages.push_back(message.SerializeAsString());
      message.Clear();
      bytes = size = 0;
    }
    bytes += needed;
    size += edit_size;
  };
  for (const v1::ChunkVersion& version : versions) {
    make_room(kVersionBytes);
    *message.add_held_versions() = version;
  }
  for (const EditPtr& edit : withdrawn) {
    make_room(kIdBytes);
    message.add_withdraw_edits(edit->id);
  }
  for (const EditPtr& edit : added) {
    make_room(WireBytes(*edit), EditSize(*edit));
    *message.add_edits() = ToWire(*edit);
  }
  messages.push_back(message.SerializeAsString());
  return messages;
}

}  // namespace terrace::client
