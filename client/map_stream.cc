// Client::GenerateMap: reads a map's stream, checks it, and resumes it when it breaks. A map whose
// edits do not fit one request comes in several streams.

#include <google/protobuf/io/coded_stream.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/client.h"
#include "client/rpc/edit_parcel.h"
#include "client/rpc/messages.h"
#include "client/rpc/replicas.h"
#include "core/codec/header_codec.h"
#include "core/generator.h"
#include "core/recipe/edit_wire.h"

namespace terrace::client {
namespace {

constexpr Duration kCancelPoll = std::chrono::milliseconds(20);

// Enough for the fields of a chunk that come before its arrays.
constexpr size_t kChunkPreambleBytes = 96;

absl::Status Cancelled() { return absl::CancelledError("the caller cancelled the map"); }

// Skips a value of one of the three wire types that a chunk's preamble has.
bool SkipValue(uint32_t tag, google::protobuf::io::CodedInputStream& input) {
  enum WireType { kVarint = 0, kFixed64 = 1, kDelimited = 2 };
  uint64_t number = 0;
  int length = 0;
  switch (tag & 7) {
    case kVarint:
      return input.ReadVarint64(&number);
    case kFixed64:
      return input.ReadLittleEndian64(&number);
    case kDelimited:
      return input.ReadVarintSizeAsInt(&length) && input.Skip(length);
    default:
      return false;
  }
}

// If `start` begins a response that holds a chunk, parses the chunk's coordinates, hash and counts.
bool ParseChunkPreamble(std::string_view start, v1::Chunk& chunk) {
  google::protobuf::io::CodedInputStream input(reinterpret_cast<const uint8_t*>(start.data()),
                                               static_cast<int>(start.size()));
  uint32_t size = 0;
  if (input.ReadTag() >> 3 != v1::GenerateMapResponse::kChunkFieldNumber ||
      !input.ReadVarint32(&size)) {
    return false;
  }
  const int begin = input.CurrentPosition();
  int end = begin;
  for (uint32_t tag = input.ReadTag(); tag != 0 && tag >> 3 < v1::Chunk::kPositionsFieldNumber;
       tag = input.ReadTag()) {
    if (!SkipValue(tag, input)) return false;
    end = input.CurrentPosition();
  }
  return chunk.ParseFromArray(start.data() + begin, end - begin);
}

// Gives the places of a rectangle's chunks in the order of the wire, going only forwards.
class WireOrder {
 public:
  explicit WireOrder(const ChunkRect& chunks = {}) : chunks_(chunks) {}

  std::optional<ChunkCoord> At(uint64_t number) {
    if (number >= static_cast<uint64_t>(chunks_.Count())) return std::nullopt;
    for (;; ++block_) {
      const ChunkRect block = BlockAt(chunks_, block_);
      const int64_t index = static_cast<int64_t>(number) - chunks_before_block_;
      if (index < block.Count()) {
        return ChunkCoord{static_cast<int32_t>(block.min.x + index % block.Width()),
                          static_cast<int32_t>(block.min.z + index / block.Width())};
      }
      chunks_before_block_ += block.Count();
    }
  }

 private:
  ChunkRect chunks_;
  int64_t block_ = 0;
  int64_t chunks_before_block_ = 0;
};

// The chunks of a request that has edits. None if the server is sure to refuse it.
std::optional<ChunkRect> EditedChunks(const MapRequest& request) {
  if (request.edits == nullptr) return std::nullopt;
  const Settings& settings = request.edits->Map().settings;
  const auto chunks = ChooseChunks(MapBounds(settings), request.chunks, request.lod, request.parts);
  return chunks.ok() && (request.chunks || !settings.endless) ? std::optional(*chunks)
                                                              : std::nullopt;
}

// Gives `message` the edits for its chunks, and a `max_chunks` if they do not all fit.
absl::Status PackEdits(const EditSet& edits, const ChunkRect& area, const EditList& reaching,
                       v1::GenerateMapRequest& message) {
  // Bounds the search through a huge rectangle whose edits lie far apart.
  constexpr uint64_t kMostChunks = 65536;
  message.clear_edits();
  message.clear_max_chunks();
  EditParcel parcel(message);
  if (!parcel.Add(reaching)) {
    WireOrder order(area);
    uint64_t count = 0;
    for (; count < kMostChunks; ++count) {
      const std::optional<ChunkCoord> at = order.At(message.skip_chunks() + count);
      if (at && parcel.Add(edits.Showing({*at, *at}, static_cast<int>(message.lod())))) continue;
      if (at && count == 0) return EditParcel::TooMany(absl::StrCat("chunk ", at->x, ",", at->z));
      break;
    }
    message.set_max_chunks(count);
  }
  parcel.CopyTo(*message.mutable_edits());
  return absl::OkStatus();
}

// Checks the messages of one map, across any number of streams, and hands them to the caller.
class MapReader {
 public:
  MapReader(const MapRequest& request, const MapHandlers& handlers, Transfer& transfer)
      : request_(request), handlers_(handlers), transfer_(transfer) {}

