#pragma once

#include "plugin/problem/codes/span_forces.h"

namespace gusset {

/// The sideways and torsional buckling of a run, by cubic elements with warping (Vlasov's theory).
/// The whole run is taken to have the section that is checked.
///
/// With w for the sideways motion and phi for the twist, twice the energy is the integral of
///
///     E Iy w''^2 + G J phi'^2 + E Iw phi''^2 + factor (2 Mz phi w'' + qy height phi^2).
///
/// A value is Rayleigh's quotient of its mode. That is stationary, so it has the exact slopes.
class LateralBeam {
public:
  /// A force along y, times its height, counted positive where it tips the beam over.
  struct Load {
    double position;
    std::array<Dual, 2> heights; ///< For each half depth of the section, and at a stated distance
    bool is_spread;
    bool is_stated; ///< Whether the model gives its height
  };

  /// The forces are those of the run, and the span is the one that is checked.
  LateralBeam(const LateralRun &run, const RunForces &forces, const SpanForces &span);

  /// The greatest moment of the span at the load under which the run buckles. Axial force is left
  /// to the codes' interaction. It is infinite if nothing bends the run.
  Dual critical_moment(const SteelMember &member) const;

  /// The uniform compression under which it buckles, by bending or twist or both.
  Dual critical_force(const SteelMember &member) const;

  /// Whether any load acts off its centre between its ends.
  bool may_tip() const { return !loads.empty() || run.pieces.size() > 1; }

  const LateralRun &run;
  const std::vector<Load> loads;

private:
  /// A mode, with the values of the section that it is for.
  struct Mode {
    std::array<double, 5> section{};
    Eigen::VectorXd shape;
  };

  template <typename Work>
  Dual least_factor(const SteelMember &member, Mode &mode, double guess, const Work &work) const;

  const RunForces &forces;
  const SpanForces &span;
  std::vector<double> nodes;
  std::vector<std::size_t> braced_nodes; ///< By brace
  mutable std::array<Mode, 3> modes;     ///< Under the moments, their opposite, and compression
};

/// The loads along a row of cells, with their distances along it.
std::vector<LateralBeam::Load> loads_along(const RunForces &forces, double spacing);

} // namespace gusset
