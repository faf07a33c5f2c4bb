#pragma once

#include "gusset/sizing/assessment.h"
#include "plugin/problem/quantities/constraints.h"

namespace gusset {

/// The limits that watch nothing, that miss a member which they name, or that their own quantity
/// doubts. `values` are those of the constraints. Collective.
std::vector<SettingWarning> review_limits(const Analysis &analysis,
                                          const std::vector<Limit> &limits,
                                          const Constraints &constraints,
                                          const Eigen::VectorXd &values);

} // namespace gusset
