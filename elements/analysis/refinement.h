#pragma once

#include "elements/analysis/assembler.h"

namespace gusset {

/// A blend that acts cell by cell, with its assembled and factorized matrix as a preconditioner.
/// Rounding may spoil that matrix on nearly rigid motions, but it does not spoil the cells.
/// Vectors are on the unknowns, and calls are collective.
struct RefinedSystem {
  Eigen::VectorXd multiply(const Eigen::Ref<const Eigen::VectorXd> &motion) const;

  /// Replaces loads by displacements, until a correction is less than `tolerance` of them. False
  /// if that is not reached, or if the blend is not positive definite.
  bool solve(Eigen::MatrixXd &columns, double tolerance) const;

  const Assembler &assembler;
  const Blend &blend;
  const SystemMatrix &factors;
};

} // namespace gusset
