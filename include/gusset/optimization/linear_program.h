#pragma once

#include "gusset/optimization/problem.h"
#include "gusset/registry.h"

#include <memory>

namespace gusset::optimizer {

/// A linear program with convex, piecewise-linear costs.
///
/// The cost of column y is the polygon through c y + h y^2 / 2. A solver chooses the corners, close
/// enough around its solution not to matter. Inequalities are elastic: they may be exceeded at
/// `penalty` per unit, so that no program is infeasible.
struct LinearProgram {
  VectorXd cost;      ///< c
  VectorXd curvature; ///< h, zero for a plain linear cost
  VectorXd lower;     ///< Finite
  VectorXd upper;     ///< Finite

  SparseRows rows;        ///< With a column for each y
  VectorXd limits;        ///< rows y <= limits
  Index n_equalities = 0; ///< The first rows hold exactly, with equality
  double penalty = 0;     ///< Per unit by which an inequality is exceeded

  /// Names each row, so that a solver can start from what it knew of that row before.
  std::vector<Index> keys;

  /// Adds (u . y)^2 / 2 to the cost for each column u of the first, and takes it away for the
  /// second. The sum stays convex. Both are empty unless the solver `takes_coupling`.
  MatrixXd stiffening = {};
  MatrixXd flattening = {}; ///< See `stiffening`
};

/// The optimum of a `LinearProgram`.
struct LpSolution {
  VectorXd columns;            ///< y
  VectorXd multipliers;        ///< Of the rows; not negative for inequalities
  unsigned int iterations = 0; ///< That the solver took
};

/// Solves a sequence of like programs, each warm-started from the one before.
class LpSolver {
public:
  virtual ~LpSolver() = default;

  /// Whether it takes curvature that couples the columns. A run converges in fewer cycles if so.
  virtual bool takes_coupling() const { return false; }

  /// Empty on a numerical failure.
  virtual std::optional<LpSolution> solve(const LinearProgram &program) = 0;
};

/// Makes a solver. Register one with `Registration<LpSolverFactory>`.
using LpSolverFactory = std::unique_ptr<LpSolver> (*)();

} // namespace gusset::optimizer
