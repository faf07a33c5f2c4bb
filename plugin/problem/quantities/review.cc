#include "plugin/problem/quantities/review.h"

#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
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
  const Part &part = analysis_of(request).assembler.part;
  const Ranks &ranks = part.nodes.ranks;
  std::vector<std::string> own;
  if (quantity.review != nullptr)
    agree(ranks, [&] { own = quantity.review(request); });
  std::vector<std::string> found;
  for (const std::vector<std::string> &texts : message::from_each(ranks, own))
    std::copy_if(
        texts.begin(), texts.end(), std::back_inserter(found),
        [&](const std::string &text) { return std::count(found.begin(), found.end(), text) == 0; });
  if (!ranks.any(coverage.responds))
    found.push_back(fmt::format("it holds nothing, since no load gives a {} to what it selects",
                                limit.quantity));

  const auto is_covered = [&](unsigned int m) { return coverage.members[m]; };
  const auto missed = std::find_if_not(request.members.begin(), request.members.end(), is_covered);
  if ((limit.groups.empty() && limit.members.empty()) ||
      (quantity.selectors & Quantity::nodes) != 0 ||
      !ranks.any(std::any_of(request.members.begin(), request.members.end(), is_covered)))
    return found;
  Ranks::Claim first;
  if (missed != request.members.end())
    first.emplace(part.members.keys[*missed],
                  std::to_string(request.analysis.model().members[*missed].id));
  if (const auto member = ranks.foremost(first))
    found.push_back(fmt::format("it selects member {}, which has no {}", *member, limit.quantity));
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
    for (const std::string &text : review(request, Coverage(request, constraints, values)))
      warnings.push_back({"Limit " + limit.name, text});
  }
  return warnings;
}

} // namespace gusset
