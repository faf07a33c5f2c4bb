#pragma once

#include <Eigen/Core>

namespace gusset {

/// K x = factor G x for a small beam with four unknowns at each node. K is positive definite, and G
/// is symmetric.
class BandPencil {
public:
  /// A column holds the diagonal entry, and those below it.
  using Band = Eigen::Matrix<double, 8, Eigen::Dynamic>;

  explicit BandPencil(Eigen::Index size) : K(Band::Zero(8, size)), G(K) {}

  /// Adds to entry (i, j) if that is on or below the diagonal.
  static void add(Band &band, Eigen::Index i, Eigen::Index j, double value) {
    if (i >= j)
      band(i - j, j) += value;
  }

  /// The mode of the least positive factor, which should be of the order of `guess`. It is empty if
  /// there is none below a million times that.
  ///
  /// It is found by inverse iteration. Each shift is proven to be below the factor by a Cholesky
  /// factorization, so no negative or higher one is taken for it.
  Eigen::VectorXd lowest_mode(double guess) const;

  Band K;
  Band G;
};

} // namespace gusset
