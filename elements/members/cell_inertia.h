#pragma once

#include "elements/members/carried_mass.h"

namespace gusset {

/// The forces in a beam's cell whose nodes are held, from a load of its mass times an acceleration.
///
/// At the nodes they are those of the mass matrix, so they balance a mode exactly. In between they
/// are the line from one to the other, plus what the load gives on a simple span.
struct CellInertia {
  /// By local axis: the coefficients of the acceleration in powers of x over the cell's length.
  using Cubics = std::array<std::array<Dual, 4>, 3>;

  /// What a load of the mass times each of those powers adds to the line between the nodes.
  struct SimpleSpan {
    std::array<Dual, 4> shear; ///< Or the axial force
    std::array<Dual, 4> moment;

    /// The factor on one coefficient in internal force `k`, whose acceleration is along `axis_of`.
    Dual factor(unsigned int k, unsigned int power) const {
      return k < 3 ? shear[power] : k == 3 ? 0 : k == 4 ? -moment[power] : moment[power];
    }

    Dual force(unsigned int k, const Cubics &cubics) const {
      Dual sum;
      for (unsigned int power = 0; power < 4; ++power)
        sum += factor(k, power) * cubics[axis_of(k)][power];
      return sum;
    }
  };

  static unsigned int axis_of(unsigned int k) { return k < 3 ? k : (6 - k) % 3; }

  /// That the nodes exert.
  LocalVector end_forces(const LocalVector &acceleration) const;

  Cubics cubics(const LocalVector &acceleration) const;
  SimpleSpan simple_span(double x) const;
  PerComponent<Dual> internal_forces(const LocalVector &acceleration, double x) const;

  /// The derivative of internal force `k` at `x` by the acceleration.
  LocalVector influence(unsigned int k, double x) const;

  const Cell &cell;
  const SectionProperties &section;
  const CarriedMass *carried; ///< May be null
  bool has_own_mass = true;
};

/// The internal forces of some end forces, at a share of a cell's length.
inline PerComponent<Dual> between_ends(const LocalVector &end_forces, double share) {
  PerComponent<Dual> forces;
  for (unsigned int k = 0; k < 6; ++k)
    forces[k] = share * end_forces[k + 6] - (1 - share) * end_forces[k];
  return forces;
}

/// The derivative of one of those by the end forces.
inline LocalVector end_weights(unsigned int k, double share) {
  LocalVector weights{};
  weights[k] = share - 1;
  weights[k + 6] = share;
  return weights;
}

} // namespace gusset
