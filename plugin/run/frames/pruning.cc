#include "plugin/run/frames/pruning.h"

#include "elements/analysis/analysis.h"
#include "elements/model/tied_nodes.h"

#include <random>
#include <set>

namespace gusset {
namespace {

/// Vanishing members are this soft: far below the others, and far above rounding.
constexpr double direct_softening = 1e-7;

/// Softer still, for one that would bring a node back.
constexpr double indirect_softening = 1e-9;

/// Brings vanishing members back, one at a time, until the rest is stable.
///
/// They are made very soft, and random loads shake the nodes that stay. A mechanism among the rest
/// then puts nearly all energy into the soft members, and most into the one that braces it best.
void restore_bracing(const Model &model, std::vector<bool> &vanishing, std::vector<bool> &kept,
                     PhaseClock &clock) {
  const auto plain = std::make_shared<Model>(model);
  plain->analysis.subdivisions = 1;
  for (Member &member : plain->members)
    member.section_to.reset();
  Part::Needs undivided;
  undivided.subdivision.least.resize(model.members.size());
  Assembler assembler(Part(plain, Ranks(MPI_COMM_SELF), undivided), clock);
  Stiffness stiffness(assembler, "automatic");
  const std::vector<SectionProperties> sized = assembler.design.sections;
  const double largest =
      std::max_element(sized.begin(), sized.end(), [](const auto &a, const auto &b) {
        return a.A.value < b.A.value;
      })->A.value;
  std::vector<bool> pinned(model.nodes.size());
  for (const Support &support : model.supports)
    pinned[support.node] =
        support.fixed[0] && support.fixed[1] && (model.planar || support.fixed[2]);
  std::minstd_rand engine;
  while (true) {
    for (std::size_t m = 0; m < vanishing.size(); ++m)
      for (const unsigned int node : model.members[m].nodes)
        kept[node] = kept[node] || !vanishing[m];
    // A brace between nodes that stay, or to a support, is better than one that brings a node back.
    const auto is_direct = [&](std::size_t m) {
      const auto [a, b] = model.members[m].nodes;
      return (kept[a] || pinned[a]) && (kept[b] || pinned[b]);
    };
    for (std::size_t m = 0; m < vanishing.size(); ++m) {
      const double softening = !vanishing[m]  ? 1
                               : is_direct(m) ? direct_softening
                                              : indirect_softening;
      SectionProperties &section = assembler.design.sections[m];
      section = model.sections[model.members[m].section].properties_at(largest);
      for (const NamedProperty &property : named_properties)
        section.*property.field = softening * (section.*property.field);
    }
    NodalVector loads = NodalVector::Zero(assembler.structure.n_components());
    for (Eigen::Index i = 0; i < first_component(kept.size()); ++i)
      if (kept[i / 6] && i % 6 < 3)
        loads[i] = static_cast<double>(engine()) / std::minstd_rand::max() - 0.5;
    const NodalVector motion = stiffness.factorize_and_solve(loads);

    Eigen::VectorXd energies = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(vanishing.size()));
    for (unsigned int m = 0; m < vanishing.size(); ++m)
      if (vanishing[m]) {
        const LocalVector local = to_local(assembler.structure.cells[m], motion.data());
        energies[m] = dot(local, assembler.cell_forces({1}, m, assembler.section(m), local)).value;
      }
    Eigen::Index best = 0;
    if (energies.maxCoeff(&best) <= 0 || energies.sum() < 0.01 * loads.dot(motion))
      return;
    vanishing[best] = false;
  }
}

/// Drops the entries that are not kept, and returns the new index of each.
template <typename Entry>
std::vector<unsigned int> compact(std::vector<Entry> &entries, const std::vector<bool> &kept) {
  std::vector<unsigned int> index;
  std::vector<Entry> rest;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    index.push_back(rest.size());
    if (kept[i])
      rest.push_back(entries[i]);
  }
  entries = std::move(rest);
  return index;
}

void remove(Model &model, const std::vector<bool> &kept_members,
            const std::vector<bool> &kept_nodes) {
  std::vector<bool> kept_supports;
  for (const Support &support : model.supports)
    kept_supports.push_back(kept_nodes[support.node]);
  compact(model.supports, kept_supports);
  std::vector<bool> kept_restraints;
  for (const Restraint &restraint : model.restraints)
    kept_restraints.push_back(kept_members[restraint.member]);
  compact(model.restraints, kept_restraints);
  const std::vector<unsigned int> nodes = compact(model.nodes, kept_nodes);
  const std::vector<unsigned int> members = compact(model.members, kept_members);
  for (Member &member : model.members)
    member.nodes = {nodes[member.nodes[0]], nodes[member.nodes[1]]};
  const auto renumber_nodes = [&](auto &...lists) {
    (std::for_each(lists.begin(), lists.end(),
                   [&](auto &entry) { entry.node = nodes[entry.node]; }),
     ...);
  };
  const auto renumber_members = [&](auto &...lists) {
    (std::for_each(lists.begin(), lists.end(),
                   [&](auto &load) { load.member = members[load.member]; }),
     ...);
  };
  renumber_nodes(model.supports, model.nodal_loads, model.masses, model.retained, model.prescribed,
                 model.diaphragms);
  for (RigidLink &link : model.rigid_links)
    link.nodes = {nodes[link.nodes[0]], nodes[link.nodes[1]]};
  for (AreaLoad &load : model.area_loads)
    for (unsigned int &corner : load.corners)
      corner = nodes[corner];
  renumber_members(model.line_loads, model.point_loads, model.thermal_loads, model.restraints);
}

