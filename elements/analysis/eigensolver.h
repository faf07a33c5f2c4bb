#pragma once

#include "elements/analysis/stiffness.h"

namespace gusset {

/// Solutions of A x = mu B x, with the largest mu first and x^T B x = 1.
struct Eigenpairs {
  Eigen::VectorXd values;
  Eigen::MatrixXd shapes;      ///< Nodal columns
  Eigen::MatrixXd forces = {}; ///< B times the shapes
};

/// Finds the largest positive eigenvalues of two blends, which are the lowest modes of vibration
/// or buckling. A count of pivots (a Sturm sequence check) proves that none was missed.
/// Where rounding spoils the pivots, a further search that finds nothing takes its place.
class Eigensolver {
public:
  explicit Eigensolver(const Assembler &assembler);

  /// At most `n` pairs: fewer if there are no more. B is the blend that `stiffness` holds.
  Eigenpairs largest(const Blend &a, const Stiffness &stiffness, unsigned int n);

private:
  /// Pairs on the unknowns of A x = mu B x.
  Eigenpairs dense(const Blend &a, const Stiffness &stiffness, unsigned int n) const;
  Eigenpairs sparse(const Blend &a, const Stiffness &stiffness, unsigned int n);

  /// The number of eigenvalues above a positive `threshold`.
  unsigned int count_above(const Blend &a, const Blend &b, double threshold);

  /// The Rayleigh-Ritz pairs of nodal `shapes`, from the cells' own energies.
  Eigenpairs polished(const Blend &a, const Blend &b, const Eigen::MatrixXd &shapes) const;

  const Assembler &assembler;
  SystemMatrix numerator;
  SystemMatrix shifted;
};

} // namespace gusset
