#include "elements/model/plain_loads.h"

#include "elements/model/bays.h"
#include "elements/structure/axes.h"
#include "gusset/mechanics/element.h"
#include "gusset/model/errors.h"

#include <Eigen/Geometry>
#include <fmt/format.h>

namespace gusset {
namespace {

/// Takes an area load on one bay to the members around that.
class BayCarrier {
public:
  BayCarrier(const Model &model, const Spans &spans, const AreaLoad &load, const Bay &bay,
             PanelShares &shares)
      : model(model), spans(spans), load(load), corners(bay.corners), panel(bay.panel),
        shares(shares) {}

  void carry() {
    for (const Panel::Edge &edge : panel.edges) {
      const std::vector<Panel::Strip> strips = panel.carried_by(edge, load.two_way);
      const unsigned int last = corners[edge.last_corner];
      for (unsigned int node = corners[edge.first_corner]; !strips.empty() && node != last;) {
        const unsigned int m = next_member(edge, node);
        add_to_member(edge, strips, m);
        node = model.members[m].nodes[model.members[m].nodes[0] == node ? 1 : 0];
      }
    }
  }

private:
  Eigen::Vector3d position(unsigned int node) const {
    return vector_of(model.nodes[node].position);
  }

  static double place(const Panel::Edge &edge, const Eigen::Vector3d &point) {
    return edge.along.dot(point - edge.start);
  }

  /// The member that goes on along an edge from a node. A beam is better than a truss.
  unsigned int next_member(const Panel::Edge &edge, unsigned int node) const {
    std::optional<unsigned int> found;
    for (const unsigned int m : spans.members_at(node)) {
      const Member &member = model.members[m];
      const Eigen::Vector3d far = position(member.nodes[member.nodes[0] == node ? 1 : 0]);
      if (edge.along.cross(far - edge.start).norm() <= panel.tolerance &&
          place(edge, far) > place(edge, position(node)) &&
          place(edge, far) <= edge.length + panel.tolerance &&
          (!found || !find_element(model.members[*found].element)->bends()))
        found = m;
    }
    if (!found)
      throw std::invalid_argument(fmt::format(
          "no member goes on from node {} along the panel's edge from node {} to node {}",
          model.nodes[node].id, model.nodes[corners[edge.first_corner]].id,
          model.nodes[corners[edge.last_corner]].id));
    return *found;
  }

  /// A force and its moment about the start of an edge, for a unit pressure.
  struct Resultant {
    double area = 0;
    Eigen::Vector3d moment = Eigen::Vector3d::Zero();

    void add(const std::array<Eigen::Vector3d, 2> &ends, const std::array<double, 2> &widths,
             double length) {
      area += length * (widths[0] + widths[1]) / 2;
      moment += length / 6 *
                ((2 * widths[0] + widths[1]) * ends[0] + (widths[0] + 2 * widths[1]) * ends[1]);
    }
  };

