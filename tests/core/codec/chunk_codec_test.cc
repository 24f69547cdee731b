#include "core/codec/chunk_codec.h"

#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "core/math/hash.h"
#include "core/recipe/presets.h"
#include "core/terrace.h"
#include "terrace/v1/service.pb.h"

namespace terrace {
namespace {

using testing::HasSubstr;

constexpr Parts kAll = {.navigation = true};

const MapInfo& Info() {
  static const MapInfo info = {.bounds = {{-kMaxChunkCoord, -9}, {9, kMaxChunkCoord}},
                               .levels = std::vector<LevelInfo>(20),
                               .themes = std::vector<std::string>(10),
                               .object_types = std::vector<std::string>(300)};
  return info;
}

// Valid for Info(), with no pattern for a codec to lean on.
Chunk Noise(uint32_t faces, uint32_t vertices, uint32_t placements) {
  Draws draws(faces);
  Chunk chunk = {.coord = {-kMaxChunkCoord, kMaxChunkCoord}, .point_count = vertices};
  for (uint32_t i = 0; i < 3 * vertices; ++i) chunk.positions.push_back(draws.Next());
  for (uint32_t i = 0; i < 3 * faces; ++i) {
    chunk.indices.push_back(draws.Below(vertices));
    chunk.colors.push_back(draws.Next());
  }
  for (uint32_t i = 0; i < faces; ++i) {
    const uint32_t level = draws.Below(20);
    const uint32_t kind = draws.Below(3);
    const uint32_t theme = draws.Below(10);
    chunk.faces.push_back(
        {static_cast<uint16_t>(level | kind << Face::kKindShift | theme << Face::kThemeShift)});
    chunk.navigation.push_back(draws.Next());
  }
  const auto number = [&] { return static_cast<float>(draws.Between(0, 100)); };
  for (uint32_t i = 0; i < placements; ++i) {
    chunk.placements.push_back({draws.Next(), draws.Below(300), number(), number(), number(),
                                number(), number(), number()});
  }
  return chunk;
}

Chunk Only(Chunk chunk, Parts parts) {
  if (!parts.geometry) {
    chunk.positions.clear();
    chunk.indices.clear();
    chunk.faces.clear();
  }
  if (!parts.colors) chunk.colors.clear();
  if (!parts.placements) chunk.placements.clear();
  if (!parts.navigation) chunk.navigation.clear();
  return chunk;
}

absl::StatusOr<Chunk> Decode(const std::string& bytes, const MapInfo& info = Info()) {
  v1::GenerateMapResponse response;
  if (!response.ParseFromString(bytes)) return absl::DataLossError("it does not parse");
  return DecodeChunk(response.chunk(), info);
}

v1::Chunk Message(const Chunk& chunk, Encoding encoding) {
  v1::GenerateMapResponse response;
  EXPECT_TRUE(response.ParseFromString(EncodeChunk(chunk, kAll, encoding).message));
  return response.chunk();
}

std::string Damage(const v1::Chunk& message) {
  const absl::Status status = DecodeChunk(message, Info()).status();
  EXPECT_EQ(status.code(), absl::StatusCode::kDataLoss);
  return std::string(status.message());
}

// The byte arrays that a message has, at any depth.
void ForEachArray(google::protobuf::Message& message,
                  const std::function<void(const std::string&, const std::string&,
                                           const std::function<void(std::string)>&)>& visit) {
  const auto& access = *message.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  access.ListFields(message, &fields);
  for (const auto* field : fields) {
    if (field->message_type() != nullptr) {
      ForEachArray(*access.MutableMessage(&message, field), visit);
    } else if (field->type() == google::protobuf::FieldDescriptor::TYPE_BYTES) {
      const std::string whole = access.GetString(message, field);
      visit(field->name(), whole,
            [&](std::string bytes) { access.SetString(&message, field, std::move(bytes)); });
      access.SetString(&message, field, whole);
    }
  }
}

class Codec : public testing::TestWithParam<Encoding> {};
INSTANTIATE_TEST_SUITE_P(, Codec, testing::Values(Encoding::kPlain, Encoding::kCompact),
                         [](const auto& test) { return test.index == 0 ? "Plain" : "Compact"; });

TEST_P(Codec, EveryPresetComesBackExactlyWithItsHash) {
  for (const std::string& preset : PresetNames()) {
    const Map map = PlanMap("3", preset).value();
    const GenerateOptions options = {.chunks = ChunkRect{{-1, -1}, {0, 0}},
                                     .parts = {.navigation = map.navigation}};
    const auto totals = GenerateChunks(map, options, [&](const Chunk& chunk) {
      const EncodedChunk encoded = EncodeChunk(chunk, kAll, GetParam());
      EXPECT_TRUE(Decode(encoded.message, map.Info()).value() == chunk) << preset;
      EXPECT_EQ(encoded.totals.content_hash, ContentHash(chunk, kAll));
      return true;
    });
    EXPECT_GT(totals.value().triangles, 1000U) << preset;
  }
}

TEST_P(Codec, AnyChoiceOfPartsComesBackAlone) {
  // Few vertices make faces with repeated corners, which the index codec could turn either way.
  for (const Chunk& chunk :
       {Noise(0, 0, 0), Noise(1, 3, 0), Noise(301, 3, 1), Noise(302, 600, 9)}) {
    for (int bits = 0; bits < 16; ++bits) {
      const Parts parts = {(bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0, (bits & 8) != 0};
      EXPECT_TRUE(Decode(EncodeChunk(chunk, parts, GetParam()).message).value() ==
                  Only(chunk, parts))
          << chunk.faces.size() << " faces, parts " << bits;
    }
  }
}

TEST_P(Codec, WritesWhatProtobufWouldForEitherStream) {
  const std::string bytes = EncodeChunk(Noise(200, 150, 200), kAll, GetParam()).message;
  v1::ExploreWorldResponse response;
  ASSERT_TRUE(response.ParseFromString(bytes));
  EXPECT_EQ(response.chunk().triangle_count(), 200U);
  EXPECT_TRUE(response.SerializeAsString() == bytes);
}

TEST_P(Codec, TheFullestChunkIsUnderOneMebibyte) {
  // An object on every point of the densest packing, which is more than scatter can place.
  const Chunk chunk = Noise(kMaxChunkTriangles, 3 * kMaxChunkTriangles, 4900);
  const std::string bytes = EncodeChunk(chunk, kAll, GetParam()).message;
  EXPECT_LT(bytes.size(), 1U << 20);
  EXPECT_TRUE(Decode(bytes).value() == chunk);
}

TEST_P(Codec, IslandStaysWithinItsBytesPerTriangle) {
  for (const char* seed : {"1", "2", "3"}) {
    size_t bytes = 0;
    const Totals totals =
        GenerateEncodedChunks(PlanMap(seed, "island").value(), {}, GetParam(), [&](auto chunk) {
          bytes += chunk.message.size();
          return true;
        }).value();
    EXPECT_GT(totals.placements, 100U);
    EXPECT_LE(bytes, totals.triangles * (GetParam() == Encoding::kPlain ? 16 : 6));
  }
}

TEST_P(Codec, RefusesEveryTruncationOfTheMessage) {
  const std::string bytes = Message(Noise(40, 50, 3), GetParam()).SerializeAsString();
  for (size_t size = 0; size < bytes.size(); ++size) {
    v1::Chunk message;
    if (message.ParseFromString(bytes.substr(0, size))) Damage(message);
  }
}

TEST_P(Codec, RefusesEveryTruncationOfEachArray) {
  v1::Chunk message = Message(Noise(40, 50, 3), GetParam());
  int arrays = 0;
  ForEachArray(message, [&](const std::string& name, const std::string& whole, const auto& set) {
    SCOPED_TRACE(name);
    for (size_t size = 0; size < whole.size(); ++size) {
      set(whole.substr(0, size));
      Damage(message);
    }
    set(whole + '\0');
    Damage(message);
    ++arrays;
  });
  EXPECT_EQ(arrays, GetParam() == Encoding::kPlain ? 5 : 7);
}

TEST_P(Codec, NoFlippedBitGivesAnotherChunk) {
  const Chunk chunk = Noise(21, 30, 2);
  const std::string bytes = EncodeChunk(chunk, kAll, GetParam()).message;
  for (size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
    std::string flipped = bytes;
    flipped[bit / 8] ^= 1 << bit % 8;
    const absl::StatusOr<Chunk> decoded = Decode(flipped);
    EXPECT_TRUE(decoded.ok() ? *decoded == chunk : absl::IsDataLoss(decoded.status())) << bit;
  }
}

TEST_P(Codec, RefusesValuesOutOfRangeEvenWithARightHash) {
  const std::pair<void (*)(Chunk&), const char*> cases[] = {
      {[](Chunk& c) { c.coord.x = 10; }, "chunk 10,8388607 is damaged: it lies outside the map"},
      {[](Chunk& c) { c.indices[7] = 50; }, "past the last vertex"},
      {[](Chunk& c) { c.faces[7].bits = 20; }, "a level"},
      {[](Chunk& c) { c.faces[7].bits = 10 << Face::kThemeShift; }, "a theme"},
      {[](Chunk& c) { c.faces[7].bits = 3 << Face::kKindShift; }, "unknown kind"},
      {[](Chunk& c) { c.placements[1].type = 300; }, "a type"},
      {[](Chunk& c) { c.placements[1].y = NAN; }, "not finite"},
      {[](Chunk& c) { c.placements[1].radius = -1; }, "negative size"},
  };
  for (const auto& [spoil, reason] : cases) {
    Chunk chunk = Noise(40, 50, 3);
    spoil(chunk);
    EXPECT_THAT(Damage(Message(chunk, GetParam())), HasSubstr(reason));
  }
}

TEST_P(Codec, RefusesCountsThatWouldTakeMuchMemory) {
  v1::Chunk message = Message(Noise(40, 50, 3), GetParam());
  message.set_vertex_count(UINT32_MAX);
  EXPECT_THAT(Damage(message), HasSubstr("claims more"));
  message.set_triangle_count(UINT32_MAX);
  EXPECT_THAT(Damage(message), HasSubstr("claims more"));
}

TEST(Decoder, RefusesBothEncodingsAtOnce) {
  v1::Chunk message = Message(Noise(40, 50, 0), Encoding::kPlain);
  message.MergeFrom(Message(Noise(40, 50, 0), Encoding::kCompact));
  EXPECT_THAT(Damage(message), HasSubstr("both plain and compact"));
}

TEST(Decoder, ReadsChunksStoredByTheFirstRelease) {
  const Chunk chunk = {.coord = {-3, 7},
                       .point_count = 4,
                       .positions = {0, 5, 0, 0, 5, 300, 300, 5, 0, 300, -9, 300},
                       .indices = {0, 1, 2, 3, 2, 1},
                       .faces = {{0x81}, {0x242}},
                       .colors = {1, 2, 3, 4, 5, 6},
                       .placements = {{0xFEDCBA9876543210, 200, 1, 2, 3, 4, 5, 6}},
                       .navigation = {0x4001, 0}};
  const char* const plain =
      "1281010a040805100e11e6cdfeb462a391e21804200428023218000005000000000005002c012c01050000002c01"
      "f7ff2c013a0c0000010002000300020001004204810042024a06010203040506522e0a081032547698badcfe1202"
      "c8011a0c0000803f00000040000040402204000080402a040000a04032040000c0405a0401400000";
  const char* const compact =
      "1291020a040805100e11e6cdfeb462a391e2180420042802522e0a081032547698badcfe1202c8011a0c0000803f"
      "00000040000040402204000080402a040000a04032040000c04062c9010a46a0010c000000580108000000010300"
      "00001b0101000000013f000000585758012600000000000000000000000000000000000000000000000000000000"
      "0000000500000000001213e1f010007687566778a98665896898016900001a01082229a001200000000000000000"
      "0000000000000000000000000000000000000000000000000000000000002a048100420232060102030405063a2e"
      "a0011000000001300000007f0000000000000000000000000000000000000000000000000000000000000140000"
      "0";
  // No form of Abseil's is both in its older releases and undeprecated in its newer ones.
  const auto from_hex = [](const std::string& hex) {
    std::string bytes;
    for (size_t i = 0; i < hex.size(); i += 2) {
      bytes += static_cast<char>(std::stoi(hex.substr(i, 2), nullptr, 16));
    }
    return bytes;
  };
  EXPECT_TRUE(Decode(from_hex(plain)).value() == chunk);
  EXPECT_TRUE(Decode(from_hex(compact)).value() == chunk);
}

TEST(ContentHash, CoversEveryValueOfTheChosenParts) {
  const Chunk chunk = Noise(40, 50, 3);
  std::set<uint64_t> hashes = {ContentHash(chunk, kAll)};
  void (*const edits[])(Chunk&) = {
      [](Chunk& c) { ++c.coord.x; },
      [](Chunk& c) { --c.coord.z; },
      [](Chunk& c) { ++c.point_count; },
      [](Chunk& c) { ++c.positions.back(); },
      [](Chunk& c) { ++c.indices.back(); },
      [](Chunk& c) { ++c.faces.back().bits; },
      [](Chunk& c) { ++c.colors.back(); },
      [](Chunk& c) { ++c.navigation.back(); },
      [](Chunk& c) { ++c.placements.back().id; },
      [](Chunk& c) { ++c.placements.back().radius; },
  };
  for (const auto edit : edits) {
    Chunk edited = chunk;
    edit(edited);
    EXPECT_TRUE(hashes.insert(ContentHash(edited, kAll)).second);
  }
  const Parts collision = {.colors = false, .placements = false};
  EXPECT_EQ(ContentHash(chunk, collision), ContentHash(Only(chunk, collision), kAll));
}

}  // namespace
}  // namespace terrace
