// Exports of a scene small enough to know by heart.
#include "core/export/export.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <png.h>
#include <tiny_gltf.h>

#include <array>
#include <cstring>
#include <nlohmann/json.hpp>
#include <set>

#include "core/export/color.h"
#include "core/export/image.h"
#include "core/export/models/models.h"

namespace terrace::exports {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr Color kGray = Rgb(0x808080);
constexpr Color kRed = Rgb(0xC83232);
constexpr Color kBlue = Rgb(0x3264C8);
constexpr ExportFormat kFormats[] = {ExportFormat::kGlb,     ExportFormat::kObj,
                                     ExportFormat::kJson,    ExportFormat::kPicture,
                                     ExportFormat::kMinimap, ExportFormat::kHeightmap};
constexpr PictureOptions kSmall = {.width = 129, .height = 129};

// Corners are in metres.
void AddQuad(Chunk& chunk, const std::array<Vec3, 4>& corners, uint16_t face, Color color) {
  const int first = chunk.positions.size() / 3;
  for (const Vec3 p : corners) {
    for (const float value : {p.x, p.y, p.z}) chunk.positions.push_back(value * 256);
  }
  for (const int corner : {0, 1, 2, 0, 2, 3}) chunk.indices.push_back(first + corner);
  chunk.faces.insert(chunk.faces.end(), 2, {face});
  chunk.colors.insert(chunk.colors.end(), {color.r, color.g, color.b, color.r, color.g, color.b});
}

void AddFloor(Chunk& chunk, float x0, float z0, float x1, float z1, float y, uint16_t face,
              Color color) {
  AddQuad(chunk, {{{x0, y, z0}, {x0, y, z1}, {x1, y, z1}, {x1, y, z0}}}, face, color);
}

// A chunk of 64 m: grey ground, with a red terrace 4 m high in its north-west corner.
Scene Terrace(ChunkCoord at = {}) {
  Scene scene = {.map_id = "id", .seed = UINT64_MAX, .recipe_json = R"({"width": 64})"};
  scene.info = {.chunk_size = 64,
                .unit = 1.0 / 256,
                .height_unit = 1.0 / 256,
                .object_types = {"oak", "statue"}};
  Chunk& chunk = scene.chunks.emplace_back(Chunk{.coord = at});
  AddFloor(chunk, 0, 0, 16, 32, 4, 1, kRed);
  AddFloor(chunk, 16, 0, 64, 32, 0, 0, kGray);
  AddFloor(chunk, 0, 32, 16, 64, 0, 0, kGray);
  AddFloor(chunk, 16, 32, 64, 64, 0, 0, kGray);
  constexpr uint16_t kWall = 1 | 1 << Face::kKindShift;
  AddQuad(chunk, {{{16, 0, 0}, {16, 4, 0}, {16, 4, 32}, {16, 0, 32}}}, kWall, kGray);
  AddQuad(chunk, {{{16, 0, 32}, {16, 4, 32}, {0, 4, 32}, {0, 0, 32}}}, kWall, kGray);
  chunk.placements = {{UINT64_MAX, 0, 40, 0, 12, kTurn / 4, 0.9f, 1.5f},
                      {7, 0, 50, 0, 12, 0, 1, 1},
                      {8, 1, 56, 0, 12, 0, 1, 0}};
  return scene;
}

Scene TerraceWithMatch() {
  Scene scene = Terrace();
  scene.info.match = {
      .spawns = {{.player = 0,
                  .team = 0,
                  .position = {32, 0, 48},
                  .radius = 4,
                  .rival_distance = 24,
                  .resources = {{"gold", 1, 8, 8}}},
                 {.player = 1, .team = 1, .position = {56, 0, 48}, .radius = 4}},
      .resources = {{.id = UINT64_MAX, .type = "gold", .position = {32, 0, 56}, .owner = 0},
                    {.id = 2, .type = "ore", .position = {44, 0, 56}}},
      .ramps = {{{8, 0, 40}, {8, 4, 32}, 4}},
      .spreads = {{"rival_distance", 24, 30, 0.25}}};
  return scene;
}

std::string Bytes(const Scene& scene, ExportFormat format, const PictureOptions& options = kSmall) {
  const absl::StatusOr<std::string> bytes = Export(scene, format, options);
  EXPECT_EQ(bytes.status(), absl::OkStatus());
  return bytes.value_or("");
}

tinygltf::Model Gltf(const Scene& scene) {
  const std::string bytes = Bytes(scene, ExportFormat::kGlb);
  tinygltf::Model gltf;
  std::string error;
  EXPECT_TRUE(tinygltf::TinyGLTF().LoadBinaryFromMemory(
      &gltf, &error, &error, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size()))
      << error;
  return gltf;
}

template <typename T>
T Attribute(const tinygltf::Model& gltf, const std::string& name, size_t vertex) {
  const auto& accessor = gltf.accessors[gltf.meshes[0].primitives[0].attributes.at(name)];
  const auto& view = gltf.bufferViews[accessor.bufferView];
  T value;
  std::memcpy(
      &value,
      &gltf.buffers[0].data[view.byteOffset + accessor.byteOffset + vertex * view.byteStride],
      sizeof value);
  return value;
}

template <typename T>
Grid<T> Pixels(const std::string& bytes) {
  png_image png = {.version = PNG_IMAGE_VERSION};
  EXPECT_TRUE(png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()));
  png.format = sizeof(T) == 2 ? PNG_FORMAT_LINEAR_Y : PNG_FORMAT_RGB;
  Grid<T> image(png.width, png.height);
  EXPECT_TRUE(png_image_finish_read(&png, nullptr, image.cells.data(), 0, nullptr));
  return image;
}

