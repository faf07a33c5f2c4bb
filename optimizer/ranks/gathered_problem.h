#pragma once

#include "optimizer/ranks/divided_problem.h"

namespace gusset::optimizer {

/// A divided problem with whole vectors on every rank, in the order of their keys. It is for
/// checks.
class GatheredProblem : public Problem {
public:
  explicit GatheredProblem(DividedProblem &problem)
      : problem(problem), division(problem.division()) {}

  /// The rows of all variables, from each rank's own.
  MatrixXd whole(const MatrixXd &own) const;

  VectorXd start() const override { return whole(problem.start()); }
  VectorXd lower_bounds() const override { return whole(problem.lower_bounds()); }
  VectorXd upper_bounds() const override { return whole(problem.upper_bounds()); }
  std::optional<Evaluation> evaluate(const VectorXd &design) override;
  MatrixXd gradients(const std::vector<Index> &constraints) override;
  VectorXd weighted_gradient(const std::vector<Weight> &weights) override;

private:
  /// Of a constraint or a coupling.
  Index place_of(Index index) const;

  DividedProblem &problem;
  const Division &division;
  std::vector<Index> keys;
  Index n_own = 0;
};

} // namespace gusset::optimizer
