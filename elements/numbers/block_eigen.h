#pragma once

#include "elements/ranks/ranks.h"

#include <Eigen/Core>

namespace gusset {

/// A x = mu B x, with B positive definite, through the action of its matrices on columns. Each rank
/// has some of the rows.
struct Pencil {
  using Action = std::function<Eigen::MatrixXd(const Eigen::MatrixXd &)>;
  Ranks ranks;
  Action times_a;
  Action times_b;
  Action solve_b; ///< A preconditioner will do

  /// Of a residual over its eigenvalue. Gradients need the shapes to many digits, and not just the
  /// values.
  double tolerance = 1e-8;

  /// A new direction is dropped if less than this share of its energy is new. Rounding grows by the
  /// inverse of that, which tells where A is of low rank.
  double least_novelty = 1e-10;
};

/// Solutions of a pencil, with the largest mu first and x^T B x = 1.
struct Eigenpairs {
  Eigen::VectorXd values;
  Eigen::MatrixXd shapes;
  Eigen::MatrixXd forces; ///< B times the shapes
};

/// Those of the `n` largest eigenvalues that are positive and converge, by Davidson's method on a
/// block. It goes on until `n_known` are positive. The columns of `start` should be a few more than
/// `n`, and include some at random. An eigenvalue that they hardly hold may be missed. Collective.
///
/// A sweep through the factors serves a whole block, the shapes of an earlier design make a good
/// start, and a step takes two sums over the ranks. No packaged Lanczos method has all three.
Eigenpairs largest_eigenpairs(const Pencil &pencil, Eigen::Index n, Eigen::Index n_known,
                              const Eigen::MatrixXd &start);

} // namespace gusset
