#include "elements/parts/part.h"

#include "elements/model/seismic_weight.h"
#include "elements/model/validation.h"
#include "elements/parts/model_fields.h"
#include "elements/parts/partition.h"
#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
#include "elements/system/memory.h"

#include <unordered_map>

namespace gusset {
namespace {

using Flags = std::vector<unsigned char>;

/// Some of a list's entries, and the new index of each.
struct Kept {
  explicit Kept(const Flags &flags) : index(flags.size(), ~0U) {
    for (unsigned int i = 0; i < flags.size(); ++i)
      if (flags[i] != 0) {
        index[i] = places.size();
        places.push_back(i);
      }
  }

  Flags owned_by(const std::vector<int> &owners, int rank) const {
    Flags owned(places.size());
    for (std::size_t k = 0; k < places.size(); ++k)
      owned[k] = owners[places[k]] == rank ? 1 : 0;
    return owned;
  }

  std::vector<unsigned int> places;
  std::vector<unsigned int> index;
};

/// Cuts the parts out of a whole structure.
class Divider {
public:
  Divider(const Structure &whole, const Freedoms &freedoms, int n_ranks, const Part::Needs &needs)
      : whole(whole), model(whole.model), spans(whole.joined_spans()), freedoms(freedoms),
        needs(needs), node_owners(partition_nodes(model, n_ranks)) {
    node_owners.resize(whole.n_nodes());
    std::unordered_map<std::string_view, unsigned int> first_of_group;
    for (unsigned int m = 0; m < model.members.size(); ++m) {
      member_owners.push_back(node_owners[spans.of(m).nodes[0]]);
      const int inner_owner =
          whole.floors.holds(m) ? node_owners[model.members[m].nodes[0]] : member_owners[m];
      for (unsigned int c = whole.first_cell[m] + 1; c < whole.first_cell[m + 1]; ++c)
        node_owners[whole.cells[c].nodes[0]] = inner_owner;
      const std::string &group = model.members[m].group;
      leaders.push_back(group.empty() ? m : first_of_group.try_emplace(group, m).first->second);
    }
    for (const RigidLink &offset : whole.offsets)
      node_owners[offset.nodes[1]] = node_owners[offset.nodes[0]];
  }

  std::string message_for(int rank) const {
    const Kept members(members_of(rank));
    Flags is_met(whole.n_nodes());
    for (unsigned int n = 0; n < is_met.size(); ++n)
      is_met[n] = node_owners[n] == rank ? 1 : 0;
    for (const unsigned int m : members.places) {
      is_met[model.members[m].nodes[0]] = is_met[model.members[m].nodes[1]] = 1;
      for (unsigned int c = whole.first_cell[m]; c < whole.first_cell[m + 1]; ++c)
        is_met[whole.cells[c].nodes[0]] = is_met[whole.cells[c].nodes[1]] = 1;
    }
    for (bool grows = true; std::exchange(grows, false);)
      for (const auto &[node, tie] : freedoms.ties)
        for (auto other = tie.begin(); other != tie.end() && is_met[node] != 0; ++other)
          grows = std::exchange(is_met[other->first], 1) == 0 || grows;
    const Kept nodes(is_met);

    const Model part = model_of(nodes, members, rank);
    Flags is_cut(part.nodes.size(), 1);
    for (const unsigned int m : members.places)
      for (const unsigned int end : {0, 1})
        if (const Span &span = spans.of(m); span.free[end] && nodes.index[span.nodes[end]] != ~0U)
          is_cut[nodes.index[span.nodes[end]]] = 0;
    const Flags own_nodes = nodes.owned_by(node_owners, rank);
    std::vector<unsigned int> pieces;
    for (const unsigned int m : members.places)
      pieces.push_back(whole.pieces_in(m));
    return message::pack(part, freedoms.of_nodes(nodes.places, own_nodes), nodes.places, own_nodes,
                         members.places, members.owned_by(member_owners, rank), is_cut,
                         whole.mean_length, whole.extent, whole.centre, holds_of(members),
                         whole.floors.of_part(nodes.places, own_nodes, members.places), pieces);
  }

private:
  Holds holds_of(const Kept &members) const {
    Holds holds;
    for (std::size_t k = 0; k < members.places.size() && !whole.holds.empty(); ++k)
      for (Hold &hold : holds.emplace_back(whole.holds[members.places[k]]))
        if (hold.goes_on()) // One that the part lacks is stood in for by the member itself.
          hold.next = members.index[hold.next] != ~0U ? members.index[hold.next] : k;
    return holds;
  }

