#include "elements/structure/structure.h"

#include "elements/members/tapered_beam.h"
#include "elements/structure/axes.h"

#include <algorithm>
#include <utility>

namespace gusset {
namespace {

/// To second order, a tapered beam has cubic shapes at best. With so many it is within 0.1%.
constexpr unsigned int fewest_tapered_cells = 8;

/// A point load gets no node of its own within this share of its member from another node.
constexpr double least_cut = 1. / 32;

/// Its node lies this share before it, so rounding never takes it from one cell to the other.
constexpr double before_load = 1e-9;

} // namespace

Structure::Structure(const Model &model, Floors floors, std::vector<unsigned int> pieces)
    : model(model), floors(std::move(floors)), pieces(std::move(pieces)) {
  cells.reserve(model.members.size());
  if (!this->pieces.empty())
    cut_at_loads();
  lay_out();
  for (const Member &member : model.members)
    mean_length += model.length(member) / static_cast<double>(model.members.size());

  Eigen::Vector3d least = positions[cells[0].nodes[0]];
  Eigen::Vector3d greatest = least;
  for (const Cell &cell : cells)
    for (const unsigned int node : cell.nodes) {
      least = least.cwiseMin(positions[node]);
      greatest = greatest.cwiseMax(positions[node]);
    }
  extent = (greatest - least).norm();
  Eigen::Vector3d::Map(centre.data()) = (least + greatest) / 2;
}

void Structure::cut_at_loads() {
  for (const PointLoad *load : cutting_loads(model)) {
    if (pieces[load->member] == 0)
      continue;
    const Member &member = model.members[load->member];
    const auto zone = [&](unsigned int end) {
      return model.analysis.shortened_joints ? 0 : model.nodes[member.nodes[end]].radius;
    };
    const double share = (load->position - zone(0)) / (model.length(member) - zone(0) - zone(1));
    std::vector<double> &own = cuts[load->member];
    if (share > least_cut && share < 1 - least_cut &&
        std::none_of(own.begin(), own.end(),
                     [&](double other) { return std::abs(share - other) < least_cut; }))
      own.insert(std::lower_bound(own.begin(), own.end(), share), share - before_load);
  }
}

std::vector<double> Structure::cell_lengths(unsigned int index, unsigned int n_least,
                                            double flexible) const {
  std::vector<double> lengths;
  double start = 0;
  const auto add_up_to = [&](double end) {
    const double share = end - std::exchange(start, end);
    const double n = std::ceil((1 - 1e-6) * share * n_least);
    lengths.insert(lengths.end(), static_cast<std::size_t>(n), share * flexible / n);
  };
  if (const auto own = cuts.find(index); own != cuts.end())
    std::for_each(own->second.begin(), own->second.end(), add_up_to);
  add_up_to(1);
  return lengths;
}

void Structure::lay_out() {
  for (const Node &node : model.nodes)
    positions.emplace_back(node.position.data());
  for (unsigned int m = 0; m < model.members.size(); ++m) {
    first_cell.push_back(cells.size());
    add_cells(m);
  }
  first_cell.push_back(cells.size());
}

void Structure::reshape() {
  positions.clear();
  cells.clear();
  offsets.clear();
  first_cell.clear();
  lay_out();
  for (std::optional<Spans> *found : {&found_spans, &found_lines, &found_joined})
    if (*found)
      (*found)->measure();
}

void Structure::add_cells(unsigned int index) {
  const Member &member = model.members[index];
  Cell cell;
  cell.element = member.section_to ? &tapered_beam() : find_element(member.element);
  cell.only = member.only;
  cell.material = &model.materials[member.material];
  cell.settings = &model.analysis;
  cell.member = index;
  cell.axes = member_axes(model, member);
  cell.planar = model.planar;

  // A truss in pieces would be a mechanism, and it has no joint zones.
  const bool bends = cell.element->bends();
  unsigned int n = bends ? std::max(model.analysis.subdivisions, pieces_in(index)) : 1;
  if (member.section_to && model.analysis.second_order)
    n = std::max(n, fewest_tapered_cells);
  std::array<double, 2> zones{};
  if (bends)
    zones = {model.nodes[member.nodes[0]].radius, model.nodes[member.nodes[1]].radius};
  double shortening = 0;
  if (model.analysis.shortened_joints) {
    shortening = zones[0] + zones[1];
    zones = {};
  }

  const double length = model.length(member);
  const std::vector<double> lengths = cell_lengths(index, n, length - zones[0] - zones[1]);
  n = lengths.size();
  cell.nodes[1] = add_end(member, 0);
  for (unsigned int piece = 0; piece < n; ++piece) {
    const bool first = piece == 0;
    const bool last = piece + 1 == n;
    cell.start += cell.length;
    cell.rigid = {first ? zones[0] : 0, last ? zones[1] : 0};
    cell.length = lengths[piece] + cell.rigid[0] + cell.rigid[1];
    cell.shortening = shortening * (cell.length / length);
    cell.extra_mass =
        spreads_extra_mass(*cell.element) ? 0 : member.extra_mass * cell.length / length;
    cell.released = {first ? member.released[0] : PerComponent<bool>{},
                     last ? member.released[1] : PerComponent<bool>{}};
    for (const unsigned int axis : {0, 1}) {
      cell.end_springs[0][axis] = first ? member.end_springs[0][axis] : 0;
      cell.end_springs[1][axis] = last ? member.end_springs[1][axis] : 0;
    }
    // Pieces that are free to twist at both ends of the member would spin. Held at one end,
    // they still pass no torque.
    if (n > 1 && member.released[1][3])
      cell.released[0][3] = false;
    cell.nodes = {cell.nodes[1], last ? add_end(member, 1) : n_nodes()};
    if (!last)
      positions.emplace_back(vector_of(model.end(member, 0)) +
                             (cell.start + cell.length) * cell.axes.row(0).transpose());
    cells.push_back(cell);
  }
}

unsigned int Structure::add_end(const Member &member, unsigned int end) {
  if (member.offsets[end] == Triple{})
    return member.nodes[end];
  offsets.push_back({{member.nodes[end], n_nodes()}});
  positions.push_back(vector_of(model.end(member, end)));
  return n_nodes() - 1;
}

unsigned int Structure::cell_at(unsigned int member, double &x) const {
  unsigned int c = first_cell[member];
  while (c + 1 < first_cell[member + 1] && cells[c + 1].start <= x)
    ++c;
  x = std::clamp(x - cells[c].start, 0., cells[c].length);
  return c;
}

std::array<unsigned int, 2> Structure::end_nodes(const Span &span, const Spans &among) const {
  const auto at = [&](unsigned int member, unsigned int node) {
    return end_node(member, model.members[member].nodes[0] == node ? 0 : 1);
  };
  const IndexRange pieces = among.pieces(span);
  return {at(*pieces.begin(), span.nodes[0]), at(*(pieces.end() - 1), span.nodes[1])};
}

const Spans &Structure::spans() const {
  return found_spans ? *found_spans : found_spans.emplace(model, is_cut);
}

const Spans &Structure::lines() const {
  return found_lines ? *found_lines
                     : found_lines.emplace(model, is_cut, [](auto...) { return true; });
}

const Spans &Structure::joined_spans() const {
  const auto is_bare = [&](unsigned int member, unsigned int node, unsigned int other) {
    const Hold &hold = holds[member][end_at(model.members[member], node)];
    return hold.is_bare && hold.next == other;
  };
  return holds.empty()  ? spans()
         : found_joined ? *found_joined
                        : found_joined.emplace(model, is_cut, is_bare);
}

std::string Structure::describe_node(unsigned int node) const {
  if (node < model.nodes.size())
    return "node " + std::to_string(model.nodes[node].id);
  const auto cell = std::find_if(cells.begin(), cells.end(), [&](const Cell &candidate) {
    return candidate.nodes[0] == node || candidate.nodes[1] == node;
  });
  return "a point inside member " + std::to_string(model.members[cell->member].id);
}

} // namespace gusset
