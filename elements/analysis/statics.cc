#include "elements/analysis/statics.h"

#include "elements/analysis/reactions.h"
#include "gusset/model/errors.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// The strain of the pretended tension that gives a string its first shape.
constexpr double first_strain = 1e-6;

/// In radians. Beyond it, an equilibrium that rests on small rotations alone means nothing.
constexpr double largest_sway = 0.1;

/// The share of the largest load that may be out of balance before a solution is refused.
constexpr double largest_imbalance = 1e-2;

/// The share that turning the loads leaves in other components, and that a solution may leave.
constexpr double load_rounding = 1e-12;
constexpr double solution_error = 1e-6;

} // namespace

Statics::Statics(const Assembler &assembler, const std::string &solver, double n_adjoints)
    : assembler(assembler),
      linear_stiffness(assembler, solver,
                       n_adjoints + 1 + static_cast<double>(assembler.loadings.size())) {
  const auto add_states = [&](bool second_order) {
    for (const Loading &loading : assembler.loadings) {
      const bool has_own =
          loading.sign >= 0 && (second_order || assembler.part.totals.can_go_slack);
      tangents.push_back(has_own ? std::make_unique<Stiffness>(assembler, "mumps") : nullptr);
      states.push_back({&loading,
                        second_order,
                        {},
                        {},
                        has_own            ? tangents.back().get()
                        : loading.sign < 0 ? states.back().stiffness
                                           : &linear_stiffness});
    }
  };
  add_states(false);
  if (assembler.structure.model.analysis.second_order)
    add_states(true);
}

unsigned int Statics::add_state(const Loading &loading) {
  if (shared_tangent == nullptr)
    shared_tangent = std::make_unique<Stiffness>(assembler, "mumps");
  states.push_back({&loading, true, {}, {}, shared_tangent.get()});
  return states.size() - 1;
}

void Statics::solve_added(unsigned int state, unsigned int from, bool is_near) {
  states[state].displacements = states[from].displacements;
  states[state].prestress = is_near ? *shared_tangent->blend().prestress : Prestress();
  solve_second_order(assembler, linear_stiffness.matrix().scale(), !needs_prestress(),
                     states[state], *shared_tangent, is_near);
}

const Stiffness &Statics::stiffness_of(unsigned int state) const {
  const Equilibrium &at = states[state];
  if (at.stiffness == shared_tangent.get() && at.stiffness->blend().prestress != &at.prestress &&
      !shared_tangent->factorize(tangent_of(at)))
    throw BuckledStructure(fmt::format("the structure is unstable: it buckles under load case '{}'",
                                       at.loading->name));
  return *at.stiffness;
}

std::optional<std::string> Statics::find_loaded(Freedoms::State state, const NodalVector &actions,
                                                double share, const NodalVector &loads) const {
  const Structure &structure = assembler.structure;
  const Ranks &ranks = assembler.mesh.ranks;
  const double largest =
      ranks.max_of(with_rotations_times(1 / structure.mean_length, loads).cwiseAbs().maxCoeff());
  Ranks::Claim own;
  if (const auto found = assembler.freedoms.find_loaded(structure, state, actions, share * largest))
    own.emplace(assembler.part.nodes.keys[found->first], found->second);
  return ranks.foremost(own);
}

void Statics::solve() {
  const Structure &structure = assembler.structure;
  const auto n_loadings = static_cast<Eigen::Index>(assembler.loadings.size());
  Eigen::MatrixXd loads(structure.n_components(), n_loadings);
  for (Equilibrium &state : states) {
    state.displacements = state.loading->prescribed;
    if (state.displacements.size() == 0)
      state.displacements.setZero(structure.n_components());
    state.prestress = {};
  }
  for (Eigen::Index i = 0; i < n_loadings; ++i) {
    loads.col(i) = assembler.imbalance(*states[i].loading, states[i].displacements, false);
    // No size changes which components are loaded.
    if (!is_carried)
      if (const auto place =
              find_loaded(Freedoms::State::idle, loads.col(i), load_rounding, loads.col(i)))
        throw UnstableStructure(
            fmt::format("the structure is unstable: load case '{}' loads {}, where nothing resists",
                        states[i].loading->name, *place));
  }
  is_carried = true;
  mechanism.clear();
  if (structure.model.analysis.unrestrained && !assembler.mesh.ranks.any(!loads.isZero(0)))
    return;

  solve_first_order(loads);
  for (Eigen::Index i = 0; i < n_loadings; ++i)
    iterate(i, loads.col(i));
}

