#pragma once

#include "optimizer/slp/run.h"

namespace gusset::optimizer {

/// One linearized constraint, or one direction in a cluster's matrix, by relative changes.
struct ExactRow {
  Index key;
  VectorXd gradient;
  VectorXd coefficients; ///< The row is coefficients . change <= limit
  double limit;
  Index cluster = -1;
  VectorXd direction = {};
};

/// The constraints that have exact gradients at one design. A program starts with those that are
/// likely to hold it, and takes up the others as its solution violates them.
class ExactRows {
public:
  /// `point` was analysed last. Eigenvalues above `floor` are linearized as a matrix.
  ExactRows(Problem &problem, const Point &point, const std::vector<Index> &chosen, double floor);

  /// The rows of one program.
  struct Entered {
    std::vector<ExactRow> rows;
    std::vector<bool> has; ///< By place among the chosen
  };

  /// Those that had a multiplier, or that a change of this size would likely reach.
  Entered expected(const VectorXd &multipliers, double reach) const;

  /// Adds the rows that `change` violates most, and returns whether there were any.
  bool add_violated(const VectorXd &change, Entered &entered) const;

  /// A cluster's leading values, and the gradient of each entry in the column `i + size * j`.
  struct Block {
    Index first;
    VectorXd values;
    MatrixXd gradients;
  };
  std::vector<Block> blocks;

private:
  ExactRow cut(Index cluster, const VectorXd &direction, const Entered &entered) const;
  void enter(const VectorXd &excesses, double least, Entered &entered) const;

  const Problem &problem;
  Index n_constraints;
  std::vector<ExactRow> rows;
};

} // namespace gusset::optimizer
