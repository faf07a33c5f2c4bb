#include "plugin/input/meshes/builder.h"

namespace gusset {

bool MeshBuilder::add_node(std::int64_t id, const std::array<double, 3> &position) {
  return positions.emplace(id, position).second;
}

void MeshBuilder::add_point(std::int64_t node, const Groups &groups) {
  for (const auto &group : groups)
    grouped_nodes[group.first].insert(node);
}

/// A second line between two nodes in one group is no repeat, but a line of its own.
MeshBuilder::Known *MeshBuilder::find_repeated(std::int64_t from, std::int64_t to,
                                               const Groups &groups) {
  const auto found = line_of_ends.find({from, to});
  if (found == line_of_ends.end())
    return nullptr;
  for (const std::string *group : found->second.groups)
    if (groups.count(*group) > 0)
      return nullptr;
  return &found->second;
}

void MeshBuilder::add_line(std::int64_t id, const std::array<std::int64_t, 2> &ends,
                           const Groups &groups, std::int64_t curve) {
  const auto [from, to] = ends;
  add_point(from, groups);
  add_point(to, groups);

  Known *known = find_repeated(from, to, groups);
  Known *const opposite =
      known == nullptr && curve != 0 ? find_repeated(to, from, groups) : nullptr;
  const bool runs_back = opposite != nullptr && mesh.lines[opposite->line].curve == curve;
  if (runs_back)
    known = opposite;
  if (known == nullptr) {
    known = &(line_of_ends[{from, to}] = {static_cast<unsigned int>(mesh.lines.size()), {}});
    mesh.lines.push_back({id, {use(from), use(to)}, curve});
  }
  for (const auto &[group, turns] : groups) {
    auto &[name, lines] = *mesh.line_sets.try_emplace(group).first;
    lines.push_back(known->line);
    known->groups.push_back(&name);
    if (turns != runs_back)
      mesh.reversed.emplace(group, known->line);
  }
}

LineMesh MeshBuilder::finish(const Location &end) {
  if (mesh.lines.empty())
    throw InputError(end, "the mesh has no lines of two nodes");
  for (const auto &[group, ids] : grouped_nodes)
    for (const std::int64_t id : ids)
      mesh.node_sets[group].push_back(use(id));
  return std::move(mesh);
}

unsigned int MeshBuilder::use(std::int64_t id) {
  const auto [known, is_new] = index_of_node.try_emplace(id, mesh.nodes.size());
  if (is_new)
    mesh.nodes.push_back({id, positions.at(id)});
  return known->second;
}

} // namespace gusset
