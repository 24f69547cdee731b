// One function per kind of model. `variant` is 0, 1 or 2.
#pragma once

#include "core/export/models/sculptor.h"

namespace terrace::exports {

inline constexpr int kVariants = 3;

template <typename T>
T Pick(int variant, T first, T second, T third) {
  return variant == 0 ? first : variant == 1 ? second : third;
}

// trees.cc
void Palm(Sculptor& s, int variant);
void Oak(Sculptor& s, int variant);
void Maple(Sculptor& s, int variant);
void Cherry(Sculptor& s, int variant);
void Birch(Sculptor& s, int variant);
void Pine(Sculptor& s, int variant);
void SnowPine(Sculptor& s, int variant);
void DeadTree(Sculptor& s, int variant);

// plants.cc
void Cactus(Sculptor& s, int variant);
void Mushroom(Sculptor& s, int variant);
void Bush(Sculptor& s, int variant);
void Flower(Sculptor& s, int variant);
void Grass(Sculptor& s, int variant);

// buildings.cc. Their fronts face +z.
void House(Sculptor& s, int variant);
void Tower(Sculptor& s, int variant);
void Ruin(Sculptor& s, int variant);
void Well(Sculptor& s, int variant);
void Bridge(Sculptor& s, int variant);

// minerals.cc
void Rock(Sculptor& s, int variant);
void Ore(Sculptor& s, int variant);
void Gold(Sculptor& s, int variant);
void Crystal(Sculptor& s, int variant);
void Basalt(Sculptor& s, int variant);
void StandIn(Sculptor& s);

}  // namespace terrace::exports
