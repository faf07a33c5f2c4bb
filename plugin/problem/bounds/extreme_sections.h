#pragma once

#include "plugin/problem/sizing/sizing_problem.h"

namespace gusset {

/// A bound holds for designs that exceed their limits by this share, as feasible ones may.
constexpr double limit_slack = 10 * optimizer::feasibility_tolerance;

/// The few sections of each unit among which a concave function of its size is least: the ends of
/// its range, or all of a catalog.
class ExtremeSections {
public:
  /// No unit alone may have more of the objective than `ceiling`. With `may_vanish`, any may be
  /// pruned. Collective.
  ExtremeSections(const SizingProblem &problem, double ceiling, bool may_vanish);

  /// False if some unit's strength is not convex in its area, or has no end.
  bool are_known() const { return known; }

  std::size_t n_units() const { return areas.size(); }

  /// The first is the smallest of its unit, and the last the largest.
  std::size_t size(std::size_t unit) const { return areas[unit].size(); }

  /// A member's section when its unit takes the one numbered `k`.
  SectionProperties section(unsigned int member, std::size_t k) const;

  double area(std::size_t unit, std::size_t k) const { return areas[unit][k]; }

  /// A number for each section of each unit.
  using Table = std::vector<std::vector<double>>;

  /// Gives every rank's copy of a unit the sums of all ranks' terms. Collective.
  void sum(Table &table) const;

  const Order units;
  Table objectives;

private:
  const Halo halo;
  const Variables &variables;
  Table areas;
  bool known = true;
  bool may_vanish;
};

/// Every feasible design has capacities that add up to the demand. Each unit's capacity is convex
/// in its size. A rank has the terms of its own cells and nodes.
struct Certificate {
  explicit Certificate(const ExtremeSections &sections);

  /// Adds a multiple of another, which gives a certificate again.
  void add(double factor, const Certificate &other);

  /// The greatest value over t >= 0 of t demand + the sum of min(objective - t capacity).
  /// Collective.
  double bound(const ExtremeSections &sections) const;

  double demand = 0;
  ExtremeSections::Table capacities;
};

} // namespace gusset
