#pragma once

#include "elements/model/spans.h"

namespace gusset {

/// What holds one end of a member, apart from the beam that goes on from it. Only what has a path
/// of its own to the supports counts: a post on a cantilever's tip holds nothing.
struct Hold {
  static constexpr unsigned int no_member = ~0U;

  bool goes_on() const { return next != no_member; }
  bool is_free() const { return !goes_on() && !twist; }

  /// The beam that goes on with a kink of less than 15 degrees, and its web in the same plane.
  unsigned int next = no_member;

  /// Whether the joint is only a cut in one beam: nothing else holds it, and it has no hinge.
  bool is_bare = false;

  /// Whether it is held against buckling about local y, which is sideways, and about local z.
  std::array<bool, 2> braced{};
  bool twist = false;

  /// Whether a support keeps it from turning about local y; in a planar model, about z.
  bool is_built_in = false;
};

/// By member, and then by end.
using Holds = std::vector<std::array<Hold, 2>>;

/// For a whole model with plain loads.
Holds find_holds(const Model &model, const Spans &spans);

/// The end of a member that is at one of its nodes.
inline unsigned int end_at(const Member &member, unsigned int node) {
  return member.nodes[0] == node ? 0 : 1;
}

/// A member in a row of beams.
struct RunPiece {
  unsigned int member;
  unsigned int first_end; ///< The one that is towards the start of the row
};

/// The beams that buckle sideways together with a member: those between the joints that are held
/// against twist. A run with a free end takes in its back span, and any overhang beyond that.
std::vector<RunPiece> lateral_run(const Model &model, const Holds &holds, unsigned int member);

} // namespace gusset
