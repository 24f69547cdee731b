// Writes the requests of an ExploreWorld stream.
#pragma once

#include <deque>
#include <map>
#include <span>
#include <string>

#include "client/explorer.h"
#include "core/edits/edit.h"
#include "terrace/v1/service.pb.h"

namespace terrace::client {

// Adds what takes a stream from the viewers `before` to those `after`.
void AddViewerChanges(const std::map<std::string, Viewer>& before,
                      const std::map<std::string, Viewer>& after, v1::ExploreWorldRequest& message);

// Serialises `message` with the rest added to it. What does not fit follows in further messages,
// which are tied to it by `more`.
std::deque<std::string> SplitRequest(v1::ExploreWorldRequest message,
                                     std::span<const v1::ChunkVersion> versions,
                                     const EditList& withdrawn, const EditList& added);

}  // namespace terrace::client
