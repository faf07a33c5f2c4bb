#include "optimizer/slp/rough_rows.h"

namespace gusset::optimizer {
namespace {

/// An LP solver leaves a column that rests on a bound this near to it.
constexpr double resting = 1e-8;

/// A violation that outlasts the move limits is in a member that draws force as it grows. So it is
/// taken as up to this many times its size.
constexpr double greatest_overshoot = 8;

} // namespace

RoughRows::RoughRows(Problem &problem, const Point &point, std::vector<Index> constraints,
                     const VectorXd &multipliers)
    : chosen(std::move(constraints)), values(point.constraints(chosen)),
      gradients(0, point.design.size()), correction(VectorXd::Zero(point.design.size())) {
  if (chosen.empty())
    return;
  gradients = problem.sparse_gradients(chosen);
  gradients.makeCompressed();
  for (Index k = 0; k < gradients.nonZeros(); ++k)
    gradients.valuePtr()[k] *= point.design[gradients.innerIndexPtr()[k]];
  for (Index k = 0; k < gradients.rows(); ++k)
    if (gradients.row(k).nonZeros() > 1)
      wide.push_back(k);
  if (const std::vector<Weight> sum = weights(multipliers); !sum.empty())
    correction = problem.weighted_gradient(sum).cwiseProduct(point.design) - weighted(multipliers);
}

std::vector<Weight> RoughRows::weights(const VectorXd &multipliers) const {
  std::vector<Weight> found;
  for (const Index j : chosen)
    if (multipliers[j] > 0)
      found.push_back({j, multipliers[j]});
  return found;
}

VectorXd RoughRows::weighted(const VectorXd &multipliers) const {
  return gradients.transpose() * VectorXd(multipliers(chosen));
}

// The constraint's ratio is taken as a power of its one variable.
std::vector<Index> RoughRows::bound(LinearProgram &program, const VectorXd &highest,
                                    double widest) const {
  std::vector<Index> governing(program.cost.size(), -1);
  for (Index k = 0; k < gradients.rows(); ++k) {
    const SparseRows::InnerIterator entry(gradients, k);
    const double ratio = 1 + values[k];
    if (gradients.row(k).nonZeros() != 1 || ratio <= 0 || entry.value() == 0)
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

void RoughRows::price_bounds(const LinearProgram &program, const std::vector<Index> &governing,
                             const VectorXd &change, const VectorXd &pull,
                             VectorXd &multipliers) const {
  for (Index i = 0; i < change.size(); ++i) {
    if (governing[i] < 0)
      continue;
    const double slope = SparseRows::InnerIterator(gradients, governing[i]).value();
    if (std::abs(change[i] - (slope < 0 ? program.lower[i] : program.upper[i])) < resting &&
        pull[i] * slope < 0)
      multipliers[chosen[governing[i]]] = -pull[i] / slope;
  }
}

} // namespace gusset::optimizer
