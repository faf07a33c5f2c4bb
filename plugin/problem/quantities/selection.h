#pragma once

#include "plugin/problem/quantities/response.h"

#include <unordered_map>

namespace gusset {

/// Turns the selectors of limits into indices. Throws `InvalidSetting` for one that does not apply
/// to the quantity, or that names something that the model lacks.
class Selector {
public:
  explicit Selector(const Analysis &analysis) : analysis(analysis), model(analysis.model()) {}

  static const Quantity &quantity_of(const Limit &limit);

  /// A request with no bound and no load case yet.
  Request select(const Limit &limit);

  /// The loadings of a limit; one arbitrary entry if its quantity has none.
  std::vector<unsigned int> loadings(const Request &request) const;

private:
  void select_members(Request &request);
  void select_nodes(Request &request);

  const Analysis &analysis;
  const Model &model;
  std::unordered_map<Id, unsigned int> member_indices;
  std::unordered_map<Id, unsigned int> node_indices;
};

} // namespace gusset
