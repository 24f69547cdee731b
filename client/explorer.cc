#include "client/explorer.h"

#include <algorithm>
#include <cmath>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/rpc/messages.h"
#include "client/rpc/replicas.h"
#include "core/codec/header_codec.h"
#include "core/recipe/wording.h"
#include "core/viewer_limits.h"

namespace terrace::client {
namespace {

constexpr Duration kFarewell = std::chrono::milliseconds(20);

template <typename... Words>
absl::Status Refuse(const Viewer& viewer, const Words&... fault) {
  return absl::InvalidArgumentError(absl::StrCat("viewer ", recipe::Quote(viewer.name), fault...));
}

absl::Status CheckViewer(const Viewer& viewer) {
  if (!recipe::IsUtf8(viewer.name) || viewer.name.size() > kMaxViewerNameBytes) {
    return Refuse(viewer, " needs a name in UTF-8, of at most ", kMaxViewerNameBytes, " bytes");
  }
  if (!std::isfinite(viewer.x) || !std::isfinite(viewer.z)) {
    return Refuse(viewer, " is at ", viewer.x, ",", viewer.z, "; both must be finite");
  }
  if (!std::isfinite(viewer.radius) || viewer.radius < 0) {
    return Refuse(viewer, " has the radius ", viewer.radius, "; it must be 0 or more");
  }
  return absl::OkStatus();
}

absl::Status CheckViewerIn(const MapInfo& info, const Viewer& viewer) {
  if (absl::Status status = CheckViewer(viewer); !status.ok()) return status;
  if (const double most = kMaxViewerRadiusChunks * info.chunk_size; viewer.radius > most) {
    return Refuse(viewer, " has the radius ", viewer.radius, "; it must be at most ", most);
  }
  const auto beyond = [&](double at) {
    return std::abs(std::floor(at / info.chunk_size)) > kMaxChunkCoord;
  };
  if (info.Endless() && (beyond(viewer.x) || beyond(viewer.z))) {
    return absl::OutOfRangeError(absl::StrCat("viewer ", recipe::Quote(viewer.name), " at ",
                                              viewer.x, ",", viewer.z,
                                              " is beyond the edge of the world"));
  }
  return absl::OkStatus();
}

// The deleter of every chunk that an explorer hands out. It keeps the chunk's origin with every
// copy of the pointer, whatever container a game moves that to.
struct Origin {
  std::string map_id;
  Parts parts;

  void operator()(const Chunk* chunk) const { delete chunk; }
};

bool Covers(const Parts& have, const Parts& want) {
  return (have.geometry || !want.geometry) && (have.colors || !want.colors) &&
         (have.placements || !want.placements) && (have.navigation || !want.navigation);
}

template <typename... Words>
absl::Status RefuseHeld(ChunkCoord at, const Words&... fault) {
  return absl::InvalidArgumentError(absl::StrCat("held chunk ", at.x, ",", at.z, fault...));
}

// Checks that the chunks in `request.held` are of the map `map_id`.
absl::Status CheckHeld(const Client& client, const WorldRequest& request,
                       const std::string& map_id) {
  // Of the chunks with no known origin, the one with the most detail. Open sea is alike in all
  // maps.
  const Chunk* sample = nullptr;
  const auto detail = [](const Chunk& chunk) {
    return chunk.faces.size() + chunk.placements.size();
  };
  for (const auto& [at, chunk] : request.held) {
    if (!chunk) return RefuseHeld(at, " is null");
    if (chunk->coord != at)
      return RefuseHeld(at, " is really ", chunk->coord.x, ",", chunk->coord.z);
    const Origin* origin = std::get_deleter<Origin>(chunk);
    if (origin == nullptr) {
      if (sample == nullptr || detail(*chunk) > detail(*sample)) sample = chunk.get();
    } else if (origin->map_id != map_id) {
      return RefuseHeld(at, " is of the map ", origin->map_id, ", not of ", map_id);
    } else if (!Covers(origin->parts, request.parts)) {
      return RefuseHeld(at, " lacks parts that are asked for");
    }
  }
  if (sample == nullptr) return absl::OkStatus();
  const ChunkRect place{sample->coord, sample->coord};
  const absl::StatusOr<Totals> real =
      client.GenerateMap({request.map, place, request.parts, request.encoding}, {});
  if (!real.ok()) return real.status();
  if (real->content_hash == ContentHash(*sample, request.parts)) return absl::OkStatus();
  return RefuseHeld(sample->coord, " differs from that of the map ", map_id, ", with these parts");
}

}  // namespace

class Explorer::Session {
 public:
  Session(std::shared_ptr<Replicas> replicas, WorldRequest request)
      : replicas_(std::move(replicas)),
        request_(std::move(request)),
        attempts_(*replicas_, "ExploreWorld", MapKey(request_.map), Clock::time_point::max()) {
    for (const Viewer& viewer : request_.viewers) viewers_[viewer.name] = viewer;
  }

