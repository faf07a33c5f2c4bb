#include "optimizer/slp/exact_rows.h"

#include "optimizer/slp/scaling.h"

#include <Eigen/Eigenvalues>

namespace gusset::optimizer {
namespace {

/// A row may be exceeded by this, which is well within the tolerance of feasibility.
constexpr double least_excess = 2e-8;

/// Symmetry makes many constraints the same, to this.
constexpr double same_row = 1e-9;

/// A constraint is demand / capacity - 1, where only the demand is near to linear: in a determinate
/// structure it is a constant force. The capacity is taken as a power of the variables that relieve
/// the constraint, of the degree with which scaling them all relieves it. The row is the root of
/// that degree of demand <= capacity, so it is exact both for determinate members and for scaling.
ExactRow make_row(Index key, double value, const VectorXd &gradient, bool equality) {
  ExactRow row{key, gradient, gradient, -value};
  const double ratio = 1 + value;
  const VectorXd relief = (-gradient).cwiseMax(0);
  if (equality || ratio < 0.02 || relief.sum() == 0)
    return row;
  const double degree = std::clamp(-gradient.sum() / ratio, 0., 4.);
  const double excess = degree > 1 ? degree * (ratio - std::pow(ratio, 1 - 1 / degree)) : value;
  row.coefficients += excess * std::min(degree, 1.) / relief.sum() * relief;
  row.limit = -excess;
  return row;
}

} // namespace

ExactRows::ExactRows(Problem &problem, const Point &point, const std::vector<Index> &chosen,
                     double floor)
    : problem(problem), n_constraints(point.constraints.size()) {
  std::vector<Index> wanted = chosen;
  for (const Cluster &cluster : point.clusters) {
    Index size = (point.constraints.segment(cluster.first, cluster.size()).array() > floor).count();
    size = size > 1 ? size : 0;
    blocks.push_back({cluster.first, point.constraints.segment(cluster.first, size),
                      MatrixXd(point.design.size(), size * size)});
    for (Index j = 0; j < size; ++j)
      for (Index i = 0; i <= j; ++i)
        wanted.push_back(cluster.entry(i, j));
  }
  if (wanted.empty())
    return;

  const MatrixXd gradients = point.design.asDiagonal() * problem.gradients(wanted);
  Index column = 0;
  for (const Index j : chosen)
    rows.push_back(
        make_row(j, point.constraints[j], gradients.col(column++), problem.is_equality(j)));
  for (Block &block : blocks)
    for (Index j = 0, size = block.values.size(); j < size; ++j)
      for (Index i = 0; i <= j; ++i)
        block.gradients.col(i + size * j) = block.gradients.col(j + size * i) =
            gradients.col(column++);
}

ExactRow ExactRows::cut(Index cluster, const VectorXd &direction, const Entered &entered) const {
  const Block &block = blocks[cluster];
  const MatrixXd outer = direction * direction.transpose();
  ExactRow row = make_row(n_constraints + static_cast<Index>(entered.rows.size()),
                          block.values.dot(outer.diagonal()), block.gradients * outer.reshaped(),
                          problem.is_equality(block.first));
  row.cluster = cluster;
  row.direction = direction;
  return row;
}

void ExactRows::enter(const VectorXd &excesses, double least, Entered &entered) const {
  const std::size_t most = entered.rows.size() + 10 + (rows.empty() ? 0 : rows[0].gradient.size());
  for (const Index k : highest_constraints(excesses, least, excesses.size())) {
    const auto is_same = [&](const ExactRow &other) {
      return std::abs(other.limit - rows[k].limit) < same_row &&
             (other.gradient - rows[k].gradient).isZero(same_row);
    };
    if (entered.has[k] || entered.rows.size() >= most)
      continue;
    entered.has[k] = true;
    if (std::none_of(entered.rows.begin(), entered.rows.end(), is_same))
      entered.rows.push_back(rows[k]);
  }
}

ExactRows::Entered ExactRows::expected(const VectorXd &multipliers, double reach) const {
  Entered entered{{}, std::vector<bool>(rows.size())};
  VectorXd urgency(rows.size());
  for (Index k = 0; k < urgency.size(); ++k)
    urgency[k] = multipliers[rows[k].key] > 0 ? 1 + multipliers[rows[k].key] : -rows[k].limit;
  enter(urgency, -reach, entered);
  return entered;
}

bool ExactRows::add_violated(const VectorXd &change, Entered &entered) const {
  const std::size_t n_before = entered.rows.size();
  const auto excess = [&](const ExactRow &row) { return row.coefficients.dot(change) - row.limit; };
  double unmet = 0;
  for (const ExactRow &row : entered.rows)
    unmet = std::max(unmet, excess(row));

  // Another round is worth its while only for an excess that is not lost in the error of the
  // linearization itself.
  const double error =
      least_excess + 0.1 * change.squaredNorm() / static_cast<double>(change.size());
  VectorXd excesses(rows.size());
  for (Index k = 0; k < excesses.size(); ++k)
    excesses[k] = entered.has[k] ? -1 : excess(rows[k]);
  if ((excesses.array() > error).any())
    enter(excesses, 0, entered);

  // The linearized matrix is negative semidefinite once no eigenvector of it gives a violated row.
  for (Index c = 0; c < static_cast<Index>(blocks.size()); ++c) {
    const Index size = blocks[c].values.size();
    if (size == 0)
      continue;
    MatrixXd matrix = (blocks[c].gradients.transpose() * change).reshaped(size, size);
    matrix.diagonal() += blocks[c].values;
    const Eigen::SelfAdjointEigenSolver<MatrixXd> principal(matrix);
    for (Index k = 0; k < size; ++k)
      if (ExactRow row = cut(c, principal.eigenvectors().col(k), entered);
          excess(row) > error + 1.01 * unmet)
        entered.rows.push_back(std::move(row));
  }
  return entered.rows.size() > n_before;
}

} // namespace gusset::optimizer
