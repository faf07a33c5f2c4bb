#pragma once

#include "gusset/sizing/limit.h"

namespace gusset {

/// How near a design comes to one limit, where that is nearest.
struct LimitReport {
  std::string name;         ///< Of the limit
  std::string quantity;     ///< What it limits
  double value = 0;         ///< The worst
  double bound = 0;         ///< The one that the value is nearest to
  double utilization = 0;   ///< 1 at the bound, and more beyond it
  std::string place;        ///< Such as "member 7, case wind"
  std::size_t n_active = 0; ///< The values that are within 0.01% of a bound, or beyond

  /// What the objective would fall by if the bounds were 1% looser, to first order.
  std::optional<double> saving;
};

/// The limit that governs a member.
struct MemberReport {
  double utilization = 0; ///< 1 at the bound
  int limit = -1;         ///< An index in `Assessment::limits`; -1 if no limit watches the member
  int loading = -1;       ///< An index in `Model::case_names`, or -1
};

/// A setting that is legal, but may not do what was meant.
struct SettingWarning {
  std::string subsection; ///< As a parameter file names it
  std::string message;    ///< The cause, and what to do
};

/// A design held against its limits.
struct Assessment {
  double max_violation = 0;             ///< Relative; zero if every limit is met
  std::vector<LimitReport> limits;      ///< In the order in which they were given
  std::vector<MemberReport> members;    ///< In the order of `Model::members`
  std::vector<SettingWarning> warnings; ///< Of limits and sizes that may not do what was meant
};

} // namespace gusset
