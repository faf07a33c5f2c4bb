#pragma once

#include "elements/ranks/order.h"

#include <memory>

namespace gusset {

/// The exchange between the owners of entries and the ranks that have them as ghosts, through
/// Trilinos's vectors. An array has `block` rows for each entry. Calls are collective.
class Halo {
public:
  /// The keys need not be ascending, but must fit an `int`.
  explicit Halo(const Order &order);
  Halo(const Halo &) = delete;
  Halo &operator=(const Halo &) = delete;
  ~Halo();

  /// Ghosts take the values of their owners.
  void update(Eigen::Ref<Eigen::MatrixXd> values, Eigen::Index block = 1) const;

  /// Owners add the values of their ghosts, which become zero.
  void add_to_owners(Eigen::Ref<Eigen::MatrixXd> values, Eigen::Index block = 1) const;

  /// Every copy takes the sum, or the greatest, of all copies.
  void sum(Eigen::Ref<Eigen::MatrixXd> values, Eigen::Index block = 1) const;
  void max(Eigen::Ref<Eigen::MatrixXd> values) const;

private:
  struct Subset;
  struct Plan;
  std::unique_ptr<Plan> plan; ///< Null if no rank has a ghost
};

} // namespace gusset