  // A stream that is closed in good order does not show as cancelled in the server's metrics.
  ~Session() {
    Call* call = attempts_.Current();
    if (call == nullptr || call->Sending() || answered_ != sent_ || !failure_.ok()) return;
    call->Close();
    const Clock::time_point until = After(kFarewell);
    while (call->Receive(until) != Call::Event::kEnded && Clock::now() < until) {
    }
  }

  // Takes one step: opens the stream if need be, sends what changed, and handles one event. Returns
  // false if nothing happened before `until`, or if the session has failed.
  bool Step(Clock::time_point until) {
    if (!failure_.ok()) return false;
    if (attempts_.Current() == nullptr) {
      std::this_thread::sleep_until(std::min(until, attempts_.NextStart()));
      if (Clock::now() < attempts_.NextStart()) return false;
      StartStream();
    }
    Call& call = *attempts_.Current();
    if (!call.Sending() && (viewers_ != told_ || Clock::now() >= heartbeat_at_)) Tell(call, {});

    const bool sending = call.Sending();
    const Clock::time_point silent_at = answered_ == sent_ ? Clock::time_point::max() : silent_at_;
    const Clock::time_point heartbeat_at = sending ? Clock::time_point::max() : heartbeat_at_;
    const Call::Event event = call.Receive(std::min({until, silent_at, heartbeat_at}));
    if (event == Call::Event::kMessage) {
      bytes_ += call.MessageSize();
      silent_at_ = After(replicas_->Options().idle_timeout);
      failure_ = Take(call.Message());
    } else if (event == Call::Event::kEnded || Clock::now() >= silent_at) {
      failure_ = event == Call::Event::kEnded ? attempts_.RetryEnded() : attempts_.RetrySilent();
      if (failure_.ok()) ++retries_;
    } else {
      return sending != call.Sending() || Clock::now() < until;
    }
    return failure_.ok();
  }

  bool CaughtUp() const { return answered_ >= last_change_ && viewers_ == told_; }
  bool Changed() const { return !changes_.added.empty() || !changes_.released.empty(); }

  // Empties `changes_`, or gives the failure once they are empty.
  absl::StatusOr<Changes> HandOver() {
    if (!Changed() && !failure_.ok()) return failure_;
    return std::exchange(changes_, {});
  }

 private:
  friend class Explorer;

  void StartStream() {
    v1::ExploreWorldRequest first;
    v1::World& world = *first.mutable_world();
    NameMap(request_.map, world);
    *world.mutable_parts() = ToWire(request_.parts);
    world.set_encoding(ToWire(request_.encoding));
    for (const auto& [at, chunk] : request_.held) *first.add_held_chunks() = ToWire(at);
    told_.clear();
    sent_ = answered_ = 0;
    in_stream_ = false;
    Tell(attempts_.Start(), std::move(first));
  }

  // Sends `message` with every difference between `viewers_` and `told_` added.
  void Tell(Call& call, v1::ExploreWorldRequest message) {
    for (const auto& [name, viewer] : told_) {
      if (!viewers_.contains(name)) message.add_remove_viewers(name);
    }
    for (const auto& [name, viewer] : viewers_) {
      if (const auto old = told_.find(name); old != told_.end() && old->second == viewer) continue;
      v1::Viewer& moved = *message.add_viewers();
      moved.set_name(name);
      moved.set_x(viewer.x);
      moved.set_z(viewer.z);
      moved.set_radius(viewer.radius);
    }
    told_ = viewers_;
    heartbeat_at_ = After(replicas_->Options().keepalive);
    if (answered_ == sent_) silent_at_ = After(replicas_->Options().idle_timeout);
    ++sent_;
    if (message.ByteSizeLong() > 0) last_change_ = sent_;
    call.Send(message.SerializeAsString(), /*last=*/false);
  }

  absl::Status Take(std::string_view bytes) {
    if (absl::Status status = Parse(bytes, response_); !status.ok()) return status;
    if (response_.has_header()) return TakeHeader(*response_.mutable_header());
    if (!in_stream_) return absl::DataLossError("the world did not begin with a header");
    attempts_.Progressed();
    if (response_.has_chunk()) return TakeChunk(response_.chunk());
    for (const v1::ChunkCoord& at : response_.released().chunks()) Release(FromWire(at));
    if (response_.has_caught_up()) answered_ = response_.caught_up().requests();
    return absl::OkStatus();
  }

  absl::Status TakeHeader(v1::MapHeader& message) {
    absl::StatusOr<Header> header = ReadHeader(message, header_.map_id);
    if (!header.ok()) return header.status();
    in_stream_ = true;
    if (ground_) return absl::OkStatus();
    header_ = *std::move(header);
    ground_.emplace(header_.info);
    return absl::OkStatus();
  }

