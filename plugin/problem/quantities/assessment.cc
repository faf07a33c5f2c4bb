#include "plugin/problem/quantities/assessment.h"

#include "plugin/problem/quantities/review.h"

#include <fmt/format.h>

namespace gusset {
namespace {

std::string describe(const Analysis &analysis, const Place &place, int loading) {
  const Model &model = analysis.model();
  std::vector<std::string> parts;
  if (place.member >= 0)
    parts.push_back(fmt::format("member {}", model.members[place.member].id));
  if (place.node >= 0)
    parts.push_back(fmt::format("node {}", model.nodes[place.node].id));
  if (place.component >= 0)
    parts.emplace_back(motion_names[place.component]);
  if (place.mode >= 0)
    parts.push_back(fmt::format("mode {}", place.mode + 1));
  if (loading >= 0)
    parts.push_back("case " + analysis.assembler.loadings[loading].name);
  return fmt::format("{}", fmt::join(parts, ", "));
}

} // namespace

Assessment assess(Analysis &analysis, const std::vector<Limit> &given, Constraints &constraints) {
  const Eigen::VectorXd values = constraints.evaluate(analysis);
  Assessment assessment;
  assessment.warnings = review_limits(analysis, given, constraints, values);
  std::vector<LimitReport> &limits = assessment.limits;
  std::vector<MemberReport> &members = assessment.members;
  members.resize(analysis.model().members.size());
  for (const Constraints::Block &block : constraints.blocks) {
    const auto own = values.segment(block.first, static_cast<Eigen::Index>(block.response->size()));
    const auto utilization = [&](double constraint) {
      return std::pow(std::max(0., 1 + constraint), 1 / block.response->leverage());
    };
    Eigen::Index worst = 0;
    assessment.max_violation = std::max(assessment.max_violation, own.maxCoeff(&worst));

    const bool is_new = limits.empty() || limits.back().name != block.name;
    if (is_new)
      limits.emplace_back();
    LimitReport &report = limits.back();
    const std::size_t n_active = report.n_active + (own.array() > -active_margin).count();
    if (is_new || utilization(own[worst]) > report.utilization)
      report = {block.name,
                block.quantity,
                block.value_at(own[worst]),
                block.given.limit,
                utilization(own[worst]),
                describe(analysis, block.response->place(worst), block.loading),
                0,
                std::nullopt};
    report.n_active = n_active;

    for (Eigen::Index i = 0; i < own.size(); ++i)
      if (const int m = block.response->place(i).member; m >= 0)
        if (const double used = std::max(0., 1 + own[i]);
            members[m].limit < 0 || used > members[m].utilization)
          members[m] = {used, static_cast<int>(limits.size()) - 1, block.loading};
  }
  return assessment;
}

} // namespace gusset
