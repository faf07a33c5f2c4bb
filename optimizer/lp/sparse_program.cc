#include "optimizer/lp/sparse_program.h"

#include <ClpSimplex.hpp>
#include <ClpSolve.hpp>

namespace gusset::optimizer {

Index SparseProgram::add_column(double column_cost, double least, double greatest) {
  cost.push_back(column_cost);
  lower.push_back(std::max(least, -COIN_DBL_MAX));
  upper.push_back(std::min(greatest, COIN_DBL_MAX));
  return static_cast<Index>(cost.size()) - 1;
}

Index SparseProgram::add_row(double least, double greatest) {
  row_lower.push_back(std::max(least, -COIN_DBL_MAX));
  row_upper.push_back(std::min(greatest, COIN_DBL_MAX));
  return static_cast<Index>(row_lower.size()) - 1;
}

void SparseProgram::add_entry(Index row, Index column, double value) {
  entries.emplace_back(row, column, value);
}

std::optional<LpSolution> SparseProgram::approach() const {
  const auto n = static_cast<int>(cost.size());
  const auto m = static_cast<int>(row_lower.size());
  Eigen::SparseMatrix<double> matrix(m, n);
  matrix.setFromTriplets(entries.begin(), entries.end());
  ClpSimplex model;
  model.setLogLevel(0);
  model.loadProblem(n, m, matrix.outerIndexPtr(), matrix.innerIndexPtr(), matrix.valuePtr(),
                    lower.data(), upper.data(), cost.data(), row_lower.data(), row_upper.data());
  ClpSolve how;
  how.setSolveType(ClpSolve::useBarrierNoCross);
  how.setSpecialOption(2, 1); // Leaves the handling of signals alone
  how.setPresolveType(ClpSolve::presolveOff);
  model.initialSolve(how);
  LpSolution solution{VectorXd::Map(model.primalColumnSolution(), n),
                      VectorXd::Map(model.dualRowSolution(), m),
                      static_cast<unsigned int>(model.numberIterations())};
  if (!solution.columns.allFinite() || !solution.multipliers.allFinite())
    return std::nullopt;
  return solution;
}

} // namespace gusset::optimizer
