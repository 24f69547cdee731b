#pragma once

#include <functional>

#include "core/heights/symmetric_field.h"
#include "core/match/seating.h"
#include "core/sequence/plan.h"

namespace terrace {

// What is known of a match before its land is changed.
struct Survey {
  const Settings& settings;
  const Plan& plan;
  const Seating& seating;
  const SymmetryGroup& symmetry;
  const SymmetricField& field;
  const std::function<bool()>& cancelled;

  double Units(double metres) const { return metres / plan.info.unit; }
};

}  // namespace terrace
