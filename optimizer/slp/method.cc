#include "optimizer/slp/cluster_multipliers.h"
#include "optimizer/slp/move_limits.h"
#include "optimizer/slp/scaling.h"
#include "optimizer/slp/schedule.h"

namespace gusset::optimizer {
namespace {

/// The error of rough rows, as a share of a step's change of the objective.
constexpr double rough_error = 0.1;

/// Rows within this share of the last step from their limits enter a subproblem at once.
constexpr double expected_reach = 0.3;

/// An analysis may err by this share of the square of its step, which is about what the step's own
/// model errs by, and by at most the second.
constexpr double step_error = 0.01;
constexpr double greatest_error = 1e-4;

/// A first design that has no gradients grows by this factor.
constexpr double retreat_growth = 1.2;

constexpr double first_penalty = 10;
constexpr double greatest_penalty = 1e5;

/// A sequence of subproblems on a working set, with curvature learnt from the steps, move limits
/// and a merit test. docs/method.md describes it.
class SequentialMethod {
public:
  SequentialMethod(Run &run, Point first)
      : run(run), point(std::move(first)), solvers(run), schedule(run, point),
        moves(point.design.size(), schedule.widest_move()), curvature(run.variables),
        heading(VectorXd::Zero(point.design.size())),
        multipliers(VectorXd::Zero(point.constraints.size())), merit_weights(multipliers),
        constraint_gradient(VectorXd::Zero(point.design.size())) {}

  void restore(const Checkpoint &checkpoint) {
    moves.restore(checkpoint);
    curvature.restore(checkpoint, point.design.size());
    multipliers = saved(checkpoint, "multipliers", multipliers.size());
    merit_weights = saved_or(checkpoint, "merit weights", multipliers);
    heading = saved_or(checkpoint, "heading", heading);
    schedule.restore(checkpoint);
    penalty = saved_or(checkpoint, "penalty", VectorXd::Constant(1, penalty))[0];
  }

