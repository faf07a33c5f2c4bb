#include "plugin/run/frames/simplification.h"

#include "elements/structure/axes.h"
#include "gusset/sizing/results.h"
#include "plugin/run/frames/pruning.h"

#include <fmt/format.h>

#include <numeric>

namespace gusset {
namespace {

/// The nodes that stay where they are: for a support, a load or a limit, on them or on a member.
std::vector<bool> anchored_nodes(const Model &model, const SizingSettings &settings) {
  std::vector<bool> anchored = needed_nodes(model, settings.limits);
  for (const Support &support : model.supports)
    anchored[support.node] = true;
  std::vector<bool> is_plain(model.members.size(), true);
  keep_loaded_members(model, is_plain);
  for (std::size_t m = 0; m < is_plain.size(); ++m)
    if (const Member &member = model.members[m];
        !is_plain[m] || !member.span.empty() || member.offsets != Member().offsets)
      anchored[member.nodes[0]] = anchored[member.nodes[1]] = true;
  return anchored;
}

std::string move_name(unsigned int axis, const Node &node) {
  return fmt::format("{}.{}", "xyz"[axis], node.id);
}

double area_of(const Model &model, const Member &member) {
  return model.sections[member.section].properties().A.value;
}

/// The members that some case compresses.
std::set<Id> struts_of(const Model &model, const SizingSettings &settings) {
  const Results results = analyze(model, {}, settings.analysis, MPI_COMM_SELF);
  std::set<Id> struts;
  for (const std::string &name : model.case_names())
    for (const Member &member : model.members)
      if (results.internal_forces(name, member.id)[0] < 0)
        struts.insert(member.id);
  return struts;
}

/// Nodes that are close become the one that is anchored, or else one at their centre.
void merge_close_nodes(Model &model, std::vector<bool> anchored, const std::vector<bool> &vanishing,
                       double distance) {
  std::set<unsigned int> used;
  for (std::size_t m = 0; m < vanishing.size(); ++m)
    if (!vanishing[m])
      used.insert(model.members[m].nodes.begin(), model.members[m].nodes.end());
  const auto position = [&](unsigned int node) {
    return Eigen::Vector3d::Map(model.nodes[node].position.data());
  };

  std::vector<unsigned int> target(model.nodes.size());
  std::iota(target.begin(), target.end(), 0);
  for (const bool as_anchor : {true, false})
    for (const unsigned int node : used) {
      if (anchored[node] != as_anchor || target[node] != node)
        continue;
      Eigen::Vector3d sum = position(node);
      double n = 1;
      for (const unsigned int other : used)
        if (!anchored[other] && target[other] == other && (as_anchor || other > node) &&
            (position(other) - position(node)).norm() < distance) {
          target[other] = node;
          sum += position(other);
          ++n;
        }
      if (!as_anchor)
        position(node) = sum / n;
    }
  for (Member &member : model.members)
    member.nodes = {target[member.nodes[0]], target[member.nodes[1]]};
}

/// Where two members in line are all that is left at a node, the heavier takes the place of both:
/// the node is merged with the far end of the other. Those that are `spared` stay apart.
void merge_chains(Model &model, const std::vector<bool> &anchored,
                  const std::vector<bool> &vanishing, const std::set<Id> &spared) {
  std::vector<std::vector<unsigned int>> at_node(model.nodes.size());
  for (unsigned int m = 0; m < vanishing.size(); ++m)
    for (const unsigned int node : model.members[m].nodes)
      if (!vanishing[m])
        at_node[node].push_back(m);

  for (unsigned int node = 0; node < at_node.size(); ++node) {
    if (anchored[node] || at_node[node].size() != 2)
      continue;
    const auto [light, heavy] =
        std::minmax({at_node[node][0], at_node[node][1]}, [&](unsigned int a, unsigned int b) {
          return area_of(model, model.members[a]) < area_of(model, model.members[b]);
        });
    const Member &kept = model.members[heavy];
    const Member &other = model.members[light];
    const unsigned int end = kept.nodes[0] == node ? 0 : 1;
    const unsigned int beyond = other.nodes[0] == node ? 1 : 0;
    if ((end == beyond ? 1 : -1) *
                member_direction(model, kept).dot(member_direction(model, other)) <
            std::cos(0.05) ||
        kept.only != other.only || spared.count(kept.id) > 0)
      continue;
    const unsigned int far = other.nodes[beyond];
    for (Member &member : model.members)
      std::replace(member.nodes.begin(), member.nodes.end(), node, far);
    std::replace(at_node[far].begin(), at_node[far].end(), light, heavy);
  }
}

/// Removes the members that have no length. Of those that join the same nodes, one takes the area
/// of all.
void remove_doubles(Model &model, SizingSettings &settings, std::vector<bool> &vanishing) {
  std::vector<bool> is_plain(vanishing.size(), true);
  keep_loaded_members(model, is_plain);
  std::vector<bool> removed(vanishing.size());
  std::map<std::tuple<unsigned int, unsigned int, Only>, std::size_t> firsts;
  for (const bool faint : {false, true})
    for (std::size_t m = 0; m < vanishing.size(); ++m) {
      const Member &member = model.members[m];
      if (vanishing[m] != faint || !is_plain[m])
        continue;
      const auto [a, b] = std::minmax(member.nodes[0], member.nodes[1]);
      Member &first = model.members[firsts.try_emplace({a, b, member.only}, m).first->second];
      removed[m] = a == b || &first != &member;
      if (&first == &member || faint || a == b)
        continue;
      model.sections.push_back(
          model.sections[first.section].resized(area_of(model, first) + area_of(model, member)));
      first.section = model.sections.size() - 1;
    }
  remove_members(model, settings, removed);
  std::size_t n_kept = 0;
  for (std::size_t m = 0; m < removed.size(); ++m)
    if (!removed[m])
      vanishing[n_kept++] = vanishing[m];
  vanishing.resize(n_kept);
}

} // namespace

Simplifier::Simplifier(const Model &ground, const DesignSettings &settings)
    : least(ground.nodes[0].position), greatest(least) {
  if (!settings.moves.empty())
    throw InvalidSetting("Design", "Simplify", "it chooses its own moves, so it takes no Move");
  if (!(settings.merge_distance.value_or(0) >= 0))
    throw InvalidSetting("Design", "Merge distance", "the distance cannot be negative");
  for (const Member &member : ground.members) {
    if (member.element != "truss")
      throw InvalidSetting("Design", "Simplify", fmt::format("member {} is no truss", member.id));
    merge_distance =
        settings.merge_distance.value_or(std::min(merge_distance, ground.length(member) / 3));
  }
  for (const Node &node : ground.nodes)
    for (unsigned int axis = 0; axis < 3; ++axis) {
      least[axis] = std::min(least[axis], node.position[axis]);
      greatest[axis] = std::max(greatest[axis], node.position[axis]);
    }
}

std::size_t Simplifier::simplify(Model &model, SizingSettings &settings,
                                 std::vector<bool> vanishing, Reach reach,
                                 PhaseClock &clock) const {
  const std::size_t n_before = model.members.size();
  const std::set<Id> spared =
      reach == Reach::braced_struts ? struts_of(model, settings) : std::set<Id>();
  if (reach == Reach::no_pruning)
    vanishing.assign(n_before, false);
  keep_loaded_members(model, vanishing);
  merge_close_nodes(model, anchored_nodes(model, settings), vanishing, merge_distance);
  remove_doubles(model, settings, vanishing);
  merge_chains(model, anchored_nodes(model, settings), vanishing, spared);
  remove_doubles(model, settings, vanishing);
  prune(model, settings, std::move(vanishing), clock);

  return n_before - model.members.size();
}

std::vector<SettingWarning> Simplifier::doubts_about(const Model &model) const {
  for (const Member &member : model.members)
    if (model.length(member) < merge_distance)
      return {{"Design", fmt::format("member {} is shorter than the Merge distance, and no good "
                                     "truss was found without it",
                                     member.id)}};
  return {};
}

// A node on a mirror stays on it, and its image follows a node beyond it.
std::vector<Move> Simplifier::moves_of(const Model &model, const SizingSettings &settings) const {
  const std::vector<bool> anchored = anchored_nodes(model, settings);
  std::vector<Move> moves;
  for (std::size_t n = 0; n < anchored.size(); ++n)
    for (unsigned int axis = 0; axis < 3 && !anchored[n]; ++axis) {
      const Node &node = model.nodes[n];
      const auto is_led = [&](const Mirror &mirror) {
        const double side = vector_of(mirror.normal)
                                .normalized()
                                .dot(vector_of(node.position) - vector_of(mirror.point)) /
                            (vector_of(greatest) - vector_of(least)).norm();
        return side > 1e-6 || (side > -1e-6 && mirror.normal[axis] != 0);
      };
      if (least[axis] == greatest[axis] ||
          std::any_of(settings.design.mirrors.begin(), settings.design.mirrors.end(), is_led))
        continue;
      Triple direction{};
      direction[axis] = 1;
      moves.push_back({move_name(axis, node),
                       {node.id},
                       {direction},
                       std::min(0., least[axis] - node.position[axis]),
                       std::max(0., greatest[axis] - node.position[axis])});
    }
  return moves;
}

std::vector<std::pair<std::string, double>> shifts_between(const std::vector<Node> &given,
                                                           const std::vector<Node> &kept) {
  std::vector<std::pair<std::string, double>> shifts;
  const std::vector<std::optional<unsigned int>> places = places_after_pruning(ids_of(given), kept);
  for (std::size_t n = 0; n < given.size(); ++n)
    for (unsigned int axis = 0; axis < 3 && places[n]; ++axis)
      if (const double shift = kept[*places[n]].position[axis] - given[n].position[axis];
          shift != 0)
        shifts.emplace_back(move_name(axis, given[n]), shift);
  return shifts;
}

} // namespace gusset
