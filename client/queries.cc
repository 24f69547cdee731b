// The calls of Client that have one answer.

#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/client.h"
#include "client/rpc/edit_parcel.h"
#include "client/rpc/messages.h"
#include "client/rpc/replicas.h"
#include "core/codec/feature_codec.h"
#include "core/codec/header_codec.h"

namespace terrace::client {
namespace {

using Samples = std::vector<std::optional<SurfaceSample>>;

// An answer that comes in several messages is put together. `understood` says whether the server
// that gave the response knew all of the request.
absl::Status CallUnary(
    Replicas& replicas, std::string_view method, std::string map_key,
    const google::protobuf::MessageLite& request, google::protobuf::MessageLite& response,
    const std::function<bool()>& understood = [] { return true; }) {
  const ClientOptions& options = replicas.Options();
  const std::string bytes = request.SerializeAsString();
  Attempts attempts(replicas, method, std::move(map_key), After(options.timeout));
  while (true) {
    Call& call = attempts.Start();
    call.Send(bytes, /*last=*/true);
    Clock::time_point silent_at = After(options.idle_timeout);
    std::optional<std::string> answer;
    Call::Event event = Call::Event::kNothing;
    while (event != Call::Event::kEnded && Clock::now() < silent_at) {
      event = call.Receive(silent_at);
      if (event != Call::Event::kMessage) continue;
      (answer ? *answer : answer.emplace()).append(call.Message());
      silent_at = After(options.idle_timeout);
    }
    const bool ended = event == Call::Event::kEnded;
    absl::Status status;
    if (ended && answer && call.Status().ok()) {
      status = Parse(*answer, response);
      if (!status.ok() || understood()) return status;
      status = attempts.RetryElsewhere(ServerLacksEdits());
    } else if (ended && absl::IsUnimplemented(call.Status())) {
      status = attempts.RetryElsewhere(absl::UnimplementedError(
          absl::StrCat("the server is too old to know ", std::string(method), "; upgrade it")));
    } else {
      status = ended ? attempts.RetryEnded() : attempts.RetrySilent();
    }
    if (!status.ok()) return status;
    std::this_thread::sleep_until(attempts.NextStart());
  }
}

// Adds the samples at the request's positions to `samples`.
absl::Status AskForSamples(Replicas& replicas, const MapRef& map,
                           const v1::QuerySurfaceRequest& request, Samples& samples) {
  v1::QuerySurfaceResponse response;
  absl::Status status = CallUnary(replicas, "QuerySurface", MapKey(map), request, response, [&] {
    return request.edits().empty() || response.knows_edits();
  });
  if (!status.ok()) return status;
  if (response.samples_size() != request.positions_size()) {
    return absl::DataLossError(absl::StrCat("the server answered ", request.positions_size(),
                                            " positions with ", response.samples_size()));
  }
  for (const v1::SurfaceSample& sample : response.samples()) {
    samples.emplace_back();
    if (!sample.found()) continue;
    samples.back() = SurfaceSample{.height = sample.height(),
                                   .normal = FromWire(sample.normal()),
                                   .level = static_cast<int>(sample.level()),
                                   .biome = sample.biome(),
                                   .theme = sample.theme(),
                                   .walkable = sample.walkable(),
                                   .water = sample.water(),
                                   .ramp = sample.ramp(),
                                   .surface = static_cast<FaceSurface>(sample.surface()),
                                   .flow = {sample.flow_x(), 0, sample.flow_z()}};
  }
  return absl::OkStatus();
}

// Takes the edits for as many positions as it can from `first` on, and returns where it stopped.
size_t PackEditsUnder(std::span<const GroundPosition> positions, size_t first,
                      const WorldEdits& edits, EditParcel& parcel) {
  const ChunkFinder finder(edits.Map());
  std::optional<ChunkRect> last;
  for (size_t i = first; i < positions.size(); ++i) {
    const auto [x, z] = positions[i];
    const ChunkRect chunks = finder.Around({x, z, x, z});
    if (std::exchange(last, chunks) != chunks && !parcel.Add(edits.Set().Reaching(chunks)))
      return i;
  }
  return positions.size();
}

}  // namespace

absl::StatusOr<Samples> Client::QuerySurface(const MapRef& map,
                                             std::span<const GroundPosition> positions) const {
  return QuerySurface(map, positions, nullptr);
}

absl::StatusOr<Samples> Client::QuerySurface(const MapRef& map,
                                             std::span<const GroundPosition> positions,
                                             const WorldEdits* edits) const {
  if (absl::Status status = CheckSendable(map); !status.ok()) return status;
  if (absl::Status status = CheckEditsAreFor(map, edits); !status.ok()) return status;
  Samples samples;
  // Each call takes the positions whose edits fit it, which is nearly always all.
  do {
    v1::QuerySurfaceRequest request;
    NameMap(map, request);
    const size_t first = samples.size();
    for (const GroundPosition& position : positions.subspan(first)) {
      v1::GroundPosition& added = *request.add_positions();
      added.set_x(position.x);
      added.set_z(position.z);
    }
    if (edits != nullptr && !positions.empty()) {
      EditParcel parcel(request);
      const size_t end = PackEditsUnder(positions, first, *edits, parcel);
      if (end == first) return EditParcel::TooMany(absl::StrCat("position ", first));
      request.mutable_positions()->DeleteSubrange(static_cast<int>(end - first),
                                                  static_cast<int>(positions.size() - end));
      parcel.CopyTo(*request.mutable_edits());
    }
    if (absl::Status status = AskForSamples(*replicas_, map, request, samples); !status.ok()) {
      return status;
    }
  } while (samples.size() < positions.size());
  return samples;
}

absl::StatusOr<std::vector<Place>> Client::QueryPlaces(const MapRef& map,
                                                       const PlacesRequest& request) const {
  return QueryPlaces(map, request, nullptr);
}

absl::StatusOr<std::vector<Place>> Client::QueryPlaces(const MapRef& map,
                                                       const PlacesRequest& request,
                                                       const WorldEdits* edits) const {
  if (absl::Status status = CheckSendable(map); !status.ok()) return status;
  if (absl::Status status = CheckEditsAreFor(map, edits); !status.ok()) return status;
  v1::QueryPlacesRequest message = ToMessage(map, request);
  if (edits != nullptr) {
    const MapSpec& spec = edits->Map();
    const absl::StatusOr<ChunkRect> area = ChunksForPlaces(spec.settings, request);
    if (!area.ok()) return area.status();
    EditParcel parcel(message);
    if (!parcel.Add(edits->Set().Reaching(*area))) {
      // A search cannot be split over calls, but the fetching of its chunks can.
      const Parts parts = PartsForPlaces(spec.settings, /*edited=*/true);
      absl::StatusOr<FetchedMap> read =
          FetchMap({.map = map, .chunks = *area, .parts = parts, .edits = edits});
      if (!read.ok()) return read.status();
      return ChoosePlaces(spec.seed, spec.settings, read->header.info, std::move(read->chunks),
                          request);
    }
    parcel.CopyTo(*message.mutable_edits());
  }
  v1::QueryPlacesResponse response;
  absl::Status status = CallUnary(*replicas_, "QueryPlaces", MapKey(map), message, response, [&] {
    return message.edits().empty() || response.knows_edits();
  });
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

absl::StatusOr<Features> Client::QueryFeatures(const MapRef& map,
                                               const std::optional<GroundArea>& area) const {
  if (absl::Status status = CheckSendable(map); !status.ok()) return status;
  v1::QueryFeaturesRequest request;
  NameMap(map, request);
  if (area) *request.mutable_area() = ToWire(*area);
  v1::QueryFeaturesResponse response;
  Features features;
  absl::Status status = CallUnary(*replicas_, "QueryFeatures", MapKey(map), request, response);
  if (status.ok()) status = DecodeFeatures(response, features);
  if (!status.ok()) return status;
  return features;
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
