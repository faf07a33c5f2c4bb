#include "elements/ranks/agreement.h"
#include "plugin/run/cells/cell_problem.h"

namespace gusset::internal {

CellSolution size_cells(const CellDescription &description, const optimizer::Options &given,
                        const optimizer::Observer &observer) {
  using optimizer::Extent;
  CellProblem problem(description, given);
  const Layout &layout = problem.layout();
  const Ranks &ranks = layout.ranks;
  optimizer::Options options = given;
  options.guess = layout.scatter(Extent::variables, given.guess);
  if (given.should_stop)
    options.should_stop = [&] { return ranks.any(given.should_stop()); };
  const auto on_all_ranks = [&](const optimizer::Cycle &cycle) {
    const Eigen::VectorXd design = layout.gather(Extent::variables, cycle.design, true);
    bool goes_on = true;
    agree(ranks, [&] {
      goes_on = observer({cycle.start, cycle.number, cycle.step, design, cycle.objective,
                          cycle.max_violation, cycle.lp_iterations, cycle.checkpoint});
    });
    return !ranks.any(!goes_on);
  };
  optimizer::Result result =
      optimizer::solve(options, problem, observer ? on_all_ranks : optimizer::Observer());

  // The verdict is that of an analysis at full accuracy.
  problem.allow_error(0);
  const std::optional<optimizer::Evaluation> last =
      result.design.size() > 0 ? problem.evaluate(result.design) : std::nullopt;
  if (!last)
    throw std::invalid_argument("no design could be analysed: the weight or a limit is not finite");
  result.objective = last->objective;
  result.constraints = layout.gather(Extent::constraints, last->constraints, true);
  result.max_violation = std::max(0., result.constraints.maxCoeff());
  if (!result.feasible() && result.termination == optimizer::Termination::converged)
    result.termination = optimizer::Termination::stalled;
  result.multipliers = layout.gather(Extent::constraints, result.multipliers, true);
  result.design = layout.gather(Extent::variables, result.design, true);
  result.bound_multipliers = layout.gather(Extent::variables, result.bound_multipliers, true);
  CellSolution solution = problem.solution();
  solution.result = std::move(result);
  return solution;
}

optimizer::GradientCheck check_cell_gradients(const CellDescription &description) {
  CellProblem problem(description, {});
  return optimizer::check_gradients(problem, problem.start(), 10, 40);
}

} // namespace gusset::internal
