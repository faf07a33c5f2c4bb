#include "elements/analysis/resolved_modes.h"

#include "elements/structure/spins.h"

namespace gusset {
namespace {

/// The share by which a value of the given elements may be off.
constexpr double mode_tolerance = 0.01;

/// Stretching, twisting and shear have linear shapes, so the frequency is off by a 24th of the
/// square of an element's phase. With this it is 0.15%.
constexpr double linear_phase = 0.19;

/// An element takes the mean of its axial force. At buckling, that may vary by this many E I / h^2.
constexpr double most_unevenness = 0.005;

/// Less compression than this share of the largest force needs no elements.
constexpr double idle_force = 1e-9;

/// Coarse elements put modes far too high, so one round divides a beam into at most so many times
/// its pieces.
constexpr double most_growth = 3;
constexpr double most_pieces = 1000;

/// The wanted modes of one analysis, and the pieces that each member needs for them.
///
/// A wave along a beam has a wave number that follows from the frequency or the load factor alone.
/// Elements put those too high, so the need that they show is on the safe side. It shows too for a
/// mode of a beam that the elements miss altogether.
class ModeSurvey {
public:
  /// `counts_before` are the `counts` of the last survey, if there was one.
  ModeSurvey(Analysis &analysis, const WantedModes &wanted,
             std::vector<Eigen::Index> counts_before = {})
      : assembler(analysis.assembler), structure(assembler.structure),
        counts_before(std::move(counts_before)),
        needs(Eigen::VectorXd::Zero(static_cast<Eigen::Index>(structure.model.members.size()))) {
    if (wanted.of_vibration > 0)
      survey_vibration(analysis, wanted.of_vibration);
    for (const auto &[loading, n] : wanted.of_buckling) {
      const Modes &modes = analysis.buckling(loading, n);
      const double highest =
          take(modes, n, [&](Eigen::Index i) { return modes.buckling_factor(i); });
      survey_compression(analysis.statics, loading, highest, n);
    }
  }

  /// Whether any member needs more than it has. Collective.
  bool is_short() const {
    bool found = false;
    for (const unsigned int m : assembler.part.members.own_places())
      found = found || (needs[m] > structure.pieces_in(m) &&
                        (needs[m] > structure.model.analysis.subdivisions || has_point_mass[m]));
    return assembler.mesh.ranks.any(found);
  }

  /// Of the whole model, on the first rank. Collective.
  std::vector<unsigned int> pieces() const {
    const Eigen::VectorXd all = assembler.part.members.gather(
        Eigen::VectorXd::NullaryExpr(needs.size(), [&](Eigen::Index m) {
          return std::max<double>(needs[m], structure.pieces_in(m));
        }));
    return {all.begin(), all.end()};
  }

  std::vector<double> values;       ///< Frequencies, and then buckling factors
  std::vector<Eigen::Index> counts; ///< Of the values of each eigenproblem

private:
  /// Notes the values, and returns the highest. It is infinite if some are lacking, as long as
  /// finer elements bring more.
  template <typename Value>
  double take(const Modes &modes, Eigen::Index n, const Value &value_of) {
    const Eigen::Index count = counts.emplace_back(std::min(n, modes.values.size()));
    for (Eigen::Index i = 0; i < count; ++i)
      values.push_back(value_of(i));
    if (count < n && (counts_before.empty() || count > counts_before[counts.size() - 1]))
      return HUGE_VAL;
    return count > 0 ? values.back() : 0;
  }

  /// Asks for elements of no more than `length` in the member of a cell, and for at most `most`.
  void need(const Cell &cell, double length, double most = most_pieces) {
    const unsigned int m = cell.member;
    const Member &member = structure.model.members[m];
    if (length >= cell.length || !can_divide(member))
      return;
    const double n_cells = structure.first_cell[m + 1] - structure.first_cell[m];
    needs[m] = std::max(needs[m], std::min({std::ceil(structure.model.length(member) / length),
                                            most_growth * n_cells, most, most_pieces}));
  }

  /// The least of a cell, in any plane in which it is free to bend.
  double bending_rigidity(const Cell &cell, const SectionProperties &section) const {
    const Eigen::Vector3d up = cell.axes * structure.floors.normal;
    return cell.material->E *
           (cell.planar ? section.Iz.value
            : structure.floors.holds(cell.member)
                ? up[1] * up[1] * section.Iz.value + up[2] * up[2] * section.Iy.value
                : std::min(section.Iy.value, section.Iz.value));
  }

  SectionProperties middle_section(unsigned int c) const {
    const SectionProperties &section = assembler.section(c);
    const Cell &cell = structure.cells[c];
    return section.taper != nullptr ? section.taper->at(cell.start + cell.length / 2) : section;
  }

  /// The greatest share that the twisting of beams has in the kinetic energy of any of `n` modes.
  double twisting_share(const Modes &modes, Eigen::Index n) const {
    Eigen::VectorXd shares = Eigen::VectorXd::Zero(std::min(n, modes.values.size()));
    for (const unsigned int c : assembler.mesh.owned_cells) {
      const Cell &cell = structure.cells[c];
      const SectionProperties section = middle_section(c);
      for (Eigen::Index i = 0; i < shares.size() && twists(cell) && !cell.planar; ++i) {
        const LocalVector motion = to_local(cell, modes.shapes.col(i).data());
        shares[i] += cell.material->density * cell.length / 3 / modes.values[i] *
                     ((section.Iy + section.Iz) *
                      (square(motion[3]) + motion[3] * motion[9] + square(motion[9])))
                         .value;
      }
    }
    assembler.mesh.ranks.sum(shares);
    return shares.lpNorm<Eigen::Infinity>();
  }

