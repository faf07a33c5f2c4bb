#include "elements/analysis/cell_matrix.h"

namespace gusset {

Matrix12 cell_matrix(const Assembler &assembler, const Blend &blend, unsigned int c) {
  const Cell &cell = assembler.structure.cells[c];
  const bool elastic_only = blend.mass == 0 && blend.geometric == 0;
  const unsigned int n_active = cell.element->bends() ? 6 : elastic_only ? 1 : 3;
  Matrix12 global = Matrix12::Zero();
  // Column j of the local matrix is the response to a unit motion j. It adds to the global
  // columns of j's block, in proportion to the direction cosines of j.
  for (unsigned int j = 0; j < 12; ++j) {
    if (j % 6 >= n_active || (cell.planar && !in_plane(j % 6)))
      continue;
    LocalVector unit{};
    unit[j] = 1;
    global.middleCols<3>(j - j % 3).noalias() +=
        to_global(cell, assembler.cell_forces(blend, c, assembler.section(c), unit)) *
        cell.axes.row(j % 3);
  }
  return global;
}

} // namespace gusset
