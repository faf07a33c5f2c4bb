#include "elements/analysis/inertial_partials.h"

namespace gusset {
namespace {

/// What a cell's inertia and its axial force add to one internal force, in one mix of modes.
struct InertialForce {
  /// For a unit axial force.
  PerComponent<Dual> of_sway(const Cell &some, const SectionProperties &section,
                             const LocalVector &moved) const {
    return between_ends(cell.element->geometric_forces(some, section, moved), at.x / cell.length);
  }

  double slope(const SectionProperties &varied) const {
    return (CellInertia{cell, varied, carried}.internal_forces(acceleration, at.x)[at.component] +
            axial_force * of_sway(cell, varied, motion)[at.component])
        .slope;
  }

  /// The powers of the growth are those of `shifted_forces`.
  double slope(const Assembler &assembler, const Shift &shift) const {
    const SectionProperties &section = assembler.section(at.cell);
    const SimilarCell similar(cell, section, shift.stretch);
    const auto scaled = [&](const LocalVector &own) {
      return shift.grown(shift.turned(own), -1, 0);
    };
    const auto grown = [&](const PerComponent<Dual> &forces, int power) {
      return shift.grown(forces, power, power + 1)[at.component].slope;
    };
    const CellInertia own{similar.cell, similar.section, nullptr};
    const CellInertia of_loads{similar.cell, similar.section, carried, false};
    const CarriedMass more = carried_mass_slope(assembler, at.cell, shift);
    return axial_force * grown(of_sway(similar.cell, similar.section, scaled(motion)), 0) +
           grown(own.internal_forces(scaled(acceleration), at.x), 4) +
           grown(of_loads.internal_forces(scaled(acceleration), at.x), 1) +
           CellInertia{cell, section, &more, false}
               .internal_forces(acceleration, at.x)[at.component]
               .value;
  }

  const Cell &cell;
  const ForceAt &at;
  const CarriedMass *carried;
  double axial_force;
  LocalVector motion;
  LocalVector acceleration;
};

} // namespace

void add_inertial_partials(const Assembler &assembler, const Shaking &shaking, const ForceAt &at,
                           const LocalVector &motion, double weight, Partials &partials) {
  const Structure &structure = assembler.structure;
  const Cell &cell = structure.cells[at.cell];
  const SectionProperties &section = assembler.section(at.cell);
  Partials::ByModes &peak = partials.by_modes.back();
  Vector12 mixed = Vector12::Zero();
  for (Eigen::Index m = 0; m < peak.slopes.rows(); ++m)
    mixed += peak.slopes(m, 0) * shaking.systems[peak.system].acceleration(m, cell.nodes);
  const InertialForce force{cell,
                            at,
                            assembler.added_masses.on(at.cell),
                            shaking.axial_forces.size() > 0 ? shaking.axial_forces[at.cell] : 0,
                            motion,
                            to_local(cell, borne_by(structure, cell, mixed))};

  for (const Design::Variation &variation : assembler.design.of(cell.member))
    partials.by_variable.push_back({variation.variable, weight * force.slope(variation.section)});
  for (const Shift &shift : assembler.design.shifts_of(cell.member))
    partials.by_variable.push_back({shift.variable, weight * force.slope(assembler, shift)});
  peak.cell = at.cell;
  peak.by_axial_force = weight * force.of_sway(cell, section, motion)[at.component].value;

  const LocalVector by_motion =
      cell.element->geometric_forces(cell, section, end_weights(at.component, at.x / cell.length));
  const LocalVector by_acceleration =
      CellInertia{cell, section, force.carried}.influence(at.component, at.x);
  const auto add = [&](const Vector12 &slopes, std::vector<Partials::ByDisplacement> &terms) {
    for (unsigned int i = 0; i < 12; ++i)
      if (slopes[i] != 0)
        terms.push_back({0, 6 * cell.nodes[i / 6] + i % 6, weight * slopes[i]});
  };
  add(force.axial_force * to_global(cell, by_motion), peak.by_motion);
  add(borne_by(structure, cell, to_global(cell, by_acceleration)), peak.by_acceleration);
}

} // namespace gusset
