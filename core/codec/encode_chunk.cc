// Writes the message by hand. Filling a v1::Chunk and serialising it would copy every array twice.
#include <array>
#include <cstring>
#include <span>
#include <type_traits>

#include "core/codec/chunk_codec.h"
#include "core/codec/compact.h"
#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/wire_format_lite.h"
#include "terrace/v1/service.pb.h"

namespace terrace {
namespace {

using google::protobuf::internal::WireFormatLite;
using google::protobuf::io::CodedOutputStream;

static_assert(int{v1::GenerateMapResponse::kChunkFieldNumber} ==
              int{v1::ExploreWorldResponse::kChunkFieldNumber});

// A message is described once, to a Measurer and then to an Appender of exactly that size.
struct Measurer {
  size_t size = 0;

  void Varint(uint64_t value) { size += CodedOutputStream::VarintSize64(value); }
  void Bytes(const void*, size_t count) { size += count; }
  template <typename Read>
  void Column(const std::vector<Placement>& placements, Read) {
    size += placements.size() * sizeof(std::invoke_result_t<Read, Placement>);
  }
};

struct Appender {
  std::string& out;

  void Varint(uint64_t value) {
    for (; value >= 0x80; value >>= 7) out.push_back(static_cast<char>(value | 0x80));
    out.push_back(static_cast<char>(value));
  }
  void Bytes(const void* data, size_t count) { out.append(static_cast<const char*>(data), count); }
  template <typename Read>
  void Column(const std::vector<Placement>& placements, Read read) {
    constexpr size_t kWidth = sizeof(std::invoke_result_t<Read, Placement>);
    const size_t start = out.size();
    out.resize(start + placements.size() * kWidth);
    char* next = out.data() + start;
    for (const Placement& placement : placements) {
      const auto value = read(placement);
      std::memcpy(next, &value, kWidth);
      next += kWidth;
    }
  }
};

void WriteNumber(auto& out, int field, uint64_t value) {
  if (value == 0) return;
  out.Varint(WireFormatLite::MakeTag(field, WireFormatLite::WIRETYPE_VARINT));
  out.Varint(value);
}

// `write` describes the field's content to whatever it is given.
void WriteNested(auto& out, int field, const auto& write) {
  Measurer content;
  write(content);
  out.Varint(WireFormatLite::MakeTag(field, WireFormatLite::WIRETYPE_LENGTH_DELIMITED));
  out.Varint(content.size);
  if constexpr (std::is_same_v<decltype(out), Measurer&>) {
    out.size += content.size;
  } else {
    write(out);
  }
}

void WriteArray(auto& out, int field, const auto& values) {
  if (values.empty()) return;
  WriteNested(out, field,
              [&](auto& to) { to.Bytes(values.data(), std::span(values).size_bytes()); });
}

void WritePlacementLists(auto& out, const std::vector<Placement>& placements) {
  const auto column = [&](int field, auto read) {
    WriteNested(out, field, [&](auto& to) { to.Column(placements, read); });
  };
  column(v1::Placements::kIdsFieldNumber, [](const Placement& p) { return p.id; });
  WriteNested(out, v1::Placements::kTypesFieldNumber, [&](auto& to) {
    for (const Placement& placement : placements) to.Varint(placement.type);
  });
  column(v1::Placements::kPositionsFieldNumber, [](const Placement& p) {
    return std::array{p.x, p.y, p.z};
  });
  column(v1::Placements::kYawsFieldNumber, [](const Placement& p) { return p.yaw; });
  column(v1::Placements::kScalesFieldNumber, [](const Placement& p) { return p.scale; });
  column(v1::Placements::kRadiiFieldNumber, [](const Placement& p) { return p.radius; });
}

void WritePlacements(auto& out, const Chunk& chunk, Parts parts) {
  if (!parts.placements || chunk.placements.empty()) return;
  WriteNested(out, v1::Chunk::kPlacementsFieldNumber,
              [&](auto& to) { WritePlacementLists(to, chunk.placements); });
}

void WriteCounts(auto& out, const Chunk& chunk, uint64_t hash) {
  WriteNested(out, v1::Chunk::kCoordFieldNumber, [&](auto& to) {
    WriteNumber(to, v1::ChunkCoord::kXFieldNumber, WireFormatLite::ZigZagEncode32(chunk.coord.x));
    WriteNumber(to, v1::ChunkCoord::kZFieldNumber, WireFormatLite::ZigZagEncode32(chunk.coord.z));
  });
  out.Varint(WireFormatLite::MakeTag(v1::Chunk::kContentHashFieldNumber,
                                     WireFormatLite::WIRETYPE_FIXED64));
  out.Bytes(&hash, sizeof(hash));
  WriteNumber(out, v1::Chunk::kPointCountFieldNumber, chunk.point_count);
  WriteNumber(out, v1::Chunk::kVertexCountFieldNumber, chunk.positions.size() / 3);
  WriteNumber(out, v1::Chunk::kTriangleCountFieldNumber, chunk.faces.size());
}

void WritePlainArrays(auto& out, const Chunk& chunk, Parts parts) {
  if (parts.geometry) {
    WriteArray(out, v1::Chunk::kPositionsFieldNumber, chunk.positions);
    WriteArray(out, v1::Chunk::kIndicesFieldNumber, chunk.indices);
    WriteArray(out, v1::Chunk::kFacesFieldNumber, chunk.faces);
  }
  if (parts.colors) WriteArray(out, v1::Chunk::kColorsFieldNumber, chunk.colors);
  WritePlacements(out, chunk, parts);
  if (parts.navigation) WriteArray(out, v1::Chunk::kNavigationFieldNumber, chunk.navigation);
}

std::string EncodeCollision(const CollisionPart& part, bool plain) {
  v1::CollisionPart message;
  message.set_vertex_count(part.positions.size() / 3);
  message.set_triangle_count(part.faces.size());
  if (plain) {
    message.set_positions(part.positions.data(), std::span(part.positions).size_bytes());
    message.set_indices(part.indices.data(), std::span(part.indices).size_bytes());
    message.set_faces(part.faces.data(), std::span(part.faces).size_bytes());
  } else {
    *message.mutable_compact() =
        CompressArrays({{}, 0, part.positions, part.indices, part.faces}, {});
  }
  return message.SerializeAsString();
}

std::string WriteResponse(const auto& write_chunk) {
  Measurer measurer;
  WriteNested(measurer, v1::GenerateMapResponse::kChunkFieldNumber, write_chunk);
  std::string message;
  message.reserve(measurer.size);
  Appender appender = {message};
  WriteNested(appender, v1::GenerateMapResponse::kChunkFieldNumber, write_chunk);
  return message;
}

}  // namespace

EncodedChunk EncodeChunk(const Chunk& chunk, Parts parts, Encoding encoding) {
  const Totals totals = ChunkTotals(chunk, parts);
  const bool plain = encoding == Encoding::kPlain;
  const std::string compact = plain ? "" : CompressArrays(chunk, parts).SerializeAsString();
  const bool collides = parts.collision && !chunk.collision.faces.empty();
  const std::string collision = collides ? EncodeCollision(chunk.collision, plain) : "";
  return {WriteResponse([&](auto& out) {
            WriteCounts(out, chunk, totals.content_hash);
            plain ? WritePlainArrays(out, chunk, parts) : WritePlacements(out, chunk, parts);
            WriteArray(out, v1::Chunk::kCompactFieldNumber, compact);
            WriteNumber(out, v1::Chunk::kLodFieldNumber, chunk.lod);
            WriteArray(out, v1::Chunk::kCollisionFieldNumber, collision);
          }),
          totals};
}

}  // namespace terrace
