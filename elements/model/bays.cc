#include "elements/model/bays.h"

#include "gusset/mechanics/element.h"

#include <Eigen/Geometry>
#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace gusset {

BayFinder::BayFinder(const Model &model, const Spans &spans) : model(model), spans(spans) {
  for (unsigned int axis = 0; axis < 3; ++axis) {
    for (unsigned int node = 0; node < model.nodes.size(); ++node)
      nodes_along[axis].emplace_back(model.nodes[node].position[axis], node);
    std::sort(nodes_along[axis].begin(), nodes_along[axis].end());
  }
}

Bay BayFinder::whole(const AreaLoad &load) const {
  std::vector<Eigen::Vector3d> points;
  for (const unsigned int node : load.corners)
    points.push_back(position(node));
  return {load.corners, Panel(points)};
}

bool BayFinder::is_inside(const Panel &panel, unsigned int member) const {
  const Eigen::Vector3d a = position(model.members[member].nodes[0]);
  const Eigen::Vector3d b = position(model.members[member].nodes[1]);
  return std::min(panel.depth_of(a), panel.depth_of(b)) >= -panel.tolerance &&
         panel.depth_of((a + b) / 2) > panel.tolerance;
}

// Only the nodes within the panel's range of one coordinate are tried: that which has the fewest.
std::vector<unsigned int> BayFinder::beams_inside(const Bay &bay) const {
  Eigen::AlignedBox3d box;
  for (const Eigen::Vector3d &corner : bay.panel.corners)
    box.extend(corner);
  auto first = nodes_along[0].begin();
  auto last = nodes_along[0].end();
  for (unsigned int axis = 0; axis < 3; ++axis) {
    const auto from = [&](double place) {
      return std::lower_bound(nodes_along[axis].begin(), nodes_along[axis].end(),
                              std::pair(place, 0U));
    };
    const auto low = from(box.min()[axis] - 2 * bay.panel.tolerance);
    if (const auto high = from(box.max()[axis] + 2 * bay.panel.tolerance);
        high - low < last - first)
      std::tie(first, last) = std::pair(low, high);
  }

  std::set<unsigned int> beams;
  for (; first != last; ++first)
    if (bay.panel.depth_of(position(first->second)) >= -bay.panel.tolerance)
      for (const unsigned int m : spans.members_at(first->second))
        if (is_inside(bay.panel, m) && find_element(model.members[m].element)->bends())
          beams.insert(m);
  return {beams.begin(), beams.end()};
}

std::optional<unsigned int> BayFinder::far_end(const Panel &panel,
                                               const std::vector<unsigned int> &beams,
                                               unsigned int beam, unsigned int node) const {
  const auto beyond = [&](unsigned int m, unsigned int from) {
    return model.members[m].nodes[model.members[m].nodes[0] == from ? 1 : 0];
  };
  const Eigen::Vector3d start = position(node);
  for (node = beyond(beam, node); panel.depth_of(position(node)) > panel.tolerance;) {
    const Eigen::Vector3d so_far = position(node) - start;
    const IndexRange meeting = spans.members_at(node);
    const auto *const next = std::find_if(meeting.begin(), meeting.end(), [&](unsigned int m) {
      const Eigen::Vector3d further = position(beyond(m, node)) - start;
      return std::binary_search(beams.begin(), beams.end(), m) &&
             further.dot(so_far) > so_far.squaredNorm() &&
             further.normalized().cross(so_far).norm() <= panel.tolerance;
    });
    if (next == meeting.end())
      return std::nullopt;
    node = beyond(*next, node);
  }
  return node;
}

std::array<Bay, 2> BayFinder::cut(const Bay &bay, const std::array<unsigned int, 2> &ends) const {
  // The ends become corners, exactly on the edges.
  std::vector<unsigned int> nodes = bay.corners;
  std::vector<Eigen::Vector3d> points = bay.panel.corners;
  for (const unsigned int end : ends) {
    if (std::count(nodes.begin(), nodes.end(), end) > 0)
      continue;
    const auto foot_on = [&](std::size_t k) -> Eigen::Vector3d {
      const Eigen::Vector3d side = points[(k + 1) % points.size()] - points[k];
      return points[k] +
             std::clamp(side.dot(position(end) - points[k]) / side.squaredNorm(), 0., 1.) * side;
    };
    std::size_t nearest = 0;
    for (std::size_t k = 1; k < points.size(); ++k)
      if ((foot_on(k) - position(end)).norm() < (foot_on(nearest) - position(end)).norm())
        nearest = k;
    const auto next = static_cast<std::ptrdiff_t>(nearest + 1);
    points.insert(points.begin() + next, foot_on(nearest));
    nodes.insert(nodes.begin() + next, end);
  }

  const auto between = [&](unsigned int from, unsigned int to) {
    std::vector<unsigned int> own_nodes;
    std::vector<Eigen::Vector3d> own_points;
    for (std::size_t k = std::find(nodes.begin(), nodes.end(), from) - nodes.begin();
         own_nodes.empty() || own_nodes.back() != to; k = (k + 1) % nodes.size()) {
      own_nodes.push_back(nodes[k]);
      own_points.push_back(points[k]);
    }
    return Bay{own_nodes, bay.panel.piece(own_points)};
  };
  return {between(ends[0], ends[1]), between(ends[1], ends[0])};
}

void BayFinder::divide(const AreaLoad &load, const Bay &bay, const std::vector<unsigned int> &beams,
                       std::vector<Bay> &bays) const {
  const Panel &panel = bay.panel;
  for (const unsigned int m : beams)
    for (const unsigned int node : model.members[m].nodes) {
      if (panel.depth_of(position(node)) > panel.tolerance || !is_inside(panel, m))
        continue;
      const std::optional<unsigned int> far = far_end(panel, beams, m, node);
      if (!far)
        continue;
      for (const Bay &piece : cut(bay, {node, *far})) {
        // A beam that crosses the cut is kept, so that it is refused.
        std::vector<unsigned int> own;
        std::copy_if(beams.begin(), beams.end(), std::back_inserter(own), [&](unsigned int other) {
          const auto [a, b] = model.members[other].nodes;
          return piece.panel.depth_of((2 * position(a) + position(b)) / 3) > panel.tolerance ||
                 piece.panel.depth_of((position(a) + 2 * position(b)) / 3) > panel.tolerance;
        });
        divide(load, piece, own, bays);
      }
      return;
    }

  for (const unsigned int m : beams) {
    const auto [a, b] = model.members[m].nodes;
    const bool is_along_span =
        !load.two_way &&
        panel.span_direction.cross(position(b) - position(a)).norm() <= panel.tolerance;
    if (const Span &span = spans.of(m); !is_along_span && !span.free[0] && !span.free[1])
      throw std::invalid_argument(fmt::format(
          "member {} lies inside the panel, and does not run straight from one beam or edge to the "
          "next; give each bay a panel of its own, or make the member a truss if it is a brace",
          model.members[m].id));
  }
  bays.push_back(bay);
}

std::vector<Bay> BayFinder::bays_of(const AreaLoad &load) const {
  const Bay panel = whole(load);
  if (model.analysis.assumptions == Assumptions::as_given)
    return {panel};
  std::vector<Bay> bays;
  divide(load, panel, beams_inside(panel), bays);
  return bays;
}

} // namespace gusset
