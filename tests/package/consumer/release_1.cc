// Includes every header of release 1 and calls every function, as a game of that time would. It
// must compile and link, and is never run. Do not change it to suit a later release.
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "terrace/client/client.h"
#include "terrace/client/explorer.h"
#include "terrace/client/mesh.h"
#include "terrace/client/navigation.h"
#include "terrace/client/options.h"
#include "terrace/core/chunk.h"
#include "terrace/core/codec/chunk_codec.h"
#include "terrace/core/codec/header_codec.h"
#include "terrace/core/export/export.h"
#include "terrace/core/generator.h"
#include "terrace/core/map_info.h"
#include "terrace/core/navigation/navigator.h"
#include "terrace/core/query/surface.h"
#include "terrace/core/recipe/presets.h"
#include "terrace/core/recipe/recipe_json.h"
#include "terrace/core/recipe/resolve.h"
#include "terrace/core/recipe/schema.h"
#include "terrace/core/recipe/seed.h"
#include "terrace/core/settings.h"
#include "terrace/core/terrace.h"
#include "terrace/v1/chunk.pb.h"
#include "terrace/v1/header.pb.h"
#include "terrace/v1/limits.pb.h"
#include "terrace/v1/recipe.pb.h"
#include "terrace/v1/service.pb.h"

using namespace terrace;
using namespace terrace::client;
using absl::Status;
using absl::StatusOr;

// Compiles only if every value converts to `Type`.
template <typename Type, typename... Values>
void Gives(Values&&... values) {
  ([](const Type&) {}(std::forward<Values>(values)), ...);
}

void UseRecipes(v1::Recipe& recipe) {
  Gives<std::vector<std::string>>(PresetNames());
  Gives<StatusOr<const Preset*>>(FindPreset(kDefaultPreset));
  Gives<StatusOr<v1::Recipe>>(ParseRecipe("{}"), ParseRecipe("{}", "name"), ReadRecipeFile("file"),
                              ResolveRecipe("island", recipe));
  Gives<Status>(ApplyAssignment("island", "width=9", recipe));
  Gives<std::string>(RecipeToJson(recipe));
  Gives<StatusOr<MapSpec>>(ResolveMap("1", "island", recipe));
  Gives<std::string_view>(RecipeSchema());
  Gives<StatusOr<uint64_t>>(ParseSeed("1"));
  Gives<size_t>(kMaxRecipeBytes, kMaxSeedBytes);
}

void UseGenerator(const Settings& settings, const Plan& plan, const Map& map, ChunkRect rect) {
  const PlanOptions options = {.navigation = true, .cancelled = [] { return false; }};
  Gives<Status>(CheckBuildable(settings), CheckBuildable(settings, true), CheckChunks(rect, rect));
  Gives<ChunkRect>(MapBounds(settings), BlockAt(rect, 0));
  Gives<int64_t>(PlanningPoints(settings, true), BlockCount(rect), kBlockSide, kMaxWorkers);
  Gives<StatusOr<std::shared_ptr<const Plan>>>(MakePlan(1, settings),
                                               MakePlan(1, settings, options));
  Gives<MapInfo>(Describe(plan), map.Info());
  Gives<size_t>(PlanBytes(plan));

  const ChunkBuilder::Sink sink = [](const Chunk&) { return true; };
  Gives<StageTimes>(ChunkBuilder().Build(plan, rect, sink));
  Gives<StatusOr<Map>>(PlanMap("1"), PlanMap("1", "island", map.spec.recipe, options));
  const GenerateOptions how = {.chunks = rect, .parts = {}, .workers = 1};
  Gives<StatusOr<Totals>>(GenerateChunks(map, how, sink),
                          GenerateEncodedChunks(map, how, Encoding::kCompact,
                                                [](const EncodedChunk&) { return true; }));
}

void UseChunks(const MapInfo& info, const Chunk& chunk, ChunkRect rect, Face face) {
  Gives<int64_t>(rect.Width(), rect.Depth(), rect.Count(), rect.IndexOf(chunk.coord), face.Level(),
                 face.Theme(), kSpacingUnits, kChunkUnits, kMaxChunkCoord, kMaxChunkTriangles,
                 Face::kKindShift, Face::kThemeShift, Face::kWalkable, Face::kWater);
  Gives<bool>(rect.Contains(chunk.coord), face.Walkable(), face.Water(), info.Endless(),
              chunk == Chunk(), rect == ChunkRect(), chunk.coord < rect.min);
  Gives<FaceKind>(face.Kind());
  Gives<Vector>(info.Origin(chunk.coord));
}

