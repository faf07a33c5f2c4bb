#include "gusset/sizing/model_builder.h"

#include "gusset/model/shape.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <algorithm>

namespace gusset {
namespace {

/// Computed positions agree to this share of the largest coordinate.
constexpr double same_position = 1e-9;

/// A skew direction, along which the nodes of a regular structure lie apart.
double key_of(const Triple &position) {
  return 0.5772 * position[0] + 0.3183 * position[1] + 0.1042 * position[2];
}

template <typename Entry>
void add_named(std::vector<Entry> &entries, Entry entry, const char *kind) {
  const auto taken = [&](const Entry &other) { return other.name == entry.name; };
  if (entry.name.empty() || std::any_of(entries.begin(), entries.end(), taken))
    entry.name = fmt::format("{}_{}", entry.name.empty() ? kind : entry.name, entries.size() + 1);
  entries.push_back(std::move(entry));
}

} // namespace

ModelBuilder::ModelBuilder(Space space) {
  model.planar = space == planar;
}

void ModelBuilder::use(Material material) {
  add_named(model.materials, std::move(material), "material");
}
void ModelBuilder::use(Section section) {
  add_named(model.sections, std::move(section), "section");
}

std::optional<unsigned int> ModelBuilder::find(const Triple &position) const {
  const double tolerance = same_position * extent;
  const auto last = nodes_by_key.upper_bound(key_of(position) + tolerance);
  for (auto near = nodes_by_key.lower_bound(key_of(position) - tolerance); near != last; ++near) {
    const Triple &other = model.nodes.at(near->second).position;
    if (std::hypot(other[0] - position[0], other[1] - position[1], other[2] - position[2]) <=
        tolerance)
      return near->second;
  }
  return std::nullopt;
}

Member &ModelBuilder::add(const std::string &element, const Triple &from, const Triple &to,
                          const std::string &group) {
  if (model.materials.empty() || model.sections.empty())
    throw std::invalid_argument("use() a material and a section before adding members");
  if (!std::isfinite(key_of(from) + key_of(to)))
    throw std::invalid_argument("a member's ends must be finite");
  for (unsigned int axis = 0; axis < 3; ++axis)
    extent = std::max({extent, std::abs(from[axis]), std::abs(to[axis])});
  const auto node_at = [&](const Triple &position) -> unsigned int {
    if (const std::optional<unsigned int> known = find(position))
      return *known;
    model.nodes.push_back({static_cast<Id>(model.nodes.size() + 1), position});
    return nodes_by_key.emplace(key_of(position), model.nodes.size() - 1)->second;
  };
  return model.members.emplace_back(Member{static_cast<Id>(model.members.size() + 1),
                                           {node_at(from), node_at(to)},
                                           element,
                                           static_cast<unsigned int>(model.materials.size() - 1),
                                           static_cast<unsigned int>(model.sections.size() - 1),
                                           group});
}

ModelBuilder::Nodes ModelBuilder::at(const Triple &position) const {
  const std::optional<unsigned int> node = find(position);
  if (!node)
    throw std::invalid_argument(fmt::format("there is no node at ({})", fmt::join(position, ", ")));
  return {*node};
}

ModelBuilder::Nodes ModelBuilder::where(const std::function<bool(const Triple &)> &test) const {
  Nodes nodes;
  for (unsigned int n = 0; n < model.nodes.size(); ++n)
    if (test(model.nodes[n].position))
      nodes.push_back(n);
  if (nodes.empty())
    throw std::invalid_argument("no node passes the test");
  return nodes;
}

ModelBuilder::Nodes ModelBuilder::on_boundary(unsigned int boundary_id) const {
  Nodes nodes;
  for (const auto &[node, id] : boundary_ids)
    if (id == boundary_id)
      nodes.push_back(node);
  if (nodes.empty())
    throw std::invalid_argument(fmt::format("no node has the boundary id {}", boundary_id));
  return nodes;
}

std::vector<Id> ModelBuilder::ids(const Nodes &nodes) const {
  std::vector<Id> found;
  for (const unsigned int node : nodes)
    found.push_back(model.nodes.at(node).id);
  return found;
}

void ModelBuilder::support(const Nodes &nodes, const std::string &components) {
  Support held;
  for (const std::string_view word : split(components, " ,")) {
    const auto *const name = std::find(motion_names.begin(), motion_names.end(), word);
    if (name != motion_names.end())
      held.fixed[name - motion_names.begin()] = true;
    else if (word == "pinned" || word == "fixed")
      std::fill_n(held.fixed.begin(), word == "pinned" ? 3 : 6, true);
    else
      throw std::invalid_argument(in_quotes(word) +
                                  " is none of ux, uy, uz, rx, ry, rz, pinned and fixed");
  }
  for (const unsigned int node : nodes) {
    held.node = node;
    model.supports.push_back(held);
  }
}

void ModelBuilder::load(const std::string &load_case, const Nodes &nodes,
                        const PerComponent<double> &values) {
  std::vector<LoadCase> &cases = model.load_cases;
  const unsigned int index =
      std::find_if(cases.begin(), cases.end(),
                   [&](const LoadCase &known) { return known.name == load_case; }) -
      cases.begin();
  if (index == cases.size())
    cases.push_back({load_case});
  for (const unsigned int node : nodes)
    model.nodal_loads.push_back({index, node, values});
}

Section shaped(const std::string &shape, std::vector<double> dimensions) {
  if (const Shape *known = find_shape(shape);
      known != nullptr && dimensions.size() + known->n_optional >= known->dimensions.size())
    dimensions.resize(std::max(dimensions.size(), known->dimensions.size()));
  return {shape, shape, std::move(dimensions), {}};
}

Section with_properties(double A, double Iy, double Iz, double J) {
  Section section;
  section.given.A = A;
  section.given.Iy = Iy;
  section.given.Iz = Iz;
  section.given.J = J;
  return section;
}

} // namespace gusset
