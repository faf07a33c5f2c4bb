#pragma once

#include "gusset/sizing/assessment.h"
#include "plugin/problem/sizing/sparse_gradients.h"
#include "plugin/problem/sizing/variables.h"

namespace gusset {

/// A model under limits, as the optimizer sees it. Calls are collective.
class SizingProblem : public optimizer::Problem {
public:
  /// Throws `InvalidModel` and `InvalidSetting`.
  SizingProblem(Model model, const SizingSettings &settings, Variables::Stage stage,
                const Ranks &ranks, PhaseClock &clock);

  Eigen::VectorXd start() const override { return variables.start; }
  Eigen::VectorXd lower_bounds() const override { return variables.lower; }
  Eigen::VectorXd upper_bounds() const override { return variables.upper; }

  /// A mechanism is no fault of the sizes, so the first analysis throws `UnstableStructure` for it.
  std::optional<optimizer::Evaluation> evaluate(const Eigen::VectorXd &design) override;

  Eigen::MatrixXd gradients(const std::vector<Eigen::Index> &chosen) override;
  Eigen::VectorXd weighted_gradient(const std::vector<optimizer::Weight> &weights) override;
  optimizer::SparseRows sparse_gradients(const std::vector<Eigen::Index> &chosen) override;

  bool is_equality(Eigen::Index constraint) const override {
    return constraints.block_of(constraint).is_equality;
  }

  /// Warns of sizes that no limit watches.
  std::vector<SettingWarning> idle_variables() const;

  Analysis analysis;
  const Variables variables;
  Constraints constraints;
  const std::string objective;

  /// Why the last design that could not be analysed failed.
  std::string last_failure;

private:
  /// Gives the analysis its variations, which limits look at when they are set up.
  const Analysis &started_analysis();

  void set_objective(optimizer::Evaluation &evaluation);

  Sensitivities sensitivities;
  SparseGradients sparse;
  Eigen::VectorXd values;
  Eigen::VectorXd last_constraints;
  std::vector<double> amounts_per_area;
  bool has_been_analysed = false;
};

/// The objective that the settings ask for, with "automatic" resolved. Throws `InvalidSetting`.
std::string objective_of(const Model &model, const DesignSettings &settings);

} // namespace gusset
