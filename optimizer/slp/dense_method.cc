#include "optimizer/slp/curvature.h"
#include "optimizer/slp/dense_subproblem.h"
#include "optimizer/slp/move_limits.h"

#include <Eigen/SVD>

namespace gusset::optimizer {
namespace {

/// The orthogonal factor of the polar decomposition.
MatrixXd nearest_rotation(const MatrixXd &matrix) {
  const Eigen::JacobiSVD<MatrixXd, Eigen::NoQRPreconditioner> factors(
      matrix, Eigen::ComputeFullU | Eigen::ComputeFullV);
  return factors.matrixU() * factors.matrixV().transpose();
}

/// Exact gradients of the near-active constraints, curvature learnt from the steps, move limits,
/// and a merit test. It converges in tens of analyses for up to some hundreds of variables.
class DenseMethod {
public:
  DenseMethod(Run &run, Point first)
      : run(run), point(std::move(first)), solver(run.make_lp_solver("clp")),
        widest(point.clusters.empty() ? 1 : 0.3), moves(point.design.size(), widest),
        multipliers(VectorXd::Zero(point.constraints.size())), merit_weights(multipliers),
        constraint_gradient(VectorXd::Zero(point.design.size())) {}

  void restore(const Checkpoint &checkpoint) {
    moves.restore(checkpoint);
    curvature.restore(checkpoint, point.design.size());
    multipliers = saved(checkpoint, "multipliers", multipliers.size());
    merit_weights = saved(checkpoint, "merit weights", multipliers.size());
    penalty = saved(checkpoint, "penalty", 1)[0];
  }

  Termination iterate() {
    linearize();
    Termination termination = Termination::cycle_limit;
    while (run.has_cycles_left()) {
      const std::optional<Step> step = solve_subproblem();
      if (const auto reason = step ? reason_to_end(*step) : std::nullopt) {
        termination = *reason;
        break;
      }
      ++run.cycles_in_start;
      ++run.result.cycles;
      if (step)
        try_step(*step);
      else
        moves.limits /= 2;
    }
    run.set_multipliers(point, multipliers, subproblem->objective_gradient + constraint_gradient);
    return termination;
  }

private:
  void linearize() {
    const double reach = std::pow(1 + moves.limits.maxCoeff(), 3);
    subproblem.emplace(run.problem, point, std::min(-0.5, 1 / reach - 1));
  }

  /// Each variable's share of the objective. One that costs nothing has that of its constraints.
  VectorXd shares(const Point &at) const {
    const VectorXd own = at.objective_gradient.cwiseProduct(at.design).cwiseAbs() / at.objective;
    return own.cwiseMax(0.1 * constraint_gradient.cwiseAbs().cwiseMin(1)).cwiseMax(1e-10);
  }

  std::optional<Step> solve_subproblem() {
    // A start that is about to run out of cycles spends the last ones on feasibility alone.
    const bool closing =
        !run.has_cycles_left(std::min(5U, run.options.max_cycles / 4)) && !point.feasible();
    DenseSubproblem::Terms terms{moves.down(run, point.design),
                                 moves.up(run, point.design),
                                 curvature.factor(point.design.size()),
                                 shares(point),
                                 closing ? 0. : 1.,
                                 penalty};
    std::optional<Step> step = subproblem->solve(terms, multipliers, *solver);
    // A step that stays infeasible and hardly tries may only need a higher price on violation.
    while (step && penalty < 1e5 && step->violation > feasibility_tolerance / 10 &&
           step->violation > 0.9 * point.max_violation) {
      terms.penalty = penalty *= 10;
      step = subproblem->solve(terms, multipliers, *solver);
    }
    if (step) {
      multipliers = step->multipliers;
      constraint_gradient = step->constraint_gradient;
    }
    return step;
  }

  std::optional<Termination> reason_to_end(const Step &step) const {
    const double gain = -step.objective_change;
    const double largest = step.change.cwiseAbs().maxCoeff();
    if (point.feasible() && gain < run.options.tolerance)
      return moves.limits.maxCoeff() < 1e-4 ? Termination::stalled : Termination::converged;
    if (run.is_outdone(point, gain))
      return Termination::converged;
    const bool stuck = step.violation > (1 - 1e-5) * point.max_violation && largest < 1e-4;
    if (!point.feasible() && (stuck || largest < 1e-10))
      return Termination::stalled;
    return std::nullopt;
  }

  double merit(const Point &at) const {
    return at.objective / point.objective + merit_weights.dot(at.constraints.cwiseMax(0));
  }

  /// The multipliers of a step as weights at another design, where eigenvectors have turned.
  std::vector<Weight> weights_at(const Point &other, const Step &step) const {
    VectorXd plain = step.multipliers;
    std::vector<Weight> weights;
    for (std::size_t c = 0; c < point.clusters.size(); ++c) {
      const Cluster &before = point.clusters[c];
      const Cluster &after = other.clusters[c];
      // The curvature that comes from eigenvalues outside the subproblem's matrix has to be learnt,
      // so those keep their own multipliers.
      const Index size = step.cluster_multipliers[c].rows();
      if (size == 0 || after.size() < size)
        continue;
      plain.segment(before.first, size).setZero();
      const MatrixXd turn = nearest_rotation(after.dual_basis.leftCols(size).transpose() *
                                             before.basis.leftCols(size));
      const MatrixXd matrix = turn * step.cluster_multipliers[c] * turn.transpose();
      for (Index j = 0; j < size; ++j)
        for (Index i = 0; i <= j; ++i)
          if (std::abs(matrix(i, j)) > 1e-8 * matrix.trace())
            weights.push_back({after.entry(i, j), (i == j ? 1 : 2) * matrix(i, j)});
    }
    for (Index j = 0; j < plain.size(); ++j)
      if (plain[j] > 0)
        weights.push_back({j, plain[j]});
    return weights;
  }

