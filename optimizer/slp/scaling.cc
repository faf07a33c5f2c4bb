#include "optimizer/slp/scaling.h"

#include "optimizer/slp/highest.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace gusset::optimizer {
namespace {

/// A design that is too weak to be analysed or differentiated grows by this factor.
constexpr double blind_growth = 2;
constexpr unsigned int most_blind_growths = 24;

/// One that is crushed by its own weight shrinks by the first factor, down to the second.
constexpr double lightening = 0.25;
constexpr double least_lightening = 1e-4;

} // namespace

double scale_factor(Run &run, const Point &point) {
  const std::vector<Listed> highest = list_highest(run, point, -1 + 1e-12, 12);
  VectorXd slopes;
  try {
    slopes = run.problem.gradients(places_of(highest)).transpose() *
             point.design.cwiseProduct(run.sizes);
  } catch (const NoGradients &) {
    return blind_growth;
  }
  run.variables.sum(slopes);
  double needed = 0;
  double allowed = std::numeric_limits<double>::infinity();
  for (Index k = 0; k < slopes.size(); ++k) {
    // The ratio goes as the scale to the power of minus `degree`.
    const double ratio = 1 + highest[k].value;
    const double degree = -slopes[k] / ratio;
    if (degree > 0.5)
      needed = std::max(needed, std::pow(ratio, 1 / degree));
    else if (degree < -0.5)
      allowed = std::min(allowed, std::pow(ratio, 1 / degree));
  }
  return std::min(needed > 0 ? needed : 1, allowed);
}

std::optional<Point> analyse_start(Run &run, VectorXd design) {
  for (unsigned int attempt = 0; attempt < most_blind_growths; ++attempt) {
    std::optional<Point> point = run.analyse(design);
    run.report(point ? "start" : "unstable");
    const VectorXd larger = run.scaled(design, blind_growth);
    if (point || run.are_same(larger, design))
      return point;
    design = larger;
  }
  return std::nullopt;
}

std::optional<Point> analyse_lightened(Run &run, const VectorXd &start) {
  const Eigen::ArrayX<bool> is_capped = run.sizes.array() > 0 && run.upper.array().isFinite();
  for (double factor = 1; factor > least_lightening; factor *= lightening) {
    const VectorXd design = is_capped.select(run.upper, run.scaled(start, factor));
    if (run.are_same(design, run.last_design))
      break;
    std::optional<Point> point = run.analyse(design);
    run.report(point ? "start" : "unstable");
    if (point)
      return point;
  }
  return std::nullopt;
}

std::optional<Point> enlarge_to_feasibility(Run &run) {
  Result before = run.result;
  VectorXd design = before.design;
  for (const double factor : {2, 4, 16, 256}) {
    const VectorXd larger = run.scaled(before.design, factor);
    if (run.are_same(larger, std::exchange(design, larger)))
      break;
    std::optional<Point> point = run.analyse(design);
    const bool is_feasible = point && point->feasible();
    before.analyses = run.result.analyses;
    if (!is_feasible)
      run.result = before;
    run.report(point ? "scaled" : "unstable");
    if (is_feasible)
      return point;
  }
  return std::nullopt;
}

Point scale_to_limits(Run &run, Point point) {
  for (unsigned int attempt = 0; attempt < 4; ++attempt) {
    const VectorXd scaled = run.scaled(point.design, scale_factor(run, point));
    const VectorXd costs = point.objective_gradient.cwiseAbs().cwiseProduct(run.sizes);
    double after = costs.dot(scaled);
    double before = costs.dot(point.design);
    run.variables.combine({&after, &before});
    if (!(std::abs(std::log(after / before)) > std::log(1.5)))
      break;
    const std::optional<Point> next = analyse_start(run, scaled);
    if (!next)
      return run.revisit(point.design);
    point = *next;
    if (!run.are_same(point.design, scaled))
      break;
  }
  return point;
}

bool scale_to_feasibility(Run &run, Point &point) {
  for (unsigned int attempt = 0; attempt < 3 && !point.feasible(); ++attempt) {
    // A little further than seems needed, since not all of a response may scale alike
    const VectorXd scaled = run.scaled(point.design, std::pow(scale_factor(run, point), 1.02));
    if (run.are_same(scaled, point.design))
      break;
    std::optional<Point> next = run.analyse(scaled);
    run.report(next ? "scaled" : "unstable");
    const double before = point.max_violation;
    point = next ? std::move(*next) : run.revisit(point.design);
    if (point.max_violation > before / 2)
      break;
  }
  return point.feasible();
}

void salvage(Run &run) {
  // Some constraints fall faster than the scale grows, so a large saving is worth a try anyway.
  const double best = run.result.feasible() ? run.result.objective : HUGE_VAL;
  if (!(run.promise.scaled_objective < (1 - 1e-5) * best || run.promise.objective < 0.99 * best))
    return;
  Point point = run.revisit(run.promise.design);
  scale_to_feasibility(run, point);
}

} // namespace gusset::optimizer
