#pragma once

#include "elements/analysis/stiffness.h"
#include "elements/numbers/block_eigen.h"

namespace gusset {

/// Finds the largest positive eigenvalues of two blends, which are the lowest modes of vibration
/// or buckling. A count of pivots (a Sturm sequence check) proves that none was missed.
/// Where rounding spoils the pivots, a further search that finds nothing takes its place.
class Eigensolver {
public:
  explicit Eigensolver(const Assembler &assembler);

  /// At most `n` pairs: fewer if there are no more. B is the blend that `stiffness` holds.
  /// The shapes are nodal columns, as are those of the `guess`, which may be none.
  Eigenpairs largest(const Blend &a, const Stiffness &stiffness, unsigned int n,
                     const Eigen::MatrixXd &guess);

private:
  /// Pairs on the unknowns of A x = mu B x.
  Eigenpairs dense(const Blend &a, const Stiffness &stiffness, unsigned int n) const;
  Eigenpairs sparse(const Blend &a, const Stiffness &stiffness, unsigned int n,
                    Eigen::MatrixXd guess);

  /// A value just above the spectrum of a buckling problem, or zero if none of that is above
  /// `floor`.
  double find_pole(const Blend &a, const Blend &b, double radius, double floor);

  /// The number of eigenvalues above a positive `threshold`.
  unsigned int count_above(const Blend &a, const Blend &b, double threshold);

  /// The Rayleigh-Ritz pairs of nodal `shapes`, from the cells' own energies.
  Eigenpairs polished(const Blend &a, const Blend &b, const Eigen::MatrixXd &shapes) const;

  const Assembler &assembler;
  SystemMatrix numerator;
  SystemMatrix shifted;
};

} // namespace gusset
