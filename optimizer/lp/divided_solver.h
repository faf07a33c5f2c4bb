#pragma once

#include "gusset/optimization/linear_program.h"
#include "optimizer/ranks/team.h"

namespace gusset::optimizer {

/// A solver for programs whose columns are divided among ranks.
class DividedSolver : public LpSolver {
public:
  /// Each rank has its own columns of the first `n_shared` rows, and the other rows to itself.
  /// Collective.
  virtual std::optional<LpSolution> solve_divided(const LinearProgram &program, const Team &team,
                                                  Index n_shared) = 0;

  std::optional<LpSolution> solve(const LinearProgram &program) final {
    return solve_divided(program, Team::alone(), program.rows.rows());
  }
};

} // namespace gusset::optimizer
