#pragma once

#include "elements/structure/subdivision.h"
#include "gusset/sizing/limit.h"
#include "plugin/problem/codes/code.h"

namespace gusset {

/// What some limits need the beams to be divided for.
inline Subdivision subdivision_for(const std::vector<Limit> &limits) {
  Subdivision wanted;
  for (const Limit &limit : limits) {
    if (limit.quantity == "frequency")
      wanted.vibration_mode = std::max({wanted.vibration_mode, limit.mode, 1U});
    if (limit.quantity == "buckling factor")
      wanted.buckling_mode = std::max({wanted.buckling_mode, limit.mode, 1U});
    wanted.second_order = wanted.second_order || Registry<Code>::find(limit.quantity) != nullptr;
  }
  return wanted;
}

} // namespace gusset
