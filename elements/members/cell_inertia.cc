#include "elements/members/cell_inertia.h"

#include "elements/members/bending_action.h"
#include "elements/sections/taper.h"

namespace gusset {

LocalVector CellInertia::end_forces(const LocalVector &acceleration) const {
  LocalVector forces =
      has_own_mass ? cell.element->inertia_forces(cell, section, acceleration) : LocalVector{};
  if (carried != nullptr)
    carried->add_inertia(cell, section, 1, acceleration, forces);
  for (Dual &force : forces)
    force = -force;
  return forces;
}

CellInertia::Cubics CellInertia::cubics(const LocalVector &acceleration) const {
  // An end that slides moves with the other one.
  const Dual first = acceleration[cell.released[0][0] ? 6 : 0];
  Cubics found{{{first, acceleration[cell.released[1][0] ? 0 : 6] - first}}};
  for (unsigned int axis = 1; axis < (cell.planar ? 2U : 3U); ++axis) {
    const auto [a, b, c, d] =
        BendingAction(cell, section, axis)
            .cubic_at(acceleration, {0, cell.length / 3, 2 * cell.length / 3, cell.length});
    found[axis] = {a, -5.5 * a + 9 * b - 4.5 * c + d, 9 * a - 22.5 * b + 18 * c - 4.5 * d,
                   4.5 * (d - a) + 13.5 * (b - c)};
  }
  return found;
}

CellInertia::SimpleSpan CellInertia::simple_span(double x) const {
  const Dual area = !has_own_mass              ? 0
                    : section.taper != nullptr ? section.taper->at(cell.start + cell.length / 2).A
                                               : section.gross_area();
  const Dual own = cell.material->density * cell.length * area;
  const auto moments_before = [&](double share) {
    const std::array<double, 5> more =
        carried != nullptr ? carried->moments_before(cell, share) : std::array<double, 5>{};
    std::array<Dual, 5> moments;
    double power = share;
    for (unsigned int j = 0; j < 5; ++j, power *= share)
      moments[j] = own * (power / (j + 1)) + more[j];
    return moments;
  };
  const double s = x / cell.length;
  const std::array<Dual, 5> before = moments_before(s);
  const std::array<Dual, 5> whole = moments_before(1);
  SimpleSpan span;
  for (unsigned int j = 0; j < 4; ++j) {
    span.shear[j] = s * whole[j] - before[j];
    span.moment[j] = cell.length * (s * before[j] - before[j + 1] - s * (whole[j] - whole[j + 1]));
  }
  return span;
}

PerComponent<Dual> CellInertia::internal_forces(const LocalVector &acceleration, double x) const {
  PerComponent<Dual> forces = between_ends(end_forces(acceleration), x / cell.length);
  const Cubics coefficients = cubics(acceleration);
  const SimpleSpan span = simple_span(x);
  for (unsigned int k = 0; k < 6; ++k)
    forces[k] += span.force(k, coefficients);
  return forces;
}

// The mass matrix is symmetric.
LocalVector CellInertia::influence(unsigned int k, double x) const {
  LocalVector factors = end_forces(end_weights(k, x / cell.length));
  const SimpleSpan span = simple_span(x);
  for (unsigned int i = 0; i < 12; ++i) {
    LocalVector unit{};
    unit[i] = 1;
    factors[i] += span.force(k, cubics(unit));
  }
  return factors;
}

} // namespace gusset
