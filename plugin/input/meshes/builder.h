#pragma once

#include "gusset/sizing/input_error.h"
#include "plugin/input/meshes/line_mesh.h"

#include <unordered_map>

namespace gusset {

/// Gathers a mesh by the ids of its file. deal.II's readers build a triangulation, which cannot
/// have joints, and they drop the names of groups and the groups of points.
class MeshBuilder {
public:
  /// The groups of a point or line, each with whether it turns the line round.
  using Groups = std::map<std::string, bool>;

  /// False if that id is taken.
  bool add_node(std::int64_t id, const std::array<double, 3> &position);
  bool has_node(std::int64_t id) const { return positions.count(id) > 0; }

  void add_point(std::int64_t node, const Groups &groups);

  /// Some files repeat a line for each of its groups. Such a repeat may run backwards if it lies on
  /// the same `curve`, which is 0 where the file names none.
  void add_line(std::int64_t id, const std::array<std::int64_t, 2> &ends, const Groups &groups,
                std::int64_t curve = 0);

  /// Throws `InputError` at `end` if there is no line.
  LineMesh finish(const Location &end);

private:
  struct Known {
    unsigned int line;
    std::vector<const std::string *> groups;
  };

  unsigned int use(std::int64_t id);
  Known *find_repeated(std::int64_t from, std::int64_t to, const Groups &groups);

  LineMesh mesh;
  std::unordered_map<std::int64_t, std::array<double, 3>> positions;
  std::unordered_map<std::int64_t, unsigned int> index_of_node;
  std::map<std::pair<std::int64_t, std::int64_t>, Known> line_of_ends;
  std::map<std::string, std::set<std::int64_t>> grouped_nodes;
};

} // namespace gusset
