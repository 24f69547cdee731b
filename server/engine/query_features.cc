// QueryFeatures: one errand that asks the plan, and then its messages.
#include <algorithm>
#include <utility>

#include "core/codec/feature_codec.h"
#include "server/engine/feed.h"

namespace terrace::server {
namespace {

// The answer for a chunk of densely built land takes about this much, as data and as messages.
constexpr int64_t kFeatureBytesPerChunk = 1024;

class QueryFeatures final : public Handler {
 public:
  explicit QueryFeatures(Call& call) : call_(call), feed_(call) {}

  void Receive(std::string_view bytes) override {
    const absl::StatusOr<FeaturesQuery> query = ParseFeaturesRequest(bytes, feed_.Context());
    if (!query.ok()) return call_.End(query.status());
    area_ = query->area;
    const int64_t chunks = query->source->settings.HasFeatures() ? query->chunks.Count() : 0;
    // Planning a chunk's share of them takes about as long as a plain chunk.
    cost_ = chunks == 0 ? 1 : Store::kColdRegionCost + chunks;
    feed_.Open(query->source, 0, {}, {cost_, chunks * kFeatureBytesPerChunk});
  }

  Message Next() override {
    if (!feed_.Planned() || errand_.Busy()) return nullptr;
    if (!std::exchange(started_, true)) {
      Start();
      return nullptr;
    }
    if (sent_ == messages_->size()) {
      call_.End(errand_.Status());
      return nullptr;
    }
    return {messages_, &(*messages_)[sent_++]};
  }

 private:
  void Start() {
    errand_.Start(feed_.Shared().store, feed_.NextLane(), cost_, feed_.Wake(),
                  [plan = feed_.SharedPlan(), area = area_, map_id = call_.Record().map_id,
                   messages = messages_](const std::function<bool()>& cancelled, int) {
                    const absl::StatusOr<Features> features = FeaturesIn(*plan, area, cancelled);
                    if (features.ok()) *messages = EncodeFeatures(map_id, *features);
                    return features.status();
                  });
  }

  Call& call_;
  Feed feed_;
  std::optional<GroundArea> area_;
  int64_t cost_ = 0;
  Errand errand_;
  bool started_ = false;
  const std::shared_ptr<std::vector<std::string>> messages_ =
      std::make_shared<std::vector<std::string>>();
  size_t sent_ = 0;
};

}  // namespace

std::unique_ptr<Handler> HandleQueryFeatures(Call& call) {
  return std::make_unique<QueryFeatures>(call);
}

}  // namespace terrace::server
