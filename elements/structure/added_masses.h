#pragma once

#include "elements/members/carried_mass.h"
#include "elements/structure/loading.h"

#include <unordered_map>

namespace gusset {

/// The masses beside the members' own: those at nodes, those of the mass sources, and the extra
/// masses that lie along beams.
struct AddedMasses {
  explicit AddedMasses(const Structure &structure);

  /// Null if the cell carries none.
  const CarriedMass *on(unsigned int cell) const {
    const auto found = on_cells.find(cell);
    return found == on_cells.end() ? nullptr : &found->second;
  }

  std::vector<NodalMass> at_nodes;
  std::unordered_map<unsigned int, CarriedMass> on_cells;
  std::vector<Loading> sources; ///< The load case of each mass source
};

void add_carried(const Cell &cell, const SpanLoads &loads, const MassSource &source,
                 CarriedMass &mass);

} // namespace gusset
