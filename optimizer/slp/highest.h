#pragma once

#include "optimizer/slp/run.h"

namespace gusset::optimizer {

/// Ascending.
std::vector<Index> places_above(const VectorXd &values, double floor);

/// The places of the values above `floor`, at most `most` of them, the highest first.
std::vector<Index> highest_places(const VectorXd &values, double floor, Index most);

/// A constraint that all ranks know of.
struct Listed {
  Index key;
  Index place; ///< -1 on another rank
  double value;
  double multiplier;
  bool is_equality;
};

/// At most `most` of the constraints that the ranks name, by their `multipliers`, which may be
/// empty, and then by their values.
std::vector<Listed> list_foremost(const Run &run, const Point &point, std::vector<Index> own,
                                  const VectorXd &multipliers, Index most);

/// The constraints above `floor`, at most `most` of them, the highest first.
std::vector<Listed> list_highest(const Run &run, const Point &point, double floor, Index most);

std::vector<Index> places_of(const std::vector<Listed> &list);
VectorXd values_of(const std::vector<Listed> &list);

} // namespace gusset::optimizer
