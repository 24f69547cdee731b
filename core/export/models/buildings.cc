#include <array>

#include "core/export/models/kinds.h"

namespace terrace::exports {
namespace {

constexpr Shades kMasonry{0xC4BFB4, 0xA39E94, 0x85817A};
constexpr Shades kTimber{0x8A6240, 0x6E4C30, 0x573B25};

void Quad(Sculptor& s, Vec3 a, Vec3 b, Vec3 c, Vec3 d, uint32_t color) {
  s.Triangle(a, b, c, color);
  s.Triangle(a, c, d, color);
}

// A box with no underside.
void Block(Sculptor& s, Vec3 least, Vec3 most, Shades shades) {
  const std::array<Vec3, 4> feet{{{least.x, least.y, least.z},
                                  {least.x, least.y, most.z},
                                  {most.x, least.y, most.z},
                                  {most.x, least.y, least.z}}};
  const Vec3 up = kUp * (most.y - least.y);
  for (size_t i = 0; i < feet.size(); ++i) {
    const Vec3 next = feet[(i + 1) % feet.size()];
    Quad(s, feet[i], next, next + up, feet[i] + up, shades.side);
  }
  Quad(s, feet[0] + up, feet[1] + up, feet[2] + up, feet[3] + up, shades.top);
}

// Its ridge runs along x. `eave` is the corner with the greater x and z.
void GabledRoof(Sculptor& s, Vec3 eave, float rise, Shades roof, uint32_t gable) {
  const auto [x, y, z] = eave;
  Quad(s, {-x, y, z}, {x, y, z}, {x, y + rise, 0}, {-x, y + rise, 0}, roof.top);
  Quad(s, {x, y, -z}, {-x, y, -z}, {-x, y + rise, 0}, {x, y + rise, 0}, roof.side);
  s.Triangle({x, y, z}, {x, y, -z}, {x, y + rise, 0}, gable);
  s.Triangle({-x, y, -z}, {-x, y, z}, {-x, y + rise, 0}, gable);
}

// An opening in a wall that faces +z.
void Opening(Sculptor& s, Vec3 foot, float width, float height, uint32_t color) {
  const Vec3 half{width / 2, 0, 0};
  Quad(s, foot - half, foot + half, foot + half + kUp * height, foot - half + kUp * height, color);
}

}  // namespace

void House(Sculptor& s, int variant) {
  constexpr Shades kRoofs[] = {{0xD0573A, 0xB9482F}, {0x5F7F9E, 0x4E6B88}, {0xD9B056, 0xC29A45}};
  const auto plaster = Pick<uint32_t>(variant, 0xF3E7CE, 0xF0F0EA, 0xD9B98E);
  const auto x = Pick<float>(variant, 2.4F, 1.9F, 2.2F);
  const auto height = Pick<float>(variant, 2.5F, 3.7F, 2.1F);
  constexpr float kZ = 1.7F;
  Block(s, {-x, -0.2F, -kZ}, {x, height, kZ}, {plaster, plaster});
  GabledRoof(s, {x + 0.25F, height - 0.1F, kZ + 0.4F}, 1.9F, kRoofs[variant], plaster);
  Block(s, {x - 1.2F, height + 0.6F, -0.9F}, {x - 0.6F, height + 2.3F, -0.3F}, kMasonry);
  Opening(s, {-0.6F, 0, kZ + 0.02F}, 0.9F, 1.7F, kTimber.side);
  Opening(s, {1, 0.9F, kZ + 0.02F}, 0.7F, 0.7F, 0x40566B);
}

void Tower(Sculptor& s, int variant) {
  const auto height = Pick<float>(variant, 9, 11, 7.5F);
  const auto roof = Pick<uint32_t>(variant, 0xB9482F, 0x4E6B88, 0x5E8A5A);
  s.Loft({{kUp * -0.2F, 2.5F, kMasonry.side},
          {kUp * 1.5F, 2.1F, kMasonry.top},
          {kUp * height, 1.9F, kMasonry.under},
          {kUp * (height + 0.6F), 2.5F, kMasonry.top},
          {kUp * (height + 2), 2.5F, kTimber.under},
          {kUp * (height + 2.05F), 2.9F, roof},
          {kUp * (height + 5.5F), 0}},
         {.sides = 8});
  Block(s, {-0.55F, -0.2F, 1.6F}, {0.55F, 2, 2.45F}, kTimber);
}

// The stumps of a colonnade around a broken wall.
void Ruin(Sculptor& s, int variant) {
  const int columns = 4 + variant;
  for (int i = 0; i < columns; ++i) {
    const Vec3 foot =
        Heading(kTurn * (static_cast<float>(i) + 0.5F) / static_cast<float>(columns)) * 3.2F;
    const float height = i % 3 == 2 ? s.Random(0.7F, 1.6F) : s.Random(3, 5);
    s.Loft({{foot - kUp * 0.2F, 0.6F, kMasonry.side},
            {foot + kUp * 0.5F, 0.45F, kMasonry.top},
            {foot + kUp * height, 0.42F, kMasonry.side},
            {foot + kUp * (height + 0.15F), 0}},
           {.sides = 5, .roughness = 0.06F});
  }
  Block(s, {-1.7F, -0.2F, -1.2F}, {-0.7F, 4.6F, -0.3F}, kMasonry);
  Block(s, {0.7F, -0.2F, -1.2F}, {1.7F, Pick<float>(variant, 4.6F, 2.4F, 4.6F), -0.3F}, kMasonry);
  if (variant != 1) Block(s, {-2, 4.6F, -1.3F}, {2, 5.4F, -0.2F}, kMasonry);
}

void Well(Sculptor& s, int variant) {
  s.Loft({{kUp * -0.2F, 1, kMasonry.side},
          {kUp * 0.8F, 1, kMasonry.top},
          {kUp * 0.82F, 0.7F, 0x2F7FB5},
          {kUp * 0.83F, 0}},
         {.sides = 7 + variant});
  for (const float x : {-0.85F, 0.85F})
    Block(s, {x - 0.1F, 0.7F, -0.1F}, {x + 0.1F, 2.2F, 0.1F}, kTimber);
  GabledRoof(s, {1.15F, 2.1F, 0.85F}, 0.65F, {0xD0573A, 0xB9482F}, kTimber.side);
}

// Railings along z. The ground is its deck.
void Bridge(Sculptor& s, int variant) {
  const Shades shades = variant == 1 ? kMasonry : kTimber;
  for (const float x : {-2.7F, 2.7F}) {
    Block(s, {x - 0.14F, 0.85F, -5}, {x + 0.14F, 1.15F, 5}, shades);
    for (int post = -2; post <= 2; ++post) {
      const float z = 2.45F * static_cast<float>(post);
      Block(s, {x - 0.22F, -0.2F, z - 0.22F},
            {x + 0.22F, 1.45F + 0.1F * static_cast<float>(variant), z + 0.22F}, shades);
    }
  }
}

}  // namespace terrace::exports
