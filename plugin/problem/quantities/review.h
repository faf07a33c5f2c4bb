#pragma once

#include "elements/model/validation.h"
#include "gusset/sizing/assessment.h"
#include "plugin/problem/quantities/constraints.h"

namespace gusset {

/// The load cases that no combination takes in, where there are combinations, and that nothing else
/// names either.
std::vector<ModelWarning> find_unused_cases(const Model &model, const std::vector<Limit> &limits);

/// The limits that watch nothing, that miss a member which they name, that bound the wrong side, or
/// that their own quantity doubts; and the cases in which none holds. `values` are those of the
/// constraints. Collective.
std::vector<SettingWarning> review_limits(Analysis &analysis, const std::vector<Limit> &limits,
                                          const Constraints &constraints,
                                          const Eigen::VectorXd &values);

} // namespace gusset
