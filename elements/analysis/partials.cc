#include "elements/analysis/pseudo_loads.h"

#include <numeric>

namespace gusset {

void Partials::add_motion(unsigned int state, const Cell &cell, const LocalVector &derivative,
                          double weight) {
  const Vector12 global = to_global(cell, derivative);
  for (unsigned int i = 0; i < 12; ++i)
    if (global[i] != 0)
      by_displacement.push_back({state, 6 * cell.nodes[i / 6] + i % 6, weight * global[i]});
}

void Partials::add_motion(unsigned int state, const NodalVector &derivative, double weight) {
  for (unsigned int i = 0; i < derivative.size(); ++i)
    if (derivative[i] != 0)
      by_displacement.push_back({state, i, weight * derivative[i]});
}

LocalVector axial_force_derivative(const Cell &cell, const SectionProperties &section) {
  // The force is minus the first end force, and the stiffness matrix is symmetric.
  return cell.element->elastic_forces(cell, section, {-1});
}

void Partials::add_peak(unsigned int system, Eigen::MatrixXd slopes, double weight,
                        Partials of_value) {
  by_variable.insert(by_variable.end(), of_value.by_variable.begin(), of_value.by_variable.end());
  slopes.rightCols<4>() *= weight;
  by_modes.push_back({system, std::move(slopes), std::move(of_value.by_displacement)});
}

namespace {

void add_by_variables(const Assembler &assembler, const StateSource &source, const CellState &base,
                      const std::function<Dual(const CellState &)> &function, double weight,
                      Partials &partials) {
  for (const Design::Variation &variation : assembler.design.of(base.cell.member))
    partials.by_variable.push_back(
        {variation.variable, weight * function(varied(base, variation)).slope});
  for (const Shift &shift : assembler.design.shifts_of(base.cell.member)) {
    const MovedCell moved(
        base, shift, similar_load_slopes(assembler.structure, source.cell, source.loading, shift));
    partials.by_variable.push_back({shift.variable, weight * function(moved.state).slope});
  }
}

/// The forces on arms are what the cells and the springs leave of the loads.
void add_arm_partials(const Statics &statics, unsigned int state, const Eigen::Matrix3Xd &weights,
                      Partials &partials) {
  const Assembler &assembler = statics.assembler;
  const Equilibrium &at = statics.states[state];
  const NodalVector motion = assembler.arm_motion(weights);
  const auto work = [&](const CellState &cell) {
    const LocalVector local = to_local(cell.cell, motion.data());
    return dot(cell.moved != nullptr ? cell.moved->shift.turned(local) : local, cell.end_forces);
  };
  for (unsigned int c = 0; c < assembler.structure.cells.size(); ++c)
    if (!at_nodes_of(assembler.structure.cells[c].nodes, motion.data()).isZero(0))
      add_cell_partials(assembler, {state, c, at.loading},
                        statics.cell_state(state, c, assembler.section(c)), work, -1, partials);
  add_nodal_work_partials(statics, state, motion, partials);
}

} // namespace

void add_nodal_work_partials(const Statics &statics, unsigned int state, const NodalVector &motion,
                             Partials &partials) {
  const Assembler &assembler = statics.assembler;
  const Equilibrium &at = statics.states[state];
  std::vector<unsigned int> cells(assembler.structure.cells.size());
  std::iota(cells.begin(), cells.end(), 0);
  for_nodal_load_slopes(assembler, *at.loading, cells,
                        [&](unsigned int variable, unsigned int node, const Vector6 &slope) {
                          partials.by_variable.push_back(
                              {variable, slope.dot(motion.segment<6>(first_component(node)))});
                        });

  NodalVector by_motion = NodalVector::Zero(motion.size());
  for (const auto &[node, spring] : assembler.freedoms.springs)
    by_motion.segment<6>(first_component(node)) = spring * motion.segment<6>(first_component(node));
  partials.add_motion(state, by_motion, at.second_order ? -at.loading->stiffness : -1);
}

void add_cell_partials(const Assembler &assembler, const StateSource &source, CellState base,
                       const std::function<Dual(const CellState &)> &function, double weight,
                       Partials &partials) {
  const Cell &cell = base.cell;
  const unsigned int state = source.state;
  add_by_variables(assembler, source, base, function, weight, partials);

  const unsigned int n_active = cell.element->bends() ? 6 : base.second_order ? 3 : 1;
  LocalVector derivative{};
  for (unsigned int i = 0; i < 12; ++i) {
    if ((cell.planar && !in_plane(i % 6)) || i % 6 >= n_active)
      continue;
    LocalVector motion = base.motion;
    motion[i].slope = 1;
    CellState seeded(base.cell, base.section, base.loads, motion, base.second_order);
    seeded.drift = base.drift;
    derivative[i] = function(seeded).slope;
  }
  partials.add_motion(state, cell, derivative, weight);

  Eigen::Vector3d by_drift;
  for (unsigned int i = 0; i < 3; ++i) {
    base.drift[i].slope = 1;
    by_drift[i] = function(base).slope;
    base.drift[i].slope = 0;
  }
  by_drift = weight * cell.axes.transpose() * by_drift;
  const unsigned int from = assembler.structure.end_node(cell.member, 0);
  const unsigned int to = assembler.structure.end_node(cell.member, 1);
  for (unsigned int i = 0; i < 3; ++i)
    if (by_drift[i] != 0) {
      partials.by_displacement.push_back({state, 6 * to + i, by_drift[i]});
      partials.by_displacement.push_back({state, 6 * from + i, -by_drift[i]});
    }
}

void add_prestress_partials(const Statics &statics, unsigned int state, const Prestress &weights,
                            Partials &partials) {
  const Assembler &assembler = statics.assembler;
  NodalVector by_motion = NodalVector::Zero(assembler.structure.n_components());
  for (const unsigned int c : assembler.mesh.owned_cells) {
    const CellState at = statics.cell_state(state, c, assembler.section(c));
    if (at.is_slack)
      continue;
    add_by_variables(
        assembler, {state, c, statics.states[state].loading}, at,
        [](const CellState &cell) { return cell.axial_force; }, weights.axial[c], partials);
    add_to_nodes(at.cell,
                 weights.axial[c] * to_global(at.cell, axial_force_derivative(at.cell, at.section)),
                 by_motion.data());
  }

  partials.add_motion(state, by_motion, 1);
  if (weights.on_arms.size() > 0)
    add_arm_partials(statics, state, weights.on_arms, partials);
}

void add_mode_partials(const Statics &statics, const Modes &modes, Eigen::Index i, Eigen::Index j,
                       double weight, Partials &partials) {
  const Assembler &assembler = statics.assembler;
  const Blend blend = modes.a.plus(-(modes.values[i] + modes.values[j]) / 2, modes.b);
  PseudoLoads(assembler, blend, modes.shapes.col(j).data())
      .add_work(modes.shapes.col(i).data(), weight, partials);
  if (blend.geometric == 0)
    return;
  Prestress slopes;
  assembler.add_by_prestress(modes.shapes.col(i).data(), modes.shapes.col(j).data(),
                             weight * blend.geometric, slopes);
  for (const auto &[state, factor] : modes.states)
    add_prestress_partials(statics, state, slopes.times(factor), partials);
}

namespace {

NodalVector equivalent_loads(const Statics &statics, unsigned int state) {
  const Equilibrium &at = statics.states[state];
  return statics.assembler.imbalance(*at.loading, NodalVector::Zero(at.displacements.size()),
                                     false);
}

} // namespace

double compliance(const Statics &statics, unsigned int state) {
  return statics.assembler.mesh.ranks.sum_of(
      equivalent_loads(statics, state).dot(statics.states[state].displacements));
}

void add_compliance_partials(const Statics &statics, unsigned int state, double weight,
                             Partials &partials) {
  const Assembler &assembler = statics.assembler;
  const Equilibrium &at = statics.states[state];
  partials.add_motion(state, equivalent_loads(statics, state), weight);

  if (!at.loading->span_loads.empty() || !at.loading->gravity.isZero(0) ||
      !assembler.design.shifts.empty())
    PseudoLoads(assembler, *at.loading, NodalVector::Zero(at.displacements.size()), false)
        .add_work(at.displacements.data(), -weight, partials);
}

} // namespace gusset
