#pragma once

#include "elements/analysis/shaken_modes.h"
#include "elements/analysis/statics.h"

namespace gusset {

/// What the supports exert, and how well it balances the loads. Making it is collective.
struct Reactions {
  Reactions(const Statics &statics, unsigned int loading);

  NodalVector values; ///< Springs included, in global axes

  /// The largest force left over at a free component, relative to the largest load or reaction.
  double nodal_error = 0;

  /// The resultant of all loads and reactions, likewise. Its moment counts to first order only.
  double overall_error = 0;
};

/// What the supports exert in each of the `shapes`, as nodal columns.
Eigen::MatrixXd modal_reactions(const Assembler &assembler, const ShakenModes &modes);

} // namespace gusset
