#pragma once

#include "plugin/problem/quantities/response.h"

#include <unordered_map>

namespace gusset {

/// Turns the selectors of limits into indices. Throws `InvalidSetting` for one that does not apply
/// to the quantity, or that names something that the model lacks.
class Selector {
public:
  /// It selects this rank's own members and nodes. Only a rank that has the whole model can tell
  /// what that lacks.
  explicit Selector(const Analysis &analysis);

  static const Quantity &quantity_of(const Limit &limit);

  /// A request with no bound and no load case yet.
  Request select(const Limit &limit);

  /// The loadings of a limit; one arbitrary entry if its quantity has none.
  std::vector<unsigned int> loadings(const Request &request) const;

private:
  using Indices = std::unordered_map<Id, unsigned int>;

  void check_names(const Request &request);
  std::vector<bool> chosen_members(const Limit &limit);
  std::vector<bool> chosen_nodes(const Limit &limit, const std::vector<bool> &members);

  const Analysis &analysis;
  const Part &part;
  const Model &model;
  Indices member_indices;
  Indices node_indices;
  Indices all_members; ///< Of the whole model
  Indices all_nodes;
};

} // namespace gusset
