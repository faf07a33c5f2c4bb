#pragma once

#include "optimizer/slp/run.h"

namespace gusset::optimizer {

/// The factor on all sizes that would bring the governing constraint to its limit, judged by
/// how the highest constraints respond to such scaling. `point` was analysed last.
double scale_factor(Run &run, const Point &point);

/// Analyses `design`, enlarged until it can be. Empty if it never can.
std::optional<Point> analyse_start(Run &run, VectorXd design);

/// For a start that buckles at every scale: the sizes that have a greatest value take it, and the
/// others shrink, since their weight may be the cause. Empty if none of those designs stands.
std::optional<Point> analyse_lightened(Run &run, const VectorXd &start);

/// The first of some far larger designs that is feasible. Where none is, the result stays as it
/// was.
std::optional<Point> enlarge_to_feasibility(Run &run);

/// Scales a design that is far from its limits towards them, so that a run does not depend on
/// how large the first sizes are. The point returned was analysed last.
Point scale_to_limits(Run &run, Point point);

/// Tries to make `point`, which was analysed last, feasible by scaling it. Returns whether it is.
bool scale_to_feasibility(Run &run, Point &point);

/// The designs on the way to an optimum are rarely quite feasible, so the best feasible one may be
/// the first. This scales the most promising one, if that should give a better.
void salvage(Run &run);

} // namespace gusset::optimizer
