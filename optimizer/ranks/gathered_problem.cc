#include "optimizer/ranks/gathered_problem.h"

namespace gusset::optimizer {

MatrixXd GatheredProblem::whole(const MatrixXd &own) const {
  const double n = division.variables->sum_of(static_cast<double>(own.rows()));
  MatrixXd all = MatrixXd::Zero(static_cast<Index>(n), own.cols());
  for (Index i = 0; i < own.rows(); ++i)
    all.row(division.variable_key(i)) = own.row(i);
  division.variables->sum(all);
  return all;
}

std::optional<Evaluation> GatheredProblem::evaluate(const VectorXd &design) {
  std::optional<Evaluation> evaluation = problem.evaluate(
      division.variable_keys.empty() ? design : VectorXd(design(division.variable_keys)));
  if (!evaluation)
    return evaluation;
  n_own = evaluation->constraints.size();
  std::vector<double> counted;
  for (Index j = 0; j < n_own; ++j)
    if (division.counts(j))
      counted.push_back(static_cast<double>(division.constraint_key(j)));
  counted = division.constraints->gather(std::move(counted));
  keys.assign(counted.begin(), counted.end());
  std::sort(keys.begin(), keys.end());

  const auto n = static_cast<Index>(keys.size());
  std::vector<Index> places(n);
  for (Index j = 0; j < n; ++j)
    places[j] = place_of(j);
  evaluation->constraints = division.fetch(evaluation->constraints, places, n);
  evaluation->objective_gradient = whole(evaluation->objective_gradient);
  for (Cluster &cluster : evaluation->clusters) {
    cluster.first = std::find(places.begin(), places.end(), cluster.first) - places.begin();
    cluster.first_coupling += n - n_own;
  }
  return evaluation;
}

Index GatheredProblem::place_of(Index index) const {
  const auto n = static_cast<Index>(keys.size());
  return index < n ? division.constraint_place(keys[index]) : index - n + n_own;
}

MatrixXd GatheredProblem::gradients(const std::vector<Index> &constraints) {
  std::vector<Index> places(constraints.size());
  for (std::size_t k = 0; k < places.size(); ++k)
    places[k] = place_of(constraints[k]);
  return whole(problem.gradients(places));
}

VectorXd GatheredProblem::weighted_gradient(const std::vector<Weight> &weights) {
  std::vector<Weight> own;
  for (const Weight &weight : weights)
    if (const Index place = place_of(weight.constraint); place >= 0)
      own.push_back({place, weight.value});
  return whole(problem.weighted_gradient(own));
}

} // namespace gusset::optimizer
