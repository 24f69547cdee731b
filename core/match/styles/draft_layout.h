// Draws one layout of a style and paints its land. That costs a small part of building it.
#pragma once

#include <cstdint>
#include <optional>

#include "core/heights/painted_land.h"
#include "core/match/styles/grain.h"
#include "core/match/styles/seats.h"
#include "core/match/styles/sketch.h"
#include "core/match/styles/styles.h"

namespace terrace {

// What all layouts of one map have in common.
struct StyleBrief {
  const Settings& settings;
  const Plan& plan;
  const StyleRules& style;
  const Playfield& field;
  const Grain& grain;
};

struct DraftedLayout {
  Seats seats;
  Sketch sketch;
  PaintedLand land;  // With no theme yet.
};

// `squeeze` goes from 0 to 1 as layouts keep failing, and makes a style settle for less room. None
// if something has no room, or the painted land is plainly cut apart or unfair.
std::optional<DraftedLayout> DraftLayout(const StyleBrief& brief, uint64_t seed, double squeeze);

}  // namespace terrace
