#include "elements/model/floors.h"

#include "elements/model/plain_loads.h"
#include "elements/model/tied_nodes.h"
#include "elements/structure/axes.h"
#include "gusset/model/errors.h"

#include <Eigen/Geometry>
#include <fmt/format.h>

namespace gusset {
namespace {

/// The share of a diaphragm's width by which typed coordinates may miss its level.
constexpr double level_slack = 1e-3;

/// The directions that may be vertical, the likeliest first. A case may tilt its gravity to push
/// the structure sideways, so the nearest axis is one too.
std::vector<Eigen::Vector3d> verticals_of(const Model &model) {
  std::vector<Eigen::Vector3d> verticals;
  const auto add = [&](const auto &entry) {
    if (entry.gravity == Triple{})
      return;
    Eigen::Index axis = 0;
    vector_of(entry.gravity).cwiseAbs().maxCoeff(&axis);
    verticals.insert(verticals.end(),
                     {vector_of(entry.gravity).normalized(), Eigen::Vector3d::Unit(axis)});
  };
  std::for_each(model.mass_sources.begin(), model.mass_sources.end(), add);
  std::for_each(model.load_cases.begin(), model.load_cases.end(), add);
  if (verticals.empty())
    verticals.emplace_back(Eigen::Vector3d::Unit(model.planar ? 1 : 2));
  return verticals;
}

Eigen::Vector3d level_normal(const Model &model, const std::vector<RigidLink> &pairs) {
  const auto arm_of = [&](const RigidLink &pair) -> Eigen::Vector3d {
    return vector_of(model.nodes[pair.nodes[1]].position) -
           vector_of(model.nodes[pair.nodes[0]].position);
  };
  std::map<unsigned int, double> widths;
  for (const RigidLink &pair : pairs)
    widths[pair.nodes[0]] = std::max(widths[pair.nodes[0]], arm_of(pair).norm());
  const auto first_off_level = [&](const Eigen::Vector3d &vertical) {
    return std::find_if(pairs.begin(), pairs.end(), [&](const RigidLink &pair) {
      return std::abs(vertical.dot(arm_of(pair))) > level_slack * widths[pair.nodes[0]];
    });
  };

  const std::vector<Eigen::Vector3d> verticals = verticals_of(model);
  for (const Eigen::Vector3d &vertical : verticals)
    if (first_off_level(vertical) == pairs.end())
      return vertical;
  const auto pair = first_off_level(verticals[0]);
  const std::size_t index = pair - pairs.begin();
  throw InvalidModel(
      ModelPart::diaphragms, index,
      fmt::format(
          "the diaphragm '{}' is not level: node {} is {:.3g} from node {} along the vertical "
          "({:.3g}), "
          "which is that of gravity; give each level its own, and a slope bracing or rigid links",
          model.diaphragms[index].diaphragm, model.nodes[pair->nodes[1]].id,
          std::abs(verticals[0].dot(arm_of(*pair))), model.nodes[pair->nodes[0]].id,
          fmt::join(verticals[0].begin(), verticals[0].end(), ", ")));
}

/// The polar moment of a panel's mass on the members that carry it, less that of the slab. Both
/// have one centroid, so any axis along the normal gives the same.
double excess_of(const Model &model, const Floors &floors, const AreaLoad &panel,
                 const PanelShares &shares, const Eigen::Vector3d &per_force) {
  const auto arm = [&](const Triple &point) {
    return floors.in_plan(vector_of(point) - vector_of(model.nodes[panel.corners[0]].position));
  };
  double excess = 0;
  for (const NodalLoad &load : shares.nodal_loads)
    excess += per_force.dot(Eigen::Vector3d(load.values.data())) *
              arm(model.nodes[load.node].position).squaredNorm();
  for (const LineLoad &load : shares.line_loads) {
    const Member &member = model.members[load.member];
    const Eigen::Vector3d along = floors.in_plan(member_direction(model, member));
    const double length = load.end.value() - load.start;
    for (const auto &[s, simpson] : {std::pair{0., 1. / 6}, {0.5, 4. / 6}, {1., 1. / 6}})
      excess += simpson * length *
                per_force.dot((1 - s) * vector_of(load.at_start) + s * vector_of(load.at_end)) *
                (arm(model.end(member, 0)) + (load.start + s * length) * along).squaredNorm();
  }
  for (std::size_t k = 2; k < panel.corners.size(); ++k) {
    const Eigen::Vector3d a = arm(model.nodes[panel.corners[k - 1]].position);
    const Eigen::Vector3d b = arm(model.nodes[panel.corners[k]].position);
    excess -= per_force.dot(vector_of(panel.pressure)) * a.cross(b).norm() / 12 *
              (a.squaredNorm() + a.dot(b) + b.squaredNorm());
  }
  return excess;
}

void find_excess_inertia(const Model &model, NodeSets &sets, Floors &floors) {
  if (model.area_loads.empty() || model.mass_sources.empty())
    return;
  std::vector<Eigen::Vector3d> per_force(model.load_cases.size(), Eigen::Vector3d::Zero());
  for (const MassSource &source : model.mass_sources)
    per_force[source.load_case] += mass_per_force(source);
  for_panel_shares(model, [&](const AreaLoad &panel, const PanelShares &shares) {
    const unsigned int floor = sets.first(panel.corners[0]);
    const auto is_on_floor = [&](const NodalLoad &load) { return sets.first(load.node) == floor; };
    const auto is_in_floor = [&](const LineLoad &load) {
      return floors.holds(load.member) && sets.first(model.members[load.member].nodes[0]) == floor;
    };
    if (std::all_of(shares.nodal_loads.begin(), shares.nodal_loads.end(), is_on_floor) &&
        std::all_of(shares.line_loads.begin(), shares.line_loads.end(), is_in_floor))
      floors.excess_inertia[floor] +=
          excess_of(model, floors, panel, shares, per_force[panel.load_case]);
  });
}

} // namespace

Floors::Floors(const Model &model) {
  if (model.diaphragms.empty())
    return;
  const std::vector<RigidLink> pairs = diaphragm_pairs(model);
  normal = level_normal(model, pairs);
  if (model.analysis.assumptions == Assumptions::as_given)
    return;
  NodeSets sets(model.nodes.size());
  for (const RigidLink &pair : pairs)
    sets.join(pair.nodes[0], pair.nodes[1]);
  for (const Member &member : model.members)
    held.push_back(sets.first(member.nodes[0]) == sets.first(member.nodes[1]) ? 1 : 0);
  find_excess_inertia(model, sets, *this);
}

Floors Floors::of_part(const std::vector<unsigned int> &nodes,
                       const std::vector<unsigned char> &owned,
                       const std::vector<unsigned int> &members) const {
  Floors some;
  some.normal = normal;
  for (std::size_t k = 0; k < members.size() && !held.empty(); ++k)
    some.held.push_back(held[members[k]]);
  for (unsigned int k = 0; k < nodes.size(); ++k)
    if (const auto found = excess_inertia.find(nodes[k]);
        found != excess_inertia.end() && owned[k] != 0)
      some.excess_inertia[k] = found->second;
  return some;
}

} // namespace gusset
