#include "elements/analysis/analysis.h"

#include "elements/model/imperfections.h"
#include "elements/structure/axes.h"
#include "gusset/model/errors.h"

#include <algorithm>
#include <limits>

namespace gusset {
namespace {

/// Less compression than this share of the largest force is rounding, and buckles nothing.
constexpr double least_compression = 1e-12;

/// A truss bends with about this share of the axial stiffness of one chord.
constexpr double truss_softness = 1e-3;

/// Any positive shift gives the same modes. The best is about the lowest elastic eigenvalue, which
/// is guessed from the typical member, so that stiff links do not count. It must also outweigh the
/// rounding errors of those links.
double choose_shift(const Assembler &assembler) {
  const Structure &structure = assembler.structure;
  // The lengths of the cells by the binary logarithm of their stiffness over the whole extent, and
  // then the rounding and the mass.
  constexpr int n_octaves = 2200;
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(n_octaves + 2);
  double &rounding = sums[n_octaves];
  double &mass = sums[n_octaves + 1];
  for (const unsigned int c : assembler.mesh.owned_cells) {
    const Cell &cell = structure.cells[c];
    const SectionProperties &section = assembler.section(c);
    const auto stiffness = [&](double over, double axial_share) {
      const double bending = cell.element->bends() ? 100 * section.Iz.value / (over * over) : 0;
      return cell.material->E * std::max(axial_share * section.A.value, bending) / over;
    };
    int octave = 0;
    std::frexp(stiffness(structure.extent, cell.element->bends() ? 0 : truss_softness), &octave);
    sums[n_octaves / 2 + octave] += cell.length;
    rounding += std::numeric_limits<double>::epsilon() * stiffness(cell.length, 1);
    mass += cell.material->density * section.gross_area().value * cell.length + cell.extra_mass;
    if (const CarriedMass *carried = assembler.added_masses.on(c))
      mass += carried->products.topLeftCorner<2, 2>().sum();
  }
  for (const NodalMass &point : assembler.added_masses.at_nodes)
    mass += point.mass;

  assembler.mesh.ranks.sum(sums);
  int median = 0;
  for (double left = sums.head(n_octaves).sum() / 2 - sums[0]; left > 0; left -= sums[median])
    ++median;
  return mass > 0 ? std::max(std::ldexp(1, median - n_octaves / 2), 200 * rounding) / mass : 0;
}

/// A member that a state keeps taut by prestress acts whichever way the structure sways.
void keep_prestressed(const Structure &structure, const Equilibrium &state, Slack &slack) {
  for (const auto &[c, loads] : state.loading->span_loads)
    if (const Cell &cell = structure.cells[c];
        static_cast<int>(cell.only) * loads.strain < 0 && !state.prestress.slack[cell.member])
      slack[cell.member] = false;
}

/// It has the slack members of the first state.
Prestress sum_of(Statics &statics, const std::vector<FactoredState> &states) {
  Prestress sum = statics.prestress(states[0].state).times(0);
  for (const auto &[state, factor] : states) {
    sum.axial += factor * statics.prestress(state).axial;
    sum.on_arms += factor * statics.prestress(state).on_arms;
  }
  return sum;
}

} // namespace

double movable_mass(const Assembler &assembler, const Eigen::Vector3d &direction) {
  const AnalysisSettings &settings = assembler.structure.model.analysis;
  const NodalVector all = unit_translations(assembler.structure) * direction;
  if (settings.lumped_mass && settings.assumptions == Assumptions::as_given)
    return assembler.energy({0, 1}, all - assembler.freedoms.supported_part(all));
  return assembler.energy({0, 1}, all) -
         assembler.mesh.ranks.sum_of(all.dot(grounded_inertia(assembler, all)));
}

NodalVector grounded_inertia(const Assembler &assembler, const NodalVector &acceleration) {
  const NodalVector held = assembler.freedoms.supported_part(acceleration);
  NodalVector forces = NodalVector::Zero(held.size());
  for (const NodalMass &point : assembler.added_masses.at_nodes)
    forces.segment<3>(first_component(point.node)) +=
        point.mass * held.segment<3>(first_component(point.node));
  return forces;
}

Participation::Participation(const Assembler &assembler, const Modes &modes)
    : shapes(modes.shapes * modes.values.cwiseSqrt().cwiseInverse().asDiagonal()),
      factors(shapes.transpose() *
              assembler.multiply_columns({0, 1}, unit_translations(assembler.structure))) {
  assembler.mesh.ranks.sum(factors);
}

Analysis::Analysis(Part part, PhaseClock &clock, const std::string &solver, double n_adjoints)
    : assembler(std::move(part), clock), statics(assembler, solver, n_adjoints),
      shift(assembler.structure.model.analysis.unrestrained ? choose_shift(assembler) : 0),
      solver(solver), bucklings(assembler.loadings.size()) {}

void Analysis::solve() {
  // The shapes stay, as the start of the next search.
  const auto forget = [](ModalProblem &problem) {
    problem.modes.n_asked = 0;
    problem.is_factorized = false;
  };
  std::for_each(vibrations.begin(), vibrations.end(), forget);
  std::for_each(bucklings.begin(), bucklings.end(), forget);
  statics.solve();
  stability.solve(
      [&](unsigned int loading) -> const Stiffness & { return buckling_stiffness(loading); });
  if (!model().spectrum_loads.empty())
    shake();
}

void Analysis::shake() {
  std::vector<double> movable_masses;
  for (const SpectrumLoad &load : model().spectrum_loads)
    movable_masses.push_back(movable_mass(assembler, vector_of(load.direction).normalized()));
  shaking.systems.resize(assembler.part.totals.can_go_slack && !statics.needs_prestress() ? 2 : 1);
  for (unsigned int s = 0; s < shaking.systems.size(); ++s)
    shake(s, movable_masses);
  const Prestress *forces = shaking.systems[0].stiffness.prestress;
  shaking.axial_forces = forces != nullptr ? forces->axial : Eigen::VectorXd();
  shaking.prepare(assembler.structure, assembler.added_masses, assembler.design,
                  assembler.mesh.owned_cells);
}

void Analysis::shake(unsigned int system, const std::vector<double> &movable_masses) {
  const unsigned int n_least =
      model().analysis.n_modes > 0 ? model().analysis.n_modes : default_shaken_modes;
  const unsigned int n_most = std::max(n_least, most_shaken_modes);
  const bool is_safe = model().analysis.assumptions == Assumptions::safe;
  ShakenModes &shaken = shaking.systems[system];

  // The search starts with as many as the last design took. Two more show whether the next have the
  // frequency of the last.
  for (unsigned int n = std::clamp<unsigned int>(is_safe ? shaken.n_taken : 0, n_least, n_most);;
       n = std::min(2 * n, n_most)) {
    const Modes &modes = vibration(n + 2, system);
    Participation shares(assembler, modes);
    shaken.found = {modes.values.cwiseInverse(), std::move(shares.shapes),
                    std::move(shares.factors)};
    shaken.take(model(), n_least, n_most, movable_masses);
    if (!is_safe || shaken.n_taken < modes.values.size() || modes.values.size() < n + 2 ||
        n == n_most)
      break;
  }
  shaken.factors = &vibration_stiffness(system);
  shaken.stiffness = shaken.factors->blend();
  shaken.slack = vibrations[system].slack;
  shaken.shake(model(), is_safe ? shaken.factors->solve(assembler.multiply_columns(
                                      {0, 1}, unit_translations(assembler.structure)))
                                : Eigen::MatrixXd(assembler.structure.n_components(), 0));
}

std::vector<FactoredState> Analysis::stressing_states() const {
  const std::vector<double> &weight = assembler.part.swaying_weight;
  std::vector<FactoredState> states;
  for (unsigned int i = 0; i < assembler.loadings.size(); ++i) {
    const Loading &loading = assembler.loadings[i];
    if (!model().analysis.stressed_by.empty() && loading.name == model().analysis.stressed_by)
      return {{statics.state_of(i), 1}};
    for (std::size_t c = 0; c < weight.size() && !loading.is_combination && loading.sign >= 0; ++c)
      if (weight[c] * loading.factors[c] != 0 && !statics.needs_prestress())
        states.push_back({i, weight[c]});
  }
  return states;
}

// Each node is pulled down, and as hard sideways. No regular structure has an axis along that skew.
Slack Analysis::slack_in_sway(unsigned int system) const {
  const Structure &structure = assembler.structure;
  const Eigen::Vector3d down = Lean(model(), "").down;
  const Eigen::Vector3d skew(0.83, 0.56, model().planar ? 0 : 0.71);
  const Eigen::Vector3d sideways = (skew - skew.dot(down) * down).normalized();
  NodalVector loads = unit_translations(structure) * (down + (system == 0 ? sideways : -sideways));
  assembler.mesh.clear_ghosts(loads);
  const NodalVector motion = statics.first_order_stiffness().solve(loads);

  Slack slack(model().members.size());
  for (const Cell &cell : structure.cells)
    if (cell.only != Only::both) {
      const LocalVector local = to_local(cell, motion.data());
      slack[cell.member] = static_cast<int>(cell.only) * (local[6] - local[0]).value < 0;
    }
  return slack;
}

const Stiffness &Analysis::vibration_stiffness(unsigned int system) {
  const std::vector<FactoredState> states = stressing_states();
  const std::string &named = model().analysis.stressed_by;
  const bool can_go_slack = assembler.part.totals.can_go_slack;
  if (!model().analysis.unrestrained && states.empty() && !can_go_slack)
    return statics.first_order_stiffness();
  auto &[modes, slack, stiffness, is_factorized] = vibrations[system];
  if (is_factorized)
    return *stiffness;

  Blend blend{1};
  if (!states.empty()) {
    stressing_forces = sum_of(statics, states);
    if (assembler.mesh.ranks.any(!stressing_forces.is_zero()))
      blend = {1, 0, 1, &stressing_forces};
  }
  blend.mass = shift;
  if (can_go_slack)
    slack = !states.empty() && statics.needs_prestress() ? stressing_forces.slack
                                                         : slack_in_sway(system);
  if (can_go_slack && !named.empty())
    keep_prestressed(assembler.structure, statics.states[states[0].state], slack);
  if (stiffness == nullptr)
    stiffness = std::make_unique<Stiffness>(assembler, "mumps");
  try {
    is_factorized = stiffness->factorize(blend.without(slack));
  } catch (const UnstableStructure &error) {
    if (!can_go_slack)
      throw;
    throw UnstableStructure(std::string(error.what()) +
                            ", as it vibrates without its slack members; prestress them in the "
                            "case of Analysis/Stressed by");
  }
  if (!is_factorized)
    throw BuckledStructure("the structure is unstable: it buckles under " +
                           (named.empty()
                                ? "the weight that its spectra shake; "
                                : "load case '" + named + "', which stresses its modes; ") +
                           stiffness->softest_motion());
  return *stiffness;
}

// A structure with play would lean until some of its slack members hold it.
const Stiffness &Analysis::buckling_stiffness(unsigned int loading) {
  const Stiffness &linear = statics.first_order_stiffness();
  if (!assembler.part.totals.can_go_slack)
    return linear;
  auto &[modes, slack, stiffness, is_factorized] = bucklings[loading];
  if (is_factorized)
    return *stiffness;
  const Equilibrium &state = statics.states[loading];
  if (!state.stiffness->has_play())
    return *state.stiffness;

  slack = slack_in_sway(0);
  for (std::size_t m = 0; m < slack.size(); ++m)
    slack[m] = slack[m] && state.prestress.slack[m];
  if (stiffness == nullptr)
    stiffness = std::make_unique<Stiffness>(assembler, "mumps");
  is_factorized = stiffness->factorize(Blend{1}.without(slack));
  return *stiffness;
}

void Analysis::find(Modes &modes, const Stiffness &stiffness, unsigned int n) {
  if (eigensolver == nullptr)
    eigensolver = std::make_unique<Eigensolver>(assembler);
  modes.b = stiffness.blend();
  modes.n_asked = n;
  static_cast<Eigenpairs &>(modes) = eigensolver->largest(modes.a, stiffness, n, modes.shapes);
}

const Modes &Analysis::vibration(unsigned int n, unsigned int system) {
  Modes &modes = vibrations[system].modes;
  if (modes.n_asked < n) {
    modes.a = {0, 1};
    modes.states = stressing_states();
    find(modes, vibration_stiffness(system), n);
  }
  return modes;
}

const Modes &Analysis::buckling(unsigned int loading, unsigned int n) {
  Modes &modes = bucklings[loading].modes;
  if (modes.n_asked < n) {
    const Stiffness &stiffness = buckling_stiffness(loading);
    const Prestress &forces = statics.prestress(loading);
    modes.a = {0, 0, -1, &forces};
    modes.states = {{loading, 1}};
    Eigen::Vector2d extremes(std::max(-forces.axial.minCoeff(), forces.on_arms.norm()),
                             forces.axial.cwiseAbs().maxCoeff());
    assembler.mesh.ranks.max(extremes);
    const bool compressed = extremes[0] > least_compression * extremes[1];
    find(modes, stiffness, compressed ? n : 0);
    modes.n_asked = n;
  }
  return modes;
}

} // namespace gusset
