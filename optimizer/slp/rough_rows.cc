#include "optimizer/slp/rough_rows.h"

namespace gusset::optimizer {
namespace {

/// An LP solver leaves a column that rests on a bound this near to it.
constexpr double resting = 1e-8;

/// A violation that outlasts the move limits is in a member that draws force as it grows. So it is
/// taken as up to this many times its size.
constexpr double greatest_overshoot = 8;

} // namespace

RoughRows::RoughRows(const Run &run, const Point &point, const WorkingSet &working_set,
                     const VectorXd &multipliers)
    : run(run), chosen(working_set.rough), correction(VectorXd::Zero(point.design.size())) {
  rows.slopes.resize(0, point.design.size());
  if (!working_set.has_rough)
    return;
  rows = DividedRows(run, point, chosen, &multipliers);
  for (Index k = 0; k < rows.slopes.rows(); ++k)
    if (rows.is_wide[k])
      wide.push_back(k);
  const std::vector<Weight> sum = weights(multipliers);
  is_corrected = run.division.constraints->any(!sum.empty());
  if (is_corrected)
    correction =
        run.problem.weighted_gradient(sum).cwiseProduct(point.design) -
        rows.slopes.transpose() * run.division.fetch(multipliers, rows.places, rows.n_shared);
}

std::vector<Weight> RoughRows::weights(const VectorXd &multipliers) const {
  std::vector<Weight> found;
  for (const Index j : chosen)
    if (multipliers[j] > 0)
      found.push_back({j, multipliers[j]});
  return found;
}

// The constraint's ratio is taken as a power of its one variable.
std::vector<Index> RoughRows::bound(LinearProgram &program, const VectorXd &highest,
                                    double widest) const {
  std::vector<Index> governing(program.cost.size(), -1);
  for (Index k = 0; k < rows.slopes.rows(); ++k) {
    const SparseRows::InnerIterator entry(rows.slopes, k);
    const double ratio = 1 + rows.values[k];
    if (rows.is_wide[k] || !entry || ratio <= 0 || entry.value() == 0)
      continue;
    const Index i = entry.col();
    const double overshoot =
        ratio > 1 ? std::clamp(std::log2((ratio - 1) / widest), 1., greatest_overshoot) : 1;
    const double change = std::pow(ratio, -overshoot * ratio / entry.value()) - 1;
    if (entry.value() < 0 && change > program.lower[i]) {
      program.lower[i] = std::min({change, highest[i], 1.});
      program.upper[i] = std::max(program.upper[i], program.lower[i]);
      governing[i] = k;
    } else if (entry.value() > 0 && change < program.upper[i]) {
      program.upper[i] = std::max(change, program.lower[i]);
      governing[i] = k;
    }
  }
  return governing;
}

VectorXd RoughRows::price_bounds(const LinearProgram &program, const std::vector<Index> &governing,
                                 const VectorXd &change, const VectorXd &pull) const {
  VectorXd multipliers = VectorXd::Zero(rows.slopes.rows());
  for (Index i = 0; i < change.size(); ++i) {
    if (governing[i] < 0)
      continue;
    const double slope = SparseRows::InnerIterator(rows.slopes, governing[i]).value();
    if (std::abs(change[i] - (slope < 0 ? program.lower[i] : program.upper[i])) < resting &&
        pull[i] * slope < 0)
      multipliers[governing[i]] = -pull[i] / slope;
  }
  if (rows.n_shared > 0)
    run.variables.sum(multipliers.head(rows.n_shared));
  return multipliers;
}

} // namespace gusset::optimizer
