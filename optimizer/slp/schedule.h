#pragma once

#include "optimizer/slp/subproblem.h"

namespace gusset::optimizer {

/// A subproblem that leaves more violation than this is restoring feasibility.
constexpr double unmet_row = feasibility_tolerance / 10;

/// The phases of a start, and the widest move limit in each. A large problem opens with rough rows.
/// Once the objective has levelled off, the limits close, which removes the last violation.
class Schedule {
public:
  Schedule(const Run &run, const Point &first);

  /// Rough rows cost no solves, and their steps pass over shallow local optima.
  bool is_opening() const;
  bool is_closing() const { return closing; }
  bool is_closed() const;

  /// Whether the cycles that closing takes are still to be had.
  bool has_time_to_close() const;

  /// Among many variables, a few that have not settled hardly show in the gain: by this factor.
  double dilution() const;

  double widest_move() const { return widest; }

  /// Rough rows hold for shorter steps than exact ones.
  void narrow_for_rough_rows();

  /// Takes note of a step that was kept, and of the point that it led to.
  void follow(const Step &step, const Point &point, const VectorXd &multipliers);

  void save(Checkpoint &checkpoint) const;
  void restore(const Checkpoint &checkpoint);

private:
  /// The number of cycles in the opening, or all so far if it lasts.
  Index opening_length() const;

  bool has_levelled(const Step &step, double violation) const;

  const Run &run;
  double widest;
  bool closing = false;
  VectorXd merits; ///< The objective after each step, with the active constraints just met
};

} // namespace gusset::optimizer
