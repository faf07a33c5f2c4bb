#pragma once

#include "plugin/problem/bounds/extreme_sections.h"

namespace gusset {

/// What a limit on a truss's compliance proves, or limits on the displacements under its loads.
/// Any motion v has v K v >= (f . v)^2 / compliance; this takes that of the last analysis. The
/// demand is one. Empty where the limits leave the compliance open.
std::optional<Certificate> certify_stiffness(const SizingProblem &problem,
                                             const ExtremeSections &sections, unsigned int loading);

} // namespace gusset
