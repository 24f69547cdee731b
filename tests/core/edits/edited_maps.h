// Edits, and maps that are built with them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/edits/edit_set.h"
#include "core/math/hash.h"
#include "tests/core/generator/shaped_maps.h"

namespace terrace {

// An unedited map, and what it takes to edit it. Its functions throw on any failure.
struct EditableMap {
  EditableMap(uint64_t map_seed, const Settings& settings, std::optional<ChunkRect> area = {},
              const PlanOptions& options = {});

  // `members` is the JSON of an edit, without its braces and id.
  EditPtr Make(uint64_t id, const std::string& members) const;
  EditPtr Disc(uint64_t id, double x, double z, double radius, const std::string& effects) const;

  // In blocks of `side` chunks, each of which gets all of the edits.
  BuiltMap With(const EditList& edits, int side = kBlockSide) const;

  // What the mesh checker finds, or nothing. Objects of `placed_type` may stand anywhere.
  std::string FaultsOf(BuiltMap edited, const std::string& placed_type = "") const;

  uint64_t seed;
  BuiltMap bare;
  ChunkRect chunks;
  EditRules rules;
};

EditSet SetOf(const EditList& edits);

// The type of the objects that random edits place. RandomEditableMap scatters none.
inline constexpr char kPlacedType[] = "crate";

// With random settings and shapes in any look, layout and version, or a match.
EditableMap RandomEditableMap(uint64_t seed);

// Edits of every kind with the ids 1 to `count`, within `room` point spacings of the middle of the
// map's chunks. Many have the outline of an earlier one, or lie within it.
EditList RandomEdits(const EditableMap& map, Draws& draws, int count, double room);

}  // namespace terrace
