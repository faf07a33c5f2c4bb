#pragma once

#include "optimizer/slp/curvature.h"
#include "optimizer/slp/exact_rows.h"
#include "optimizer/slp/rough_rows.h"

namespace gusset::optimizer {

/// The solution of a subproblem. All is relative: to the design, and to its objective.
struct Step {
  VectorXd change;
  VectorXd multipliers;                      ///< By constraint
  std::vector<MatrixXd> cluster_multipliers; ///< Their diagonals are also in `multipliers`
  VectorXd exact_gradient;                   ///< Of the exact rows, weighted by the multipliers
  VectorXd rough_gradient;                   ///< Likewise of the others, as the subproblem has them
  double objective_change = 0;               ///< Linear
  double curvature_term = 0;
  double turnover = 0;    ///< The sum of the sizes of the terms of the objective's change
  double largest = 0;     ///< Of the changes, in size
  double greatest = 0;    ///< The greatest growth
  double n_holding = 0;   ///< The constraints that have a multiplier
  double violation = 0;   ///< The largest of an exact row that the subproblem could not remove
  double rough_share = 0; ///< Of the multipliers
  bool has_exact_rows = false;
  bool is_coupled = false; ///< Whether the learnt curvature had a part in it
  unsigned int lp_iterations = 0;
};

/// The LP solvers of a run: one for programs within `dense_work`, and one for those beyond.
struct LpSolvers {
  explicit LpSolvers(const Run &run)
      : dense(run.make_lp_solver("interior point")), sparse(run.make_lp_solver("dual newton")) {}

  std::unique_ptr<LpSolver> dense;
  std::unique_ptr<LpSolver> sparse;
};

/// The linear model of a problem around one design. It can be solved again with other move limits
/// after further analyses.
class Subproblem {
public:
  /// `point` was analysed last, and `multipliers` are those of the step that led to it.
  Subproblem(const Run &run, const Point &point, const VectorXd &multipliers, double floor,
             bool is_opening);

  struct Terms {
    VectorXd down; ///< The least relative change
    VectorXd up;
    const Curvature &curvature;
    VectorXd shares;
    double objective_weight;
    double penalty;
    double widest;           ///< Of the move limits
    double reach;            ///< The size of the last step
    const VectorXd &heading; ///< The step that the variables would keep on with
  };

  std::optional<Step> solve(const Terms &terms, const VectorXd &last_multipliers,
                            LpSolvers &solvers) const;

  /// The greatest violation of a constraint of this rank that is not rough.
  double exact_violation(const VectorXd &constraints) const;

  const VectorXd objective_gradient;
  const WorkingSet working_set;
  const RoughRows rough;

private:
  void set_rows(const ExactRows::Entered &entered, LinearProgram &program) const;
  std::optional<LpSolution> solve_program(LpSolver &solver, const LinearProgram &program,
                                          const ExactRows::Entered &entered) const;
  Step read_step(const ExactRows::Entered &entered, const LpSolution &solution,
                 VectorXd rough_multipliers) const;
  void measure(const LinearProgram &program, Step &step) const;

  const Run &run;
  const ExactRows exact;
  const VectorXd highest; ///< The greatest change that the bounds allow
  Index n_constraints;
};

} // namespace gusset::optimizer
