#pragma once

#include "elements/analysis/stiffness.h"

namespace gusset {

/// The static solution of one loading.
struct Equilibrium {
  const Loading *loading = nullptr;
  bool second_order = false;
  NodalVector displacements;
  Prestress prestress;                  ///< Empty unless something needs it
  const Stiffness *stiffness = nullptr; ///< K, or K(N) to second order, less the slack members
};

// These iterate from a state's displacements on, and leave its stiffness in `tangent`. They are
// collective.

/// Finds which members go slack, to first order. Each step goes to the least energy along its line,
/// and the energy is convex, so no set of members comes twice. Throws `UnstableStructure`.
void solve_one_way(const Assembler &assembler, Equilibrium &state, Stiffness &tangent);

/// `scale` weighs the unknowns. With `may_lean`, the structure may sway until slack members hold
/// it. If the tangent `is_near`, it holds the factors of a like state, whose prestress this one has
/// been given, and it keeps them as long as they serve. Throws `BuckledStructure`.
void solve_second_order(const Assembler &assembler, const Eigen::VectorXd &scale, bool may_lean,
                        Equilibrium &state, Stiffness &tangent, bool is_near = false);

/// K(N) of a state to second order.
Blend tangent_of(const Equilibrium &state);

} // namespace gusset
