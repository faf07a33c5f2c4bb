#pragma once

#include "optimizer/slp/highest.h"

namespace gusset::optimizer {

/// The operations that one step of the interior-point method may take, about rows^2 times columns.
/// It sets how many constraints get exact rows, so that the cost of a cycle levels off with size.
constexpr double dense_work = 2e8;

/// The constraints that could become active in a step. Those that matter most get exact gradients,
/// as far as the work allows, and the others the problem's sparse ones.
struct WorkingSet {
  /// Constraints below `floor` are left out, unless they have a multiplier. In the opening, only
  /// eigenvalues are exact.
  WorkingSet(const Run &run, const Point &point, const VectorXd &multipliers, double floor,
             bool is_opening);

  std::vector<Listed> exact; ///< Of all ranks
  std::vector<Index> rough;  ///< This rank's, ascending
  bool has_rough = false;    ///< On any rank
};

} // namespace gusset::optimizer
