#pragma once

#include "plugin/problem/codes/code.h"
#include "plugin/problem/codes/lateral_beam.h"

namespace gusset {

/// How one member is checked under one loading: in which states, and with which modes' lengths.
struct CheckBasis {
  CheckBasis(const Analysis &analysis, const Code &code, const Stability::Basis &basis,
             unsigned int loading, unsigned int member);

  std::vector<unsigned int> states;
  std::array<int, 2> modes{SwayModes::no_mode, SwayModes::no_mode}; ///< About y and about z
  bool is_own_state = true; ///< Whether it is the loading's own, with no imperfection added
};

/// Fills in what a model leaves unsaid of a member's stability.
class MemberStability {
public:
  /// `previous` may be that of another piece under the same forces.
  MemberStability(const Analysis &analysis, unsigned int loading, const CheckBasis &basis,
                  unsigned int state, unsigned int member, const SpanForces &span,
                  const MemberStability *previous);

  /// A length from a mode is that at which `section` buckles with the mode.
  void complete(SteelMember &member, const SectionProperties &section) const;

  /// Near buckling, a second-order state gives utilizations beyond all measure. This takes one that
  /// exceeds 1 back towards the factor by which the loads are too great.
  Dual in_proportion(Dual utilization) const;

  /// The eigenvalues that it reads, which may be given slopes: about y, about z, and the greatest.
  std::array<Dual, 3> eigenvalues{};
  std::array<int, 3> modes;

  /// The forces of the lateral run, where that is not the span.
  std::shared_ptr<RunForces> run_forces;

private:
  const Structure &structure;
  const Member &given;
  const SpanForces &span;
  const LateralRun &run;
  const Equilibrium &equilibrium;
  bool is_own_state;
  bool is_cantilever = false;
  std::optional<SteelScale> scale;
  std::shared_ptr<const LateralBeam> lateral;
  bool takes_heights = false; ///< Whether a formula for Mcr has yet to allow for them
  std::array<Dual, 2> load_heights{};
};

} // namespace gusset
