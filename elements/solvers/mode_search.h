#pragma once

#include "elements/numbers/block_eigen.h"

namespace gusset {

/// Finds the largest positive eigenvalues of a pencil, which are the lowest modes of vibration or
/// buckling. A count of pivots (a Sturm sequence check) proves that none was missed. Where there is
/// no such count, a further search that finds nothing takes its place. Calls are collective.
struct ModeSearch {
  /// At most `n` pairs: fewer if there are no more. `guess` may have no columns.
  Eigenpairs largest(unsigned int n, Eigen::MatrixXd guess) const;

  /// Whether the pencil is so small that `dense` should serve `n` pairs.
  bool is_small(unsigned int n) const { return size <= 60 + 4 * Eigen::Index{n}; }

  /// This rank's rows of the identity.
  Eigen::MatrixXd identity(Eigen::Index n_rows) const;

  /// A matrix whole, from its action.
  Eigen::MatrixXd dense(const Pencil::Action &times, Eigen::Index n_rows) const;

  Pencil pencil;
  Eigen::Index size;  ///< The rows of all ranks
  bool is_indefinite; ///< Whether A is

  /// So many columns at random; each seed gives others.
  std::function<Eigen::MatrixXd(Eigen::Index n, unsigned int seed)> random;

  /// If set, it factorizes B - A / threshold, and returns its number of negative pivots, or nothing
  /// if it is singular. The two after it then act with that matrix.
  std::function<std::optional<unsigned int>(double threshold)> factorize_shifted = {};
  Pencil::Action times_shifted = {};
  Pencil::Action solve_shifted = {};
};

/// Optimization drives modes together. This is whether the last of `n` descending values is so near
/// to the first, or to a `bound` on them, that those after it should be watched too.
inline bool are_crowded(const Eigen::VectorXd &values, Eigen::Index n, double bound) {
  return values.size() >= n && values[n - 1] > 0.8 * std::max(values[0], bound);
}

/// The first `n` pairs, or as many as can be told from zero.
Eigenpairs notable_pairs(const Eigenpairs &pairs, unsigned int n);

} // namespace gusset
