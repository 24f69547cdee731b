#include "client/client.h"

#include <xxhash.h>

#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/rpc/replicas.h"
#include "client/rpc/settings.h"
#include "core/base/mutex.h"
#include "core/recipe/resolve.h"

namespace terrace::client {
namespace {

// Resolving a recipe costs as much as a small call, so recent map keys are kept by their spelling.
struct KnownKeys {
  static constexpr size_t kMaxSize = 4096;

  Mutex mutex;
  std::map<std::string, std::string> keys ABSL_GUARDED_BY(mutex);
};

}  // namespace

std::string MapKey(const MapRef& map) {
  const std::string spelling = absl::StrCat(map.seed.size(), ":", map.seed, map.preset.size(), ":",
                                            map.preset, map.recipe.SerializeAsString());
  const XXH128_hash_t hash = XXH3_128bits(spelling.data(), spelling.size());
  const std::string spelt = absl::StrCat(absl::Hex(hash.high64, absl::kZeroPad16),
                                         absl::Hex(hash.low64, absl::kZeroPad16));

  static auto& known = *new KnownKeys;
  {
    const MutexLock lock(known.mutex);
    if (const auto found = known.keys.find(spelt); found != known.keys.end()) return found->second;
  }
  const absl::StatusOr<MapSpec> spec = ResolveMap(map.seed, map.preset, map.recipe);
  const MutexLock lock(known.mutex);
  if (known.keys.size() >= KnownKeys::kMaxSize) known.keys.clear();
  return known.keys[spelt] = spec.ok() ? spec->map_id : spelt;
}

absl::StatusOr<Client> Client::Create(const ClientOptions& options) {
  absl::StatusOr<ChannelSettings> settings = LoadSettings(options);
  if (!settings.ok()) return settings.status();
  return Client(std::make_shared<Replicas>(options, *std::move(settings)));
}

absl::StatusOr<FetchedMap> Client::FetchMap(const MapRequest& request) const {
  FetchedMap map{.parts = request.parts};
  MapHandlers handlers;
  handlers.on_header = [&](const Header& header) {
    map.header = header;
    return true;
  };
  handlers.on_chunk = [&](Chunk chunk) {
    map.chunks.push_back(std::move(chunk));
    return true;
  };
  const absl::StatusOr<Totals> totals = GenerateMap(request, handlers);
  if (!totals.ok()) return totals.status();
  map.totals = *totals;
  return map;
}

}  // namespace terrace::client
