#include "plugin/problem/quantities/review.h"

#include "plugin/problem/quantities/selection.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// What the constraints of one limit have in view.
struct Coverage {
  Coverage(const Request &request, const Constraints &constraints, const Eigen::VectorXd &values)
      : members(request.analysis.model().members.size()) {
    for (const Constraints::Block &block : constraints.blocks) {
      const Bound &bound = block.response->bound;
      for (std::size_t i = 0; block.name == request.limit.name && i < block.response->size(); ++i) {
        responds = responds || values[block.first + static_cast<Eigen::Index>(i)] !=
                                   -bound.sense * bound.limit / bound.scale;
        if (const int m = block.response->place(i).member; m >= 0)
          members[m] = true;
      }
    }
  }

  bool responds = false; ///< Whether any value is not zero
  std::vector<bool> members;
};

std::vector<std::string> review(const Request &request, const Coverage &coverage) {
  const Limit &limit = request.limit;
  const Quantity &quantity = Selector::quantity_of(limit);
  std::vector<std::string> found;
  if (quantity.review != nullptr)
    found = quantity.review(request);
  if (!coverage.responds)
    found.push_back(fmt::format("it holds nothing, since no load gives a {} to what it selects",
                                limit.quantity));

  const auto is_covered = [&](unsigned int m) { return coverage.members[m]; };
  const auto missed = std::find_if_not(request.members.begin(), request.members.end(), is_covered);
  const bool is_selective = !limit.groups.empty() || !limit.members.empty();
  if (is_selective && (quantity.selectors & Quantity::nodes) == 0 &&
      missed != request.members.end() &&
      std::any_of(request.members.begin(), request.members.end(), is_covered))
    found.push_back(fmt::format("it selects member {}, which has no {}",
                                request.analysis.model().members[*missed].id, limit.quantity));
  return found;
}

} // namespace

std::vector<SettingWarning> review_limits(const Analysis &analysis,
                                          const std::vector<Limit> &limits,
                                          const Constraints &constraints,
                                          const Eigen::VectorXd &values) {
  std::vector<SettingWarning> warnings;
  Selector selector(analysis);
  for (const Limit &limit : limits) {
    const Request request = selector.select(limit);
    for (const std::string &message : review(request, Coverage(request, constraints, values)))
      warnings.push_back({"Limit " + limit.name, message});
  }
  return warnings;
}

} // namespace gusset