  /// A beam takes the load beside it. What is left goes to its nodes: all that a truss would take,
  /// and the load and the moment that offsets leave.
  void add_to_member(const Panel::Edge &edge, const std::vector<Panel::Strip> &strips,
                     unsigned int m) {
    const Member &member = model.members[m];
    const std::array<double, 2> nodes{place(edge, position(member.nodes[0])),
                                      place(edge, position(member.nodes[1]))};
    const std::array<double, 2> ends{place(edge, vector_of(model.end(member, 0))),
                                     place(edge, vector_of(model.end(member, 1)))};
    const bool bends = find_element(member.element)->bends();
    const double stretch = model.length(member) / (ends[1] - ends[0]);
    const Eigen::Vector3d origin = vector_of(model.end(member, 0)) - edge.start;
    const Eigen::Vector3d axis = member_direction(model, member);

    Resultant left;
    for (const Panel::Strip &strip : strips) {
      double from = std::max(strip.places[0], std::min(nodes[0], nodes[1]));
      double to = std::min(strip.places[1], std::max(nodes[0], nodes[1]));
      if (from < to)
        left.add({from * edge.along, to * edge.along}, {strip.width_at(from), strip.width_at(to)},
                 to - from);
      from = std::max(from, std::min(ends[0], ends[1]));
      to = std::min(to, std::max(ends[0], ends[1]));
      if (!bends || to - from < 1e-9 * panel.tolerance)
        continue;
      if (stretch < 0)
        std::swap(from, to);
      LineLoad line{load.load_case, m, true, std::abs(stretch * (from - ends[0])),
                    stretch * (to - ends[0])};
      const std::array<double, 2> widths{strip.width_at(from) / std::abs(stretch),
                                         strip.width_at(to) / std::abs(stretch)};
      for (unsigned int i = 0; i < 3; ++i) {
        line.at_start[i] = widths[0] * load.pressure[i];
        line.at_end[i] = widths[1] * load.pressure[i];
      }
      shares.line_loads.push_back(line);
      left.add({origin + line.start * axis, origin + *line.end * axis}, widths,
               line.start - *line.end);
    }
    if (bends && member.offsets == Member().offsets)
      return;

    const double at_second =
        (edge.along.dot(left.moment) - left.area * nodes[0]) / (nodes[1] - nodes[0]);
    const Eigen::Vector3d pressure = vector_of(load.pressure);
    const Eigen::Vector3d across = left.moment - edge.along.dot(left.moment) * edge.along;
    for (const unsigned int end : {0, 1}) {
      NodalLoad &nodal =
          shares.nodal_loads.emplace_back(NodalLoad{load.load_case, member.nodes[end]});
      Eigen::Vector3d::Map(nodal.values.data()) =
          (end == 0 ? left.area - at_second : at_second) * pressure;
      if (bends)
        Eigen::Vector3d::Map(nodal.values.data() + 3) = across.cross(pressure) / 2;
    }
  }

  const Model &model;
  const Spans &spans;
  const AreaLoad &load;
  const std::vector<unsigned int> &corners;
  const Panel &panel;
  PanelShares &shares;
};

} // namespace

std::vector<Eigen::Vector3d> case_resultants(const Model &model) {
  std::vector<Eigen::Vector3d> sums(model.load_cases.size(), Eigen::Vector3d::Zero());
  const auto add = [&](const auto &load, const Eigen::Vector3d &force) {
    sums[load.load_case] +=
        load.global_axes ? force
                         : member_axes(model, model.members[load.member]).transpose() * force;
  };
  for (const NodalLoad &load : model.nodal_loads)
    sums[load.load_case] += Eigen::Vector3d(load.values.data());
  for (const PointLoad &load : model.point_loads)
    add(load, Eigen::Vector3d(load.values.data()));
  for (const LineLoad &given : model.line_loads) {
    const LineLoad load = unprojected(model, given);
    add(load, (load.end.value_or(model.length(model.members[load.member])) - load.start) / 2 *
                  (vector_of(load.at_start) + vector_of(load.at_end)));
  }
  return sums;
}

LineLoad unprojected(const Model &model, LineLoad load) {
  const Eigen::Vector3d along = member_direction(model, model.members[load.member]);
  for (unsigned int i = 0; i < 3 && load.projected; ++i) {
    const double shadow = std::hypot(along[(i + 1) % 3], along[(i + 2) % 3]);
    load.at_start[i] *= shadow;
    load.at_end[i] *= shadow;
  }
  load.projected = false;
  return load;
}

void for_panel_shares(const Model &model,
                      const std::function<void(const AreaLoad &, const PanelShares &)> &visit) {
  const Spans spans(model);
  const BayFinder finder(model, spans);
  for (std::size_t i = 0; i < model.area_loads.size(); ++i) {
    PanelShares shares;
    try {
      for (const Bay &bay : finder.bays_of(model.area_loads[i]))
        BayCarrier(model, spans, model.area_loads[i], bay, shares).carry();
    } catch (const std::invalid_argument &error) {
      throw InvalidModel(ModelPart::area_loads, i, error.what());
    }
    visit(model.area_loads[i], shares);
  }
}

std::shared_ptr<const Model> with_plain_loads(std::shared_ptr<const Model> model) {
  if (model->area_loads.empty())
    return model;
  const auto plain = std::make_shared<Model>(*model);
  plain->area_loads.clear();
  for_panel_shares(*model, [&](const AreaLoad & /*load*/, const PanelShares &shares) {
    const auto &[lines, nodal] = shares;
    plain->line_loads.insert(plain->line_loads.end(), lines.begin(), lines.end());
    plain->nodal_loads.insert(plain->nodal_loads.end(), nodal.begin(), nodal.end());
  });
  return plain;
}

} // namespace gusset
