#pragma once

#include "gusset/optimization/linear_program.h"

namespace gusset::optimizer {

/// Minimize cost . y within bounds on y and on rows y. Bounds may be infinite.
struct SparseProgram {
  Index add_column(double column_cost, double least, double greatest);
  Index add_row(double least, double greatest);
  void add_entry(Index row, Index column, double value);

  /// The last iterate of an interior-point method, which need not be optimal or even feasible. A
  /// multiplier is the change of the cost by its row's bound. Empty if there is none.
  std::optional<LpSolution> approach() const;

  std::vector<double> cost;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> row_lower;
  std::vector<double> row_upper;
  std::vector<Eigen::Triplet<double>> entries;
};

} // namespace gusset::optimizer