int Difference(Color a, Color b) {
  return std::max({std::abs(a.r - b.r), std::abs(a.g - b.g), std::abs(a.b - b.b)});
}

TEST(Export, PicksTheFormatByEnding) {
  EXPECT_EQ(*FormatForPath("a.png/Map.GLB"), ExportFormat::kGlb);
  EXPECT_EQ(*FormatForPath("minimap.png"), ExportFormat::kPicture);
  EXPECT_EQ(*FormatForPath("a.Minimap.png"), ExportFormat::kMinimap);
  EXPECT_EQ(*FormatForPath("a.height.png"), ExportFormat::kHeightmap);
  EXPECT_THAT(FormatForPath("a.fbx").status().ToString(), HasSubstr(".glb, .obj"));
}

TEST(Export, RefusesBadOptionsAndScenes) {
  const auto error = [](const Scene& scene, const PictureOptions& options = {}) {
    return Export(scene, ExportFormat::kJson, options).status().ToString();
  };
  EXPECT_THAT(error(Terrace(), {.width = 9000}), HasSubstr("width is 9000; it must be 16 to 8192"));
  EXPECT_THAT(error(Terrace(), {.zoom = NAN}), HasSubstr("zoom is nan"));
  EXPECT_THAT(error({}), HasSubstr("no valid units"));
  Scene scene = Terrace({2, -3});
  scene.recipe_json = "{";
  EXPECT_THAT(error(scene), HasSubstr("recipe_json"));
  scene.chunks[0].placements[0].type = 2;
  EXPECT_THAT(error(scene), HasSubstr("unknown type"));
  scene.chunks[0].indices[0] = 24;
  EXPECT_THAT(error(scene), HasSubstr("chunk 2,-3 cannot be exported: a face uses a vertex"));
}

TEST(Export, WritesScenesWithPartsMissing) {
  std::vector<Scene> scenes(4, Terrace());
  scenes[0].chunks.clear();
  scenes[1].chunks = {Chunk{}};
  scenes[2].chunks[0].colors.clear();
  scenes[3].chunks = {Chunk{.placements = scenes[3].chunks[0].placements}};
  for (const Scene& scene : scenes) {
    for (const ExportFormat format : kFormats) EXPECT_NE(Bytes(scene, format), "");
  }
}

TEST(Glb, KeepsColorsLinearAndFacesTheRightWay) {
  const tinygltf::Model gltf = Gltf(Terrace());
  EXPECT_NEAR(Attribute<uint16_t>(gltf, "COLOR_0", 6) / 65535.0, 0.216, 0.0005);
  EXPECT_EQ(Attribute<Vec3>(gltf, "POSITION", 2), (Vec3{16, 4, 32}));
  for (const auto& [face, normal] : {std::pair{0, kUp}, {8, {1, 0, 0}}, {10, {0, 0, 1}}}) {
    const auto corner = [&, first = 3 * face](int k) {
      return Attribute<Vec3>(gltf, "POSITION", first + k);
    };
    EXPECT_EQ(FaceNormal(corner(0), corner(1), corner(2)), normal);
    EXPECT_EQ(Attribute<Vec3>(gltf, "NORMAL", 3 * face), normal);
  }
}

TEST(Glb, BakesTheModelScaleIntoMeshes) {
  const auto oak_height = [](double model_scale) {
    Scene scene = Terrace();
    scene.info.model_scale = model_scale;
    const tinygltf::Model gltf = Gltf(scene);
    EXPECT_EQ(gltf.nodes.back().scale[0], 1);
    return gltf.accessors[gltf.meshes[1].primitives[0].attributes.at("POSITION")].maxValues[1];
  };
  EXPECT_EQ(oak_height(0.25), oak_height(1) / 4);
}

