#include "optimizer/slp/cluster_multipliers.h"

#include <Eigen/Eigenvalues>

namespace gusset::optimizer {
namespace {

/// The orthogonal factor of the polar decomposition.
MatrixXd nearest_rotation(const MatrixXd &matrix) {
  const Eigen::SelfAdjointEigenSolver<MatrixXd> stretch(matrix.transpose() * matrix);
  const VectorXd inverse = stretch.eigenvalues()
                               .cwiseMax(std::numeric_limits<double>::epsilon())
                               .cwiseSqrt()
                               .cwiseInverse();
  return matrix * stretch.eigenvectors() * inverse.asDiagonal() *
         stretch.eigenvectors().transpose();
}

} // namespace

std::vector<Weight> ClusterMultipliers::weights(const Team &team, const VectorXd &multipliers,
                                                const std::vector<Cluster> &turned) const {
  VectorXd plain = multipliers;
  std::vector<Weight> weights;
  for (std::size_t c = 0; c < clusters.size(); ++c) {
    const Cluster &before = clusters[c];
    const Cluster &after = turned[c];

    // The curvature that comes from eigenvalues outside the subproblem's matrix has to be learnt,
    // so those keep their own multipliers.
    const Index size = matrices[c].rows();
    if (size == 0 || after.size() < size)
      continue;
    plain.segment(before.first, size).setZero();
    MatrixXd overlap = after.dual_basis.leftCols(size).transpose() * before.basis.leftCols(size);
    team.sum(overlap);
    const MatrixXd turn = nearest_rotation(overlap);
    const MatrixXd matrix = turn * matrices[c] * turn.transpose();
    constexpr double negligible = 1e-8;
    for (Index j = 0; j < size; ++j)
      for (Index i = 0; i <= j; ++i)
        if (std::abs(matrix(i, j)) > negligible * matrix.trace())
          weights.push_back({after.entry(i, j), (i == j ? 1 : 2) * matrix(i, j)});
  }
  for (Index j = 0; j < plain.size(); ++j)
    if (plain[j] > 0)
      weights.push_back({j, plain[j]});
  return weights;
}

} // namespace gusset::optimizer
