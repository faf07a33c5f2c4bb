#pragma once

#include "elements/analysis/assembler.h"

namespace gusset {

/// One cell's part of a blend, in global axes.
Matrix12 cell_matrix(const Assembler &assembler, const Blend &blend, unsigned int c);

} // namespace gusset