  void StartStream(const v1::GenerateMapRequest& message) {
    needs_edits_ = !message.edits().empty() || message.max_chunks() > 0;
    stream_end_ =
        message.max_chunks() > 0 ? message.skip_chunks() + message.max_chunks() : UINT64_MAX;
    summed_up_ = false;
    in_stream_ = false;
    stream_totals_ = {};
  }

  absl::Status Take(Call& call) {
    transfer_.bytes += call.MessageSize();
    if (!request_.decode &&
        ParseChunkPreamble(call.Message(kChunkPreambleBytes), *response_.mutable_chunk())) {
      return TakeChunk(response_.chunk());
    }
    if (absl::Status status = Parse(call.Message(), response_); !status.ok()) return status;
    if (response_.has_header()) return TakeHeader(*response_.mutable_header());
    if (response_.has_chunk()) return TakeChunk(response_.chunk());
    if (response_.has_summary()) return TakeSummary(response_.summary());
    return absl::OkStatus();  // A newer server's kind of message.
  }

  // Whether the current stream has sent its summary.
  bool SummedUp() const { return summed_up_; }
  bool Complete() { return summed_up_ && !order_.At(transfer_.totals.chunks); }

 private:
  absl::Status TakeHeader(v1::MapHeader& message) {
    if (needs_edits_ && !response_.knows_edits()) return ServerLacksEdits();
    absl::StatusOr<Header> header = ReadHeader(message, transfer_.map_id);
    if (!header.ok()) return header.status();
    in_stream_ = true;
    if (header_) return absl::OkStatus();
    header_ = *std::move(header);
    transfer_.map_id = header_->map_id;
    const auto wanted =
        ChooseChunks(header_->info.bounds, request_.chunks, request_.lod, request_.parts);
    if (!wanted.ok()) {
      return request_.lod > 0
                 ? wanted.status()
                 : absl::DataLossError("the server accepted chunks that the map does not have");
    }
    wanted_ = *wanted;
    order_ = WireOrder(wanted_);
    return !handlers_.on_header || handlers_.on_header(*header_) ? absl::OkStatus() : Cancelled();
  }

  // The chunk that the wire's order puts next, if the stream still owes one.
  std::optional<ChunkCoord> Expected() {
    const uint64_t next = transfer_.totals.chunks;
    return next < stream_end_ ? order_.At(next) : std::nullopt;
  }

  absl::Status TakeChunk(const v1::Chunk& message) {
    const ChunkCoord at = FromWire(message.coord());
    if (request_.decode && request_.lod > 0 && message.lod() == 0) {
      return absl::UnimplementedError("the server is too old to know far chunks; upgrade it");
    }
    if (!in_stream_ || Expected() != at ||
        (request_.decode && std::cmp_not_equal(message.lod(), request_.lod))) {
      return absl::DataLossError(absl::StrCat("chunk ", at.x, ",", at.z, " came out of order"));
    }
    absl::StatusOr<Chunk> chunk = request_.decode
                                      ? DecodeChunk(message, header_->info)
                                      : Chunk{.coord = at, .point_count = message.point_count()};
    if (!chunk.ok()) return chunk.status();
    const Totals totals{message.content_hash(), 1, message.point_count(), message.triangle_count(),
                        chunk->placements.size()};
    stream_totals_ += totals;
    transfer_.totals += totals;
    return !handlers_.on_chunk || handlers_.on_chunk(*std::move(chunk)) ? absl::OkStatus()
                                                                        : Cancelled();
  }

