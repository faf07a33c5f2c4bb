#include "plugin/problem/moves/moved_panel.h"

#include "elements/model/bays.h"
#include "elements/model/plain_loads.h"
#include "elements/structure/axes.h"

#include <Eigen/Geometry>

#include <set>

namespace gusset {
namespace {

/// The members that may carry a bay: those that lead on from its corners, near to its edges.
std::set<unsigned int> members_around(const Model &model, const Spans &spans,
                                      const std::vector<unsigned int> &corners) {
  const auto position = [&](unsigned int node) { return vector_of(model.nodes[node].position); };
  std::set<unsigned int> found;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const Eigen::Vector3d start = position(corners[k]);
    const Eigen::Vector3d side = position(corners[(k + 1) % corners.size()]) - start;
    std::vector<unsigned int> open{corners[k]};
    for (std::size_t i = 0; i < open.size(); ++i)
      for (const unsigned int m : spans.members_at(open[i]))
        for (const unsigned int node : model.members[m].nodes) {
          const Eigen::Vector3d arm = position(node) - start;
          if (node != open[i] &&
              (arm - std::clamp(arm.dot(side) / side.squaredNorm(), 0., 1.) * side).norm() <
                  0.02 * side.norm() &&
              found.insert(m).second)
            open.push_back(node);
        }
  }
  return found;
}

} // namespace

std::shared_ptr<const Model> MovedPanel::carried(const MovedGeometry &geometry,
                                                 const std::vector<NodeMove> &moves) const {
  const auto placed = std::make_shared<Model>(model);
  geometry.place(moves, *placed);
  return with_plain_loads(placed);
}

std::vector<MovedPanel> moved_panels(const Model &model, const MovedGeometry &geometry) {
  std::vector<MovedPanel> panels;
  if (model.area_loads.empty() || geometry.positions.empty())
    return panels;
  const Spans spans(model);
  const BayFinder finder(model, spans);
  for (const AreaLoad &load : model.area_loads) {
    Model own;
    own.analysis = model.analysis;
    std::map<unsigned int, unsigned int> indices;
    bool moves = false;
    const auto take = [&](unsigned int &node) {
      moves = moves || geometry.positions.count(node) > 0;
      if (indices.emplace(node, own.nodes.size()).second)
        own.nodes.push_back(model.nodes[node]);
      node = indices[node];
    };
    for (unsigned int &corner : own.area_loads.emplace_back(load).corners)
      take(corner);
    std::set<unsigned int> carriers;
    for (const Bay &bay : finder.bays_of(load))
      carriers.merge(members_around(model, spans, bay.corners));
    for (const unsigned int m : carriers)
      for (unsigned int &node : own.members.emplace_back(model.members[m]).nodes)
        take(node);
    if (moves)
      panels.push_back({std::move(own)});
  }
  return panels;
}

} // namespace gusset
