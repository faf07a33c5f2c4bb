#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace gusset {

/// The points, lines and named groups of a mesh file.
struct LineMesh {
  struct Point {
    std::int64_t id;
    std::array<double, 3> position;
  };

  struct Line {
    std::int64_t id;
    std::array<unsigned int, 2> nodes;
    std::int64_t curve = 0; ///< Of Gmsh's geometry; 0 where the file names none
  };

  /// The nodes of a line, in the direction that it has in one of its groups.
  std::array<unsigned int, 2> ends(unsigned int line, const std::string &group) const;

  std::vector<Point> nodes; ///< Those that a line meets or a group holds
  std::vector<Line> lines;
  std::map<std::string, std::vector<unsigned int>> node_sets; ///< Of each group of any dimension
  std::map<std::string, std::vector<unsigned int>> line_sets;
  std::set<std::pair<std::string, unsigned int>> reversed; ///< A group, and a line that it turns
};

/// Reads a file of Gmsh or VTK, whose kind its start shows. Throws `InputError`.
LineMesh read_line_mesh(const std::string &name, std::string bytes);

} // namespace gusset
