// Keeps the chunks around moving players at hand.
//
//   absl::StatusOr<Explorer> world = Explorer::Open(client, {.map = {"my world", "endless"}});
//   // Every tick:
//   const absl::Status moved = world->SetViewer({"ada", ada.x, ada.z, /*radius=*/300});
//   const absl::StatusOr<Changes> changes = world->Poll();
//   for (const ChunkCoord at : changes->released) Unload(at);
//   for (const auto& chunk : changes->added) Load(*chunk);
//
// A stream that breaks is opened again, on any replica, with its edits. A chunk that is held comes
// again only if edits have changed it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/client.h"
#include "core/query/surface.h"

namespace terrace::v1 {
class Edit;
}  // namespace terrace::v1

namespace terrace::client {

// A player or camera. It gets every chunk with ground within `radius` metres.
struct Viewer {
  std::string name;
  double x = 0;
  double z = 0;
  double radius = 0;
  // From there up to this, it gets rings of far chunks. A server of release 1 sends none.
  double far_radius = 0;

  bool operator==(const Viewer&) const = default;
};

using HeldChunks = std::map<ChunkCoord, std::shared_ptr<const Chunk>>;
using HeldFarChunks = std::map<ChunkKey, std::shared_ptr<const Chunk>>;

struct WorldRequest {
  MapRef map;
  Parts parts;
  Encoding encoding = Encoding::kPlain;
  std::vector<Viewer> viewers;
  // What an earlier explorer of this map, with these parts, still holds. It is not sent again.
  // Chunks of another map, or with fewer parts, are INVALID_ARGUMENT. Of chunks that no explorer
  // gave, such as copies, only a sample can be checked: it is fetched and compared.
  HeldChunks held;
  // The edits to start with, which are copied. Held chunks that do not match them are replaced.
  const WorldEdits* edits = nullptr;
};

// An edit that the server did not take. It stays among the explorer's edits, but not in its chunks.
struct RefusedEdit {
  uint64_t id = 0;
  absl::Status status;
};

// Apply `released` first: a chunk that left and came back is in both, and so is one that edits
// have changed. Chunks that change together come in one Changes, so the ground never has a crack.
struct Changes {
  std::vector<ChunkCoord> released;
  std::vector<std::shared_ptr<const Chunk>> added;  // Nearest first.
  std::vector<RefusedEdit> refused;
  // The same for far chunks. No chunk is released before those that take its place have been added,
  // so the two overlap for a moment, and the ground never has a hole.
  std::vector<ChunkKey> far_released;
  std::vector<std::shared_ptr<const Chunk>> far_added;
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

  // As those of WorldEdits, which say what they refuse. The next poll tells the server if the edit
  // is near a viewer, and a later one brings the chunks. AddEdit is UNIMPLEMENTED if the one
  // address leads to a server that is too old. No failure of these ends the stream.
  absl::Status AddEdit(const v1::Edit& edit);
  absl::Status WithdrawEdit(uint64_t id);
  void ForgetCoveredEdits();

  // Gives what has arrived, up to `max_chunks` unless more change together. It waits at most `wait`
  // for a change, or to catch up. An error is final, and comes only after every change before it
  // has been handed over.
  absl::StatusOr<Changes> Poll(Duration wait = Duration::zero(), size_t max_chunks = 16);

  // Polls until CaughtUp(). If it fails, the next poll gives the changes so far. DEADLINE_EXCEEDED
  // is not final.
  absl::StatusOr<Changes> CatchUp(Duration wait = std::chrono::minutes(1));

  // Whether every chunk in range of the viewers, as they are now, has arrived with every edit.
  bool CaughtUp() const;

  const Header& GetHeader() const;
  const Parts& GetParts() const;
  const HeldChunks& Held() const;
  const HeldFarChunks& HeldFar() const;
  // Looks up the ground on the held chunks, if geometry or collision was asked for.
  const Surface& Ground() const;
  // To save, or to give to other calls. Null if it has never had any. Even a failed explorer keeps
  // them.
  const WorldEdits* Edits() const;
  // The ids of the edits that a held chunk includes, ascending: those that reach it and that no
  // later one covers.
  std::vector<uint64_t> EditsIn(ChunkCoord at) const;

  uint64_t BytesReceived() const;
  int Retries() const;

 private:
  class Session;

  explicit Explorer(std::unique_ptr<Session> session);

  std::unique_ptr<Session> session_;
};

}  // namespace terrace::client
