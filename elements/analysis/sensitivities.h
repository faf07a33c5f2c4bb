#pragma once

#include "elements/analysis/modal_sensitivities.h"
#include "elements/analysis/pseudo_loads.h"

namespace gusset {

/// Total derivatives by the design variables, at the present solution. Calls are collective.
class Sensitivities {
public:
  /// With `has_all_variables`, every rank has every variable in the same place.
  Sensitivities(const Analysis &analysis, bool has_all_variables);

  /// Forgets what was computed for an earlier solution.
  void reset();

  /// One column for each response: the terms of this rank's cells, for the caller to sum. For each
  /// load case it solves for the adjoints of the responses or for the derivatives of the
  /// displacements, whichever are fewer.
  Eigen::MatrixXd gradients(const std::vector<Partials> &responses);

private:
  /// Adds what responses have through the variables and the states.
  void add_static(const std::vector<Partials> &responses, Eigen::MatrixXd &result);

  /// Adds what they have through the buckling factors of sway.
  void add_sway(const std::vector<Partials> &responses, Eigen::MatrixXd &result);

  const PseudoLoads &pseudo_loads(unsigned int state);

  /// The motions on which the pseudo-loads work. It solves with the transposed tangent, which to
  /// second order holds the change of the prestress.
  Eigen::MatrixXd adjoints(unsigned int state, const Eigen::MatrixXd &loads) const;

  void add_by_adjoints(unsigned int state, const std::vector<Partials> &responses,
                       const std::vector<Eigen::Index> &chosen, Eigen::MatrixXd &result);
  void add_directly(unsigned int state, const std::vector<Partials> &responses,
                    Eigen::MatrixXd &result);

  const Statics &statics;
  const Stability &stability;
  const Assembler &assembler;
  bool has_all_variables;
  ModalSensitivities modal;
  std::vector<std::optional<PseudoLoads>> by_state;
};

} // namespace gusset