  absl::Status TakeChunk(const v1::Chunk& message) {
    absl::StatusOr<Chunk> decoded = DecodeChunk(message, header_.info);
    if (!decoded.ok()) return decoded.status();
    std::shared_ptr<const Chunk> chunk(new Chunk(*std::move(decoded)),
                                       Origin{header_.map_id, request_.parts});
    if (!request_.held.emplace(chunk->coord, chunk).second) {
      return absl::DataLossError(
          absl::StrCat("chunk ", chunk->coord.x, ",", chunk->coord.z, " came twice"));
    }
    if (request_.parts.geometry) ground_->Add(chunk);
    changes_.added.push_back(std::move(chunk));
    return absl::OkStatus();
  }

  void Release(ChunkCoord at) {
    if (request_.held.erase(at) == 0) return;
    ground_->Remove(at);
    // The caller need not hear of a chunk that it never saw.
    if (std::erase_if(changes_.added, [&](const auto& chunk) { return chunk->coord == at; }) == 0) {
      changes_.released.push_back(at);
    }
  }

  const std::shared_ptr<Replicas> replicas_;
  WorldRequest request_;  // Its `held` is kept current.
  Attempts attempts_;
  absl::Status failure_;
  Header header_;
  std::optional<Surface> ground_;  // Set by the first header.
  std::map<std::string, Viewer> viewers_;
  Changes changes_;  // Not yet handed over.
  uint64_t bytes_ = 0;
  int retries_ = 0;

  // Of the current stream.
  bool in_stream_ = false;  // It has sent its header.
  std::map<std::string, Viewer> told_;
  uint64_t sent_ = 0;
  uint64_t answered_ = 0;
  uint64_t last_change_ = 0;        // The number of the last message that was not a heartbeat.
  Clock::time_point heartbeat_at_;  // When to send an empty message, which the server answers.
  Clock::time_point silent_at_;
  v1::ExploreWorldResponse response_;
};

Explorer::Explorer(std::unique_ptr<Session> session) : session_(std::move(session)) {}
Explorer::Explorer(Explorer&&) noexcept = default;
Explorer& Explorer::operator=(Explorer&&) noexcept = default;
Explorer::~Explorer() = default;

absl::StatusOr<Explorer> Explorer::Open(const Client& client, WorldRequest request) {
  if (absl::Status status = CheckSendable(request.map); !status.ok()) return status;
  for (const Viewer& viewer : request.viewers) {
    if (absl::Status status = CheckViewer(viewer); !status.ok()) return status;
  }
  const Clock::time_point deadline = After(client.replicas_->Options().timeout);
  auto session = std::make_unique<Session>(client.replicas_, std::move(request));
  while (!session->ground_ && session->Step(deadline)) {
  }
  if (!session->failure_.ok()) return session->failure_;
  if (!session->ground_) return absl::DeadlineExceededError("the world did not open in time");
  const WorldRequest& opened = session->request_;
  if (absl::Status status = CheckHeld(client, opened, session->header_.map_id); !status.ok())
    return status;
  if (opened.parts.geometry) {
    for (const auto& [at, chunk] : opened.held) session->ground_->Add(chunk);
  }
  return Explorer(std::move(session));
}

absl::Status Explorer::SetViewer(const Viewer& viewer) {
  if (absl::Status status = CheckViewerIn(GetHeader().info, viewer); !status.ok()) return status;
  std::map<std::string, Viewer>& viewers = session_->viewers_;
  if (viewers.size() >= kMaxViewers && !viewers.contains(viewer.name)) {
    return Refuse(viewer, " is one too many; an explorer may have ", kMaxViewers);
  }
  viewers[viewer.name] = viewer;
  return absl::OkStatus();
}

void Explorer::RemoveViewer(const std::string& name) { session_->viewers_.erase(name); }

absl::StatusOr<Changes> Explorer::Poll(Duration wait, size_t max_chunks) {
  const Clock::time_point deadline = After(wait);
  const bool was_caught_up = CaughtUp();
  const auto has_news = [&] { return session_->Changed() || (!was_caught_up && CaughtUp()); };
  while (session_->changes_.added.size() < max_chunks &&
         session_->Step(has_news() ? Clock::now() : deadline)) {
  }
  return session_->HandOver();
}

absl::StatusOr<Changes> Explorer::CatchUp(Duration wait) {
  const Clock::time_point deadline = After(wait);
  while (!CaughtUp() && session_->Step(deadline) && Clock::now() < deadline) {
  }
  if (!session_->failure_.ok()) return session_->failure_;
  if (!CaughtUp()) return absl::DeadlineExceededError("chunks in range are still missing");
  return session_->HandOver();
}

bool Explorer::CaughtUp() const { return session_->CaughtUp(); }
const Header& Explorer::GetHeader() const { return session_->header_; }
const Parts& Explorer::GetParts() const { return session_->request_.parts; }
const HeldChunks& Explorer::Held() const { return session_->request_.held; }
const Surface& Explorer::Ground() const { return *session_->ground_; }
uint64_t Explorer::BytesReceived() const { return session_->bytes_; }
int Explorer::Retries() const { return session_->retries_; }

}  // namespace terrace::client
