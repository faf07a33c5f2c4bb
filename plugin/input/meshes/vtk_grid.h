#pragma once

#include "plugin/input/meshes/line_mesh.h"
#include "plugin/input/meshes/scanner.h"

namespace gusset {

/// Points and cells as both of VTK's syntaxes hold them. A legacy file has one piece.
struct VtkPiece {
  enum CellType { empty, vertex, poly_vertex, line, poly_line };

  struct Cell {
    CellType type;
    std::vector<std::int64_t> points; ///< From 0
    std::size_t file_line;
  };

  void read_points(Scanner &in, NumberType type, std::size_t n);

  /// Reads the points of a cell, whose type may be set later.
  static Cell read_cell(Scanner &in, NumberType type, std::int64_t size, CellType cell_type);
  static CellType read_cell_type(Scanner &in, NumberType type);

  /// Whether an array of cell data with one component tells groups or ghosts.
  bool needs_array(const std::string &name, NumberType type) const;
  void read_array(Scanner &in, const std::string &name, NumberType type, std::size_t n);

  std::vector<std::array<double, 3>> points;
  std::vector<Cell> cells;
  std::string group_array;
  std::vector<std::int64_t> groups; ///< Of each cell, or empty
  std::vector<std::int64_t> ghosts; ///< Likewise
};

/// Nodes and lines count from 1, through all pieces. `header` is the text above the data, and `end`
/// the place for faults of the whole. Throws `InputError`.
LineMesh mesh_of_pieces(const std::vector<VtkPiece> &pieces, std::string_view header,
                        const Location &end);

} // namespace gusset
