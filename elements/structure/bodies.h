#pragma once

#include "elements/structure/structure.h"

#include <map>

namespace gusset {

/// The nodes that rigid links and offsets join into bodies, and that diaphragms join into floors.
/// A body or a floor follows its *leader*, which has a support if any of its nodes does.
struct Bodies {
  explicit Bodies(const Structure &structure);

  unsigned int leader_of(unsigned int node) const {
    const auto found = leaders.find(node);
    return found == leaders.end() ? node : found->second;
  }

  /// By each node of a body, the leader included.
  std::map<unsigned int, unsigned int> leaders;

  /// Likewise for floors, which have the nodes inside their beams too.
  std::map<unsigned int, unsigned int> floor_leaders;

  /// A beam that is offset from its floor stretches as it bends. So the floor holds its inner nodes
  /// across it alone. These are their members.
  std::map<unsigned int, unsigned int> sliding;
};

} // namespace gusset
