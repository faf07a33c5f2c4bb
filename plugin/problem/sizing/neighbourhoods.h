#pragma once

#include "elements/structure/structure.h"

namespace gusset {

/// Finds the nodes and members within some number of members of a node.
class Neighbourhoods {
public:
  explicit Neighbourhoods(const Model &model);

  struct Reached {
    unsigned int node;
    unsigned int steps;
  };

  /// The nearest first. The result holds until the next call.
  const std::vector<Reached> &around(unsigned int centre, unsigned int radius);

  /// Calls `visit(member)` for each member that starts at the node.
  template <typename Visit>
  void for_members_from(unsigned int node, const Visit &visit) const {
    for (unsigned int k = first_link[node]; k < first_link[node + 1]; ++k)
      if (links[k].starts_here)
        visit(links[k].member);
  }

private:
  struct Link {
    unsigned int other_node;
    unsigned int member;
    bool starts_here;
  };

  std::vector<unsigned int> first_link;
  std::vector<Link> links;
  std::vector<char> seen;
  std::vector<Reached> reached;
};

} // namespace gusset
