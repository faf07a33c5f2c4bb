#include "gusset/mechanics/element.h"

namespace gusset {

LocalVector Element::stressed_forces(const Cell &cell, const SectionProperties &section,
                                     const CellLoads &loads, const LocalVector &motion,
                                     Dual tension) const {
  LocalVector forces = elastic_forces(cell, section, motion);
  const LocalVector fixed = loads.empty() ? LocalVector{} : fixed_end_forces(cell, section, loads);
  const LocalVector geometric = geometric_forces(cell, section, motion);
  for (unsigned int i = 0; i < 12; ++i)
    forces[i] += fixed[i] + tension * geometric[i];
  return forces;
}

} // namespace gusset
