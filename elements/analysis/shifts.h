#pragma once

#include "elements/analysis/assembler.h"

// The slopes of loads, masses and matrices as nodes move.

namespace gusset {

/// The loads that `MovedCell` takes as slopes. There are none without a loading.
SpanLoads similar_load_slopes(const Structure &structure, unsigned int cell, const Loading *loading,
                              const Shift &shift);

/// What the mass sources add to a cell as it is.
CarriedMass carried_mass_slope(const Assembler &assembler, unsigned int cell, const Shift &shift);

/// The slope of one cell's part of a blend times its motion, in global axes.
Vector12 shifted_forces(const Assembler &assembler, const Blend &blend, unsigned int cell,
                        const Shift &shift, const LocalVector &motion);

using NodalSlope =
    std::function<void(unsigned int variable, unsigned int node, const Vector6 &slope)>;

/// Visits the slopes of a loading's nodal loads: those of panels at this rank's own nodes, and
/// those that stand for the lean of the loads on some cells.
void for_nodal_load_slopes(const Assembler &assembler, const Loading &loading,
                           const std::vector<unsigned int> &cells, const NodalSlope &visit);

/// The same for the masses at this rank's own nodes, times a motion.
void for_nodal_mass_slopes(const Assembler &assembler, const double *motion,
                           const NodalSlope &visit);

} // namespace gusset
