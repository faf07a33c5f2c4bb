#pragma once

#include "gusset/sizing/assessment.h"
#include "plugin/problem/quantities/constraints.h"

namespace gusset {

/// A value that is within this share of its bound is reported as active.
constexpr double active_margin = 1e-4;

/// The constraints of one block, on all ranks.
struct BlockSummary {
  double worst = -HUGE_VAL;
  std::size_t n_active = 0;
  std::string place; ///< Of the worst

  template <typename Visit>
  friend void fields(BlockSummary &summary, Visit &visit) {
    visit(summary.worst, summary.n_active, summary.place);
  }
};

/// One for each block. Collective.
std::vector<BlockSummary> summarize(const Analysis &analysis, const Constraints &constraints,
                                    const Eigen::VectorXd &values);

/// Holds the analysis's present solution against the limits that `constraints` were made from.
/// The members are those of this rank's part. Collective.
Assessment assess(Analysis &analysis, const std::vector<Limit> &given, Constraints &constraints);

} // namespace gusset
