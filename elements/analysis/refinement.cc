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
  const auto size = [weights = factors.scale().cwiseSqrt().eval()](const auto &motion) {
    return weights.cwiseProduct(motion).norm();
  };
  Eigen::MatrixXd residuals = columns;
  columns.setZero();
  std::vector<std::vector<Direction>> directions(columns.cols());
  std::vector<Eigen::Index> open(columns.cols());
  std::iota(open.begin(), open.end(), 0);

  for (unsigned int step = 0; step < most_steps && !open.empty(); ++step) {
    Eigen::MatrixXd corrections = residuals(Eigen::all, open);
    if (!factors.solve(corrections))
      return false;
    std::vector<Eigen::Index> still_open;
    for (std::size_t k = 0; k < open.size(); ++k) {
      const Eigen::Index j = open[k];
      Eigen::VectorXd motion = corrections.col(static_cast<Eigen::Index>(k));
      if (size(motion) <= tolerance * size(columns.col(j))) {
        columns.col(j) += motion;
        continue;
      }
      for (const Direction &earlier : directions[j])
        motion -= earlier.forces.dot(motion) * earlier.motion;
      const Eigen::VectorXd forces = multiply(motion);
      const double energy = forces.dot(motion);
      if (!(energy > 0))
        return false;
      const Direction &direction = directions[j].emplace_back(
          Direction{motion / std::sqrt(energy), forces / std::sqrt(energy)});
      const double length = direction.motion.dot(residuals.col(j));
      columns.col(j) += length * direction.motion;
      residuals.col(j) -= length * direction.forces;
      still_open.push_back(j);
    }
    open = std::move(still_open);
  }
  return open.empty();
}

} // namespace gusset
