#include "optimizer/lp/affine_scaling.h"
#include "optimizer/slp/highest.h"
#include "optimizer/slp/scaling.h"

#include <stdexcept>

namespace gusset::optimizer {
namespace {

/// Scales all variables until the design lies inside its limits by the explore factor.
/// Empty if three tries do not bring it there.
std::optional<Point> scale_inside(Run &run, Point point) {
  for (unsigned int attempt = 0; attempt < 3; ++attempt) {
    const double factor = scale_factor(run, point) * run.options.thesis.explore_factor;
    std::optional<Point> scaled = run.analyse(run.clamp(factor * point.design));
    run.report(scaled ? "scaled" : "unstable");
    if (!scaled || scaled->feasible())
      return scaled;
    point = std::move(*scaled);
  }
  return std::nullopt;
}

/// The relative change of one cycle: equations 40 and 43 of the thesis.
VectorXd find_step(Run &run, const Point &point) {
  const ThesisOptions &options = run.options.thesis;
  const Index n = point.design.size();
  const std::vector<Listed> chosen =
      list_highest(run, point, -1, std::numeric_limits<Index>::max());
  const auto m = static_cast<Index>(chosen.size());
  const MatrixXd gradients =
      run.problem.gradients(places_of(chosen)).transpose() * point.design.asDiagonal();

  MatrixXd rows(m + 2 * n, n);
  VectorXd limits(m + 2 * n);
  rows << gradients, MatrixXd::Identity(n, n), -MatrixXd::Identity(n, n);
  limits << -values_of(chosen),
      (run.upper.array() / point.design.array() - 1).min(options.step_size),
      (1 - run.lower.array() / point.design.array()).min(options.step_size);
  // The algorithm must start inside, so a variable at its bound may pass it a little, and is put
  // back.
  limits.head(m) = limits.head(m).cwiseMax(1e-9);
  limits.tail(2 * n) = limits.tail(2 * n).cwiseMax(0.01 * options.step_size);

  const VectorXd cost = point.objective_gradient.cwiseProduct(point.design) / point.objective;
  VectorXd step = affine_scaling(cost, rows, limits, options.lp_iterations);
  // Equation 30: the stiffness's second derivative, times half of the last solution
  for (unsigned int round = 0; options.stiffness_exponents.size() == n && round < 2; ++round) {
    const VectorXd factors = 1 + (options.stiffness_exponents.array() - 1) * step.array() / 2;
    rows.topRows(m) = gradients * factors.asDiagonal();
    step = affine_scaling(cost, rows, limits, options.lp_iterations);
  }
  return step;
}

/// A fixed step for a fixed number of cycles: scale to the limits, solve one LP, move.
Termination iterate(Run &run, Point point, const Checkpoint * /*resume*/) {
  const auto n = static_cast<double>(run.n_variables);
  if (n * (run.total(VectorXd::Ones(point.constraints.size())) + n) > 1e8)
    throw InvalidOptions(
        "the thesis method holds all gradients at once, and this problem is too large for that");
  while (true) {
    const std::optional<Point> inside = scale_inside(run, std::move(point));
    if (!inside)
      return Termination::stalled;
    if (!run.has_cycles_left())
      return Termination::cycle_limit;
    ++run.cycles_in_start;
    ++run.result.cycles;
    const VectorXd factors = 1 + find_step(run, *inside).array();
    std::optional<Point> moved = run.analyse(run.clamp(inside->design.cwiseProduct(factors)));
    run.report(moved ? "step" : "unstable", run.options.thesis.lp_iterations);
    if (!moved)
      return Termination::stalled;
    point = std::move(*moved);
  }
}

const Registration<Method> thesis_method_registration("thesis", "MacBain's own algorithm.",
                                                      iterate);

} // namespace
} // namespace gusset::optimizer