TEST(Glb, NamesAndPlacesNodesFarFromTheOrigin) {
  const tinygltf::Model gltf = Gltf(Terrace({-156'250, 3}));
  ASSERT_EQ(gltf.nodes.size(), 5);
  EXPECT_EQ(gltf.nodes[0].name, "chunk_-156250_3");
  EXPECT_THAT(gltf.nodes[0].translation, ElementsAre(-10'000'000, 0, 192));
  EXPECT_EQ(gltf.nodes[1].name, "placements");
  EXPECT_THAT(gltf.nodes[1].children, ElementsAre(2, 3, 4));
  EXPECT_EQ(gltf.nodes[2].name, "oak_18446744073709551615");
  EXPECT_THAT(gltf.nodes[2].translation, ElementsAre(-9'999'960, 0, 204));
  EXPECT_NEAR(gltf.nodes[2].rotation[1], std::sqrt(0.5), 1e-6);
  EXPECT_EQ(gltf.nodes[2].mesh, gltf.nodes[3].mesh);
  EXPECT_NE(gltf.nodes[2].mesh, gltf.nodes[4].mesh);
}

TEST(Obj, HasWorldPositionsAndColorsAndKeepsNamesOnOneLine) {
  Scene scene = Terrace({-156'250, 3});
  scene.info.object_types[1] = "a\nv 1";
  const std::string text = Bytes(scene, ExportFormat::kObj);
  EXPECT_THAT(text, HasSubstr("o chunk_-156250_3\nv -10000000 4 192 0.784 0.196 0.196\n"
                              "v -10000000 4 224 0.784 0.196 0.196\nv -9999984 4 224 "));
  EXPECT_THAT(text, HasSubstr("\nf 1 2 3\n"));
  EXPECT_THAT(text, HasSubstr("\no a_v_1\n"));
}

TEST(Json, HoldsPlacementsAndTheMatch) {
  using nlohmann::json;
  const json plain = json::parse(Bytes(Terrace({1, -1}), ExportFormat::kJson));
  EXPECT_EQ(plain["seed"], "18446744073709551615");
  EXPECT_EQ(plain["recipe"]["width"], 64);
  EXPECT_EQ(plain["spawns"], json::array());
  EXPECT_EQ(plain["placements"][0], json::parse(R"({"id": "18446744073709551615", "type": "oak",
      "position": [104, 0, -52], "yaw": 1.5707964, "scale": 0.9, "radius": 1.5, "chunk": [1, -1]})"));

  const json match = json::parse(Bytes(TerraceWithMatch(), ExportFormat::kJson));
  EXPECT_EQ(match["spawns"][1]["position"], json::parse("[56, 0, 48]"));
  EXPECT_EQ(match["resources"][0]["owner"], 0);
  EXPECT_TRUE(match["resources"][1]["owner"].is_null());
  EXPECT_EQ(match["ramps"][0]["top"][1], 4);
  EXPECT_EQ(match["fairness"]["players"][0]["resources"][0]["nearest_distance"], 8);
  EXPECT_EQ(match["fairness"]["spreads"][0]["spread"], 0.25);
}

TEST(Picture, ShowsSunlitGroundInItsOwnColorAndIsNotMirrored) {
  const auto image = Pixels<Color>(Bytes(Terrace(), ExportFormat::kPicture));
  EXPECT_LE(Difference(image.Row(80)[64], kGray), 6);
  // From the south-east, the west side is on the left.
  int left = 0;
  int right = 0;
  for (size_t i = 0; i < image.cells.size(); ++i) {
    (i % image.width < 64 ? left : right) += Difference(image.cells[i], kRed) < 20;
  }
  EXPECT_GT(right, 0);
  EXPECT_GT(left, 2 * right);
}

TEST(Picture, IsTheSameFarFromTheOrigin) {
  EXPECT_TRUE(Bytes(Terrace({kMaxChunkCoord, -kMaxChunkCoord}), ExportFormat::kPicture) ==
              Bytes(Terrace(), ExportFormat::kPicture));
}

TEST(Picture, CarriesTheSeaOnToTheFrame) {
  Scene scene = Terrace();
  scene.chunks = {Chunk{}};
  AddFloor(scene.chunks[0], 0, 0, 64, 64, 0, Face::kWater, kBlue);
  for (const Color pixel : Pixels<Color>(Bytes(scene, ExportFormat::kPicture)).cells) {
    ASSERT_LE(Difference(pixel, kBlue), 35);
  }
}

TEST(Minimap, ShowsLavaLightingItsShore) {
  const auto shore = [](Color liquid) {
    Scene scene = Terrace();
    scene.chunks = {Chunk{}};
    AddFloor(scene.chunks[0], 0, 0, 32, 64, 0, Face::kWater, liquid);
    AddFloor(scene.chunks[0], 32, 0, 64, 64, 0, 0, kGray);
    return Pixels<Color>(Bytes(scene, ExportFormat::kMinimap)).Row(64)[66];
  };
  EXPECT_LE(Difference(shore(kBlue), kGray), 8);
  EXPECT_GT(shore(Rgb(0xF05010)).r, kGray.r + 30);
}

TEST(Minimap, ShowsALakeAsLavaByItsOwnColor) {
  constexpr Color kLava = Rgb(0xF05010);
  const auto shore = [](Color lake, Color sea) {
    constexpr uint16_t kLake =
        1 | Face::kWater | static_cast<int>(FaceSurface::kLake) << Face::kSurfaceShift;
    Scene scene = Terrace();
    scene.chunks = {Chunk{}};
    AddFloor(scene.chunks[0], 0, 0, 2, 64, 0, Face::kWater, sea);
    AddFloor(scene.chunks[0], 2, 0, 32, 64, 1, kLake, lake);
    AddFloor(scene.chunks[0], 32, 0, 64, 64, 1, 1, kGray);
    return Pixels<Color>(Bytes(scene, ExportFormat::kMinimap)).Row(64)[66];
  };
  EXPECT_LE(Difference(shore(kBlue, kLava), kGray), 8);
  EXPECT_GT(shore(kLava, kBlue).r, kGray.r + 30);
}

TEST(Minimap, HasNorthUpWithShadowsAndMarks) {
  const auto image =
      Pixels<Color>(Bytes(TerraceWithMatch(), ExportFormat::kMinimap, {.width = 1024}));
  ASSERT_EQ(image.height, 1024);
  const auto at = [&](float x, float z) { return image.Row(z * 16)[static_cast<int>(x * 16)]; };
  EXPECT_LE(Difference(at(8, 16), kRed), 8);
  EXPECT_LE(Difference(at(30, 24), kGray), 8);
  EXPECT_LT(at(17, 24).r, 100) << "in the wall's shadow";
  EXPECT_EQ(at(32.8f, 48), Rgb(0xE03131)) << "team 0";
  EXPECT_EQ(at(56.8f, 48), Rgb(0x1C64D9)) << "team 1";
  EXPECT_EQ(at(32, 56), Rgb(0xFFD21F)) << "gold";
  EXPECT_EQ(at(8, 35.8f), Rgb(0xFF8A1E)) << "the ramp";
}

TEST(Heightmap, SpansTheChunksAndRecordsItsScale) {
  const std::string bytes = Bytes(Terrace({-156'250, 3}), ExportFormat::kHeightmap);
  const auto image = Pixels<uint16_t>(bytes);
  ASSERT_EQ(image.cells.size(), 129 * 129);
  for (const int z : {0, 63, 65, 128}) {
    for (const int x : {0, 31, 33, 128}) EXPECT_EQ(image.Row(z)[x], x < 32 && z < 64 ? 65535 : 0);
  }
  for (const auto& [key, value] : PngText{
           {"min_x", "-10000000"}, {"max_z", "256"}, {"pixel_size", "0.5"}, {"max_height", "4"}}) {
    EXPECT_NE(bytes.find(std::string(key).append(1, '\0').append(value)), std::string::npos) << key;
  }
}

TEST(Models, AreSmallDistinctGroundedAndFaceOutwards) {
  std::set<float> volumes;
  for (const std::string& name : ModelNames()) {
    SCOPED_TRACE(name);
    const Model& model = ModelFor(name);
    EXPECT_LE(model.indices.size() / 3, 200);
    Box box;
    float volume = 0;
    for (size_t i = 0; i < model.indices.size(); i += 3) {
      const auto corner = [&](int k) { return model.positions.at(model.indices[i + k]); };
      EXPECT_GT(Length(Cross(corner(1) - corner(0), corner(2) - corner(0))), 1e-5);
      volume += Dot(corner(0), Cross(corner(1), corner(2)));
      box.Add(corner(0));
    }
    EXPECT_GT(volume, 0);
    EXPECT_LT(box.min.y, 0);
    EXPECT_TRUE(volumes.insert(volume).second);
  }
  EXPECT_EQ(volumes.size(), 69);
}

TEST(Models, RepeatForFurtherVariantsAndStandInForUnknownTypes) {
  EXPECT_EQ(&ModelFor("oak_4"), &ModelFor("oak"));
  EXPECT_EQ(&ModelFor("oak_9"), &ModelFor("oak_3"));
  EXPECT_EQ(&ModelFor("statue"), &ModelFor("barn_5"));
  EXPECT_NE(&ModelFor("statue"), &ModelFor("oak_3"));
}

}  // namespace
}  // namespace terrace::exports