  Flags members_of(int rank) const {
    Flags is_near(model.nodes.size());
    for (unsigned int n = 0; n < is_near.size(); ++n)
      is_near[n] = node_owners[n] == rank ? 1 : 0;
    for (unsigned int m = 0; m < model.members.size(); ++m)
      if (member_owners[m] == rank)
        is_near[model.members[m].nodes[0]] = is_near[model.members[m].nodes[1]] = 1;

    Flags taken(model.members.size());
    const auto take = [&](unsigned int m) { taken[m] = taken[leaders[m]] = 1; };
    take(0); // So no part is empty.
    std::for_each(needs.everywhere.begin(), needs.everywhere.end(), take);
    for (unsigned int m = 0; m < taken.size(); ++m)
      if (const auto [a, b] = model.members[m].nodes; is_near[a] != 0 || is_near[b] != 0) {
        const IndexRange pieces = spans.pieces(spans.of(m));
        std::for_each(pieces.begin(), pieces.end(), take);
      }
    if (whole.holds.empty())
      return taken;

    const Spans &lines = whole.lines();
    Flags is_in_line(taken.size());
    Flags is_in_run(taken.size());
    for (unsigned int m = 0; m < taken.size(); ++m) {
      if (member_owners[m] == rank && is_in_line[m] == 0 &&
          (needs.lines == Part::Needs::all_lines || whole.bends(m)))
        for (const unsigned int piece : lines.pieces(lines.of(m)))
          is_in_line[piece] = 1;
    }
    for (unsigned int m = 0; m < taken.size(); ++m)
      if (is_in_line[m] != 0)
        for (const RunPiece &piece : lateral_run(model, whole.holds, m))
          if (std::exchange(is_in_run[piece.member], 1) == 0) {
            const IndexRange pieces = spans.pieces(spans.of(piece.member));
            std::for_each(pieces.begin(), pieces.end(), take);
          }
    return taken;
  }

  Model model_of(const Kept &nodes, const Kept &members, int rank) const {
    Model part;
    part.planar = model.planar;
    part.analysis = model.analysis;
    part.materials = model.materials;
    part.load_cases = model.load_cases;
    part.combinations = model.combinations;
    part.imperfections = model.imperfections;
    part.mass_sources = model.mass_sources;
    part.spectra = model.spectra;
    part.spectrum_loads = model.spectrum_loads;
    for (const unsigned int n : nodes.places)
      if (n < model.nodes.size())
        part.nodes.push_back(model.nodes[n]);

    std::vector<unsigned int> section_index(model.sections.size(), ~0U);
    const auto copy_section = [&](unsigned int &section) {
      if (section_index[section] == ~0U) {
        section_index[section] = part.sections.size();
        part.sections.push_back(model.sections[section]);
      }
      section = section_index[section];
    };
    part.members.reserve(members.places.size());
    for (const unsigned int m : members.places) {
      Member &member = part.members.emplace_back(model.members[m]);
      member.nodes = {nodes.index[member.nodes[0]], nodes.index[member.nodes[1]]};
      copy_section(member.section);
      if (member.section_to)
        copy_section(*member.section_to);
    }

    const auto copy_at_nodes = [&](auto list, bool with_ghosts) {
      for (const auto &entry : model.*list)
        if (with_ghosts ? nodes.index[entry.node] != ~0U : node_owners[entry.node] == rank)
          (part.*list).emplace_back(entry).node = nodes.index[entry.node];
    };
    copy_at_nodes(&Model::supports, true);
    copy_at_nodes(&Model::prescribed, true);
    copy_at_nodes(&Model::masses, false);
    copy_at_nodes(&Model::nodal_loads, false);
    const auto copy_on_members = [&](auto list) {
      for (const auto &load : model.*list)
        if (members.index[load.member] != ~0U)
          (part.*list).emplace_back(load).member = members.index[load.member];
    };
    copy_on_members(&Model::line_loads);
    copy_on_members(&Model::point_loads);
    copy_on_members(&Model::thermal_loads);
    copy_on_members(&Model::restraints);
    return part;
  }

