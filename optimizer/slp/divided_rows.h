#pragma once

#include "optimizer/slp/run.h"

namespace gusset::optimizer {

/// The problem's rough gradients by relative changes, with the columns of this rank's variables.
///
/// A row is *private* if its constraint and its variables are all on one rank. The others are
/// *shared*: they come first, and every rank has them in the same order. Empty rows are left out.
struct DividedRows {
  DividedRows() = default;

  /// `point` was analysed last. With `multipliers`, a row of one entry that has none is left out
  /// too if it would be shared, and another of this rank's bounds its variable more tightly.
  DividedRows(const Run &run, const Point &point, const std::vector<Index> &chosen,
              const VectorXd *multipliers);

  SparseRows slopes;
  std::vector<Index> keys;
  std::vector<Index> places; ///< Of the constraints; -1 on another rank
  std::vector<bool> is_wide; ///< Whether it has several entries, on all ranks together
  VectorXd values;
  Index n_shared = 0;
};

} // namespace gusset::optimizer
