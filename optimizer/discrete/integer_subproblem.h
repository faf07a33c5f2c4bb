#pragma once

#include "optimizer/discrete/choice_model.h"

#include <set>

namespace gusset::optimizer {

/// Beyond this many choices, branch and bound takes too long.
constexpr std::size_t most_integer_choices = 60;

/// The cheapest selection that the model allows near its own point.
struct IntegerSubproblem {
  Index reach;   ///< How many options either way from the nearest
  double slack;  ///< The predicted violation that is let pass, since the model errs both ways
  double cutoff; ///< The objective to beat
  const std::set<Selection> &visited;

  /// By branch and bound with Cbc, cut off after a fixed number of nodes. Empty if none is found.
  /// Adds its simplex iterations times its entries to `work`.
  std::optional<Selection> solve(const ChoiceModel &model, double &work) const;
};

} // namespace gusset::optimizer