  const Structure &whole;
  const Model &model;
  const Spans &spans;
  const Freedoms &freedoms;
  const Part::Needs &needs;
  std::vector<int> node_owners;
  std::vector<int> member_owners;
  std::vector<unsigned int> leaders; ///< By member: the first of its group
};

} // namespace

Part::Part(std::shared_ptr<const Model> given, const Ranks &ranks, const Needs &needs)
    : whole(std::move(given)), nodes(ranks, 0), members(ranks, 0) {
  std::optional<Divider> divider;
  on_first_rank(ranks, [&] {
    validate(*whole);
    model = with_plain_loads(whole);
    if (needs.is_movable && ranks.size == 1)
      model = movable = std::make_shared<Model>(*model);
    require_seismic_mass(*model);
    swaying_weight = gusset::swaying_weight(*model);
    const Floors floors(*whole);
    structure =
        std::make_unique<Structure>(*model, floors, pieces_of(*model, floors, needs.subdivision));
    if (needs.lines != Needs::no_lines && model->analysis.assumptions == Assumptions::safe)
      structure->holds = find_holds(*model, structure->spans());
    freedoms = Freedoms(*structure);
    totals = {structure->n_nodes(), whole->members.size(), whole->has_mass(),
              std::any_of(whole->thermal_loads.begin(), whole->thermal_loads.end(),
                          [](const ThermalLoad &load) { return load.strain < 0; })};
    for (const Member &member : whole->members) {
      totals.can_go_slack = totals.can_go_slack || member.only != Only::both;
      totals.has_tapers = totals.has_tapers || member.section_to;
    }
    totals.has_ties = !freedoms.arms.empty();
    if (ranks.size > 1)
      divider.emplace(*structure, freedoms, ranks.size, needs);
  });
  if (ranks.size == 1) {
    nodes = Order(ranks, totals.n_nodes);
    members = Order(ranks, totals.n_members);
    return;
  }
  message::broadcast(ranks, totals, swaying_weight);
  std::string bytes = ranks.deal([&](int rank) { return divider->message_for(rank); });
  divider.reset();
  structure.reset();
  model.reset();
  release_free_memory();

  const auto own = std::make_shared<Model>();
  std::array<std::vector<unsigned int>, 2> keys;
  std::array<Flags, 3> flags;
  std::array<double, 2> lengths{};
  Triple centre{};
  Holds holds;
  Floors floors;
  std::vector<unsigned int> pieces;
  freedoms = {};
  message::unpack(std::move(bytes), *own, freedoms, keys[0], flags[0], keys[1], flags[1], flags[2],
                  lengths[0], lengths[1], centre, holds, floors, pieces);
  model = own;
  movable = needs.is_movable ? own : nullptr;
  nodes = Order(ranks, {keys[0].begin(), keys[0].end()}, {flags[0].begin(), flags[0].end()});
  members = Order(ranks, {keys[1].begin(), keys[1].end()}, {flags[1].begin(), flags[1].end()});
  structure = std::make_unique<Structure>(*model, std::move(floors), std::move(pieces));
  structure->is_cut = std::move(flags[2]);
  structure->mean_length = lengths[0];
  structure->extent = lengths[1];
  structure->centre = centre;
  structure->holds = std::move(holds);
}

} // namespace gusset
