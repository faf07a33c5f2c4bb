#pragma once

#include "elements/analysis/stiffness.h"
#include "elements/numbers/block_eigen.h"

namespace gusset {

/// Finds the largest positive eigenvalues of two blends, as `ModeSearch` does. Pivots are counted
/// unless rounding spoils them, or the stiffness is not factorized.
class Eigensolver {
public:
  explicit Eigensolver(const Assembler &assembler);

  /// At most `n` pairs: fewer if there are no more. B is the blend that `stiffness` holds.
  /// The shapes are nodal columns, as are those of the `guess`, which may be none. Collective.
  Eigenpairs largest(const Blend &a, const Stiffness &stiffness, unsigned int n,
                     const Eigen::MatrixXd &guess);

private:
  /// The Rayleigh-Ritz pairs of columns of unknowns, from the cells' own energies.
  Eigenpairs polished(const Blend &a, const Blend &b, const Eigen::MatrixXd &unknowns) const;

  const Assembler &assembler;
  SystemMatrix numerator;
  std::optional<SystemMatrix> shifted;
};

} // namespace gusset
