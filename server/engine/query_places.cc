// QueryPlaces: one task, over all the chunks that the search reads.
#include <utility>

#include "core/query/places.h"
#include "server/engine/chunk_query.h"
#include "server/engine/wire.h"

namespace terrace::server {
namespace {

// Per chunk: to decode and search it, and also to find its regions if it has no navigation.
constexpr Analysis kSearch{.cost = 4, .bytes = 256 << 10};
constexpr Analysis kSearchWithRegions{.cost = 14, .bytes = 1 << 20};
// Spreading compares every place with every candidate, so its cost is the square of their count.
constexpr int64_t kSquaredPlacesPerCost = 8192;

std::vector<ChunkCoord> ChunksOf(const ChunkRect& block) {
  std::vector<ChunkCoord> chunks;
  for (int32_t z = block.min.z; z <= block.max.z; ++z) {
    for (int32_t x = block.min.x; x <= block.max.x; ++x) chunks.push_back({x, z});
  }
  return chunks;
}

class QueryPlaces final : public ChunkQuery {
 public:
  explicit QueryPlaces(Call& call) : ChunkQuery(call) {}

  void Receive(std::string_view bytes) override {
    absl::StatusOr<PlacesQuery> query = ParsePlacesRequest(bytes, feed_.Context());
    if (!query.ok()) return call_.End(query.status());
    feed_.TakeEdits(query->source, std::move(query->edits),
                    [this, source = query->source, request = query->request, area = query->chunks] {
                      Open(source, request, area);
                    });
  }

 private:
  void Open(std::shared_ptr<const Source> source, const PlacesRequest& request,
            const ChunkRect& area) {
    if (const Parts parts = PartsForPlaces(source->settings, feed_.Edited(area));
        parts != source->parts) {
      const auto edited = std::make_shared<Source>(*source);
      edited->parts = parts;
      source = edited;
    }
    const int64_t chunks = area.Count();
    const int64_t count = request.count;
    const Analysis each = source->parts.navigation ? kSearch : kSearchWithRegions;
    task_.cost = each.cost * chunks + count * count / kSquaredPlacesPerCost;
    for (int64_t block = 0; block < BlockCount(area); ++block) {
      task_.blocks.push_back(ChunksOf(BlockAt(area, block)));
    }
    task_.run = [source, request, places = places_](const MapInfo& info, std::vector<Chunk> read,
                                                    const std::function<bool()>& cancelled) {
      absl::StatusOr<std::vector<Place>> chosen =
          ChoosePlaces(source->seed, source->settings, info, std::move(read), request, cancelled);
      if (!chosen.ok()) return chosen.status();
      *places = *std::move(chosen);
      return absl::OkStatus();
    };
    size_t listed = 0;
    feed_.Open(source, chunks, [&] { return task_.blocks[listed++]; },
               {task_.cost, each.bytes * chunks});
  }

  absl::StatusOr<std::vector<Task>> Tasks() override { return std::vector{std::move(task_)}; }

  std::string Answer() override { return PlacesMessage(call_.Record().map_id, *places_); }

  Task task_;
  const std::shared_ptr<std::vector<Place>> places_ = std::make_shared<std::vector<Place>>();
};

}  // namespace

std::unique_ptr<Handler> HandleQueryPlaces(Call& call) {
  return std::make_unique<QueryPlaces>(call);
}

}  // namespace terrace::server
