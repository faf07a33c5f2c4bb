#pragma once

#include "optimizer/slp/divided_rows.h"
#include "optimizer/slp/working_set.h"

namespace gusset::optimizer {

/// The constraints that have only the problem's sparse gradients, by relative changes.
///
/// One with a single entry is a bound on that variable, and the others are rows. What the sparse
/// gradients leave out goes into the cost, weighted by the last multipliers. So a fixed point meets
/// the optimality conditions of the true problem.
class RoughRows {
public:
  /// `point` was analysed last.
  RoughRows(const Run &run, const Point &point, const WorkingSet &working_set,
            const VectorXd &multipliers);

  /// Narrows the bounds of a program, and returns for each column the row
  /// that bounds it, or -1. Such a bound may pass the move limit, up to a doubling and
  /// to `highest`. `widest` is the greatest move limit.
  std::vector<Index> bound(LinearProgram &program, const VectorXd &highest, double widest) const;

  /// The multipliers by row: of the bounds that hold a solution, those that balance `pull`.
  VectorXd price_bounds(const LinearProgram &program, const std::vector<Index> &governing,
                        const VectorXd &change, const VectorXd &pull) const;

  /// This rank's part of the weighted sum of the constraints.
  std::vector<Weight> weights(const VectorXd &multipliers) const;

  const Run &run;
  const std::vector<Index> &chosen;
  DividedRows rows;
  std::vector<Index> wide; ///< The rows with several entries
  VectorXd correction;
  bool is_corrected = false;
};

} // namespace gusset::optimizer
