#pragma once

#include "optimizer/ranks/team.h"

namespace gusset::optimizer {

/// The multiplier of a cluster is a matrix, in the eigenvectors of the design where it was found.
struct ClusterMultipliers {
  /// All multipliers as weights at another design, where the eigenvectors have turned.
  std::vector<Weight> weights(const Team &team, const VectorXd &multipliers,
                              const std::vector<Cluster> &turned) const;

  std::vector<Cluster> clusters;
  std::vector<MatrixXd> matrices;
};

} // namespace gusset::optimizer
