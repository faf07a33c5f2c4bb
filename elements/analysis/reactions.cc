#include "elements/analysis/reactions.h"

#include <Eigen/Geometry>

namespace gusset {

Reactions::Reactions(const Statics &statics, unsigned int loading) {
  const Assembler &assembler = statics.assembler;
  const Structure &structure = assembler.structure;
  const Equilibrium &state = statics.of(loading);
  const NodalVector imbalance =
      assembler.imbalance(*state.loading, state.displacements, state.second_order);
  values = -imbalance;
  assembler.freedoms.to_node_axes(values);
  for (Eigen::Index i = 0; i < values.size(); ++i)
    if (assembler.freedoms.state(i / 6, i % 6) != Freedoms::State::fixed)
      values[i] = 0;
  assembler.freedoms.to_global_axes(values);
  const NodalVector left_over = imbalance + values;
  for (const auto &[node, spring] : assembler.freedoms.springs)
    values.segment<6>(first_component(node)) -=
        spring * state.displacements.segment<6>(first_component(node));

  const NodalVector loads =
      assembler.imbalance(*state.loading, NodalVector::Zero(values.size()), false);
  const auto largest = [&](NodalVector actions) {
    for (Eigen::Index i = 3; i < actions.size(); i += 6)
      actions.segment<3>(i) /= structure.extent;
    return actions.cwiseAbs().maxCoeff();
  };
  double scale = std::max(largest(loads), largest(values));
  if (state.loading->prescribed.size() > 0)
    scale = std::max(scale, largest(assembler.multiply({1}, state.loading->prescribed)));
  if (scale == 0)
    return;
  nodal_error = largest(left_over) / scale;

  // The end forces of a member on a foundation do not balance: the ground takes the rest.
  NodalVector grounded = NodalVector::Zero(values.size());
  for (const unsigned int c : assembler.mesh.owned_cells)
    if (const Cell &cell = structure.cells[c]; cell.element->has_interior_peaks()) {
      const LocalVector forces = assembler.cell_forces({1}, c, assembler.section(c),
                                                       to_local(cell, state.displacements.data()));
      add_to_nodes(cell, to_global(cell, forces), grounded.data());
    }
  assembler.mesh.ranks.sum(grounded);

  Vector6 resultant = Vector6::Zero();
  double reach = 0;
  for (unsigned int node = 0; node < structure.n_nodes(); ++node) {
    const Vector6 action = (loads + values - grounded).segment<6>(first_component(node));
    const Eigen::Vector3d arm = structure.positions[node] - structure.positions[0];
    resultant += action;
    resultant.tail<3>() += arm.cross(action.head<3>());
    reach = std::max(reach, arm.norm());
  }
  overall_error = std::max(resultant.head<3>().norm(),
                           state.second_order ? 0 : resultant.tail<3>().norm() / reach) /
                  scale;
}

} // namespace gusset
