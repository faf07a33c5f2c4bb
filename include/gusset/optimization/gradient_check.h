#pragma once

#include "gusset/optimization/problem.h"

namespace gusset::optimizer {

/// A problem's derivatives against central differences. Errors are those of the change for a
/// relative change of the variables, over the largest such change of that function, or over 1e-3
/// of the function's own scale if that is more.
struct GradientCheck {
  double objective_error = 0;     ///< Of `Evaluation::objective_gradient`
  double weighted_sum_error = 0;  ///< Of `Problem::weighted_gradient`
  std::vector<Index> constraints; ///< Those that were checked
  VectorXd constraint_errors;     ///< One for each of `constraints`
  Index n_directions = 0;         ///< Along which it was checked

  /// Of all three kinds.
  double largest_error() const {
    return std::max({objective_error, weighted_sum_error,
                     constraints.empty() ? 0 : constraint_errors.maxCoeff()});
  }
};

/// Checks along each variable, or along `most_directions` random directions if there are more
/// variables, for at most `most_constraints` of the highest constraints. Eigenvalues that coincide
/// have no derivatives of their own, so their sum is checked.
/// Throws `std::runtime_error` if a design cannot be analysed.
GradientCheck check_gradients(Problem &problem, const VectorXd &design, Index most_directions = 40,
                              Index most_constraints = 2000);

} // namespace gusset::optimizer
