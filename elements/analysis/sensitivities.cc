#include "elements/analysis/sensitivities.h"

#include "gusset/model/errors.h"

namespace gusset {
namespace {

/// The last change of an iterated adjoint, which is good enough for any optimizer.
constexpr double settled_adjoint = 1e-10;

/// Below this, a change that grows again is rounding.
constexpr double noisy_adjoint = 1e-7;

} // namespace

Sensitivities::Sensitivities(const Analysis &analysis, bool has_all_variables)
    : statics(analysis.statics), stability(analysis.stability), assembler(analysis.assembler),
      has_all_variables(has_all_variables), modal(analysis), by_state(statics.states.size()) {}

void Sensitivities::reset() {
  by_state.assign(by_state.size(), std::nullopt);
}

const PseudoLoads &Sensitivities::pseudo_loads(unsigned int state) {
  std::optional<PseudoLoads> &loads = by_state[state];
  if (const Equilibrium &at = statics.states[state]; !loads)
    loads.emplace(assembler, *at.loading, at.displacements, at.second_order);
  return *loads;
}

Eigen::MatrixXd Sensitivities::adjoints(unsigned int state, const Eigen::MatrixXd &loads) const {
  const Equilibrium &at = statics.states[state];
  Eigen::MatrixXd solution = statics.stiffness_of(state).solve(loads);
  if (!at.second_order)
    return solution;

  // The tangent is K(N), plus for each cell (d end forces / dN) (dN / du)^T. That small
  // unsymmetric part is iterated on, as it was in the analysis.
  std::vector<std::pair<Vector12, Vector12>> couplings;
  for (const unsigned int c : assembler.mesh.owned_cells) {
    const Cell &cell = at.loading->cell(assembler.structure, c, true);
    const bool is_slack = cell.only != Only::both && at.prestress.slack[cell.member];
    const LocalVector stressed = cell.element->stressed_forces(
        cell, assembler.section(c), at.loading->on(assembler.structure, c),
        to_local(cell, at.displacements.data()), {at.prestress.axial[c], is_slack ? 0. : 1.});
    couplings.emplace_back(to_global(cell, stressed, &Dual::slope),
                           to_global(cell, axial_force_derivative(cell, assembler.section(c))));
  }
  // So is that of the arms, whose forces are what the cells leave. It shifts the motion on which
  // the cells work.
  const Prestress of_cells{at.prestress.axial, {}, {}};
  Blend cells_alone = at.stiffness->blend();
  cells_alone.prestress = &of_cells;
  const auto shifts_of = [&](Eigen::MatrixXd columns) {
    Eigen::Matrix3Xd slopes(3, assembler.freedoms.arms.size());
    for (Eigen::Index j = 0; j < columns.cols(); ++j) {
      for (Eigen::Index a = 0; a < slopes.cols(); ++a)
        slopes.col(a) =
            assembler.freedoms.arms[a].by_force(columns.col(j).data(), at.displacements.data());
      columns.col(j) = assembler.arm_motion(slopes);
    }
    assembler.mesh.halo.update(columns, 6);
    return columns;
  };
  const bool has_arms = assembler.part.totals.has_ties;

  double previous_change = 1;
  for (unsigned int step = 0; step < 400; ++step) {
    const Eigen::MatrixXd shifts = has_arms ? shifts_of(solution) : Eigen::MatrixXd();
    const Eigen::MatrixXd shifted = has_arms ? solution - shifts : solution;
    Eigen::MatrixXd coupled = Eigen::MatrixXd::Zero(loads.rows(), loads.cols());
    for (Eigen::Index j = 0; j < loads.cols(); ++j)
      for (std::size_t k = 0; k < couplings.size(); ++k) {
        const Cell &cell = assembler.structure.cells[assembler.mesh.owned_cells[k]];
        const auto &[per_force, by_motion] = couplings[k];
        const double work = per_force.dot(at_nodes_of(cell.nodes, shifted.col(j).data()));
        add_to_nodes(cell, work * by_motion, coupled.col(j).data());
      }
    assembler.mesh.halo.add_to_owners(coupled, 6);
    if (has_arms)
      coupled -= assembler.multiply_columns(cells_alone, shifts);
    const Eigen::MatrixXd next = at.stiffness->solve(loads - coupled);
    Eigen::MatrixXd squares(2, next.cols());
    squares << assembler.mesh.unknowns_of(next - solution).colwise().squaredNorm(),
        assembler.mesh.unknowns_of(next).colwise().squaredNorm();
    assembler.mesh.ranks.sum(squares);
    const double change = std::sqrt(
        (squares.row(0).array() / (squares.row(1).array() + std::numeric_limits<double>::min()))
            .maxCoeff());
    solution = next;
    if (change < settled_adjoint || (change < noisy_adjoint && change > previous_change))
      return has_arms ? solution - shifts_of(solution) : solution;
    previous_change = change;
  }
  throw BuckledStructure("the structure is too near to buckling under load case '" +
                         at.loading->name + "' for its derivatives to be computed");
}

void Sensitivities::add_by_adjoints(unsigned int state, const std::vector<Partials> &responses,
                                    const std::vector<Eigen::Index> &chosen,
                                    Eigen::MatrixXd &result) {
  const PseudoLoads &pseudo = pseudo_loads(state);
  const auto n_chosen = static_cast<Eigen::Index>(chosen.size());
  for (Eigen::Index first = 0; first < n_chosen; first += block_size(assembler.mesh)) {
    const Eigen::Index n = std::min(block_size(assembler.mesh), n_chosen - first);
    Eigen::MatrixXd loads = Eigen::MatrixXd::Zero(assembler.structure.n_components(), n);
    for (Eigen::Index j = 0; j < n; ++j)
      for (const Partials::ByDisplacement &term : responses[chosen[first + j]].by_displacement)
        if (term.state == state)
          loads(term.component, j) += term.value;
    assembler.mesh.halo.add_to_owners(loads, 6);

    result(Eigen::all, std::vector(chosen.begin() + first, chosen.begin() + first + n)) -=
        pseudo.work_on(adjoints(state, loads));
  }
}

void Sensitivities::add_directly(unsigned int state, const std::vector<Partials> &responses,
                                 Eigen::MatrixXd &result) {
  const PseudoLoads &pseudo = pseudo_loads(state);
  for (Eigen::Index first = 0; first < result.rows(); first += block_size(assembler.mesh)) {
    const Eigen::Index n = std::min(block_size(assembler.mesh), result.rows() - first);
    Eigen::MatrixXd loads = Eigen::MatrixXd::Zero(assembler.structure.n_components(), n);
    pseudo.subtract_from(loads, first);
    assembler.mesh.halo.add_to_owners(loads, 6);

    const Eigen::MatrixXd changes = statics.states[state].stiffness->solve(loads).transpose();
    for (Eigen::Index r = 0; r < result.cols(); ++r)
      for (const Partials::ByDisplacement &term : responses[r].by_displacement)
        if (term.state == state)
          result.col(r).segment(first, n) += term.value * changes.col(term.component);
  }
}

Eigen::MatrixXd Sensitivities::gradients(const std::vector<Partials> &responses) {
  Eigen::MatrixXd result = Eigen::MatrixXd::Zero(assembler.design.n_variables,
                                                 static_cast<Eigen::Index>(responses.size()));
  add_static(responses, result);
  if (const std::vector<Partials> more = modal.add(responses, result); !more.empty())
    add_static(more, result);
  add_sway(responses, result);
  return result;
}

void Sensitivities::add_sway(const std::vector<Partials> &responses, Eigen::MatrixXd &result) {
  for (unsigned int loading = 0; loading < assembler.loadings.size(); ++loading) {
    const SwayModes *modes = stability.modes_of(loading);
    if (modes == nullptr)
      continue;
    Eigen::MatrixXd weights = Eigen::MatrixXd::Zero(modes->values.size(), result.cols());
    for (Eigen::Index r = 0; r < result.cols(); ++r)
      for (const Partials::BySway &term : responses[r].by_sway)
        if (term.loading == loading)
          weights(term.mode, r) += term.value;
    assembler.mesh.ranks.sum(weights);
    const std::vector<Eigen::Index> chosen = places_of_positive(weights.rowwise().norm());
    if (chosen.empty())
      continue;
    std::vector<Partials> partials(chosen.size());
    for (std::size_t k = 0; k < chosen.size(); ++k)
      modes->add_partials(statics, loading, chosen[k], partials[k]);
    Eigen::MatrixXd slopes =
        Eigen::MatrixXd::Zero(result.rows(), static_cast<Eigen::Index>(chosen.size()));
    add_static(partials, slopes);
    result += slopes * weights(chosen, Eigen::all);
  }
}

void Sensitivities::add_static(const std::vector<Partials> &responses, Eigen::MatrixXd &result) {
  const Eigen::Index n_responses = result.cols();
  Eigen::MatrixXd depends =
      Eigen::MatrixXd::Zero(n_responses, static_cast<Eigen::Index>(statics.states.size()));
  for (Eigen::Index r = 0; r < n_responses; ++r) {
    for (const Partials::ByVariable &term : responses[r].by_variable)
      result(term.variable, r) += term.value;
    for (const Partials::ByDisplacement &term : responses[r].by_displacement)
      depends(r, term.state) = 1;
  }
  assembler.mesh.ranks.sum(depends);

  for (unsigned int state = 0; state < statics.states.size(); ++state) {
    const std::vector<Eigen::Index> chosen = places_of_positive(depends.col(state));
    if (has_all_variables && chosen.size() > assembler.design.n_variables &&
        !statics.states[state].second_order)
      add_directly(state, responses, result);
    else if (!chosen.empty())
      add_by_adjoints(state, responses, chosen, result);
  }
}

} // namespace gusset
