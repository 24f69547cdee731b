// Keeps the chunks around moving players at hand.
//
//   absl::StatusOr<Explorer> world = Explorer::Open(client, {.map = {"my world", "endless"}});
//   // Every tick:
//   const absl::Status moved = world->SetViewer({"ada", ada.x, ada.z, /*radius=*/300});
//   const absl::StatusOr<Changes> changes = world->Poll();
//   for (const ChunkCoord at : changes->released) Unload(at);
//   for (const auto& chunk : changes->added) Load(*chunk);
//
// A stream that breaks is opened again, on any replica, and no chunk that is held comes twice.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/client.h"
#include "core/query/surface.h"

namespace terrace::client {

// A player or camera. It gets every chunk with ground within `radius` metres.
struct Viewer {
  std::string name;
  double x = 0;
  double z = 0;
  double radius = 0;

  bool operator==(const Viewer&) const = default;
};

using HeldChunks = std::map<ChunkCoord, std::shared_ptr<const Chunk>>;

struct WorldRequest {
  MapRef map;
  Parts parts;
  Encoding encoding = Encoding::kPlain;
  std::vector<Viewer> viewers;
  // What an earlier explorer of this map, with these parts, still holds. It is not sent again.
  // Chunks of another map, or with fewer parts, are INVALID_ARGUMENT. Of chunks that no explorer
  // gave, such as copies, only a sample can be checked: it is fetched and compared.
  HeldChunks held;
};

// Apply `released` first: a chunk that left and came back is in both.
struct Changes {
  std::vector<ChunkCoord> released;
  std::vector<std::shared_ptr<const Chunk>> added;  // Nearest first.
};

// It has no thread: all traffic happens inside Poll and CatchUp. Use it from one thread at a time.
// While it is polled, it exchanges a message at least every `ClientOptions::keepalive`, since a
// proxy cannot tell a silent stream from one whose caller or server has frozen.
class Explorer {
 public:
  // Waits for the world's header.
  static absl::StatusOr<Explorer> Open(const Client& client, WorldRequest request);

  Explorer(Explorer&&) noexcept;
  Explorer& operator=(Explorer&&) noexcept;
  // Waits up to 20 ms for the stream to close.
  ~Explorer();

  // Adds or moves a viewer. However often it is called, the next poll sends only the last place.
  // A viewer that no server could follow, such as one at NaN, is refused here and changes nothing,
  // so one broken player does not end the stream for the rest.
  absl::Status SetViewer(const Viewer& viewer);
  void RemoveViewer(const std::string& name);

  // Gives what has arrived, up to `max_chunks`. It waits at most `wait` for a change, or to catch
  // up. An error is final, and comes only after every change before it has been handed over.
  absl::StatusOr<Changes> Poll(Duration wait = Duration::zero(), size_t max_chunks = 16);

  // Polls until CaughtUp(). If it fails, the next poll gives the changes so far. DEADLINE_EXCEEDED
  // is not final.
  absl::StatusOr<Changes> CatchUp(Duration wait = std::chrono::minutes(1));

  // Whether every chunk in range of the viewers, as they are now, has arrived.
  bool CaughtUp() const;

  const Header& GetHeader() const;
  const Parts& GetParts() const;
  const HeldChunks& Held() const;
  // Looks up the ground on the held chunks, if geometry was asked for.
  const Surface& Ground() const;

  uint64_t BytesReceived() const;
  int Retries() const;

 private:
  class Session;

  explicit Explorer(std::unique_ptr<Session> session);

  std::unique_ptr<Session> session_;
};

}  // namespace terrace::client