void UseCodec(const MapSpec& spec, const MapInfo& info, const Chunk& chunk, Totals totals) {
  const Parts parts = {true, true, true, false};
  Gives<uint64_t>(ContentHash(chunk), ContentHash(chunk, parts));
  Gives<Totals>(ChunkTotals(chunk), ChunkTotals(chunk, parts), totals += Totals());
  Gives<EncodedChunk>(EncodeChunk(chunk), EncodeChunk(chunk, parts, Encoding::kPlain));
  Gives<StatusOr<Chunk>>(DecodeChunk(v1::Chunk(), info));
  Gives<StatusOr<DecodedHeader>>(DecodeHeader(EncodeHeader(spec, info)));
  Gives<Totals>(FromWire(ToWire(totals)));
  Gives<ChunkCoord>(FromWire(ToWire(chunk.coord)));
  Gives<ChunkRect>(FromWire(ToWire(info.bounds)));
  Gives<Vector>(FromWire(ToWire(Vector{1, 2, 3})));
  Gives<Parts>(FromWire(ToWire(parts)));
  Gives<StatusOr<Encoding>>(FromWire(ToWire(Encoding::kPlain)));
}

void UseQueries(const MapInfo& info, const std::vector<Chunk>& chunks, Navigator& navigator) {
  Surface surface(info);
  surface.Add(std::make_shared<const Chunk>());
  surface.Remove({0, 0});
  Gives<std::optional<SurfacePoint>>(surface.At(0, 0));
  Gives<std::optional<ChunkRect>>(ChunksAt(info, 0, 0));
  Gives<StatusOr<Navigator>>(Navigator::Make(info, chunks, 0.5));
  navigator = Navigator(navigator);
  Gives<int>(navigator.RegionAt(0, 0));
  Gives<std::optional<Route>>(navigator.FindPath({}, {}), navigator.FindPath({}, {}, 1));
}

void UseExports(const Scene& scene) {
  const PictureOptions picture = {.width = 1, .height = 1, .zoom = 1, .center_x = 0, .center_z = 0};
  Gives<StatusOr<ExportFormat>>(FormatForPath("map.glb"), ExportFormat::kObj, ExportFormat::kJson,
                                ExportFormat::kMinimap, ExportFormat::kHeightmap);
  Gives<Status>(CheckPictureOptions(picture));
  Gives<StatusOr<std::string>>(Export(scene, ExportFormat::kGlb),
                               Export(scene, ExportFormat::kPicture, picture));
}

void UseMeshes(const MapInfo& info, const Chunk& chunk) {
  Gives<Vector>(PositionToEngine({}, Engine::kGltf), PositionFromEngine({}, Engine::kGodot),
                DirectionToEngine({}, Engine::kUnity));
  const Engine engine = Engine::kUnreal;
  Gives<double>(LengthToEngine(1, engine), YawToEngine(1, engine));
  Gives<RenderMesh>(MakeRenderMesh(info, chunk), MakeRenderMesh(info, chunk, engine));
  Gives<CollisionMesh>(MakeCollisionMesh(info, chunk), MakeCollisionMesh(info, chunk, engine));
  Gives<std::vector<Instance>>(MakeInstances(info, chunk), MakeInstances(info, chunk, engine));
}

void UseClient(const Client& client, const ClientOptions& options, const FetchedMap& fetched) {
  const MapRequest request = {.map = {"1", "island", {}}, .encoding = Encoding::kPlain};
  const std::vector<GroundPosition> positions = {{0, 0}};
  Transfer transfer;
  Gives<bool>(options.tls.InUse());
  Gives<std::string>(MapKey(request.map));
  Gives<StatusOr<Client>>(Client::Create(options));
  Gives<StatusOr<Totals>>(client.GenerateMap(request, MapHandlers()),
                          client.GenerateMap(request, {}, &transfer));
  Gives<StatusOr<FetchedMap>>(client.FetchMap(request));
  Gives<StatusOr<std::vector<std::optional<SurfaceSample>>>>(
      client.QuerySurface(request.map, positions));
  Gives<StatusOr<std::vector<Preset>>>(client.ListPresets());
  Gives<StatusOr<Navigator>>(MakeNavigator(fetched));
}

void UseExplorer(const Client& client, Explorer& world, const HeldChunks& held) {
  const Viewer viewer = {"ada", 0, 0, 300};
  world = Explorer::Open(client, {.map = {"1"}, .viewers = {viewer}, .held = held}).value();
  Gives<Status>(world.SetViewer(viewer));
  world.RemoveViewer("ada");
  Gives<StatusOr<Changes>>(world.Poll(), world.Poll(Duration(1), 1), world.CatchUp(),
                           world.CatchUp(Duration(1)));
  Gives<bool>(world.CaughtUp());
  Gives<Header>(world.GetHeader());
  Gives<Parts>(world.GetParts());
  Gives<HeldChunks>(world.Held());
  Gives<Surface>(world.Ground());
  Gives<uint64_t>(world.BytesReceived());
  Gives<int>(world.Retries());
  Gives<StatusOr<Navigator>>(MakeNavigator(world, {}));
}

int main() {}
