#pragma once

#include "gusset/optimization/problem.h"
#include "plugin/problem/quantities/response.h"

namespace gusset {

/// How far the limits look beyond the spans of their members. See `Part::Needs`.
Part::Needs::Lines needed_lines(const std::vector<Limit> &limits);

/// The limits of a problem as one vector of constraints, each met where it is at most zero. Each
/// rank has all blocks, and in them its own constraints.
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
    bool is_code = false; ///< Whether that is a `CodeResponse`
    Eigen::Index first = 0;
    Eigen::Index first_coupling = 0;
    Eigen::Index n_all = 0; ///< Of all ranks

    Eigen::Index size() const { return static_cast<Eigen::Index>(response->size()); }

    /// Whether this rank's are counted in a sum over the ranks.
    bool is_counted(const Ranks &ranks) const { return ranks.is_first() || !response->is_global(); }

    /// The value of the quantity at which a constraint has this value.
    double value_at(double constraint) const {
      const Bound &bound = response->bound;
      return response->quantity(bound.limit + bound.sense * bound.scale * constraint);
    }
  };

  /// It asks the analysis for what the limits need of its stability. Collective. Throws
  /// `InvalidSetting`.
  Constraints(Analysis &analysis, const std::vector<Limit> &limits);

  /// Those that are empty on all ranks are left out. Collective.
  void add(std::vector<Block> more);

  /// The keys of the values of `evaluate`. Collective.
  Order order() const;

  /// A bound of zero has no scale of its own, so it takes that of the first values. This takes
  /// over the scales that another set of the same limits has found.
  void copy_scales(const std::map<std::string, double> &scales);
  std::map<std::string, double> scales() const;

  /// The values at the analysis's present solution. A rank that has none while others do gets one
  /// that is far from its limit. Collective.
  Eigen::VectorXd evaluate(Analysis &analysis);

  std::vector<optimizer::Cluster> clusters() const;

  /// `index` is that of a constraint or of a coupling.
  void add_partials(const Analysis &analysis, Eigen::Index index, double weight,
                    Partials &partials) const;

  bool has_code() const {
    return std::any_of(blocks.begin(), blocks.end(),
                       [](const Block &block) { return block.is_code; });
  }

  const Block &block_of(Eigen::Index index) const;

  std::vector<Block> blocks;
  Eigen::Index size = 0;

private:
  void require_failure_where_buckled(const Analysis &analysis, const Eigen::VectorXd &values) const;

  Eigen::Index n_values() const { return blocks.empty() ? 0 : std::max<Eigen::Index>(size, 1); }

  const Part &part;
  Eigen::Index n_couplings = 0;
};

} // namespace gusset
