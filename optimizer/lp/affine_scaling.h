#pragma once

#include "gusset/optimization/problem.h"

namespace gusset::optimizer {

/// The affine-scaling dual algorithm of Table 1 in MacBain's thesis, cut off after `n_iterations`.
/// It lowers cost . y under rows y <= limits, from y = 0. All limits must be positive.
VectorXd affine_scaling(const VectorXd &cost, const MatrixXd &rows, const VectorXd &limits,
                        unsigned int n_iterations);

} // namespace gusset::optimizer
