#include "elements/analysis/prestress_partials.h"

namespace gusset {

const Partials &PrestressPartials::of_force(unsigned int c, unsigned int force) {
  const auto [entry, is_new] = known.try_emplace((axial + 1UL) * c + force);
  if (!is_new)
    return entry->second;
  const auto value = [&](const CellState &at) {
    if (force == axial)
      return at.axial_force;
    Dual sum;
    for (unsigned int local = 0; local < 3; ++local)
      sum += at.axis(local, force % 3) * at.end_forces[force - force % 3 + local];
    return sum;
  };
  if (const CellState at = statics.cell_state(state, c, assembler.section(c));
      force != axial || !at.is_slack)
    add_cell_partials(assembler, {state, c, statics.states[state].loading}, at, value, 1,
                      entry->second);
  return entry->second;
}

void PrestressPartials::add(const Prestress &weights, Eigen::Ref<Eigen::VectorXd> gradient,
                            Partials &partials) {
  const Structure &structure = assembler.structure;
  NodalVector by_motion = NodalVector::Zero(structure.n_components());
  const auto add_force = [&](unsigned int c, unsigned int force, double weight) {
    if (weight == 0)
      return;
    const Partials &own = of_force(c, force);
    for (const auto &[variable, value] : own.by_variable)
      gradient[variable] += weight * value;
    for (const Partials::ByDisplacement &term : own.by_displacement)
      by_motion[term.component] += weight * term.value;
  };
  for (const unsigned int c : assembler.mesh.owned_cells)
    add_force(c, axial, weights.axial[c]);

  // The forces on arms are what the cells leave of the loads and the springs.
  if (weights.on_arms.size() > 0) {
    const NodalVector motion = assembler.arm_motion(weights.on_arms);
    for (unsigned int c = 0; c < structure.cells.size(); ++c) {
      const Vector12 own = at_nodes_of(structure.cells[c].nodes, motion.data());
      for (unsigned int force = 0; force < 12; ++force)
        add_force(c, force, -own[force]);
    }
    add_nodal_work_partials(statics, state, motion, partials);
  }
  partials.add_motion(state, by_motion, 1);
}

} // namespace gusset