  void survey_vibration(Analysis &analysis, unsigned int n) {
    const Modes &modes = analysis.vibration(n);
    const double omega =
        2 * pi * take(modes, n, [&](Eigen::Index i) { return modes.frequency(i); });
    const double twisting_phase =
        std::min(element_phase, linear_phase / std::sqrt(twisting_share(modes, n)));
    for (const unsigned int c : assembler.mesh.owned_cells) {
      const Cell &cell = structure.cells[c];
      if (!cell.element->bends())
        continue;
      const SectionProperties section = middle_section(c);
      const Material &material = *cell.material;
      double mass = material.density * section.gross_area().value;
      if (const CarriedMass *carried = assembler.added_masses.on(c)) {
        for (const CarriedMass::Line &line : carried->lines)
          mass += line.total() / cell.length;
        if (!carried->points.empty() && can_divide(structure.model.members[cell.member])) {
          has_point_mass[cell.member] = true;
          needs[cell.member] = std::max(needs[cell.member], 1.);
        }
      }
      if (mass <= 0)
        continue;

      need(cell,
           element_phase / std::sqrt(omega * std::sqrt(mass / bending_rigidity(cell, section))),
           pieces_for_modes(n));
      const auto need_linear = [&](double phase, double rigidity, double inertia) {
        need(cell, phase * std::sqrt(rigidity / inertia) / omega, std::ceil(n * pi / phase));
      };
      if (!structure.floors.holds(cell.member))
        need_linear(linear_phase, material.E * section.A.value, mass);
      if (cell.settings->shear_deformation)
        need_linear(linear_phase, material.G * section.Asy.value, mass);
      if (!cell.planar && material.density > 0)
        need_linear(twisting_phase, material.G * section.J.value,
                    material.density * (section.Iy + section.Iz).value);
    }
    for (const auto &[state, factor] : modes.states)
      survey_compression(analysis.statics, state, factor, n);
  }

  void survey_compression(Statics &statics, unsigned int state, double factor, unsigned int n) {
    const double largest =
        assembler.mesh.ranks.max_of(statics.prestress(state).axial.lpNorm<Eigen::Infinity>());
    for (const unsigned int c : assembler.mesh.owned_cells) {
      const Cell &cell = structure.cells[c];
      if (!cell.element->bends())
        continue;
      const CellState at = statics.cell_state(state, c, assembler.section(c));
      Eigen::Vector4d forces = Eigen::Vector4d::Constant(at.axial_force.value);
      for (int i = 0; i < 4 && !at.loads.empty(); ++i)
        forces[i] = at.internal_forces((i + 0.5) / 4 * cell.length)[0].value;
      const double size = std::isinf(factor) ? -forces.minCoeff() : forces.cwiseAbs().maxCoeff();
      if (size <= idle_force * largest)
        continue;
      const double per_force = factor / bending_rigidity(cell, middle_section(c));
      need(cell, element_phase / std::sqrt(per_force * size), pieces_for_modes(n));
      if (const double slope = (forces.maxCoeff() - forces.minCoeff()) / (0.75 * cell.length);
          slope * cell.length > idle_force * size && forces.minCoeff() < 0)
        need(cell, std::cbrt(most_unevenness / (per_force * slope)), 8 * pieces_for_modes(n));
    }
  }

  const Assembler &assembler;
  const Structure &structure;
  std::vector<Eigen::Index> counts_before;
  Eigen::VectorXd needs; ///< By member
  std::vector<bool> has_point_mass = std::vector<bool>(structure.model.members.size());
};

} // namespace

std::unique_ptr<Analysis> resolve_modes(Analysis &given, const WantedModes &wanted) {
  if (given.model().analysis.assumptions == Assumptions::as_given)
    return nullptr;
  const Part &part = given.assembler.part;
  std::optional<ModeSurvey> survey(std::in_place, given, wanted);
  const std::vector<double> first_values = survey->values;
  std::unique_ptr<Analysis> finer;
  while (survey->is_short()) {
    Part::Needs needs{part.structure->holds.empty() ? Part::Needs::no_lines
                                                    : Part::Needs::lines_of_beams};
    needs.subdivision.least = survey->pieces();
    finer.reset();
    finer = std::make_unique<Analysis>(Part(part.whole, part.nodes.ranks, needs),
                                       given.assembler.clock, given.solver);
    finer->statics.solve();
    survey.emplace(*finer, wanted, std::vector(survey->counts));
  }
  const bool are_near = std::equal(
      first_values.begin(), first_values.end(), survey->values.begin(), survey->values.end(),
      [](double a, double b) { return std::abs(a - b) <= mode_tolerance * b; });
  return are_near ? nullptr : std::move(finer);
}

NodalVector translations_on(const Structure &structure, const Assembler &from,
                            const double *motion) {
  if (&structure == &from.structure)
    return NodalVector::Map(motion, structure.n_components());
  NodalVector moved = NodalVector::Zero(structure.n_components());
  const Eigen::Index n_given = first_component(structure.model.nodes.size());
  moved.head(n_given) = NodalVector::Map(motion, n_given);
  for (const Cell &cell : structure.cells)
    for (const unsigned int end : {0, 1}) {
      if (cell.nodes[end] < structure.model.nodes.size())
        continue;
      double x = cell.start + end * cell.length;
      const unsigned int c = from.structure.cell_at(cell.member, x);
      const Cell &own = from.structure.cells[c];
      const PerComponent<double> local = values_of(
          CellState(own, from.section(c), {}, to_local(own, motion), false).displacement(x));
      moved.segment<3>(first_component(cell.nodes[end])) =
          own.axes.transpose() * Eigen::Vector3d(local.data());
    }
  return moved;
}

} // namespace gusset
