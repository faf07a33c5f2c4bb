#pragma once

#include "optimizer/discrete/choice_model.h"

namespace gusset::optimizer {

/// Selections to fall back on where no model leads to a design that stands, or to one that is
/// feasible. Choices that have the same list take the same option in all but the last few.
///
/// - The best all-rounder of the cheapest quarter of each list, of its cheaper half, and so on.
/// - The option that is greatest in each variable, since a catalog's heaviest is not always that.
/// - Random mixes of light and heavy, for what is crushed by the weight of the rest.
///
/// All of the team get as many. Collective.
std::vector<Selection> stout_selections(const std::vector<Choice> &choices, const Team &team);

} // namespace gusset::optimizer
