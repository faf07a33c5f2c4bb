#pragma once

#include "elements/analysis/sensitivities.h"
#include "plugin/problem/quantities/constraints.h"
#include "plugin/problem/rough/shared_solves.h"
#include "plugin/problem/rough/surroundings.h"

namespace gusset {

/// Sparse rows near to the gradients of constraints, at a cost of a few dozen solves however many
/// there are. Calls are collective.
///
/// A member's own limit gets its derivative with the member's forces held. Any other takes an
/// adjoint solve, but in a large structure its gradient dies away with distance. So constraints
/// that are far apart share one solve, and each takes the part around itself. Those for which no
/// solve is left keep their rows of an earlier design.
class SparseGradients {
public:
  SparseGradients(const Analysis &analysis, const Constraints &constraints, const Layout &layout,
                  Sensitivities &sensitivities)
      : analysis(analysis), constraints(constraints), layout(layout), sensitivities(sensitivities) {
  }

  /// `design` has the optimizer's variables, and `values` this rank's constraints there.
  optimizer::RoughGradients rows(const Eigen::VectorXd &design, const Eigen::VectorXd &values,
                                 const std::vector<Eigen::Index> &chosen);

private:
  /// The gradient of a sum of terms c / x is -c / x^2. The factors c change slowly, so they are
  /// kept.
  struct KeptRow {
    std::vector<std::pair<unsigned int, double>> factors; ///< By variable, ascending
    unsigned int call = 0;                                ///< In which it was computed
  };

  using Groups = std::vector<std::vector<Candidate>>;

  /// The node at which a constraint is; -1 for one of the whole structure.
  int node_of(Eigen::Index constraint) const;

  /// For each of some constraints, the highest of its block at its node and at those next to it.
  Eigen::VectorXd highest_around(const Eigen::VectorXd &values,
                                 const std::vector<Eigen::Index> &wide) const;

  std::vector<Candidate> rank(const Eigen::VectorXd &values,
                              const std::vector<Eigen::Index> &wide) const;

  /// For each group, the gradient of its sum by relative changes.
  Eigen::MatrixXd solve(const Eigen::VectorXd &design, const Groups &groups);

  Groups choose(const Eigen::VectorXd &design, std::vector<Candidate> own);
  void refresh(const Eigen::VectorXd &design, const Groups &groups);

  /// The frozen derivatives of the chosen constraints that are local, by place in `chosen`.
  optimizer::SparseRows local_rows(const std::vector<Eigen::Index> &chosen) const;

  const Analysis &analysis;
  const Constraints &constraints;
  const Layout &layout;
  Sensitivities &sensitivities;
  std::optional<Surroundings> surroundings;
  std::map<Eigen::Index, KeptRow> kept; ///< By key
  unsigned int n_calls = 0;
};

} // namespace gusset
