#pragma once

#include "elements/ranks/halo.h"
#include "gusset/internal/cell_description.h"

namespace gusset::internal {

/// The mean of values on the cells around each cell, weighted by their measures and by a cone.
/// Columns have a row for each of this rank's cells. Calls are collective.
class DensityFilter {
public:
  explicit DensityFilter(const CellDescription &description);

  Eigen::MatrixXd apply(const Eigen::MatrixXd &values) const;

  /// Takes derivatives by the filtered values to those by the given ones.
  Eigen::MatrixXd apply_transposed(const Eigen::MatrixXd &derivatives) const;

private:
  optimizer::SparseRows weights; ///< Its columns are the own cells, and then those near them
  std::optional<Halo> halo;
};

} // namespace gusset::internal
