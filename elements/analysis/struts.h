#pragma once

#include "elements/analysis/analysis.h"

namespace gusset {

/// A truss that can buckle between its pins, about local y (0) or z (1). No mode of the nodes shows
/// that.
struct Strut {
  /// The compression over Euler's load, which is the inverse of a buckling factor.
  Dual eigenvalue(const Model &model, const CellState &state) const;

  unsigned int cell;
  unsigned int axis;
};

/// Those of this rank whose sections have a second moment. With the assumptions as given there are
/// none.
std::vector<Strut> struts_of(const Assembler &assembler);

/// The lowest buckling modes of a loading: those of the nodes, and the first of each strut.
struct LowestBuckling {
  /// Collective.
  LowestBuckling(Analysis &analysis, unsigned int loading, unsigned int n);

  unsigned int loading;
  Eigen::VectorXd factors;
  Eigen::MatrixXd shapes;                ///< Zero for a strut
  std::vector<std::optional<Id>> struts; ///< By mode
};

} // namespace gusset