  void learn_curvature(const Point &trial, const Step &step) {
    if (step.violation > 1e-7)
      return; // The multipliers are the penalty, and say nothing of the optimum.
    const VectorXd before =
        (subproblem->objective_gradient + step.constraint_gradient).cwiseQuotient(point.design);
    const VectorXd after = trial.objective_gradient / point.objective +
                           run.problem.weighted_gradient(weights_at(trial, step));
    const VectorXd midway = point.design.cwiseProduct(trial.design).cwiseSqrt();
    const double objective_midway = std::sqrt(trial.objective / point.objective);
    curvature.learn(trial.design.cwiseQuotient(point.design).array().log(),
                    midway.cwiseProduct(after - before) / objective_midway,
                    shares(point).cwiseProduct(shares(trial)).cwiseSqrt());
  }

  void try_step(const Step &step) {
    VectorXd design = point.design.cwiseProduct((1 + step.change.array()).matrix());
    // Steps from a symmetric design stay symmetric, and under limits on eigenvalues the best
    // symmetric design is often a saddle. So the first step is shaken a little.
    if (run.cycles_in_start == 1 && !point.clusters.empty())
      for (Index i = 0; i < design.size(); ++i)
        design[i] *= 1 + 0.03 * step.change.cwiseAbs().maxCoeff() *
                             std::sin(static_cast<double>((i + 1) * (i + 1)));
    design = run.clamp(design);
    design = (design.array() < run.lower.array() * (1 + 1e-9)).select(run.lower, design);
    const VectorXd taken = design.cwiseQuotient(point.design).array().log();
    const double length = std::expm1(taken.cwiseAbs().maxCoeff());
    const std::optional<Point> trial = run.analyse(design);
    if (!trial) {
      moves.limits = moves.limits.cwiseMin(length / 2);
      report("unstable", step);
      return;
    }
    learn_curvature(*trial, step);

    // A violation is priced at more than its multiplier, which keeps the merit function exact.
    merit_weights = (1.5 * step.multipliers).cwiseMax((merit_weights + step.multipliers) / 2);
    const double gain = merit(point) - merit(*trial);
    // What the step would gain once its violations were corrected. Without that allowance, steps
    // along curved constraints would be cut short.
    const double corrected_gain = merit(point) - trial->objective / point.objective -
                                  step.multipliers.dot(trial->constraints);
    const double promised = merit(point) - 1 - step.objective_change - step.curvature_term;
    const bool nearer = trial->max_violation < 0.9 * point.max_violation;
    const bool wild = trial->max_violation > std::max(0.5, 1.5 * point.max_violation);
    const bool restoring = step.violation > 1e-7;
    const double lagrangian_gain = 1 - trial->objective / point.objective +
                                   step.multipliers.dot(point.constraints - trial->constraints);
    const bool overshot = lagrangian_gain < 0 && gain < 0 && !nearer;
    const bool poor = restoring ? gain <= 0 && !nearer : overshot || corrected_gain < 0;

    if (wild || (poor && !nearer && (restoring || corrected_gain < -promised))) {
      moves.limits = moves.limits.cwiseMin(length / 2);
      report("rejected", step);
      return;
    }
    moves.adapt(taken, 0.5, poor ? 1 : 1.5, widest);
    if (poor)
      moves.limits = moves.limits.cwiseMin(0.7 * std::max(length, moves.limits.maxCoeff() / 4));
    point = *trial;
    linearize();
    report("step", step);
  }

  void report(const char *kind, const Step &step) {
    run.report(kind, step.lp_iterations, [&](Checkpoint &checkpoint) {
      checkpoint["design"] = point.design;
      checkpoint["multipliers"] = multipliers;
      checkpoint["merit weights"] = merit_weights;
      checkpoint["penalty"] = VectorXd::Constant(1, penalty);
      moves.save(checkpoint);
      curvature.save(checkpoint);
    });
  }

  Run &run;
  Point point;
  std::unique_ptr<LpSolver> solver;
  std::optional<DenseSubproblem> subproblem;
  double widest; ///< Less with eigenvalues, whose modes change order within a long step
  MoveLimits moves;
  Curvature curvature;
  VectorXd multipliers;
  VectorXd merit_weights;
  VectorXd constraint_gradient;
  double penalty = 10;
};

const Registration<Method> dense_method_registration(
    "dense", "Exact gradients and learnt curvature, for up to some hundreds of variables.",
    [](Run &run, Point point, const Checkpoint *resume) {
      DenseMethod method(run, std::move(point));
      if (resume != nullptr)
        method.restore(*resume);
      return method.iterate();
    });

} // namespace
} // namespace gusset::optimizer
