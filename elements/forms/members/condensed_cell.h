#pragma once

#include "elements/forms/members/constants.h"
#include "elements/forms/members/member_form.h"
#include "gusset/mechanics/span_loads.h"

namespace gusset::forms {

/// A member form on one cell. Its interior unknowns, and those at released ends, take the values
/// that balance the elastic forces. It refers to all that it is made from.
class CondensedCell {
public:
  /// A value, or a force, for each unknown of the form.
  using Vector = std::vector<Dual>;

  /// Throws `InvalidModel` if the form cannot serve this cell.
  CondensedCell(const MemberForm &form, const Constants &constants, const Cell &cell,
                const SectionProperties &section);

  /// All unknowns, for a motion of the nodes and loads between them.
  Vector expand(const LocalVector &motion, Vector loads) const;

  /// The forces on the nodes that do the same work as `forces`.
  LocalVector condense(Vector forces) const;

  Vector multiply(const MemberForm::Matrix &matrix, const Vector &unknowns) const;

  /// The consistent forces of the loads, free strain included.
  Vector forces_of(const CellLoads &loads) const;

  Dual value_at(const MemberForm::Slope &slope, const Vector &unknowns, double x) const;

  /// Zero for a component that the form or the model lacks.
  Dual motion_at(unsigned int component, const Vector &unknowns, double x) const;

  /// For each component, the sum of what the foundation exerts up to `x`, and its moment about `x`.
  PerComponent<std::array<Dual, 2>> foundation_up_to(const Vector &unknowns, double x) const;

private:
  bool has(unsigned int field) const { return !cell.planar || form.is_planar(field); }

  /// The entry of the `LocalVector` that an unknown follows, or null.
  const MemberForm::Tie *tie_of(unsigned int unknown) const;

  /// Calls `visit(row, column, value)` for the entries of each term.
  template <typename Visit>
  void for_entries(const MemberForm::Matrix &matrix, const Visit &visit) const;

  /// Calls `visit(unknown, value)` for the shape functions of a field.
  template <typename Visit>
  void for_shapes(const MemberForm::Slope &slope, double x, const Visit &visit) const;

  void check_fit() const;
  void eliminate(std::vector<unsigned int> interior);
  void pass_on(Vector &forces) const;
  void add_free_strain(const SpanLoads &span, Vector &forces) const;

  const MemberForm &form;
  const Constants &constants;
  const Cell &cell;
  const SectionProperties &section;

  /// The equation of each interior unknown, in the unknowns that were left when it was eliminated.
  struct Equation {
    unsigned int unknown;
    Dual pivot;
    Vector others; ///< Over the pivot
  };
  std::vector<Equation> equations;
};

} // namespace gusset::forms
