#pragma once

#include "plugin/problem/layout.h"
#include "plugin/run/cells/cell_modes.h"
#include "plugin/run/cells/cell_variables.h"

namespace gusset::internal {

/// A `CellDescription` as the optimizer sees it. The constraints are the weight; then for each
/// load case the compliance, the limits on degrees of freedom, and those on each cell; and last the
/// spectra.
class CellProblem : public optimizer::DividedProblem {
public:
  CellProblem(const CellDescription &description, const optimizer::Options &options);

  Eigen::VectorXd start() const override { return repeated(description.start); }
  Eigen::VectorXd lower_bounds() const override { return repeated(description.lower); }
  Eigen::VectorXd upper_bounds() const override { return repeated(description.upper); }
  std::optional<optimizer::Evaluation> evaluate(const Eigen::VectorXd &trial) override;
  Eigen::MatrixXd gradients(const std::vector<Eigen::Index> &chosen) override;
  Eigen::VectorXd weighted_gradient(const std::vector<optimizer::Weight> &weights) override;
  optimizer::RoughGradients rough_gradients(const std::vector<Eigen::Index> &chosen) override;
  double allow_error(double share) override { return statics.allow_error(share); }
  const optimizer::Division &division() const override { return divided.division; }

  const Layout &layout() const { return divided; }

  /// What was analysed last, but for the optimizer's result.
  CellSolution solution() const;

private:
  struct Place {
    enum Kind { weight, compliance, dof, cell, mode } kind;
    Eigen::Index load_case = 0; ///< Or the spectrum
    Eigen::Index limit = 0;     ///< Or the index in the spectrum
    Eigen::Index cell_index = 0;
  };

  Place place_of(Eigen::Index constraint) const;
  Order order_of_constraints() const;
  Eigen::VectorXd repeated(const Eigen::VectorXd &of_cell) const;
  void weigh();
  Eigen::VectorXd constraint_values();

  /// The place of a limited degree of freedom, if this rank owns it, and else -1.
  Eigen::Index own_dof(Eigen::Index limit) const;

  Eigen::VectorXd motion_of(const Place &place) const;

  /// By the cell's variables, and then by its displacements.
  Eigen::VectorXd cell_limit_partials(const Place &place) const;

  /// By the cell's variables, if its forces stay the same.
  Eigen::VectorXd frozen_derivatives(const Place &place) const;

  void add_partials(const Place &place, double factor, CellPartials &partials) const;

  /// A column for each weighted sum of constraints.
  Eigen::MatrixXd gradients_of(const std::vector<std::vector<optimizer::Weight>> &sums) const;

  const CellDescription &description;
  const Eigen::Index n_cells;
  const Eigen::Index first_cell_limit; ///< Within a load case
  const Eigen::Index per_case;
  const Eigen::Index first_spectrum;
  CellStatics statics;
  CellDerivatives derivatives;
  CellModes modes;
  const Eigen::Index n_constraints;
  const CellVariables variables;

  const Layout divided;
  Eigen::MatrixXd design;
  double weight = 0;
  Eigen::VectorXd weight_slopes; ///< By the entries of the design
  Eigen::VectorXd compliances;
  bool has_been_analysed = false;
};

} // namespace gusset::internal
