#pragma once

#include "elements/analysis/sensitivities.h"
#include "plugin/problem/quantities/constraints.h"
#include "plugin/problem/sizing/neighbourhoods.h"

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
  SparseGradients(const Analysis &analysis, const Constraints &constraints,
                  Sensitivities &sensitivities)
      : analysis(analysis), constraints(constraints), sensitivities(sensitivities) {}

  /// `values` are those of all constraints at `design`.
  optimizer::SparseRows rows(const Eigen::VectorXd &design, const Eigen::VectorXd &values,
                             const std::vector<Eigen::Index> &chosen);

private:
  /// The gradient of a sum of terms c / x is -c / x^2. The factors c change slowly, so they are
  /// kept.
  struct KeptRow {
    std::vector<std::pair<unsigned int, double>> factors; ///< By variable, ascending
    unsigned int call = 0;                                ///< In which it was computed
  };

  struct Candidate {
    Eigen::Index constraint;
    int node; ///< Where it is; -1 for one of the whole structure
    unsigned int block;
    double priority;
  };

  std::vector<Candidate> rank(const Eigen::VectorXd &values, const std::vector<Eigen::Index> &wide);

  /// Groups of candidates that can share a solve.
  std::vector<std::vector<Candidate>> pack(const std::vector<Candidate> &candidates);

  /// One entry of a new row, as ranks exchange it.
  struct Factor {
    int constraint;
    unsigned int variable;
    double value;
  };

  /// Adds the part of a group's gradient that belongs to one candidate.
  void cut_out(const Candidate &candidate, bool alone, const Eigen::VectorXd &design,
               const Eigen::Ref<const Eigen::VectorXd> &gradient, std::vector<Factor> &factors);

  void refresh(const Eigen::VectorXd &design, const std::vector<std::vector<Candidate>> &groups);

  /// Finds how many members away the gradients of some candidates reach.
  void measure_radius(const Eigen::VectorXd &design, const std::vector<Candidate> &candidates);

  /// The frozen derivatives of the chosen constraints that are local, by place in `chosen`.
  optimizer::SparseRows local_rows(const std::vector<Eigen::Index> &chosen) const;

  const Analysis &analysis;
  const Constraints &constraints;
  Sensitivities &sensitivities;
  std::optional<Neighbourhoods> neighbourhoods;
  std::unordered_map<Eigen::Index, KeptRow> kept;
  unsigned int n_calls = 0;
  unsigned int radius = 0;
};

} // namespace gusset
