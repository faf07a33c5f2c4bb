#pragma once

#include "plugin/problem/quantities/constraints.h"
#include "plugin/problem/sizing/variables.h"

namespace gusset {

/// Adds the constraints on shapes whose dimensions are sized: that they exist, their proportions,
/// and the bounds on their area. They read the variables from `values`.
void add_shape_constraints(const Variables &variables, const Order &members,
                           const Eigen::VectorXd &values, Constraints &constraints);

} // namespace gusset
