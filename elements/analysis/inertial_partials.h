#pragma once

#include "elements/analysis/partials.h"

namespace gusset {

/// One of the internal forces at one place.
struct ForceAt {
  unsigned int cell;
  double x;
  unsigned int component;
};

/// Completes the last peak of `partials`, which is that of the elastic part of an internal force.
/// It adds `weight` times the partials of what the cell's inertia and its axial force give, in the
/// mix of the modes whose `motion` this is.
void add_inertial_partials(const Assembler &assembler, const Shaking &shaking, const ForceAt &at,
                           const LocalVector &motion, double weight, Partials &partials);

} // namespace gusset
