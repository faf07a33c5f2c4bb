#pragma once

#include "optimizer/slp/highest.h"

namespace gusset::optimizer {

/// One linearized constraint, or one direction in a cluster's matrix, by relative changes.
struct ExactRow {
  Index key;
  Index place; ///< Of its constraint; -1 on another rank, and for a direction
  VectorXd gradient;
  VectorXd coefficients; ///< The row is coefficients . change <= limit
  double limit;
  double mark = 0; ///< A sum of the gradient with random weights, which tells rows apart
  Index cluster = -1;
  VectorXd direction = {};
};

/// The constraints that have exact gradients at one design. A program starts with those that are
/// likely to hold it, and takes up the others as its solution violates them.
class ExactRows {
public:
  /// `point` was analysed last. Eigenvalues above `floor` are linearized as a matrix.
  ExactRows(const Run &run, const Point &point, const std::vector<Listed> &chosen, double floor);

  /// The rows of one program.
  struct Entered {
    std::vector<ExactRow> rows;
    std::vector<bool> has; ///< By place among the chosen
  };

  /// Those that had a multiplier, or that a change of this size would likely reach.
  Entered expected(const VectorXd &multipliers, double reach) const;

  /// By how much `change` exceeds each of some rows.
  VectorXd excesses(const std::vector<ExactRow> &some, const VectorXd &change) const;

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
  /// A row for each column of `gradients`.
  std::vector<ExactRow> make_rows(const std::vector<Listed> &constraints,
                                  const Eigen::Ref<const MatrixXd> &gradients) const;

  /// A row for each eigenvector of the clusters' matrices, as `change` leaves them.
  std::vector<ExactRow> cuts(const VectorXd &change) const;
  void enter(const VectorXd &excesses, double least, Entered &entered) const;

  const Run &run;
  std::vector<ExactRow> rows;
};

} // namespace gusset::optimizer
