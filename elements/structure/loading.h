#pragma once

#include "elements/structure/structure.h"
#include "gusset/mechanics/cell_state.h"

#include <unordered_map>

namespace gusset {

/// A load case or a factored combination, laid out on the cells and nodes of a structure.
/// A combination is analysed under its own loads, so that second-order results are right too.
struct Loading {
  std::string name;
  Eigen::Vector3d gravity = Eigen::Vector3d::Zero();
  NodalVector nodal_loads;
  NodalVector prescribed;                                 ///< Empty when no support moves
  std::unordered_map<unsigned int, SpanLoads> span_loads; ///< By cell

  CellLoads on(const Structure &structure, unsigned int cell) const {
    CellLoads loads;
    if (!span_loads.empty())
      if (const auto found = span_loads.find(cell); found != span_loads.end())
        loads.span = &found->second;
    if (!gravity.isZero(0))
      loads.weight = structure.cells[cell].material->density * structure.cells[cell].axes * gravity;
    return loads;
  }
};

/// A cell's state under a loading, for a section or a variation of it.
CellState cell_state(const Structure &structure, unsigned int cell,
                     const SectionProperties &section, const Loading &loading,
                     const NodalVector &displacements, bool second_order);

/// One loading for each of `Model::case_names`.
std::vector<Loading> make_loadings(const Structure &structure);

} // namespace gusset
