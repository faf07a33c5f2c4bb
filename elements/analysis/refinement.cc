#include "elements/analysis/refinement.h"

#include <numeric>

namespace gusset {
namespace {

/// Each motion on which the factors are wrong costs about one step.
constexpr unsigned int most_steps = 60;

/// A direction of search, with unit energy, and the forces that it takes.
struct Direction {
  Eigen::VectorXd motion;
  Eigen::VectorXd forces;
};

} // namespace

Eigen::VectorXd RefinedSystem::multiply(const Eigen::Ref<const Eigen::VectorXd> &motion) const {
  return assembler.mesh.to_unknowns(assembler.multiply(blend, assembler.mesh.to_nodes(motion)));
}

// Conjugate gradients that keep all their directions, since the factors may not even be definite.
bool RefinedSystem::solve(Eigen::MatrixXd &columns, double tolerance) const {
  const Ranks &ranks = assembler.mesh.ranks;
  Eigen::MatrixXd residuals = columns;
  columns.setZero();
  std::vector<std::vector<Direction>> directions(columns.cols());
  std::vector<Eigen::Index> open(columns.cols());
  std::iota(open.begin(), open.end(), 0);

  for (unsigned int step = 0; step < most_steps && !open.empty(); ++step) {
    Eigen::MatrixXd corrections = residuals(Eigen::all, open);
    if (!factors.solve(corrections))
      return false;
    // Each row has the squares of a correction and of its solution, and then the correction's
    // products with the earlier forces.
    Eigen::MatrixXd sums(corrections.cols(), 2 + step);
    for (Eigen::Index k = 0; k < sums.rows(); ++k) {
      sums(k, 0) = factors.scale().dot(corrections.col(k).cwiseAbs2());
      sums(k, 1) = factors.scale().dot(columns.col(open[k]).cwiseAbs2());
      for (unsigned int earlier = 0; earlier < step; ++earlier)
        sums(k, 2 + earlier) = directions[open[k]][earlier].forces.dot(corrections.col(k));
    }
    ranks.sum(sums);

    std::vector<Eigen::Index> still_open;
    for (Eigen::Index k = 0; k < sums.rows(); ++k) {
      const Eigen::Index j = open[k];
      Eigen::VectorXd motion = corrections.col(k);
      if (sums(k, 0) <= tolerance * tolerance * sums(k, 1)) {
        columns.col(j) += motion;
        continue;
      }
      for (unsigned int earlier = 0; earlier < step; ++earlier)
        motion -= sums(k, 2 + earlier) * directions[j][earlier].motion;
      const Eigen::VectorXd forces = multiply(motion);
      Eigen::Vector2d works(forces.dot(motion), residuals.col(j).dot(motion));
      ranks.sum(works);
      const double energy = works[0];
      if (!(energy > 0))
        return false;
      directions[j].push_back({motion / std::sqrt(energy), forces / std::sqrt(energy)});
      columns.col(j) += works[1] / energy * motion;
      residuals.col(j) -= works[1] / energy * forces;
      still_open.push_back(j);
    }
    open = std::move(still_open);
  }
  return open.empty();
}

} // namespace gusset
