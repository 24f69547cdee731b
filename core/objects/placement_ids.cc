#include "core/objects/placement_ids.h"

#include "core/math/hash.h"
#include "core/objects/rules.h"

namespace terrace {
namespace {

// The inverse of Mix64. Its factors are the inverses of Mix64's, modulo 2^64.
constexpr uint64_t Unmix64(uint64_t value) {
  value = (value ^ value >> 31 ^ value >> 62) * 0x319642B2D24D8EC3;
  value = (value ^ value >> 27 ^ value >> 54) * 0x96DE1B173F119089;
  return value ^ value >> 30 ^ value >> 60;
}
static_assert(Unmix64(Mix64(0xFEDCBA9876543210)) == 0xFEDCBA9876543210);

}  // namespace

std::optional<WorldPoint> ScatteredPlace(uint64_t id_seed, uint64_t id) {
  const uint64_t bits = Unmix64(id) ^ id_seed;
  if (static_cast<IdKind>(bits >> 62) != IdKind::kScattered) return std::nullopt;
  // Each coordinate has 31 bits and a sign, and counts cells of half a point spacing.
  constexpr int64_t kCell = kSpacingUnits / 2;
  const auto middle = [](uint64_t field) {
    return (static_cast<int64_t>(field << 33) >> 33) * kCell + kCell / 2;
  };
  return WorldPoint{middle(bits >> 31), middle(bits)};
}

}  // namespace terrace
