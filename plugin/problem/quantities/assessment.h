#pragma once

#include "gusset/sizing/assessment.h"
#include "plugin/problem/quantities/constraints.h"

namespace gusset {

/// A value that is within this share of its bound is reported as active.
constexpr double active_margin = 1e-4;

/// Holds the analysis's present solution against the limits that `constraints` were made from.
/// Collective.
Assessment assess(Analysis &analysis, const std::vector<Limit> &given, Constraints &constraints);

} // namespace gusset
