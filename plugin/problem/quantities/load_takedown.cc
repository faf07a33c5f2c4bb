#include "plugin/problem/quantities/load_takedown.h"

#include "elements/model/plain_loads.h"
#include "elements/model/tied_nodes.h"
#include "elements/structure/axes.h"

#include <Eigen/Geometry>

namespace gusset {
namespace {

constexpr unsigned int no_stem = ~0U;

/// The cosine of 15 degrees, within which a member is a column or a hanger.
constexpr double plumb_cosine = 0.9659;

/// The cosine of 30 degrees, by which wind may turn the resultant of a case off the columns.
constexpr double resultant_cosine = 0.866;

/// What lies within this angle of the normal to a direction is neither before a node nor behind it.
constexpr double abreast = 0.02;

unsigned int node_beyond(const Member &member, unsigned int node) {
  return member.nodes[member.nodes[0] == node ? 1 : 0];
}

/// The greatest sum of the forces of one load case.
Eigen::Vector3d greatest_resultant(const Model &model) {
  std::vector<Eigen::Vector3d> sums = case_resultants(model);
  sums.emplace_back(Eigen::Vector3d::Zero());
  return *std::max_element(sums.begin(), sums.end(),
                           [](const auto &a, const auto &b) { return a.norm() < b.norm(); });
}

} // namespace

std::vector<unsigned int> nodes_along(const Model &model, const Spans &lines, const Span &line) {
  std::vector<unsigned int> nodes{line.nodes[0]};
  for (const unsigned int m : lines.pieces(line))
    nodes.push_back(node_beyond(model.members[m], nodes.back()));
  return nodes;
}

LoadTakedown::LoadTakedown(const Model &model, const Spans &lines)
    : model(model), lines(lines), tied(tied_nodes(model)) {
  for (const Support &support : model.supports)
    add_restraint(support);
  for (const auto &[nodes] : model.rigid_links)
    for (const unsigned int end : {0, 1})
      links.emplace(nodes[end], nodes[1 - end]);
  find_dangling();
  find_down();
  find_grounded();
  find_firm();
  find_parts();
}

void LoadTakedown::add_restraint(const Support &support) {
  const Eigen::Matrix3d axes = support_axes(support);
  for (unsigned int c = 0; c < 6; ++c) {
    if ((!support.fixed[c] && support.springs[c] == 0) || (model.planar && !in_plane(c)))
      continue;
    Restraint &restraint = restraints[support.node];
    const Eigen::Matrix3d along = axes.row(c % 3).transpose() * axes.row(c % 3);
    (c < 3 ? restraint.held : restraint.clamped) += along;
    if (c < 3 && support.fixed[c])
      restraint.fixed += along;
  }
}

const LoadTakedown::Restraint *LoadTakedown::restraint(unsigned int node) const {
  const auto found = restraints.find(node);
  return found == restraints.end() ? nullptr : &found->second;
}

// Takes leaves off until none is left.
void LoadTakedown::find_dangling() {
  const bool is_weighed = std::any_of(model.load_cases.begin(), model.load_cases.end(),
                                      [](const LoadCase &c) { return c.gravity != Triple{}; });
  for (const Member &member : model.members)
    is_loaded.push_back(is_weighed &&
                        (model.materials[member.material].density > 0 || member.extra_mass > 0));
  const auto mark = [&](const auto &loads) {
    for (const auto &load : loads)
      is_loaded[load.member] = true;
  };
  mark(model.line_loads);
  mark(model.point_loads);
  mark(model.thermal_loads);
  std::vector<bool> has_load(model.nodes.size());
  for (const NodalLoad &load : model.nodal_loads)
    has_load[load.node] = true;
  for (const auto &mass : model.masses)
    has_load[mass.node] = has_load[mass.node] || is_weighed;

  is_dangling.resize(model.members.size());
  stems.resize(model.nodes.size(), no_stem);
  std::vector<std::size_t> degrees;
  for (unsigned int node = 0; node < model.nodes.size(); ++node)
    degrees.push_back(lines.members_at(node).size());
  for (unsigned int tip = 0; tip < model.nodes.size(); ++tip)
    for (unsigned int node = tip;
         degrees[node] == 1 && !tied[node] && restraint(node) == nullptr;) {
      const IndexRange meeting = lines.members_at(node);
      const unsigned int stem = stems[node] = *std::find_if(
          meeting.begin(), meeting.end(), [&](unsigned int m) { return !dangles(m); });
      is_dangling[stem] = true;
      is_loaded[stem] = is_loaded[stem] || has_load[node];
      --degrees[node];
      node = node_beyond(model.members[stem], node);
      --degrees[node];
      has_load[node] = has_load[node] || is_loaded[stem];
    }
}

void LoadTakedown::find_down() {
  for (const LoadCase &load_case : model.load_cases)
    if (vector_of(load_case.gravity).norm() > downwards.norm())
      downwards = vector_of(load_case.gravity);
  const Eigen::Vector3d pull =
      (downwards.isZero(0) ? greatest_resultant(model) : downwards).normalized();
  downwards = pull;
  double nearest = resultant_cosine;
  for (unsigned int m = 0; m < model.members.size(); ++m) {
    const Eigen::Vector3d direction = member_direction(model, model.members[m]);
    if (const double cosine = direction.dot(pull); !dangles(m) && std::abs(cosine) > nearest) {
      nearest = std::abs(cosine);
      downwards = cosine > 0 ? direction : -direction;
    }
  }
}

bool LoadTakedown::is_plumb(unsigned int member) const {
  return std::abs(member_direction(model, model.members[member]).dot(downwards)) > plumb_cosine;
}

// A row that turns back, as the steep diagonals of a truss do, is no column.
void LoadTakedown::find_grounded() {
  grounded.resize(model.nodes.size());
  for (const double sense : {-1, 1}) {
    std::vector<bool> is_reached(model.nodes.size());
    std::vector<unsigned int> waiting;
    for (const auto &[node, restraint] : restraints)
      if (downwards.dot(restraint.held * downwards) > least_stand_off * least_stand_off)
        waiting.push_back(node);
    while (!waiting.empty()) {
      const unsigned int node = waiting.back();
      waiting.pop_back();
      if (is_reached[node])
        continue;
      is_reached[node] = grounded[node] = true;
      for (const unsigned int m : lines.members_at(node))
        if (sense * vector_of(lines.direction_from(node, m)).dot(downwards) > plumb_cosine)
          waiting.push_back(node_beyond(model.members[m], node));
      for (auto [link, last] = links.equal_range(node); link != last; ++link)
        waiting.push_back(link->second);
    }
  }
}

void LoadTakedown::find_firm() {
  firm.resize(model.nodes.size());
  std::vector<unsigned int> reached;
  const auto reach = [&](unsigned int node) {
    if (!firm[node])
      reached.push_back(node);
    firm[node] = true;
  };
  for (unsigned int node = 0; node < model.nodes.size(); ++node)
    if (grounded[node])
      reach(node);

  // Each line keeps the range of its pieces that lie between firm nodes.
  struct Borne {
    std::vector<unsigned int> nodes;
    unsigned int first = ~0U;
    unsigned int last = 0;
  };
  std::vector<Borne> borne;
  std::vector<unsigned int> places(model.members.size());
  for (const Span &line : lines.all) {
    borne.push_back({nodes_along(model, lines, line)});
    unsigned int place = 0;
    for (const unsigned int m : lines.pieces(line))
      places[m] = place++;
  }
  while (!reached.empty()) {
    const unsigned int node = reached.back();
    reached.pop_back();
    for (auto [link, last] = links.equal_range(node); link != last; ++link)
      reach(link->second);
    for (const unsigned int m : lines.members_at(node)) {
      if (is_plumb(m))
        reach(node_beyond(model.members[m], node));
      Borne &line = borne[&lines.of(m) - lines.all.data()];
      const unsigned int place = places[m] + (line.nodes[places[m]] == node ? 0 : 1);
      if (line.first > line.last)
        line.first = line.last = place;
      while (line.first > place)
        reach(line.nodes[--line.first]);
      while (line.last < place)
        reach(line.nodes[++line.last]);
    }
  }
}

void LoadTakedown::find_parts() {
  NodeSets joined(model.nodes.size());
  const auto join = [&](const auto &entries) {
    for (const auto &entry : entries)
      if (const auto [a, b] = entry.nodes; !firm[a] && !firm[b])
        joined.join(a, b);
  };
  join(model.members);
  join(model.rigid_links);
  for (unsigned int node = 0; node < model.nodes.size(); ++node)
    parts.push_back(joined.first(node));
  for (const Member &member : model.members)
    if (const auto [a, b] = member.nodes; firm[a] != firm[b])
      rests[parts[firm[a] ? b : a]].push_back(firm[a] ? a : b);
}

bool LoadTakedown::overhangs(unsigned int node, const Eigen::Vector3d &outwards) const {
  const auto found = rests.find(parts[node]);
  if (firm[node] || found == rests.end())
    return false;
  const Eigen::Vector3d aside = downwards.cross(outwards).normalized();
  const Eigen::Vector3d ahead = aside.cross(downwards);
  std::array<bool, 2> is_flanked{};
  for (const unsigned int rest : found->second) {
    const Eigen::Vector3d towards =
        (vector_of(model.nodes[rest].position) - vector_of(model.nodes[node].position))
            .normalized();
    if (towards.dot(ahead) > abreast)
      return false;
    if (towards.dot(ahead) > -abreast) {
      is_flanked[0] = is_flanked[0] || towards.dot(aside) < abreast;
      is_flanked[1] = is_flanked[1] || towards.dot(aside) > -abreast;
    }
  }
  return !is_flanked[0] || !is_flanked[1];
}

} // namespace gusset
