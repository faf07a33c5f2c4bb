#pragma once

#include "gusset/sizing/assessment.h"
#include "plugin/problem/rough/sparse_gradients.h"
#include "plugin/problem/sizing/divided_variables.h"

namespace gusset {

/// A model under limits, as the optimizer sees it. Calls are collective.
class SizingProblem : public optimizer::DividedProblem {
public:
  /// Only the first rank needs the model, which is valid. Throws `InvalidModel` and
  /// `InvalidSetting`.
  SizingProblem(const std::shared_ptr<const Model> &model, const SizingSettings &settings,
                Variables::Stage stage, const Ranks &ranks, PhaseClock &clock,
                const std::vector<NodeMove> &moves = {});

  Eigen::VectorXd start() const override { return first_design; }
  Eigen::VectorXd lower_bounds() const override { return variables.lower(layout.own_places); }
  Eigen::VectorXd upper_bounds() const override { return variables.upper(layout.own_places); }

  /// A mechanism is no fault of the sizes, so the first analysis throws `UnstableStructure` for it.
  std::optional<optimizer::Evaluation> evaluate(const Eigen::VectorXd &design) override;

  Eigen::MatrixXd gradients(const std::vector<Eigen::Index> &chosen) override;
  Eigen::VectorXd weighted_gradient(const std::vector<optimizer::Weight> &weights) override;
  optimizer::RoughGradients rough_gradients(const std::vector<Eigen::Index> &chosen) override;
  double allow_error(double share) override {
    return analysis.statics.linear_stiffness.allow_error(share);
  }
  const optimizer::Division &division() const override { return layout.division; }

  std::vector<optimizer::Forecast> forecasts(bool are_exact) override;
  Eigen::VectorXd sizes() const override;
  Eigen::VectorXd shift_shares() const override;
  std::vector<optimizer::SharedList> shared_lists() const override { return lists; }
  std::vector<Eigen::Index> worth_modelling(const Eigen::VectorXd &ratios,
                                            double floor) const override;

  bool is_equality(Eigen::Index constraint) const override {
    return constraints.block_of(constraint).is_equality;
  }

  /// Those of this rank's variables, in the discrete stage.
  std::vector<optimizer::Choice> choices() const;

  /// Of all ranks.
  Eigen::Index n_choices() const {
    return std::lrint(layout.division.variables->sum_of(static_cast<double>(choices().size())));
  }

  /// The units of the part. Each has the key and the owner of its first member.
  Order units() const;

  /// That of the member at which a constraint is, or -1.
  int unit_of(Eigen::Index constraint) const;

  /// Warns of sizes that no limit watches.
  std::vector<SettingWarning> idle_variables() const;

  DividedVariables divided;
  const Variables &variables; ///< The local ones
  Analysis analysis;
  std::optional<Mover> mover;
  Constraints constraints;
  const std::string objective;

  /// Why the last design that could not be analysed failed.
  std::string last_failure;

  Eigen::VectorXd values; ///< Of the local variables, as they were analysed last
  std::vector<optimizer::SharedList> lists;
  const Layout layout;
  Eigen::VectorXd first_design = variables.start(layout.own_places);

private:
  /// Gives the analysis its variations, which limits look at when they are set up.
  Analysis &started_analysis();

  /// Adds the conditions on shapes, and the varieties, to the limits.
  Order all_constraints(const DesignSettings &settings);

  /// Gives the analysis the design of some local values. False if nodes cannot move so.
  bool apply(const Eigen::VectorXd &local);

  void set_objective(optimizer::Evaluation &evaluation);

  Sensitivities sensitivities;
  SparseGradients sparse;
  Eigen::VectorXd last_constraints;

  bool has_been_analysed = false;
};

/// The objective that the settings ask for, with "automatic" resolved. Throws `InvalidSetting`.
std::string objective_of(const Model &model, const DesignSettings &settings);

} // namespace gusset
