#pragma once

#include "elements/analysis/partials.h"

namespace gusset {

/// Total derivatives by the design variables, at the present solution. Calls are collective.
class Sensitivities {
public:
  /// With `has_all_variables`, every rank has every variable in the same place.
  Sensitivities(const Statics &statics, bool has_all_variables);

  /// Forgets what was computed for an earlier solution.
  void reset();

  /// One column for each response: the terms of this rank's cells, for the caller to sum. For each
  /// load case it solves for the adjoints of the responses or for the derivatives of the
  /// displacements, whichever are fewer.
  Eigen::MatrixXd gradients(const std::vector<Partials> &responses);

private:
  /// The derivative of one cell's end forces by one variable, at fixed displacements.
  struct PseudoLoad {
    std::array<unsigned int, 2> nodes;
    unsigned int variable;
    bool bends;
    Vector12 forces;
  };

  const std::vector<PseudoLoad> &pseudo_loads(unsigned int state);

  /// Solves with the transposed tangent, which to second order holds the change of axial forces.
  Eigen::MatrixXd adjoints(unsigned int state, const Eigen::MatrixXd &loads) const;

  void add_by_adjoints(unsigned int state, const std::vector<Partials> &responses,
                       const std::vector<Eigen::Index> &chosen, Eigen::MatrixXd &result);
  void add_directly(unsigned int state, const std::vector<Partials> &responses,
                    Eigen::MatrixXd &result);

  const Statics &statics;
  const Assembler &assembler;
  bool has_all_variables;
  std::vector<std::vector<PseudoLoad>> by_state;
  std::vector<bool> is_current;
};

} // namespace gusset
