#pragma once

#include "gusset/mechanics/element.h"

#include <functional>

namespace gusset {

/// A cell under one load case: all that a member's quantities are computed from.
/// It refers to the cell and the section, which must outlive it.
struct CellState {
  /// Computes the end forces and the axial force.
  CellState(const Cell &cell, const SectionProperties &section, CellLoads loads,
            const LocalVector &motion, bool second_order);

  /// See `Element::internal_forces`.
  PerComponent<Dual> internal_forces(double x) const {
    return cell.element->internal_forces(*this, x);
  }

  /// See `Element::displacement`.
  PerComponent<Dual> displacement(double x) const { return cell.element->displacement(*this, x); }

  /// The ends of the part that is not rigid.
  double face(unsigned int end) const {
    return end == 0 ? cell.rigid[0] : cell.length - cell.rigid[1];
  }

  /// Where between the faces a function of the internal forces or displacements is greatest.
  double peak_position(const std::function<double(double)> &function) const;

  const Cell &cell;                 ///< Its geometry and material
  const SectionProperties &section; ///< With the slopes of a design variable, if any
  CellLoads loads;                  ///< Between its nodes
  LocalVector motion;               ///< Of its nodes
  bool second_order;                ///< Whether the axial force acts on the bending

  LocalVector end_forces; ///< That the nodes exert
  Dual axial_force;       ///< The mean along the cell, tension positive

  /// The translation of the whole member's second node less that of its first.
  std::array<Dual, 3> drift{};
};

} // namespace gusset
