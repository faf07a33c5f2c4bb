#pragma once

#include "plugin/quantities/limit.h"

namespace gusset {

class Analysis;
class Constraints;

/// How near a design comes to one limit, where that is nearest.
struct LimitReport {
  std::string name;
  std::string quantity;
  double value = 0;
  double bound = 0;
  double utilization = 0;   ///< 1 at the bound, and more beyond it
  std::string place;        ///< Such as "member 7, case wind"
  std::size_t n_active = 0; ///< The values that are within 0.01% of a bound, or beyond

  /// What the objective would fall by if the bounds were 1% looser, to first order.
  std::optional<double> saving;
};

/// The limit that governs a member.
struct MemberReport {
  double utilization = 0;
  int limit = -1;   ///< An index in `Assessment::limits`; -1 if no limit watches the member
  int loading = -1; ///< An index in `Model::case_names`, or -1
};

/// A setting that is legal, but may not do what was meant.
struct SettingWarning {
  std::string subsection; ///< As a parameter file names it
  std::string message;
};

/// A design held against its limits.
struct Assessment {
  Assessment() = default;

  /// Collective.
  Assessment(Analysis &analysis, const std::vector<Limit> &given, Constraints &constraints);

  double max_violation = 0; ///< Relative; zero if every limit is met
  std::vector<LimitReport> limits;
  std::vector<MemberReport> members;
  std::vector<SettingWarning> warnings;
};

} // namespace gusset
