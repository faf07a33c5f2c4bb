#include "elements/analysis/line_search.h"

#include "gusset/model/errors.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// The last relative change of a second-order solution: so small that differences check its
/// derivatives.
constexpr double settled_motion = 1e-13;

/// Below this, a change that no longer falls is rounding.
constexpr double noisy_motion = 1e-9;

/// The share of the largest axial force that tips a structure which is poised within its play.
constexpr double tipping_force = 1e-9;

/// If so many steps across the play bring no member taut, the structure buckles.
constexpr unsigned int most_idle_leans = 4;

/// Iterates on the axial forces. A factorization is kept while it still converges fast.
class SecondOrder {
public:
  SecondOrder(const Assembler &assembler, Equilibrium &state, Stiffness &tangent, bool is_near)
      : assembler(assembler), mesh(assembler.mesh), loading(*state.loading), state(state),
        tangent(tangent), has_own_factors(!is_near) {}

  void solve(const Eigen::VectorXd &scale, bool may_lean) {
    const bool can_go_slack = assembler.part.totals.can_go_slack;
    double previous_change = 1;
    bool slow = has_own_factors;
    unsigned int n_idle_leans = 0;
    for (unsigned int step = 0; step < (can_go_slack ? 500 : 200); ++step) {
      const NodalVector imbalance =
          assembler.imbalance(loading, state.displacements, true, &latest);
      check_members();
      const bool flips = can_go_slack && mesh.ranks.any(latest.slack != state.prestress.slack);
      if ((slow || flips) && !factorize()) {
        n_idle_leans = flips ? 0 : n_idle_leans + 1;
        if (!can_go_slack || !may_lean || n_idle_leans > most_idle_leans)
          buckle("; " + tangent.softest_motion());
        lean(imbalance);
        slow = true;
        continue;
      }

      const NodalVector correction = tangent.solve(imbalance);
      Eigen::Vector4d sums(0, 0, latest == state.prestress ? 0 : 1, imbalance.dot(correction));
      sums[0] = scale.dot(mesh.unknowns_of(correction).col(0).cwiseAbs2());
      sums[1] = scale.dot(mesh.unknowns_of(state.displacements + correction).col(0).cwiseAbs2());
      mesh.ranks.sum(sums);
      const double change = sums[0] == 0 ? 0 : std::sqrt(sums[0] / sums[1]);
      const bool is_searched = can_go_slack && change > noisy_motion;
      state.displacements +=
          (is_searched ? std::min(1., step_length(assembler, state, correction, sums[3])) : 1) *
          correction;

      if (change < settled_motion || (change < noisy_motion && change > 0.9 * previous_change)) {
        if (!has_own_factors)
          state.prestress = latest;
        else if (sums[2] > 0 && !factorize())
          buckle("; " + tangent.softest_motion());
        return;
      }
      slow = step > 0 && change > 0.2 * previous_change && change > noisy_motion;
      previous_change = change;
    }
    buckle(", or is so near to it that no equilibrium is found");
  }

private:
  [[noreturn]] void buckle(const std::string &detail) const {
    throw BuckledStructure(fmt::format(
        "the structure is unstable: it buckles under load case '{}'{}", loading.name, detail));
  }

  /// The tangent refers to the state's prestress, so that changes here alone.
  bool factorize() {
    state.prestress = latest;
    has_own_factors = true;
    return tangent.factorize(tangent_of(state));
  }

  /// The stiffness at the nodes does not show a member that buckles between them.
  void check_members() const {
    Ranks::Claim first;
    for (const unsigned int c : mesh.owned_cells)
      if (const Cell &cell = loading.cell(assembler.structure, c, true);
          !first && cell.element->buckles_within(cell, assembler.section(c), latest.axial[c]))
        first.emplace(assembler.part.members.keys[cell.member],
                      std::to_string(assembler.structure.model.members[cell.member].id));
    if (const auto member = mesh.ranks.foremost(first))
      buckle(fmt::format("; member {} buckles between its ends", *member));
  }

  /// Weight can leave both rods of a bay slack. The bay then leans until one of them holds it.
  void lean(const NodalVector &imbalance) {
    factorize_loosened(loading.stiffness, state, tangent);
    const Eigen::MatrixXd forces = mesh.to_unknowns(imbalance) +
                                   tipping_force *
                                       mesh.ranks.max_of(latest.axial.lpNorm<Eigen::Infinity>()) *
                                       mesh.random_unknowns(1, 0);
    Eigen::MatrixXd unknowns = forces;
    tangent.solve_unknowns(unknowns);
    const NodalVector step = mesh.to_nodes(unknowns);
    const double length =
        step_length(assembler, state, step, mesh.ranks.sum_of(forces.col(0).dot(unknowns.col(0))));
    if (length > longest_step)
      buckle(" once members go slack; " + mesh.describe_motion(step));
    state.displacements += length * step;
  }

  const Assembler &assembler;
  const Mesh &mesh;
  const Loading &loading;
  Equilibrium &state;
  Stiffness &tangent;
  bool has_own_factors;
  Prestress latest;
};

} // namespace

void solve_second_order(const Assembler &assembler, const Eigen::VectorXd &scale, bool may_lean,
                        Equilibrium &state, Stiffness &tangent, bool is_near) {
  SecondOrder(assembler, state, tangent, is_near).solve(scale, may_lean);
}

Blend tangent_of(const Equilibrium &state) {
  return Blend{state.loading->stiffness, 0, 1, &state.prestress, state.loading}.without(
      state.prestress.slack, slack_share);
}

} // namespace gusset
