#pragma once

#include "optimizer/slp/run.h"

namespace gusset::optimizer {

/// The constraints that have only the problem's sparse gradients, by relative changes.
///
/// One with a single entry is a bound on that variable, and the others are rows. What the sparse
/// gradients leave out goes into the cost, weighted by the last multipliers. So a fixed point meets
/// the optimality conditions of the true problem.
class RoughRows {
public:
  /// `point` was analysed last.
  RoughRows(Problem &problem, const Point &point, std::vector<Index> constraints,
            const VectorXd &multipliers);

  /// Narrows the bounds of a program, and returns for each column the place among `chosen` of the
  /// constraint that bounds it, or -1. Such a bound may pass the move limit, up to a doubling and
  /// to `highest`. `widest` is the greatest move limit.
  std::vector<Index> bound(LinearProgram &program, const VectorXd &highest, double widest) const;

  /// Gives those of the bounds that hold a solution the multipliers that balance `pull`.
  void price_bounds(const LinearProgram &program, const std::vector<Index> &governing,
                    const VectorXd &change, const VectorXd &pull, VectorXd &multipliers) const;

  /// The sparse gradients, weighted and summed.
  VectorXd weighted(const VectorXd &multipliers) const;

  std::vector<Weight> weights(const VectorXd &multipliers) const;

  std::vector<Index> chosen;
  VectorXd values;
  SparseRows gradients;
  std::vector<Index> wide; ///< The places of those with several entries
  VectorXd correction;
};

} // namespace gusset::optimizer
