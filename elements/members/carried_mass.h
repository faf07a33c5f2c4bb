#pragma once

#include "gusset/mechanics/element.h"

namespace gusset {

/// Lumped or not, the mass of a divided beam gives the same modes in the end. Consistent mass gets
/// there with a third of the elements, and from above, so safe assumptions take that.
inline bool lumps_mass(const Cell &cell) {
  return cell.settings->lumped_mass &&
         (cell.settings->assumptions == Assumptions::as_given || !cell.element->bends());
}

/// The mass that a cell carries between its nodes, beside its own.
struct CarriedMass {
  struct Line {
    std::array<double, 2> ends;
    std::array<double, 2> per_length;

    double total() const { return (ends[1] - ends[0]) * (per_length[0] + per_length[1]) / 2; }
  };

  /// At a distance from the first node. What lies on a rigid zone counts at its face.
  void add_point(const Cell &cell, double x, double mass);

  /// A mass per length that varies linearly between two distances.
  void add_line(const Cell &cell, const std::array<double, 2> &ends,
                const std::array<double, 2> &per_length);

  /// Adds `factor` times its mass matrix times `motion`.
  void add_inertia(const Cell &cell, const SectionProperties &section, double factor,
                   const LocalVector &motion, LocalVector &forces) const;

  /// Entry j is the integral of the mass times s^j, where s goes from 0 to a share of the cell.
  std::array<double, 5> moments_before(const Cell &cell, double share) const;

  /// The integrals of the mass times the products of four shapes: the straight lines of a unit
  /// deflection at either face, and the cubics of a unit angle to the chord there.
  Eigen::Matrix4d products = Eigen::Matrix4d::Zero();

  std::vector<Line> lines = {};
  std::vector<std::pair<double, double>> points = {}; ///< Their distances and masses
};

} // namespace gusset
