#include "elements/analysis/reactions.h"

#include "elements/analysis/analysis.h"

#include <Eigen/Geometry>

namespace gusset {

Reactions::Reactions(const Statics &statics, unsigned int loading) {
  const Assembler &assembler = statics.assembler;
  const Structure &structure = assembler.structure;
  const Equilibrium &state = statics.of(loading);
  const NodalVector imbalance =
      assembler.imbalance(*state.loading, state.displacements, state.second_order);
  values = assembler.freedoms.reactions_to(imbalance);
  NodalVector left_over = imbalance + values;
  assembler.freedoms.gather(left_over);
  for (const auto &[node, spring] : assembler.freedoms.springs)
    values.segment<6>(first_component(node)) -=
        (state.second_order ? state.loading->stiffness : 1) * spring *
        state.displacements.segment<6>(first_component(node));

  const NodalVector loads =
      assembler.imbalance(*state.loading, NodalVector::Zero(values.size()), false);
  const auto largest = [&](const NodalVector &actions) {
    return with_rotations_times(1 / structure.extent, actions).cwiseAbs().maxCoeff();
  };
  Eigen::Vector2d extremes(std::max(largest(loads), largest(values)), largest(left_over));
  if (state.loading->prescribed.size() > 0)
    extremes[0] =
        std::max(extremes[0], largest(assembler.multiply({1}, state.loading->prescribed)));
  assembler.mesh.ranks.max(extremes);
  const double scale = extremes[0];
  if (scale == 0)
    return;
  nodal_error = extremes[1] / scale;

  // The end forces of a member on a foundation do not balance: the ground takes the rest.
  NodalVector grounded = NodalVector::Zero(values.size());
  for (const unsigned int c : assembler.mesh.owned_cells)
    if (const Cell &cell = structure.cells[c]; cell.element->has_interior_peaks()) {
      const LocalVector forces =
          assembler.cell_forces({state.loading->stiffness}, c, assembler.section(c),
                                to_local(cell, state.displacements.data()));
      add_to_nodes(cell, to_global(cell, forces), grounded.data());
    }

  Vector6 resultant = Vector6::Zero();

  for (unsigned int node = 0; node < structure.n_nodes(); ++node) {
    const Vector6 action = (loads + values - grounded).segment<6>(first_component(node));
    const Eigen::Vector3d arm =
        structure.positions[node] - Eigen::Vector3d(structure.centre.data());
    resultant += action;
    resultant.tail<3>() += arm.cross(action.head<3>());
  }
  assembler.mesh.ranks.sum(resultant);
  overall_error = std::max(resultant.head<3>().norm(),
                           state.second_order ? 0 : resultant.tail<3>().norm() / structure.extent) /
                  scale;
}

Eigen::MatrixXd modal_reactions(const Assembler &assembler, const ShakenModes &modes) {
  const Eigen::MatrixXd translations = unit_translations(assembler.structure);
  Eigen::MatrixXd columns(modes.shapes.rows(), modes.n_used);
  for (Eigen::Index m = 0; m < modes.n_used; ++m) {
    const NodalVector acceleration = m < modes.n_modes()
                                         ? NodalVector(modes.squares[m] * modes.shapes.col(m))
                                         : NodalVector(translations.col(m - modes.n_modes()));
    columns.col(m) = assembler.freedoms.reactions_to(
        assembler.multiply({0, 1}, acceleration) - grounded_inertia(assembler, acceleration) -
        assembler.multiply(modes.stiffness, modes.shapes.col(m)));
    for (const auto &[node, spring] : assembler.freedoms.springs)
      columns.col(m).segment<6>(first_component(node)) -=
          spring * modes.shapes.col(m).segment<6>(first_component(node));
  }
  return columns;
}

} // namespace gusset
