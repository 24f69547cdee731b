#include "client/client.h"

#include <xxhash.h>

#include <map>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/rpc/messages.h"
#include "client/rpc/replicas.h"
#include "client/rpc/settings.h"
#include "core/base/mutex.h"
#include "core/codec/header_codec.h"
#include "core/recipe/resolve.h"

namespace terrace::client {
namespace {

// Resolving a recipe costs as much as a small call, so recent map keys are kept by their spelling.
struct KnownKeys {
  static constexpr size_t kMaxSize = 4096;

  Mutex mutex;
  std::map<std::string, std::string> keys ABSL_GUARDED_BY(mutex);
};

absl::Status CallUnary(Replicas& replicas, std::string_view method, std::string map_key,
                       const google::protobuf::MessageLite& request,
                       google::protobuf::MessageLite& response) {
  const ClientOptions& options = replicas.Options();
  const std::string bytes = request.SerializeAsString();
  Attempts attempts(replicas, method, std::move(map_key), After(options.timeout));
  while (true) {
    Call& call = attempts.Start();
    call.Send(bytes, /*last=*/true);
    const Clock::time_point silent_at = After(options.idle_timeout);
    std::optional<absl::Status> parsed;
    Call::Event event = Call::Event::kNothing;
    while (event != Call::Event::kEnded && Clock::now() < silent_at) {
      event = call.Receive(silent_at);
      if (event == Call::Event::kMessage) parsed = Parse(call.Message(), response);
    }
    const bool ended = event == Call::Event::kEnded;
    if (ended && parsed && call.Status().ok()) return *parsed;
    absl::Status status = ended ? attempts.RetryEnded() : attempts.RetrySilent();
    if (!status.ok()) return status;
    std::this_thread::sleep_until(attempts.NextStart());
  }
}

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

absl::StatusOr<std::vector<std::optional<SurfaceSample>>> Client::QuerySurface(
    const MapRef& map, std::span<const GroundPosition> positions) const {
  if (absl::Status status = CheckSendable(map); !status.ok()) return status;
  v1::QuerySurfaceRequest request;
  NameMap(map, request);
  for (const GroundPosition& position : positions) {
    v1::GroundPosition& added = *request.add_positions();
    added.set_x(position.x);
    added.set_z(position.z);
  }
  v1::QuerySurfaceResponse response;
  absl::Status status = CallUnary(*replicas_, "QuerySurface", MapKey(map), request, response);
  if (!status.ok()) return status;
  if (response.samples_size() != request.positions_size()) {
    return absl::DataLossError(absl::StrCat("the server answered ", positions.size(),
                                            " positions with ", response.samples_size()));
  }
  std::vector<std::optional<SurfaceSample>> samples(positions.size());
  for (int i = 0; i < response.samples_size(); ++i) {
    const v1::SurfaceSample& sample = response.samples(i);
    if (!sample.found()) continue;
    samples[i] = SurfaceSample{.height = sample.height(),
                               .normal = FromWire(sample.normal()),
                               .level = static_cast<int>(sample.level()),
                               .biome = sample.biome(),
                               .theme = sample.theme(),
                               .walkable = sample.walkable(),
                               .water = sample.water(),
                               .ramp = sample.ramp()};
  }
  return samples;
}

absl::StatusOr<std::vector<Place>> Client::QueryPlaces(const MapRef& map,
                                                       const PlacesRequest& request) const {
  if (absl::Status status = CheckSendable(map); !status.ok()) return status;
  v1::QueryPlacesResponse response;
  absl::Status status =
      CallUnary(*replicas_, "QueryPlaces", MapKey(map), ToMessage(map, request), response);
  if (!status.ok()) return status;
  if (response.places_size() > request.count) {
    return absl::DataLossError(absl::StrCat("the server answered a count of ", request.count,
                                            " with ", response.places_size(), " places"));
  }
  std::vector<Place> places;
  for (const v1::Place& place : response.places()) {
    places.push_back({FromWire(place.position()), static_cast<int>(place.level())});
  }
  return places;
}

absl::StatusOr<std::vector<Preset>> Client::ListPresets() const {
  v1::ListPresetsResponse response;
  absl::Status status =
      CallUnary(*replicas_, "ListPresets", "", v1::ListPresetsRequest(), response);
  if (!status.ok()) return status;
  std::vector<Preset> presets;
  for (const v1::Preset& preset : response.presets()) {
    presets.push_back({preset.name(), preset.description(), preset.recipe()});
  }
  return presets;
}

}  // namespace terrace::client
