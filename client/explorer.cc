#include "client/explorer.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/rpc/edit_sync.h"
#include "client/rpc/explore_messages.h"
#include "client/rpc/held_chunks.h"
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
  if (!std::isfinite(viewer.far_radius) || viewer.far_radius < 0) {
    return Refuse(viewer, " has the far radius ", viewer.far_radius, "; it must be 0 or more");
  }
  return absl::OkStatus();
}

absl::Status CheckViewerIn(const MapInfo& info, const Viewer& viewer) {
  if (absl::Status status = CheckViewer(viewer); !status.ok()) return status;
  if (const double most = kMaxViewerRadiusChunks * info.chunk_size; viewer.radius > most) {
    return Refuse(viewer, " has the radius ", viewer.radius, "; it must be at most ", most);
  }
  if (const double most = kMaxFarRadiusChunks * info.chunk_size; viewer.far_radius > most) {
    return Refuse(viewer, " has the far radius ", viewer.far_radius, "; it must be at most ", most);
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

}  // namespace

class Explorer::Session {
 public:
  Session(std::shared_ptr<Replicas> replicas, WorldRequest request)
      : replicas_(std::move(replicas)),
        request_(std::move(request)),
        attempts_(*replicas_, "ExploreWorld", MapKey(request_.map), Clock::time_point::max()) {
    for (const Viewer& viewer : request_.viewers) viewers_[viewer.name] = viewer;
    if (request_.edits != nullptr) sync_.emplace(*std::exchange(request_.edits, nullptr));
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
    if (!call.Sending() && outbox_.empty() && (HasNews() || Clock::now() >= heartbeat_at_)) {
      Tell({});
    }
    if (in_stream_ && needs_edits_ && !knows_edits_) return LeaveOldServer();
    if (!call.Sending() && !outbox_.empty()) {
      call.Send(outbox_.front(), /*last=*/false);
      outbox_.pop_front();
    }

    const bool sending = call.Sending();
    const Clock::time_point silent_at = answered_ == sent_ ? Clock::time_point::max() : silent_at_;
    const Clock::time_point heartbeat_at = sending ? Clock::time_point::max() : heartbeat_at_;
    const Call::Event event = call.Receive(std::min({until, silent_at, heartbeat_at}));
    if (event == Call::Event::kMessage) {
      bytes_ += call.MessageSize();
      silent_at_ = After(replicas_->Options().idle_timeout);
      failure_ = Take(call.Message());
      if (absl::IsUnimplemented(failure_)) return LeaveOldServer();
    } else if (event == Call::Event::kEnded || Clock::now() >= silent_at) {
      failure_ = event == Call::Event::kEnded ? attempts_.RetryEnded() : attempts_.RetrySilent();
      if (failure_.ok()) ++retries_;
    } else {
      return sending != call.Sending() || Clock::now() < until;
    }
    return failure_.ok();
  }

  bool HasNews() const { return viewers_ != told_ || (sync_ && sync_->Dirty()); }
  bool CaughtUp() const { return answered_ >= last_change_ && !HasNews(); }
  bool Changed() const {
    return !changes_.added.empty() || !changes_.released.empty() || !changes_.refused.empty() ||
           !changes_.far_added.empty() || !changes_.far_released.empty();
  }

  // Empties `changes_`, or gives the failure once they are empty.
  absl::StatusOr<Changes> HandOver() {
    if (!Changed() && !failure_.ok()) return failure_;
    return std::exchange(changes_, {});
  }

 private:
  friend class Explorer;

  struct Arrival {
    std::shared_ptr<const Chunk> chunk;
    std::set<uint64_t> edit_ids;
  };

  void StartStream() {
    v1::ExploreWorldRequest first;
    v1::World& world = *first.mutable_world();
    NameMap(request_.map, world);
    *world.mutable_parts() = ToWire(request_.parts);
    world.set_encoding(ToWire(request_.encoding));
    std::vector<v1::ChunkVersion> versions;
    for (const auto& [at, chunk] : request_.held) {
      const ChunkOrigin* origin = OriginOf(chunk);
      const bool edited = origin != nullptr ? origin->edited : sync_.has_value();
      if (edited || (sync_ && sync_->Concerns(at))) {
        *versions.emplace_back().mutable_coord() = ToWire(at);
        versions.back().set_content_hash(ContentHash(*chunk, request_.parts));
      } else {
        *first.add_held_chunks() = ToWire(at);
      }
    }
    if (sync_) sync_->Restart();
    for (const auto& [key, chunk] : far_) unconfirmed_.insert(key);
    told_.clear();
    outbox_.clear();
    replacements_.clear();
    sent_ = answered_ = 0;
    in_stream_ = needs_edits_ = false;
    attempts_.Start();
    Tell(std::move(first), versions);
  }

  bool LeaveOldServer() {
    failure_ = attempts_.RetryElsewhere(ServerLacksEdits());
    in_stream_ = false;
    return failure_.ok();
  }

  // Queues `message`, with all that the stream does not know yet of the viewers and the edits.
  void Tell(v1::ExploreWorldRequest message, std::span<const v1::ChunkVersion> versions = {}) {
    AddViewerChanges(told_, viewers_, message);
    told_ = viewers_;
    EditSync::Difference edits = sync_ ? sync_->Advance(viewers_) : EditSync::Difference();
    needs_edits_ |= !edits.Empty() || !versions.empty();
    outbox_ = SplitRequest(std::move(message), versions, edits.withdrawn, edits.added);
    heartbeat_at_ = After(replicas_->Options().keepalive);
    if (answered_ == sent_) silent_at_ = After(replicas_->Options().idle_timeout);
    sent_ += outbox_.size();
    if (!outbox_.front().empty()) last_change_ = sent_;
    if (sync_) sync_->Sent(sent_, std::move(edits));
  }

  absl::Status Take(std::string_view bytes) {
    if (absl::Status status = Parse(bytes, response_); !status.ok()) return status;
    if (response_.has_header()) return TakeHeader(*response_.mutable_header());
    if (!in_stream_) return absl::DataLossError("the world did not begin with a header");
    attempts_.Progressed();
    if (response_.has_chunk()) return TakeChunk(response_.chunk());
    for (const v1::ChunkCoord& at : response_.released().chunks()) Release(FromWire(at));
    for (const v1::FarChunk& far : response_.released().far_chunks()) {
      ReleaseFar({FromWire(far.coord()), static_cast<int>(far.lod())});
    }
    for (const v1::RefusedEdit& edit : response_.edits_refused().edits()) {
      if (sync_) sync_->Refused(edit.id());
      changes_.refused.push_back(
          {edit.id(), {static_cast<absl::StatusCode>(edit.code()), edit.reason()}});
    }
    if (response_.has_edits_applied()) {
      if (sync_) sync_->Applied(response_.edits_applied().requests(), request_.held);
      for (Arrival& arrival : std::exchange(replacements_, {})) {
        Release(arrival.chunk->coord);
        Hold(std::move(arrival));
      }
    }
    if (response_.has_caught_up()) {
      answered_ = response_.caught_up().requests();
      for (const ChunkKey key : std::exchange(unconfirmed_, {})) ReleaseFar(key);
    }
    return absl::OkStatus();
  }

  absl::Status TakeHeader(v1::MapHeader& message) {
    absl::StatusOr<Header> header = ReadHeader(message, header_.map_id);
    if (!header.ok()) return header.status();
    knows_edits_ = response_.knows_edits();
    if (needs_edits_ && !knows_edits_) return ServerLacksEdits();
    in_stream_ = true;
    if (ground_) return absl::OkStatus();
    header_ = *std::move(header);
    ground_.emplace(header_.info);
    return absl::OkStatus();
  }

  absl::Status TakeChunk(const v1::Chunk& message) {
    absl::StatusOr<Chunk> decoded = DecodeChunk(message, header_.info);
    if (!decoded.ok()) return decoded.status();
    if (decoded->lod > 0) {
      HoldFar(*std::move(decoded));
      return absl::OkStatus();
    }
    const auto& ids = response_.edit_ids();
    const ChunkCoord at = decoded->coord;
    Arrival arrival{
        ShareWithOrigin(*std::move(decoded), {header_.map_id, request_.parts, !ids.empty()}),
        {ids.begin(), ids.end()}};
    if (!request_.held.contains(at)) {
      Hold(std::move(arrival));
    } else if (needs_edits_) {
      replacements_.push_back(std::move(arrival));
    } else {
      return absl::DataLossError(absl::StrCat("chunk ", at.x, ",", at.z, " came twice"));
    }
    return absl::OkStatus();
  }

  void Hold(Arrival arrival) {
    const ChunkCoord at = arrival.chunk->coord;
    request_.held[at] = arrival.chunk;
    ground_->Add(arrival.chunk);
    if (sync_) sync_->Arrived(at, std::move(arrival.edit_ids));
    changes_.added.push_back(std::move(arrival.chunk));
  }

  void Release(ChunkCoord at) {
    if (request_.held.erase(at) == 0) return;
    ground_->Remove(at);
    if (sync_) sync_->Released(at);
    // The caller need not hear of a chunk that it never saw.
    if (std::erase_if(changes_.added, [&](const auto& chunk) { return chunk->coord == at; }) == 0) {
      changes_.released.push_back(at);
    }
  }

  // A new stream sends all far chunks again, and an edit those that it changes.
  void HoldFar(Chunk chunk) {
    const ChunkKey key = chunk.Key();
    unconfirmed_.erase(key);
    if (const auto held = far_.find(key); held != far_.end() && *held->second == chunk) return;
    ReleaseFar(key);
    changes_.far_added.push_back(far_[key] = std::make_shared<const Chunk>(std::move(chunk)));
  }

  void ReleaseFar(ChunkKey key) {
    if (far_.erase(key) == 0) return;
    const auto is_it = [&](const auto& chunk) { return chunk->Key() == key; };
    if (std::erase_if(changes_.far_added, is_it) == 0) changes_.far_released.push_back(key);
  }

  const std::shared_ptr<Replicas> replicas_;
  WorldRequest request_;  // Its `held` is kept current.
  Attempts attempts_;
  absl::Status failure_;
  Header header_;
  std::optional<Surface> ground_;  // Set by the first header.
  std::map<std::string, Viewer> viewers_;
  std::optional<EditSync> sync_;  // Set once there are edits.
  HeldFarChunks far_;
  std::set<ChunkKey> unconfirmed_;  // Those of an earlier stream that this one has not sent.
  Changes changes_;                 // Not yet handed over.
  uint64_t bytes_ = 0;
  int retries_ = 0;

  // Of the current stream.
  bool in_stream_ = false;             // It has sent its header.
  bool knows_edits_ = false;           // That said so.
  bool needs_edits_ = false;           // It has been given what an older server would ignore.
  std::deque<std::string> outbox_;     // Counted as sent.
  std::vector<Arrival> replacements_;  // Of held chunks, until the rest of their group has come.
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
  absl::Status checked = CheckHeldPlaces(request);
  checked.Update(CheckEditsAreFor(request.map, request.edits));
  if (!checked.ok()) return checked;
  const Clock::time_point deadline = After(client.replicas_->Options().timeout);
  auto session = std::make_unique<Session>(client.replicas_, std::move(request));
  while (!session->ground_ && session->Step(deadline)) {
  }
  if (!session->failure_.ok()) return session->failure_;
  if (!session->ground_) return absl::DeadlineExceededError("the world did not open in time");
  const WorldRequest& opened = session->request_;
  checked = CheckHeld(client, opened, session->header_.map_id, session->sync_.has_value());
  if (!checked.ok()) return checked;
  for (const auto& [at, chunk] : opened.held) session->ground_->Add(chunk);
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

absl::Status Explorer::AddEdit(const v1::Edit& edit) {
  Session& session = *session_;
  const bool one_server = session.replicas_->Options().servers.size() == 1;
  if (one_server && session.in_stream_ && !session.knows_edits_) return ServerLacksEdits();
  if (!session.sync_) {
    absl::StatusOr<WorldEdits> edits = WorldEdits::For(session.request_.map);
    if (!edits.ok()) return edits.status();
    // A stream that has had no edits needs none for its viewers, so this only places them.
    session.sync_.emplace(*std::move(edits)).Advance(session.told_);
  }
  return session.sync_->Add(edit);
}

absl::Status Explorer::WithdrawEdit(uint64_t id) {
  return session_->sync_ ? session_->sync_->Withdraw(id) : absl::OkStatus();
}

void Explorer::ForgetCoveredEdits() {
  if (session_->sync_) session_->sync_->ForgetCovered();
}

absl::StatusOr<Changes> Explorer::Poll(Duration wait, size_t max_chunks) {
  const Clock::time_point deadline = After(wait);
  const bool was_caught_up = CaughtUp();
  const auto has_news = [&] { return session_->Changed() || (!was_caught_up && CaughtUp()); };
  while (session_->changes_.added.size() + session_->changes_.far_added.size() < max_chunks &&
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
const HeldFarChunks& Explorer::HeldFar() const { return session_->far_; }
const Surface& Explorer::Ground() const { return *session_->ground_; }
const WorldEdits* Explorer::Edits() const {
  return session_->sync_ ? &session_->sync_->Edits() : nullptr;
}
std::vector<uint64_t> Explorer::EditsIn(ChunkCoord at) const {
  return session_->sync_ ? session_->sync_->Included(at) : std::vector<uint64_t>();
}
uint64_t Explorer::BytesReceived() const { return session_->bytes_; }
int Explorer::Retries() const { return session_->retries_; }

}  // namespace terrace::client
