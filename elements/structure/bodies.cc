#include "elements/structure/bodies.h"

#include "elements/model/tied_nodes.h"

namespace gusset {
namespace {

std::map<unsigned int, unsigned int> leaders_among(const Structure &structure,
                                                   const std::vector<RigidLink> &pairs) {
  std::map<unsigned int, unsigned int> leaders;
  if (pairs.empty())
    return leaders;
  NodeSets sets(structure.n_nodes());
  for (const RigidLink &pair : pairs)
    sets.join(pair.nodes[0], pair.nodes[1]);
  std::map<unsigned int, unsigned int> supported;
  for (const Support &support : structure.model.supports)
    if (support.fixed != PerComponent<bool>{})
      supported.emplace(sets.first(support.node), support.node);
  for (const RigidLink &pair : pairs)
    for (const unsigned int node : pair.nodes)
      leaders[node] = supported.try_emplace(sets.first(node), sets.first(node)).first->second;
  return leaders;
}

} // namespace

Bodies::Bodies(const Structure &structure) {
  std::vector<RigidLink> pairs = structure.offsets;
  pairs.insert(pairs.end(), structure.model.rigid_links.begin(), structure.model.rigid_links.end());
  leaders = leaders_among(structure, pairs);

  pairs = diaphragm_pairs(structure.model);
  for (unsigned int m = 0; m < structure.floors.held.size(); ++m)
    for (unsigned int c = structure.first_cell[m] + 1;
         c < structure.first_cell[m + 1] && structure.floors.holds(m); ++c) {
      const Member &member = structure.model.members[m];
      pairs.push_back({{member.nodes[0], structure.cells[c].nodes[0]}});
      if (member.offsets != Member().offsets)
        sliding[structure.cells[c].nodes[0]] = m;
    }
  floor_leaders = leaders_among(structure, pairs);
}

} // namespace gusset
