#pragma once

#include "plugin/problem/sizing/sizing_problem.h"

#include <functional>

namespace gusset {

/// The optimum of a truss of one material, with one limit on stress in one loading and a variable
/// for each bar: every bar has that stress, or else its least area. Empty for any other problem,
/// for a large one, and on failure.
Eigen::VectorXd fully_stressed(const SizingProblem &problem,
                               const std::function<bool()> &should_stop);

/// Whether it is worth asking `fully_stressed`, which needs the problem on one rank.
bool may_be_fully_stressed(const SizingProblem &problem);

} // namespace gusset
