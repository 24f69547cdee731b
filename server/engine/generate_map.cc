// GenerateMap: a header, then the chunks in their fixed order, then a summary.
#include <algorithm>
#include <deque>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/engine/feed.h"
#include "server/engine/wire.h"

namespace terrace::server {
namespace {

constexpr int kChunksPerRefill = 4;

// A place in the order of chunks.
struct Cursor {
  int64_t block = 0;
  int64_t offset = 0;
};

Cursor Seek(const ChunkRect& chunks, int64_t skip) {
  Cursor cursor{0, skip};
  for (const int64_t blocks = BlockCount(chunks); cursor.block < blocks; ++cursor.block) {
    const int64_t count = BlockAt(chunks, cursor.block).Count();
    if (cursor.offset < count) break;
    cursor.offset -= count;
  }
  return cursor;
}

// The chunks from `cursor` to the end of its block.
std::vector<ChunkCoord> RestOfBlock(const ChunkRect& chunks, Cursor cursor) {
  const ChunkRect block = BlockAt(chunks, cursor.block);
  std::vector<ChunkCoord> rest;
  rest.reserve(kBlockChunks);
  for (int64_t i = cursor.offset; i < block.Count(); ++i) {
    rest.push_back({static_cast<int32_t>(block.min.x + i % block.Width()),
                    static_cast<int32_t>(block.min.z + i / block.Width())});
  }
  return rest;
}

class GenerateMap final : public Handler {
 public:
  explicit GenerateMap(Call& call) : call_(call), feed_(call) {}

  void Receive(std::string_view bytes) override {
    absl::StatusOr<MapRequest> request = ParseMapRequest(bytes, feed_.Context());
    if (!request.ok()) return call_.End(request.status());
    chunks_ = request->chunks;
    lod_ = request->lod;
    const int64_t limit = feed_.Shared().options.max_map_chunks;
    if (chunks_.Count() > limit) {
      return call_.End(absl::InvalidArgumentError(absl::StrCat(
          "the request covers ", chunks_.Count(), " chunks; this server sends at most ", limit,
          " in one call, so set chunks to a smaller rectangle")));
    }
    next_ = Seek(chunks_, request->skip);
    unclaimed_ = request->count;
    feed_.TakeEdits(request->source, std::move(request->edits),
                    [this, source = request->source] { Open(source); });
  }

  Message Next() override {
    if (!feed_.Planned()) return nullptr;
    if (window_.empty() || !window_.front().claim.Get()) Refill();
    if (!std::exchange(header_sent_, true)) return feed_.Header();
    if (!window_.empty()) {
      if (!window_.front().claim.Get()) return nullptr;
      Message message = feed_.Send(window_.front().claim);
      window_.pop_front();
      // Refilling also recounts the window's memory, which is too slow to do for every chunk.
      if (window_.empty() || ++sent_ % kChunksPerRefill == 0) Refill();
      return message;
    }
    if (!std::exchange(summary_sent_, true)) {
      return std::make_shared<const std::string>(SummaryMessage(call_.Record()));
    }
    call_.End(absl::OkStatus());
    return nullptr;
  }

  // The summary is flushed, so that a call counts as open until its caller has room for it all.
  bool HasNext() override {
    if (window_.empty()) return !Unclaimed() && !summary_sent_;
    return window_.front().claim.Get() != nullptr;
  }

  void Rest() override {
    if (window_.empty() || !feed_.ShouldShed(HeldBytes())) return;
    next_ = window_.front().place;
    unclaimed_ += std::ssize(window_);
    window_.clear();
    feed_.Hold(0);
  }

 private:
  struct Slot {
    Cursor place;
    Claim claim;
  };

  void Open(std::shared_ptr<const Source> source) {
    Cursor listed = next_;
    int64_t unlisted = unclaimed_;
    feed_.Open(
        std::move(source), unclaimed_,
        [&] {
          std::vector<ChunkCoord> chunks =
              RestOfBlock(chunks_, std::exchange(listed, {listed.block + 1, 0}));
          chunks.resize(std::min(std::ssize(chunks), unlisted));
          unlisted -= std::ssize(chunks);
          return chunks;
        },
        {}, lod_);
  }

  bool Unclaimed() const { return unclaimed_ > 0; }

  int64_t HeldBytes() {
    int64_t bytes = 0;
    for (Slot& slot : window_) bytes += feed_.Bytes(slot.claim);
    return bytes;
  }

  // Claims the blocks that follow, as far as the window and the memory budget allow.
  void Refill() {
    while (Unclaimed() && window_.size() + kBlockChunks <= feed_.Window()) {
      std::vector<ChunkCoord> chunks = RestOfBlock(chunks_, next_);
      const size_t rest = chunks.size();
      chunks.resize(feed_.Allow(HeldBytes(), std::min<size_t>(rest, unclaimed_), window_.empty()));
      if (chunks.empty()) break;
      for (Claim& claim : feed_.ClaimChunks(chunks, lod_)) {
        window_.push_back({next_, std::move(claim)});
        ++next_.offset;
        --unclaimed_;
      }
      if (chunks.size() == rest) next_ = {next_.block + 1, 0};
    }
    feed_.Hold(HeldBytes());
  }

  Call& call_;
  Feed feed_;
  ChunkRect chunks_;
  int lod_ = 0;
  Cursor next_;              // The first chunk with no claim.
  int64_t unclaimed_ = 0;    // From there to the end of the stream.
  std::deque<Slot> window_;  // Claimed and not sent, in order.
  int64_t sent_ = 0;
  bool header_sent_ = false;
  bool summary_sent_ = false;
};

}  // namespace

std::unique_ptr<Handler> HandleGenerateMap(Call& call) {
  return std::make_unique<GenerateMap>(call);
}

}  // namespace terrace::server