template <typename Value>
void keep_only(std::vector<Value> &values, const std::set<Value> &known) {
  values.erase(std::remove_if(values.begin(), values.end(),
                              [&](const Value &v) { return known.count(v) == 0; }),
               values.end());
}

void drop_selectors(const Model &model, SizingSettings &settings) {
  std::set<Id> members;
  std::set<std::string> groups;
  for (const Member &member : model.members) {
    members.insert(member.id);
    groups.insert(member.group);
  }
  std::vector<bool> kept;
  for (Limit &limit : settings.limits) {
    const bool selective = !limit.members.empty() || !limit.groups.empty();
    keep_only(limit.members, members);
    keep_only(limit.groups, groups);
    kept.push_back(!selective || !limit.members.empty() || !limit.groups.empty() ||
                   !limit.nodes.empty());
  }
  compact(settings.limits, kept);
  for (auto rules = settings.design.groups.begin(); rules != settings.design.groups.end();)
    rules = groups.count(rules->first) > 0 ? std::next(rules) : settings.design.groups.erase(rules);
}

} // namespace

std::vector<bool> needed_nodes(const Model &model, const std::vector<Limit> &limits) {
  std::vector<bool> needed = tied_nodes(model);
  for (const AreaLoad &load : model.area_loads)
    for (const unsigned int corner : load.corners)
      needed[corner] = true;
  const auto mark = [&](const auto &entries) {
    for (const auto &entry : entries)
      needed[entry.node] = true;
  };
  mark(model.nodal_loads);
  mark(model.masses);
  mark(model.retained);
  mark(model.prescribed);
  std::set<Id> limited;
  for (const Limit &limit : limits)
    limited.insert(limit.nodes.begin(), limit.nodes.end());
  for (std::size_t n = 0; n < needed.size(); ++n)
    needed[n] = needed[n] || limited.count(model.nodes[n].id) > 0;
  return needed;
}

void keep_loaded_members(const Model &model, std::vector<bool> &vanishing) {
  const std::shared_ptr<const Model> plain = with_plain_loads(borrowed(model));
  const auto keep = [&](const auto &loads) {
    for (const auto &load : loads)
      vanishing[load.member] = false;
  };
  keep(plain->line_loads);
  keep(model.point_loads);
  keep(model.thermal_loads);

  // A truss around a panel hands its share to its nodes.
  std::vector<bool> has_share(model.nodes.size());
  for (std::size_t i = model.nodal_loads.size(); i < plain->nodal_loads.size(); ++i)
    has_share[plain->nodal_loads[i].node] = true;
  for (std::size_t m = 0; m < vanishing.size(); ++m)
    if (const Member &member = model.members[m];
        member.extra_mass > 0 || member.section_to ||
        (has_share[member.nodes[0]] && has_share[member.nodes[1]]))
      vanishing[m] = false;
}

void remove_members(Model &model, SizingSettings &settings, const std::vector<bool> &removed) {
  std::vector<bool> kept_nodes = needed_nodes(model, settings.limits);
  std::vector<bool> kept_members = removed;
  kept_members.flip();
  for (std::size_t m = 0; m < removed.size(); ++m)
    for (const unsigned int node : model.members[m].nodes)
      kept_nodes[node] = kept_nodes[node] || kept_members[m];
  remove(model, kept_members, kept_nodes);
  drop_selectors(model, settings);
}

void drop_idle_moves(const Model &model, std::vector<NodeMove> &moves) {
  std::vector<bool> acts(moves.size());
  for (const auto &[m, chord] : MovedGeometry(model, moves).chords)
    for (const auto &[k, slope] : chord.slopes)
      acts[k] = true;
  const std::vector<Id> ids = ids_of(model.nodes);
  const std::set<Id> known(ids.begin(), ids.end());
  for (NodeMove &move : moves) {
    std::vector<bool> kept;
    for (const Id id : move.nodes)
      kept.push_back(known.count(id) > 0);
    compact(move.nodes, kept);
    compact(move.directions, kept);
  }
  compact(moves, acts);
}

std::vector<double> areas_after_pruning(const std::vector<Id> &given,
                                        const std::vector<Member> &kept,
                                        const std::function<double(unsigned int)> &area_of_kept) {
  std::vector<double> areas;
  areas.reserve(given.size());
  for (const std::optional<unsigned int> &place : places_after_pruning(given, kept))
    areas.push_back(place ? area_of_kept(*place) : 0);
  return areas;
}

std::size_t prune(Model &model, SizingSettings &settings, std::vector<bool> vanishing,
                  PhaseClock &clock) {
  keep_loaded_members(model, vanishing);
  std::vector<bool> kept_nodes = needed_nodes(model, settings.limits);
  restore_bracing(model, vanishing, kept_nodes, clock);
  const std::size_t n_pruned = std::count(vanishing.begin(), vanishing.end(), true);
  if (n_pruned == 0 || n_pruned == vanishing.size())
    return 0;
  remove_members(model, settings, vanishing);
  return n_pruned;
}

} // namespace gusset