  Termination iterate() {
    Termination termination = Termination::cycle_limit;
    while (run.has_cycles_left()) {
      if (schedule.is_closed() && finish_closing()) {
        termination = Termination::stalled;
        break;
      }
      std::optional<Step> step;
      try {
        step = solve_subproblem();
      } catch (const NoGradients &) {
        if (turn_back())
          continue;
        termination = Termination::stalled;
        break;
      }
      if (const auto reason = step ? reason_to_end(*step) : std::nullopt) {
        if (point.error > 0) { // No end is decided on a loose analysis.
          point = run.revisit(point.design);
          subproblem.reset();
          continue;
        }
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
    return conclude(termination);
  }

private:
  double loosest_limit() const { return run.variables.max_of(moves.limits.maxCoeff()); }

  std::vector<Weight> weights_at(const Point &at) const {
    return cluster_multipliers.weights(*run.division.constraints, multipliers, at.clusters);
  }

  /// From a point that has no gradients: to the one before it, with narrower moves, or else to a
  /// larger design. False if there is neither.
  bool turn_back() {
    ++run.cycles_in_start;
    ++run.result.cycles;
    subproblem.reset();
    heading.setZero();
    if (previous) {
      const double length = run.variables.max_of(moves.last_step.cwiseAbs().maxCoeff());
      moves.limits = moves.limits.cwiseMin(std::expm1(length) / 2);
      point = run.revisit(*previous);
      previous.reset();
      return true;
    }
    const VectorXd larger = run.scaled(point.design, retreat_growth);
    std::optional<Point> next =
        run.are_same(larger, point.design) ? std::nullopt : analyse_start(run, larger);
    if (next)
      point = std::move(*next);
    return next.has_value();
  }

  bool finish_closing() {
    constexpr double scalable_violation = 3e-4; // Scaling costs this much of the objective.
    if (!point.feasible() && point.max_violation < scalable_violation && run.is_current(point)) {
      scale_to_feasibility(run, point);
      subproblem.reset();
    }
    return point.feasible() || schedule.widest_move() < feasibility_tolerance / 100;
  }

  /// Each variable's share of the objective. One that costs nothing has that of its constraints.
  VectorXd shares(const Point &at) const {
    constexpr double least_share = 1e-10;
    VectorXd own = at.objective_gradient.cwiseProduct(at.design).cwiseAbs() / at.objective;
    own = own.cwiseMax(0.1 * constraint_gradient.cwiseAbs().cwiseMin(1));
    if (at.shift_shares.size() > 0)
      own = (run.sizes.array() > 0).select(own, at.shift_shares);
    return own.cwiseMax(least_share);
  }

  /// Constraints below this cannot become active within a step. Sizes change a ratio by a factor.
  /// But a shift can load a member that carries nothing, so with shifts none is out of reach.
  double lowest_in_reach() const {
    if (point.shift_shares.size() > 0)
      return -HUGE_VAL;
    const double reach = std::pow(1 + loosest_limit(), 3);
    return std::min(schedule.is_closing() ? -0.1 : -0.5, 1 / reach - 1);
  }

  std::optional<Step> solve_subproblem() {
    if (!subproblem) {
      run.poll();
      subproblem.emplace(run, point, multipliers, lowest_in_reach(), schedule.is_opening());
    }
    const bool is_rough = subproblem->working_set.has_rough;
    if (is_rough)
      schedule.narrow_for_rough_rows();
    moves.limits = moves.limits.cwiseMin(schedule.widest_move());

    const bool for_feasibility = schedule.is_closing() && !is_rough && !point.feasible();
    Subproblem::Terms terms{moves.down(run, point.design),
                            moves.up(run, point.design),
                            curvature,
                            shares(point),
                            for_feasibility ? 0. : 1.,
                            penalty,
                            schedule.widest_move(),
                            expected_reach * last_length,
                            heading};
    std::optional<Step> step = subproblem->solve(terms, multipliers, solvers);

    // A step that stays infeasible and hardly tries may only need a higher price on violation.
    while (step && penalty < greatest_penalty && step->violation > unmet_row &&
           step->violation > 0.9 * point.max_violation) {
      terms.penalty = penalty *= 10;
      step = subproblem->solve(terms, multipliers, solvers);
    }
    if (!step || for_feasibility ||
        (schedule.is_closing() && step->violation > unmet_row && run.result.feasible()))
      return step; // Its multipliers say nothing of the optimum.

    // Curvature can be learnt, and optimality judged, only from the true gradient.
    knows_gradient = step->rough_share == 0 && !subproblem->rough.is_corrected;
    if (!knows_gradient && step->is_coupled && run.is_current(point)) {
      step->rough_gradient =
          run.problem.weighted_gradient(subproblem->rough.weights(step->multipliers))
              .cwiseProduct(point.design);
      knows_gradient = true;
    }
    multipliers = step->multipliers;
    cluster_multipliers = {point.clusters, step->cluster_multipliers};

    constraint_gradient = step->exact_gradient + step->rough_gradient;
    return step;
  }

  std::optional<Termination> reason_to_end(const Step &step) const {
    const double gain = -step.objective_change;

    if (point.feasible() && schedule.dilution() * gain < run.options.tolerance && knows_gradient &&
        run.residual(point, multipliers, subproblem->objective_gradient + constraint_gradient) <=
            run.kkt_tolerance())
      return Termination::converged;
    if (run.is_outdone(point, gain))
      return Termination::stalled;

    constexpr double short_step = 1e-4;
    constexpr double no_step = 1e-10;

    if (step.violation > unmet_row && !(schedule.is_closing() && run.result.feasible()) &&
        step.violation > (1 - short_step / 10) * point.max_violation && step.largest < short_step)
      return Termination::infeasible;
    return step.largest < no_step ? std::optional(Termination::stalled) : std::nullopt;
  }

  void learn_curvature(const Point &trial, const Step &step) {
    // While restoring, the multipliers are the penalty, and say nothing of the optimum.
    if (step.violation > unmet_row || !step.is_coupled || !knows_gradient || schedule.is_closing())
      return;
    const VectorXd before =
        (subproblem->objective_gradient + constraint_gradient).cwiseQuotient(point.design);
    const VectorXd after = trial.objective_gradient / point.objective +
                           run.problem.weighted_gradient(weights_at(trial));
    const VectorXd midway = point.design.cwiseProduct(trial.design).cwiseSqrt();
    const double objective_midway = std::sqrt(trial.objective / point.objective);
    curvature.learn(trial.design.cwiseQuotient(point.design).array().log(),
                    midway.cwiseProduct(after - before) / objective_midway,
                    shares(point).cwiseProduct(shares(trial)).cwiseSqrt());
  }

  VectorXd design_after(const Step &step) const {
    VectorXd design = point.design.cwiseProduct(run.factors_for(step.change));

    // Steps from a symmetric design stay symmetric, and the best symmetric design is often a
    // saddle: under limits on eigenvalues, and where few constraints hold many variables. So the
    // first step is shaken a little.
    const bool is_loose =
        4 * step.n_holding < static_cast<double>(run.n_variables) && !schedule.is_opening();
    if (run.cycles_in_start == 1 && (!point.clusters.empty() || is_loose))
      design.array() *=
          1 + (point.clusters.empty() ? 0.003 : 0.03) * step.largest * run.scatter().array();
    constexpr double rounding = 1e-9;
    design = run.clamp(design);
    return (design.array() < run.lower.array() * (1 + rounding)).select(run.lower, design);
  }

  enum class Verdict { good, poor, rejected };

  Verdict judge(const Point &trial, const Step &step) {
    // A violation is priced at more than its multiplier, which keeps the merit function exact.
    merit_weights = (1.5 * step.multipliers).cwiseMax((merit_weights + step.multipliers) / 2);

    const auto priced = [&](const VectorXd &prices, const auto &values) {
      return run.division.part_of_sum(prices.cwiseProduct(values));
    };
    double penalty_before = priced(merit_weights, point.constraints.cwiseMax(0));
    double penalty_after = priced(merit_weights, trial.constraints.cwiseMax(0));
    double excess_before = priced(step.multipliers, point.constraints);
    double excess_after = priced(step.multipliers, trial.constraints);
    double before = subproblem->exact_violation(point.constraints);
    double after = subproblem->exact_violation(trial.constraints);
    run.division.constraints->combine(
        {&penalty_before, &penalty_after, &excess_before, &excess_after}, {&before, &after});

    // Rough rows err to first order, and a step is not blamed for that.
    const double allowance = rough_error * step.rough_share * step.turnover;
    const double saving = 1 - trial.objective / point.objective + allowance;
    const double gain = saving + penalty_before - penalty_after;

    // What the step would gain once its violations were corrected. Without that, steps along curved
    // constraints would be cut short.
    const double corrected_gain = saving + penalty_before - excess_after;
    const double lagrangian_gain = saving + excess_before - excess_after;
    const double promised = penalty_before - step.objective_change - step.curvature_term;

    const bool nearer = after < 0.9 * before;
    const bool wild = after > std::max(0.5, 1.5 * before) && step.rough_share < 0.5;
    const bool restoring = step.violation > unmet_row;
    const bool overshot = lagrangian_gain < 0 && gain < 0 && !nearer;
    const bool poor = restoring ? gain <= 0 && !nearer : overshot || corrected_gain < 0;
    if (wild || (poor && !nearer && (restoring || corrected_gain < -promised)))
      return Verdict::rejected;
    return poor ? Verdict::poor : Verdict::good;
  }

  void try_step(const Step &step) {
    const VectorXd design = design_after(step);
    const VectorXd taken = design.cwiseQuotient(point.design).array().log();
    double length = std::expm1(taken.cwiseAbs().maxCoeff());
    double mean_square = shares(point).dot(taken.cwiseAbs2());
    double loosest = moves.limits.maxCoeff();
    run.variables.combine({&mean_square}, {&length, &loosest});
    std::optional<Point> trial = run.analyse(
        design, schedule.is_closing() ? 0 : std::min(greatest_error, step_error * mean_square));
    try {
      if (trial)
        learn_curvature(*trial, step);
    } catch (const NoGradients &) {
      trial.reset();
    }
    // Rough rows ask for their growth whatever the move limits, so no shorter step is to be had.
    const bool is_forced = step.greatest > 1.01 * loosest;
    const Verdict verdict = !trial                               ? Verdict::rejected
                            : schedule.is_closing() || is_forced ? Verdict::good
                                                                 : judge(*trial, step);
    if (verdict == Verdict::rejected) {
      moves.limits = moves.limits.cwiseMin(std::min(length, loosest) / 2);
      heading.setZero();
      report(trial ? "rejected" : "unstable", step);
      return;
    }

    heading = (taken.array() * moves.last_step.array() > 0).select(taken, 0);
    moves.adapt(taken, 0.5,
                verdict == Verdict::poor ? 1
                : step.rough_share > 0.5 ? 1.2
                                         : 1.5,
                schedule.widest_move());
    if (verdict == Verdict::poor)
      moves.limits = moves.limits.cwiseMin(0.7 * std::max(length, loosest_limit() / 4));
    last_length = std::sqrt(mean_square);
    previous = std::exchange(point, std::move(*trial)).design;
    subproblem.reset();
    schedule.follow(step, point, multipliers);
    if (verdict == Verdict::poor || schedule.is_closing())
      heading.setZero();
    const double widest = schedule.widest_move();
    moves.limits = moves.limits.cwiseMin(widest).cwiseMax(0.02 * step.rough_share * widest);
    report(step.violation > unmet_row ? "restoring" : "step", step);
  }

  /// Leaves the start's best design in the result, with its true residual.
  Termination conclude(Termination termination) {
    // Moves may have cut the steps short where larger sizes would do.
    if (termination == Termination::infeasible && point.shift_shares.size() > 0)
      salvage(run);
    if (termination == Termination::infeasible && run.result.feasible())
      termination = Termination::stalled;
    if (termination != Termination::converged && termination != Termination::infeasible &&
        run.best_is_from_this_start) {
      salvage(run);

      const bool is_here = run.is_best(point);
      if (!is_here || !run.is_current(point) || point.error > 0)
        point = run.revisit(is_here ? point.design : run.result.design);
      constraint_gradient =
          run.problem.weighted_gradient(weights_at(point)).cwiseProduct(point.design);
    }
    if (!run.is_best(point) && termination != Termination::infeasible)
      return Termination::stalled;

    run.conclude(point, multipliers,
                 point.objective_gradient.cwiseProduct(point.design) / point.objective +
                     constraint_gradient);
    if (run.result.residual.value_or(1) <= run.kkt_tolerance())
      return Termination::converged;
    return schedule.has_time_to_close() ? termination : Termination::cycle_limit;
  }

  void report(const char *kind, const Step &step) {
    run.report(kind, step.lp_iterations, [&](Checkpoint &checkpoint) {
      checkpoint["design"] = point.design;
      checkpoint["multipliers"] = multipliers;
      checkpoint["merit weights"] = merit_weights;
      checkpoint["heading"] = heading;
      checkpoint["penalty"] = VectorXd::Constant(1, penalty);
      schedule.save(checkpoint);
      moves.save(checkpoint);
      curvature.save(checkpoint);
    });
  }

  Run &run;
  Point point;
  std::optional<VectorXd> previous; ///< The design from which a step led to it
  LpSolvers solvers;
  std::optional<Subproblem> subproblem; ///< At `point`, once it is needed
  Schedule schedule;
  MoveLimits moves;
  double last_length = 0; ///< The root mean square of the last step, by the variables' shares
  Curvature curvature;
  VectorXd heading; ///< The last step of each variable that kept its direction in it
  VectorXd multipliers;
  ClusterMultipliers cluster_multipliers;
  VectorXd merit_weights;
  VectorXd constraint_gradient; ///< Weighted by the multipliers
  bool knows_gradient = false;  ///< Whether that is exact
  double penalty = first_penalty;
};

const Registration<Method>
    method_registration("automatic",
                        "Exact rows as far as they are affordable, and learnt curvature.",
                        [](Run &run, Point point, const Checkpoint *resume) {
                          SequentialMethod method(run, std::move(point));
                          if (resume != nullptr)
                            method.restore(*resume);
                          return method.iterate();
                        });

} // namespace
} // namespace gusset::optimizer
