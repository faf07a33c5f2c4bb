#pragma once

#include "plugin/problem/sizing/sizing_problem.h"

namespace gusset {

/// A value that the objective of no feasible design is below, if one is proven. docs/method.md has
/// the proof. `reached` is the objective of a feasible design, and the problem's last analysis
/// should be near to it. With `may_vanish`, members may be pruned. Collective.
std::optional<double> prove_lower_bound(const SizingProblem &problem, double reached,
                                        bool may_vanish);

} // namespace gusset
