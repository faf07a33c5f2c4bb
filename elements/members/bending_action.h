#pragma once

#include "elements/members/carried_mass.h"
#include "elements/members/elastic_curve.h"
#include "gusset/mechanics/cell_state.h"

namespace gusset {

/// Bending of a Timoshenko beam in one principal plane, with rigid zones and joints at their faces.
///
/// Inside, v is the deflection and theta the section's rotation, positive with dv/dx. The
/// deformation is the pair of end angles to the chord, as in MacBain's thesis.
class BendingAction {
public:
  /// `across` is the local axis of the deflection: 1 for y, 2 for z.
  BendingAction(const Cell &cell, const SectionProperties &section, unsigned int across);

  void add_elastic(const LocalVector &motion, LocalVector &forces) const;
  void add_geometric(const LocalVector &motion, LocalVector &forces) const;
  void add_inertia(const LocalVector &motion, LocalVector &forces) const;
  void add_inertia(const CarriedMass &mass, const LocalVector &motion, LocalVector &forces) const;

  /// The deflection at some distances, in the cubic shape that masses have.
  std::array<Dual, 4> cubic_at(const LocalVector &motion,
                               const std::array<double, 4> &places) const;

  void add_fixed_end(const CellLoads &loads, LocalVector &forces) const;

  /// Adds all end forces to second order: those of the motion and those of the loads.
  void add_stressed(const CellLoads &loads, const LocalVector &motion, Dual tension,
                    LocalVector &forces) const;

  FlexibleSpan flexible_span() const;

  /// Sets this plane's shear force and moment.
  void internal_forces(const CellState &state, double x, PerComponent<Dual> &result) const;

  /// Sets this plane's deflection and rotation.
  void displacement(const CellState &state, double x, PerComponent<Dual> &result) const;

private:
  using Pair = std::array<Dual, 2>;

  struct Deformation {
    Pair faces; ///< Deflections
    Dual chord; ///< Its slope
    Pair angles;
  };

  Deformation deformation(const LocalVector &motion, double span) const;

  /// The transpose of `deformation`: adds forces at the faces and moments on the end angles.
  void add(const Pair &at_faces, const Pair &moments, double span, LocalVector &forces) const;

  /// Phi = 12 E I / (G As L^2).
  Dual shear_ratio(double span) const { return 12 * rigidity * shear_flexibility / (span * span); }

  EndJoints joints(Dual phi, double span) const;

  /// As `EndJoints` has them, but quick where both are rigid.
  Pair relaxed(const Pair &angles, Dual phi) const {
    return is_rigid ? angles : joints(phi, flexible).relaxed(angles);
  }
  Pair carried_over(const Pair &moments, Dual phi) const {
    return is_rigid ? moments : joints(phi, flexible).carried_over(moments);
  }

  Pair elastic_moments(const Pair &angles, double span) const;

  /// Adds the gradient of `weight` times half the integral of (dv/dx)^2.
  void add_slope_term(Dual weight, Dual phi, const LocalVector &motion, LocalVector &forces) const;

  /// Adds what an axial force exerts through the turning of the chord and the rigid zones.
  void add_sway(Dual tension, Dual chord, const LocalVector &motion, LocalVector &forces) const;

  /// Adds the end forces that carry the loads as on a simple span.
  void add_simple_span(const CellLoads &loads, LocalVector &forces) const;

  /// The sum of the loads between `start` and `end`, and their moment about `end`.
  Pair integrate(const CellLoads &loads, double start, double end) const;

  const Cell &cell;
  unsigned int across;
  unsigned int about;
  double sign; ///< theta over the rotation about `about`
  double flexible;
  Dual area;
  Dual second_moment;
  Dual rigidity;
  Dual shear_flexibility;
  bool is_rigid; ///< Whether both joints are
};

} // namespace gusset
