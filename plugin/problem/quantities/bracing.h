#pragma once

#include "plugin/problem/quantities/response.h"

namespace gusset {

/// A joint at which one span goes straight on into another, with too little to hold it sideways.
struct UnbracedJoint {
  unsigned int node;
  std::array<unsigned int, 2> members;
  unsigned int n_braced; ///< The directions across the members in which it is held
};

/// Those at the ends of the spans of some members. Another member braces along its own axis, unless
/// it ends in the air.
std::vector<UnbracedJoint> unbraced_joints(const Assembler &assembler,
                                           const std::vector<unsigned int> &members);

/// One warning for all of them, or none. `effect` says what is then taken too short.
std::vector<std::string> warn_of(const Model &model, const std::vector<UnbracedJoint> &joints,
                                 const std::string &effect);

/// Warns of members whose default buckling lengths end at such a joint, or run on through it.
std::vector<std::string> review_buckling_lengths(const Request &request);

} // namespace gusset
