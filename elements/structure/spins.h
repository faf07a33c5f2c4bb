#pragma once

#include "elements/structure/structure.h"

#include <map>

namespace gusset {

/// By node: the sum of a a^T over some axes of rotation a.
using AxesByNode = std::map<unsigned int, Eigen::Matrix3d>;

/// Whether a cell passes torque from one of its nodes to the other.
inline bool twists(const Cell &cell) {
  return cell.element->bends() && !cell.released[0][3] && !cell.released[1][3];
}

/// Finds the motions in which nodes turn, none moves and nothing strains, as when a beam between
/// ball joints spins about its axis. `held` has the axes about which nodes cannot turn whatever
/// their neighbours do; a node that it lacks cannot turn at all. Returns one axis to hold for each
/// such motion.
AxesByNode find_spins(const Structure &structure, const AxesByNode &held);

} // namespace gusset
