#pragma once

#include "gusset/optimization/solve.h"

namespace gusset::optimizer {

/// Variables that take their values together from a list, as a section's properties do.
struct Choice {
  Index first_variable = 0; ///< The others follow it
  MatrixXd options;         ///< A column for each option, the cheapest first
};

/// Searches for the best feasible design from the lists, starting at `problem.start()`, which
/// should be the continuous optimum. Variables outside all choices stay continuous.
Result solve_discrete(const Options &options, Problem &problem, const std::vector<Choice> &choices,
                      const Observer &observer = {});

} // namespace gusset::optimizer