  absl::Status TakeSummary(const v1::MapSummary& message) {
    if (!in_stream_ || Expected()) {
      return absl::DataLossError(absl::StrCat("the map ended after ", transfer_.totals.chunks,
                                              " of ", wanted_.Count(), " chunks"));
    }
    if (message.content_hash() != stream_totals_.content_hash ||
        message.chunks() != stream_totals_.chunks) {
      return absl::DataLossError("the chunks do not add up to the map's content hash");
    }
    transfer_.cached_chunks = cached_chunks_ += message.cached_chunks();
    summed_up_ = true;
    return absl::OkStatus();
  }

  const MapRequest& request_;
  const MapHandlers& handlers_;
  Transfer& transfer_;
  v1::GenerateMapResponse response_;
  std::optional<Header> header_;
  ChunkRect wanted_;
  WireOrder order_;
  uint64_t cached_chunks_ = 0;

  // Of the current stream.
  bool needs_edits_ = false;
  uint64_t stream_end_ = 0;  // The number of the first chunk that it leaves out.
  bool in_stream_ = false;   // It has sent its header.
  Totals stream_totals_;
  bool summed_up_ = false;
};

}  // namespace

absl::StatusOr<Totals> Client::GenerateMap(const MapRequest& request, const MapHandlers& handlers,
                                           Transfer* transfer) const {
  if (absl::Status status = CheckSendable(request.map); !status.ok()) return status;
  if (request.lod < 0) return ChooseChunks({}, {}, request.lod, {}).status();
  if (absl::Status status = CheckEditsAreFor(request.map, request.edits); !status.ok()) {
    return status;
  }
  const std::optional<ChunkRect> edited = EditedChunks(request);
  const EditList reaching =
      edited ? request.edits->Set().Showing(*edited, request.lod) : EditList();
  const std::string edits_key = transfer != nullptr ? EditsKey(reaching) : "";
  Transfer own_transfer;
  if (transfer == nullptr) transfer = &own_transfer;
  if (transfer->totals.chunks > 0 &&
      (transfer->chunks != request.chunks || transfer->parts != request.parts ||
       transfer->lod != request.lod)) {
    return absl::InvalidArgumentError("transfer is of other chunks or parts; start a new one");
  }
  if (transfer->totals.chunks > 0 && transfer->edits_key != edits_key) {
    return absl::InvalidArgumentError("transfer was begun with other edits; start a new one");
  }
  transfer->edits_key = edits_key;
  transfer->chunks = request.chunks;
  transfer->parts = request.parts;
  transfer->lod = request.lod;
  const ClientOptions& options = replicas_->Options();
  const auto wake = [&](Clock::time_point time) {
    return handlers.cancelled ? std::min(time, After(kCancelPoll)) : time;
  };

  v1::GenerateMapRequest message = ToMessage(request);
  MapReader reader(request, handlers, *transfer);
  Attempts attempts(*replicas_, "GenerateMap", MapKey(request.map), After(options.timeout));
  Clock::time_point silent_at;
  while (!handlers.cancelled || !handlers.cancelled()) {
    Call* call = attempts.Current();
    if (call == nullptr) {
      std::this_thread::sleep_until(wake(attempts.NextStart()));
      if (Clock::now() < attempts.NextStart()) continue;
      message.set_skip_chunks(transfer->totals.chunks);
      if (!reaching.empty()) {
        absl::Status status = PackEdits(request.edits->Set(), *edited, reaching, message);
        if (!status.ok()) return status;
      }
      reader.StartStream(message);
      call = &attempts.Start();
      call->Send(message.SerializeAsString(), /*last=*/true);
      silent_at = After(options.idle_timeout);
    }

    absl::Status status;
    const Call::Event event = call->Receive(wake(silent_at));
    if (event == Call::Event::kMessage) {
      status = reader.Take(*call);
      if (transfer->totals.chunks > message.skip_chunks()) attempts.Progressed();
      silent_at = After(options.idle_timeout);
      if (absl::IsUnimplemented(status)) status = attempts.RetryElsewhere(status);
    } else if (event == Call::Event::kEnded || Clock::now() >= silent_at) {
      // After the summary, even a broken connection has nothing left to lose.
      if (reader.Complete()) return transfer->totals;
      if (reader.SummedUp()) {
        attempts.Finish();
        continue;
      }
      status = event == Call::Event::kEnded ? attempts.RetryEnded() : attempts.RetrySilent();
      if (status.ok()) ++transfer->retries;
    }
    if (!status.ok()) return status;
  }
  return Cancelled();
}

}  // namespace terrace::client
