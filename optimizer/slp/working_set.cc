#include "optimizer/slp/working_set.h"

#include <algorithm>

namespace gusset::optimizer {
namespace {

/// Of all exact gradients together. Each costs a solve too.
constexpr double most_entries = 2e6;

/// A part of the rows is worth its solves where the multipliers are concentrated: where as many
/// rows again would hold this share of the rest. If they are spread over all members, rough rows do
/// as well.
constexpr double least_concentration = 0.2;

/// What the difference of two sums of multipliers leaves of a zero.
constexpr double lost_multiplier = 1e-10;

/// Rows enter a program only once they are violated, and few more than its columns ever do. So with
/// few variables, many more gradients can be at hand than the work would allow rows.
Index n_affordable(Index n_variables) {
  const auto n = static_cast<double>(n_variables);
  const double n_rows = std::sqrt(dense_work / n);
  return static_cast<Index>(
      std::min(n_rows * std::max(1., std::pow(n_rows / n, 2)), most_entries / n));
}

} // namespace

WorkingSet::WorkingSet(const Run &run, const Point &point, const VectorXd &multipliers,
                       double floor, bool is_opening) {
  const VectorXd &values = point.constraints;
  std::vector<bool> is_exact(values.size());
  for (const Cluster &cluster : point.clusters)
    std::fill_n(is_exact.begin() + cluster.first, cluster.size(), true);
  double n_rough = 0;
  double held = 0;
  for (Index j = 0; j < values.size(); ++j) {
    if (!(values[j] > floor || multipliers[j] > 0))
      continue;
    if (is_exact[j])
      exact.push_back({run.division.constraint_key(j), j, values[j], multipliers[j],
                       run.problem.is_equality(j)});
    else
      rough.push_back(j);
    if (!is_exact[j] && run.division.counts(j)) {
      ++n_rough;
      held += multipliers[j];
    }
  }
  run.division.constraints->combine({&n_rough, &held});
  has_rough = n_rough > 0;
  if (is_opening || !has_rough)
    return;

  const Index most = n_affordable(run.n_variables);
  std::vector<Listed> first = list_foremost(run, point, rough, multipliers, most);
  has_rough = n_rough > static_cast<double>(most);
  if (has_rough) {
    // A part gains less than all would, so it gets a quarter of the work.
    const Index n_taken = most / 2;
    double next = 0;
    for (Index k = 0; k < n_taken; ++k) {
      held -= first[k].multiplier;
      next += first[n_taken + k].multiplier;
    }
    if (next < least_concentration * held - lost_multiplier)
      return;
    first.resize(n_taken);
  }
  std::sort(first.begin(), first.end(),
            [](const Listed &a, const Listed &b) { return a.key < b.key; });
  for (const Listed &constraint : first)
    if (exact.push_back(constraint); constraint.place >= 0)
      is_exact[constraint.place] = true;
  rough.erase(std::remove_if(rough.begin(), rough.end(), [&](Index j) { return is_exact[j]; }),
              rough.end());
}

} // namespace gusset::optimizer
