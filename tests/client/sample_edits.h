// Edits for tests, and what they should give.
#pragma once

#include <cstdlib>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "client/world_edits.h"
#include "core/terrace.h"
#include "tests/client/server_process.h"

namespace terrace::client {

inline v1::Edit Disc(uint64_t id, double x, double z, double radius) {
  v1::Edit edit;
  edit.set_id(id);
  v1::Disc& disc = *edit.mutable_shape()->mutable_disc();
  disc.set_x(x);
  disc.set_z(z);
  disc.set_radius(radius);
  return edit;
}

inline v1::Edit Levelled(uint64_t id, double x, double z, double radius, int level) {
  v1::Edit edit = Disc(id, x, z, radius);
  edit.mutable_shape()->set_level(level);
  return edit;
}

inline v1::Edit Raised(uint64_t id, double x, double z, double radius, int raise) {
  v1::Edit edit = Disc(id, x, z, radius);
  edit.mutable_shape()->set_raise(raise);
  return edit;
}

inline v1::Edit Placed(uint64_t id, const std::string& type, double x, double z) {
  v1::Edit edit;
  edit.set_id(id);
  edit.mutable_place()->set_type(type);
  edit.mutable_place()->set_x(x);
  edit.mutable_place()->set_z(z);
  return edit;
}

inline v1::Edit Removed(uint64_t id, uint64_t placement) {
  v1::Edit edit;
  edit.set_id(id);
  edit.mutable_remove()->set_id(placement);
  return edit;
}

// Small digs and mounds with the ids 1 to `count`, within `reach` metres of the origin.
inline std::vector<v1::Edit> RandomDigs(int count, double reach, uint32_t seed) {
  std::mt19937 random(seed);
  const auto place = [&] { return reach * (random() % 20001 / 10000.0 - 1); };
  std::vector<v1::Edit> edits;
  for (int id = 1; id <= count; ++id) {
    const double x = place();
    const double z = place();
    const double radius = 1 + random() % 8;
    edits.push_back(random() % 2 == 0 ? Levelled(id, x, z, radius, random() % 6)
                                      : Raised(id, x, z, radius, random() % 2 == 0 ? -1 : 2));
  }
  return edits;
}

inline WorldEdits EditsOf(const MapRef& map, const std::vector<v1::Edit>& list) {
  v1::EditFile file;
  file.mutable_edits()->Add(list.begin(), list.end());
  return Value(WorldEdits::From(map, file));
}

using Hashes = std::map<ChunkCoord, uint64_t>;

// The chunks of a fresh build in this process.
inline Hashes BuildHere(const MapRef& name, const WorldEdits& edits, const ChunkRect& chunks) {
  Hashes hashes;
  Value(GenerateChunks(Value(PlanMap(name.seed, name.preset, name.recipe)),
                       {.chunks = chunks, .edits = &edits.Set()}, [&](const Chunk& chunk) {
                         hashes[chunk.coord] = ContentHash(chunk);
                         return true;
                       }));
  return hashes;
}

// A server that knows no edits. TERRACE_OLD_SERVER may name the terraced of release 1 to use.
inline ServerProcess StartOldServer(const ServerProcess& upstream) {
  const char* real = std::getenv("TERRACE_OLD_SERVER");
  return real != nullptr ? ServerProcess({}, real)
                         : ServerProcess({"--upstream", upstream.Address()}, OLD_SERVER);
}

}  // namespace terrace::client
