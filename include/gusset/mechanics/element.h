#pragma once

#include "gusset/mechanics/span_loads.h"
#include "gusset/registry.h"

#include <memory>

namespace gusset {

struct CellState;

/// The mechanics of one kind of member, in the cell's axes. An element states how its matrices act
/// on a vector. Since it computes in `Dual` numbers, that gives their derivatives too.
///
/// End forces are those that the nodes exert on the cell.
class Element {
public:
  virtual ~Element() = default;

  /// Whether the element uses the rotations of its nodes.
  virtual bool bends() const = 0;

  /// Whether internal forces can peak between the ends of a cell that has no load.
  virtual bool has_interior_peaks() const { return false; }

  /// Whether several cells in a row stand for a member as one does, only better. Gusset then
  /// divides it as far as its modes need.
  virtual bool is_divisible() const { return false; }

  /// The elastic stiffness matrix times `motion`.
  virtual LocalVector elastic_forces(const Cell &cell, const SectionProperties &section,
                                     const LocalVector &motion) const = 0;

  /// The geometric stiffness matrix for a unit tension, times `motion`.
  virtual LocalVector geometric_forces(const Cell &cell, const SectionProperties &section,
                                       const LocalVector &motion) const = 0;

  /// The mass matrix times `motion`, without the cell's extra mass.
  virtual LocalVector inertia_forces(const Cell &cell, const SectionProperties &section,
                                     const LocalVector &motion) const = 0;

  /// The end forces that hold the nodes still under `loads`.
  virtual LocalVector fixed_end_forces(const Cell &cell, const SectionProperties &section,
                                       const CellLoads &loads) const = 0;

  /// All end forces to second order, under a mean axial force `tension`. By default they are the
  /// elastic and the fixed-end forces, plus `tension` times the geometric ones.
  virtual LocalVector stressed_forces(const Cell &cell, const SectionProperties &section,
                                      const CellLoads &loads, const LocalVector &motion,
                                      Dual tension) const;

  /// Whether `stressed_forces` is exact however long the cell, and not just linear in the force.
  virtual bool is_beam_column(const Cell & /*cell*/) const { return false; }

  /// Whether the force buckles the cell even with its nodes held, if the element can tell.
  virtual bool buckles_within(const Cell & /*cell*/, const SectionProperties & /*section*/,
                              double /*tension*/) const {
    return false;
  }

  /// N, Vy, Vz, T, My and Mz at a distance from the first node, as they act on the face whose
  /// normal is local +x.
  virtual PerComponent<Dual> internal_forces(const CellState &state, double x) const = 0;

  /// The translations and rotations of the section at a distance from the first node.
  virtual PerComponent<Dual> displacement(const CellState &state, double x) const = 0;
};

/// The elements that a member can name.
using ElementRegistry = Registry<std::shared_ptr<const Element>>;
/// Adds an element, as its library is loaded.
using ElementRegistration = Registration<std::shared_ptr<const Element>>;

/// The registered element of that name, or null.
inline const Element *find_element(const std::string &name) {
  const auto *entry = ElementRegistry::find(name);
  return entry == nullptr ? nullptr : entry->get();
}

} // namespace gusset