void Statics::iterate(unsigned int loading, const NodalVector &loads) {
  const unsigned int last = state_of(loading);
  if (assembler.loadings[loading].sign < 0) {
    for (const unsigned int twin : {loading, last}) {
      states[twin].displacements = states[twin - 1].displacements;
      states[twin].prestress = states[twin - 1].prestress;
    }
    return;
  }

  if (needs_prestress())
    solve_taut(states[last], *tangents[last], loads);
  else {
    if (assembler.part.totals.can_go_slack)
      solve_one_way(assembler, states[loading], *tangents[loading]);
    if (last != loading) {
      states[last].displacements = states[loading].displacements;
      solve_second_order(assembler, linear_stiffness.matrix().scale(), true, states[last],
                         *tangents[last]);
    }
  }
  check_balance(loading, loads);
}

void Statics::solve_first_order(const Eigen::MatrixXd &loads) {
  Eigen::MatrixXd solutions;
  try {
    solutions = linear_stiffness.factorize_and_solve(loads);
  } catch (const UnstableStructure &error) {
    if (assembler.structure.model.analysis.second_order) {
      mechanism = error.what();
      return;
    }
    if (!assembler.part.totals.has_free_strain)
      throw;
    throw UnstableStructure(
        fmt::format("{}; prestress holds only in a second-order analysis", error.what()));
  }
  if (assembler.mesh.ranks.any(!solutions.allFinite()))
    throw UnstableStructure("the displacements are beyond the range of floating-point numbers");
  for (Eigen::Index i = 0; i < solutions.cols(); ++i)
    states[i].displacements += solutions.col(i);
}

const Stiffness &Statics::first_order_stiffness() const {
  if (needs_prestress())
    throw UnstableStructure(mechanism +
                            "; it stands by its axial forces alone, so it has no linear "
                            "buckling, and its modes need Analysis/Stressed by");
  return linear_stiffness;
}

void Statics::solve_taut(Equilibrium &state, Stiffness &tangent, const NodalVector &loads) const {
  const Structure &structure = assembler.structure;
  state.prestress.axial.resize(static_cast<Eigen::Index>(structure.cells.size()));
  for (unsigned int c = 0; c < structure.cells.size(); ++c)
    state.prestress.axial[c] =
        first_strain * structure.cells[c].material->E * assembler.section(c).A.value;
  if (!tangent.factorize({1, 0, 1, &state.prestress}))
    throw UnstableStructure(mechanism);
  state.displacements += tangent.solve(loads);

  const std::string slack = fmt::format("{}; the axial forces of load case '{}' do not hold it",
                                        mechanism, state.loading->name);
  try {
    solve_second_order(assembler, linear_stiffness.matrix().scale(), false, state, tangent);
  } catch (const BuckledStructure &) {
    throw UnstableStructure(slack);
  }
  Ranks::Claim worst;
  for (const unsigned int c : assembler.mesh.owned_cells)
    if (const double sway = chord_rotation(structure.cells[c], state.displacements);
        sway > (worst ? -worst->first : largest_sway))
      worst.emplace(-sway,
                    fmt::format("{} to small rotations: member {} turns by {:.2g} radians", slack,
                                structure.model.members[structure.cells[c].member].id, sway));
  if (const auto cause = assembler.mesh.ranks.foremost(worst))
    throw UnstableStructure(*cause);
}

void Statics::check_balance(unsigned int loading, const NodalVector &loads) const {
  const Equilibrium &state = of(loading);
  if (assembler.freedoms.has_spins())
    if (const auto place = find_loaded(
            Freedoms::State::steadied,
            assembler.imbalance(*state.loading, state.displacements, state.second_order),
            solution_error, loads))
      throw UnstableStructure(fmt::format("the structure is unstable: load case '{}' spins members "
                                          "about their axes, and turns {} with no resistance",
                                          state.loading->name, *place));
  if (state.stiffness->conditioning() == Stiffness::Conditioning::marginal &&
      Reactions(*this, loading).nodal_error > largest_imbalance)
    throw UnstableStructure(fmt::format(
        "the structure is unstable: {} with too little resistance to compute the forces of its "
        "stiffest members; make those less stiff, or longer",
        state.stiffness->softest_motion()));
}

const Prestress &Statics::prestress(unsigned int state) {
  Equilibrium &at = states[state];
  if (at.prestress.axial.size() == 0)
    assembler.imbalance(*at.loading, at.displacements, at.second_order, &at.prestress);
  return at.prestress;
}

} // namespace gusset
