#pragma once

#include "gusset/optimization/problem.h"
#include "plugin/problem/quantities/response.h"

namespace gusset {

/// The limits of a problem as one vector of constraints, each met where it is at most zero.
class Constraints {
public:
  /// The constraints of one bound in one load case.
  struct Block {
    std::string name; ///< Of the limit
    std::string quantity;
    Bound given; ///< The user's bound
    bool is_equality;
    int loading; ///< -1 for none
    std::unique_ptr<Response> response;
    Eigen::Index first = 0;
    Eigen::Index first_coupling = 0;

    /// The value of the quantity at which a constraint has this value.
    double value_at(double constraint) const {
      const Bound &bound = response->bound;
      return response->quantity(bound.limit + bound.sense * bound.scale * constraint);
    }
  };

  /// Throws `InvalidSetting`.
  Constraints(const Analysis &analysis, const std::vector<Limit> &limits);

  void add(Block block);

  /// A bound of zero has no scale of its own, so it takes that of the first values. This takes
  /// over the scales that another set of the same limits has found.
  void copy_scales(const std::map<std::string, double> &scales);
  std::map<std::string, double> scales() const;

  /// The values at the analysis's present solution. Collective.
  Eigen::VectorXd evaluate(Analysis &analysis);

  std::vector<optimizer::Cluster> clusters() const;

  /// `index` is that of a constraint or of a coupling.
  void add_partials(const Analysis &analysis, Eigen::Index index, double weight,
                    Partials &partials) const;

  const Block &block_of(Eigen::Index index) const;

  std::vector<Block> blocks;
  Eigen::Index size = 0;

private:
  Eigen::Index n_couplings = 0;
};

} // namespace gusset
