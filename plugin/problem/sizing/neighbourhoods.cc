#include "plugin/problem/sizing/neighbourhoods.h"

#include <numeric>

namespace gusset {

Neighbourhoods::Neighbourhoods(const Model &model)
    : first_link(model.nodes.size() + 1), links(2 * model.members.size()),
      seen(model.nodes.size()) {
  for (const Member &member : model.members)
    for (const unsigned int node : member.nodes)
      ++first_link[node];
  std::partial_sum(first_link.begin(), first_link.end(), first_link.begin());
  for (unsigned int m = 0; m < model.members.size(); ++m)
    for (const unsigned int end : {0, 1})
      links[--first_link[model.members[m].nodes[end]]] = {model.members[m].nodes[1 - end], m,
                                                          end == 0};
}

const std::vector<Neighbourhoods::Reached> &Neighbourhoods::around(unsigned int centre,
                                                                   unsigned int radius) {
  for (const Reached &earlier : reached)
    seen[earlier.node] = 0;
  reached = {{centre, 0}};
  seen[centre] = 1;
  for (std::size_t next = 0; next < reached.size() && reached[next].steps < radius; ++next) {
    const Reached from = reached[next];
    for (unsigned int k = first_link[from.node]; k < first_link[from.node + 1]; ++k)
      if (const unsigned int node = links[k].other_node; seen[node] == 0) {
        seen[node] = 1;
        reached.push_back({node, from.steps + 1});
      }
  }
  return reached;
}

} // namespace gusset
