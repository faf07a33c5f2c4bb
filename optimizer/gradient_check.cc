#include "gusset/optimization/gradient_check.h"

#include "optimizer/ranks/gathered_problem.h"
#include "optimizer/slp/highest.h"

#include <limits>
#include <random>
#include <stdexcept>

namespace gusset::optimizer {
namespace {

Evaluation evaluate(Problem &problem, const VectorXd &design) {
  std::optional<Evaluation> evaluation = problem.evaluate(design);
  if (!evaluation)
    throw std::runtime_error("the design at which to check gradients cannot be analysed");
  return std::move(*evaluation);
}

/// The constraints to sum into each checked function: one, or a run of equal eigenvalues.
/// A cluster's last run may go on beyond it, and is left out.
std::vector<std::vector<Index>> checked_sums(const Evaluation &base, Index most) {
  std::vector<bool> clustered(base.constraints.size());
  std::vector<std::vector<Index>> sums;
  for (const Cluster &cluster : base.clusters) {
    std::vector<std::vector<Index>> runs;
    for (Index j = cluster.first; j < cluster.first + cluster.size(); ++j) {
      clustered[j] = true;
      const double gap = j == cluster.first ? 1 : base.constraints[j - 1] - base.constraints[j];
      if (runs.empty() || std::abs(gap) > 1e-2 * std::abs(1 + base.constraints[j]))
        runs.emplace_back();
      runs.back().push_back(j);
    }
    sums.insert(sums.end(), runs.begin(), runs.end() - (runs.size() > 1 ? 1 : 0));
  }
  for (const Index j :
       highest_places(base.constraints, -std::numeric_limits<double>::infinity(), most))
    if (!clustered[j])
      sums.push_back({j});
  return sums;
}

} // namespace

GradientCheck check_gradients(Problem &problem, const VectorXd &design, Index most_directions,
                              Index most_constraints) try {
  if (auto *divided = dynamic_cast<DividedProblem *>(&problem)) {
    GatheredProblem gathered(*divided);
    return check_gradients(gathered, gathered.whole(design), most_directions, most_constraints);
  }
  std::mt19937 engine;
  const auto random = [&] { return static_cast<double>(engine()) / std::mt19937::max(); };
  const Index n = design.size();
  MatrixXd directions = MatrixXd::Identity(n, std::min(n, most_directions));
  if (n > most_directions)
    directions = directions.unaryExpr([&](double) { return 2 * random() - 1; }).eval();
  directions = design.asDiagonal() * directions;

  const Evaluation base = evaluate(problem, design);
  const auto sums = checked_sums(base, std::min(most_constraints, 20'000'000 / n));
  const auto m = static_cast<Index>(sums.size());
  std::vector<Index> asked;
  std::vector<Weight> weights;
  for (const std::vector<Index> &sum : sums) {
    const double weight = (0.5 + random()) / static_cast<double>(m);
    for (const Index j : sum) {
      asked.push_back(j);
      weights.push_back({j, weight});
    }
  }

  // The functions are the sums, the objective, and the weighted sum of all.
  const auto functions = [&](const VectorXd &terms, double objective, double weighted) {
    VectorXd result = VectorXd::Zero(m + 2);
    Index term = 0;
    for (Index k = 0; k < m; term += static_cast<Index>(sums[k++].size()))
      result[k] = terms.segment(term, static_cast<Index>(sums[k].size())).sum();
    result.tail<2>() << objective / base.objective, weighted;
    return result;
  };
  const auto values = [&](const Evaluation &at) {
    double weighted = 0;
    for (const Weight &weight : weights)
      weighted += weight.value * at.constraints[weight.constraint];
    return functions(at.constraints(asked), at.objective, weighted);
  };

  const MatrixXd gradients = problem.gradients(asked);
  const VectorXd weighted_gradient = problem.weighted_gradient(weights);
  MatrixXd analytic(m + 2, directions.cols());
  MatrixXd differences = analytic;
  constexpr double step = 1e-5;
  for (Index k = 0; k < directions.cols(); ++k) {
    const VectorXd direction = directions.col(k);
    analytic.col(k) =
        functions(gradients.transpose() * direction, base.objective_gradient.dot(direction),
                  weighted_gradient.dot(direction));
    const VectorXd ahead = values(evaluate(problem, design + step * direction));
    differences.col(k) =
        (ahead - values(evaluate(problem, design - step * direction))) / (2 * step);
  }

  const VectorXd scales = differences.cwiseAbs().rowwise().maxCoeff().cwiseMax(
      1e-3 * (1 + values(base).array().abs()).matrix());
  const VectorXd errors =
      (analytic - differences).cwiseAbs().rowwise().maxCoeff().cwiseQuotient(scales);
  GradientCheck check{errors[m], errors[m + 1], {}, errors.head(m), directions.cols()};
  for (const std::vector<Index> &sum : sums)
    check.constraints.push_back(sum.front());
  return check;
} catch (const NoGradients &error) {
  std::rethrow_if_nested(error); // A check cannot turn back, so it tells the problem's own cause.
  throw;
}

} // namespace gusset::optimizer
