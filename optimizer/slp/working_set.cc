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

/// Rows enter a program only once they are violated, and few more than its columns ever do. So with
/// few variables, many more gradients can be at hand than the work would allow rows.
std::size_t n_affordable(Index n_variables) {
  const auto n = static_cast<double>(n_variables);
  const double n_rows = std::sqrt(dense_work / n);
  return static_cast<std::size_t>(
      std::min(n_rows * std::max(1., std::pow(n_rows / n, 2)), most_entries / n));
}

} // namespace

WorkingSet::WorkingSet(const Point &point, const VectorXd &multipliers, double floor,
                       bool is_opening) {
  const VectorXd &values = point.constraints;
  std::vector<bool> is_exact(values.size());
  for (const Cluster &cluster : point.clusters)
    std::fill_n(is_exact.begin() + cluster.first, cluster.size(), true);
  for (Index j = 0; j < values.size(); ++j)
    if (values[j] > floor || multipliers[j] > 0)
      (is_exact[j] ? exact : rough).push_back(j);

  if (is_opening)
    return;
  std::vector<Index> first = rough;
  if (const std::size_t most = n_affordable(point.design.size()); first.size() > most) {

    std::partial_sort(first.begin(), first.begin() + static_cast<Index>(most), first.end(),
                      [&](Index a, Index b) {
                        return std::tuple(multipliers[a], values[a], b) >
                               std::tuple(multipliers[b], values[b], a);
                      });
    // A part gains less than all would, so it gets a quarter of the work.
    const auto n_taken = static_cast<Index>(most / 2);
    const VectorXd rest = multipliers(first).tail(static_cast<Index>(first.size()) - n_taken);
    if (rest.head(n_taken).sum() < least_concentration * rest.sum())
      return;
    first.resize(n_taken);
  }
  exact.insert(exact.end(), first.begin(), first.end());
  for (const Index j : first)
    is_exact[j] = true;
  rough.erase(std::remove_if(rough.begin(), rough.end(), [&](Index j) { return is_exact[j]; }),
              rough.end());
}

} // namespace gusset::optimizer
