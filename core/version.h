// All that differs between generator versions. A new capability is a recipe field instead.
#pragma once

#include "core/settings.h"

namespace terrace {

inline constexpr int kNewestVersion = 2;

struct VersionSwitches {
  // Noise is a function of metres, and is sampled the same way in every layout.
  bool land_in_metres;
  // Themes are shared out over a finite map's own dry land, and not over the whole plane.
  bool every_theme_appears;
  // An endless world's origin is on open ground, and a way from it is kept clear.
  bool clear_start;
  // Only a rule that asks for water has objects on it.
  bool dry_objects;
  // Each rule has random numbers of its own, which do not depend on the other rules.
  bool draws_by_rule;
  // Ramps are as gentle and as wide as the agent needs.
  bool ramps_fit_agent;
  // Random ramps also lie across the borders of chunks.
  bool ramps_cross_chunks;
  // Whether a wall is tried for a random ramp depends on its place, and not on the other walls of
  // its chunk. So a shape leaves most ramps where they are.
  bool ramps_by_place;
  // The colour of a ramp fades out towards its ends.
  bool ramps_fade;
};

inline VersionSwitches SwitchesOf(const Settings& settings) {
  const bool second = settings.generator_version >= 2;
  return {.land_in_metres = second,
          .every_theme_appears = second,
          .clear_start = second,
          .dry_objects = second,
          .draws_by_rule = second,
          .ramps_fit_agent = second || settings.ramps.connect,
          .ramps_cross_chunks = second,
          .ramps_by_place = second || settings.ramps.connect,
          .ramps_fade = second};
}

// Whether the gates of navigation slide along their edges, and its ways bend. A client knows the
// version from the header alone.
inline bool GatesSlide(int generator_version) { return generator_version >= 2; }

}  // namespace terrace
