#include "optimizer/slp/cluster_multipliers.h"
#include "optimizer/slp/move_limits.h"
#include "optimizer/slp/scaling.h"
#include "optimizer/slp/subproblem.h"

namespace gusset::optimizer {
namespace {

/// The widest move limits: with exact rows, with rough ones, and with eigenvalues, whose modes
/// change order within a long step.
constexpr double exact_move = 1;
constexpr double rough_move = 0.4;
constexpr double modal_move = 0.3;

/// Once the objective has levelled off, the move limits shrink by this in each cycle, which removes
/// the violation that rough rows leave. From the second on, they count as closed.
constexpr double closing_factor = 0.6;
constexpr double closed_move = 0.02;
constexpr unsigned int closing_cycles = 20;

/// The objective has levelled off when so many cycles have hardly lowered it. After the second
/// number, "hardly" grows.
constexpr Index level_window = 6;
constexpr double patient_cycles = 20;

/// The error of rough rows, as a share of a step's change of the objective.
constexpr double rough_error = 0.1;

/// Rows within this share of the last step from their limits enter a subproblem at once.
constexpr double expected_reach = 0.3;

/// A subproblem that leaves more violation than this is restoring feasibility.
constexpr double unmet_row = feasibility_tolerance / 10;

/// Problems with more variables than this open with rough rows, for at most so many cycles, while
/// three cycles gain this share.
constexpr Index few_variables = 100;
constexpr Index longest_opening = 40;
constexpr double opening_gain = 0.003;

constexpr double first_penalty = 10;
constexpr double greatest_penalty = 1e5;

/// A sequence of subproblems on a working set, with curvature learnt from the steps, move limits
/// and a merit test. docs/method.md describes it.
class SequentialMethod {
public:
  SequentialMethod(Run &run, Point first)
      : run(run), point(std::move(first)), solvers(run),
        widest(point.clusters.empty() ? exact_move : modal_move),
        moves(point.design.size(), widest), multipliers(VectorXd::Zero(point.constraints.size())),
        merit_weights(multipliers), constraint_gradient(VectorXd::Zero(point.design.size())) {}

  void restore(const Checkpoint &checkpoint) {
    moves.restore(checkpoint);
    curvature.restore(checkpoint, point.design.size());
    multipliers = saved(checkpoint, "multipliers", multipliers.size());
    merit_weights = saved_or(checkpoint, "merit weights", multipliers);
    merits = saved_or(checkpoint, "merits", {});
    penalty = saved_or(checkpoint, "penalty", VectorXd::Constant(1, penalty))[0];
    widest = saved_or(checkpoint, "widest move", VectorXd::Constant(1, widest))[0];
    is_closing = widest < modal_move;
  }

  Termination iterate() {
    Termination termination = Termination::cycle_limit;
    while (run.has_cycles_left()) {
      if (is_closed() && finish_closing()) {
        termination = Termination::stalled;
        break;
      }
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
    return conclude(termination);
  }

private:
  bool is_closed() const { return is_closing && widest < closed_move; }

  /// The number of cycles in the opening, or all so far if it lasts. It ends once the steps gain
  /// little. Rough rows cost no solves, and their steps pass over shallow local optima.
  Index opening_length() const {
    if (point.design.size() <= few_variables)
      return 0;
    const Index window = 3;
    Index k = window;
    while (k < std::min(merits.size(), longest_opening) &&
           merits[k] < (1 - opening_gain) * merits[k - window])
      ++k;
    return k;
  }
  bool is_opening() const {
    return point.design.size() > few_variables && merits.size() <= opening_length() &&
           run.cycles_in_start <= longest_opening;
  }

  /// Among many variables, a few that have not settled hardly show in the gain.
  double dilution() const {
    return std::max(1., static_cast<double>(point.design.size()) / few_variables);
  }

  double kkt_tolerance() const { return std::sqrt(run.options.tolerance); }

  /// Whether the problem's gradients are those at `point`.
  bool is_current() const { return run.last_design == point.design; }

  bool finish_closing() {
    constexpr double scalable_violation = 3e-4; // Scaling costs this much of the objective.
    if (!point.feasible() && point.max_violation < scalable_violation && is_current()) {
      scale_to_feasibility(run, point);
      subproblem.reset();
    }
    return point.feasible() || widest < feasibility_tolerance / 100;
  }

  /// Each variable's share of the objective. One that costs nothing has that of its constraints.
  VectorXd shares(const Point &at) const {
    constexpr double least_share = 1e-10;
    const VectorXd own = at.objective_gradient.cwiseProduct(at.design).cwiseAbs() / at.objective;
    return own.cwiseMax(0.1 * constraint_gradient.cwiseAbs().cwiseMin(1)).cwiseMax(least_share);
  }

  std::optional<Step> solve_subproblem() {
    if (!subproblem) {
      run.poll();
      const double reach = std::pow(1 + moves.limits.maxCoeff(), 3);
      subproblem.emplace(run, point, multipliers, std::min(is_closing ? -0.1 : -0.5, 1 / reach - 1),
                         is_opening());
    }
    const bool is_rough = !subproblem->rough.chosen.empty();
    if (is_rough && widest > rough_move)
      moves.limits = moves.limits.cwiseMin(widest = rough_move);

    const bool for_feasibility = is_closing && !is_rough && !point.feasible();
    Subproblem::Terms terms{moves.down(run, point.design),
                            moves.up(run, point.design),
                            curvature,
                            shares(point),
                            for_feasibility ? 0. : 1.,
                            penalty,
                            widest,
                            expected_reach * last_length};
    std::optional<Step> step = subproblem->solve(terms, multipliers, solvers);

    // A step that stays infeasible and hardly tries may only need a higher price on violation.
    while (step && penalty < greatest_penalty && step->violation > unmet_row &&
           step->violation > 0.9 * point.max_violation) {
      terms.penalty = penalty *= 10;
      step = subproblem->solve(terms, multipliers, solvers);
    }
    if (!step || for_feasibility ||
        (is_closing && step->violation > unmet_row && run.result.feasible()))
      return step; // Its multipliers say nothing of the optimum.

    // Curvature can be learnt, and optimality judged, only from the true gradient.
    knows_gradient = step->rough_share == 0 && subproblem->rough.correction.isZero(0);
    if (!knows_gradient && step->is_coupled && is_current()) {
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

    if (point.feasible() && dilution() * gain < run.options.tolerance && knows_gradient &&
        run.residual(point, multipliers, subproblem->objective_gradient + constraint_gradient) <=
            kkt_tolerance())
      return Termination::converged;
    if (run.is_outdone(point, gain))
      return Termination::stalled;

    constexpr double short_step = 1e-4;
    constexpr double no_step = 1e-10;
    const double largest = step.change.cwiseAbs().maxCoeff();
    if (step.violation > unmet_row && !(is_closing && run.result.feasible()) &&
        step.violation > (1 - short_step / 10) * point.max_violation && largest < short_step)
      return Termination::infeasible;
    return largest < no_step ? std::optional(Termination::stalled) : std::nullopt;
  }

  double merit(const Point &at) const {
    return at.objective / point.objective + merit_weights.dot(at.constraints.cwiseMax(0));
  }

  void learn_curvature(const Point &trial, const Step &step) {
    // While restoring, the multipliers are the penalty, and say nothing of the optimum.
    if (step.violation > unmet_row || !step.is_coupled || !knows_gradient || is_closing)
      return;
    const VectorXd before =
        (subproblem->objective_gradient + constraint_gradient).cwiseQuotient(point.design);
    const VectorXd after =
        trial.objective_gradient / point.objective +
        run.problem.weighted_gradient(cluster_multipliers.weights(multipliers, trial.clusters));
    const VectorXd midway = point.design.cwiseProduct(trial.design).cwiseSqrt();
    const double objective_midway = std::sqrt(trial.objective / point.objective);
    curvature.learn(trial.design.cwiseQuotient(point.design).array().log(),
                    midway.cwiseProduct(after - before) / objective_midway,
                    shares(point).cwiseProduct(shares(trial)).cwiseSqrt());
  }

  VectorXd design_after(const Step &step) const {
    VectorXd design = point.design.cwiseProduct((1 + step.change.array()).matrix());

    // Steps from a symmetric design stay symmetric, and the best symmetric design is often a
    // saddle: under limits on eigenvalues, and where few constraints hold many variables. So the
    // first step is shaken a little.
    const bool is_loose =
        4 * (step.multipliers.array() > 0).count() < design.size() && !is_opening();
    if (run.cycles_in_start == 1 && (!point.clusters.empty() || is_loose)) {
      const double size =
          (point.clusters.empty() ? 0.003 : 0.03) * step.change.cwiseAbs().maxCoeff();
      for (Index i = 0; i < design.size(); ++i)
        design[i] *= 1 + size * std::sin(static_cast<double>((i + 1) * (i + 1)));
    }
    constexpr double rounding = 1e-9;
    design = run.clamp(design);
    return (design.array() < run.lower.array() * (1 + rounding)).select(run.lower, design);
  }

  enum class Verdict { good, poor, rejected };

  Verdict judge(const Point &trial, const Step &step) {
    // A violation is priced at more than its multiplier, which keeps the merit function exact.
    merit_weights = (1.5 * step.multipliers).cwiseMax((merit_weights + step.multipliers) / 2);

    // Rough rows err to first order, and a step is not blamed for that.
    const double allowance = rough_error * step.rough_share *
                             subproblem->objective_gradient.cwiseAbs().dot(step.change.cwiseAbs());
    const double gain = merit(point) - merit(trial) + allowance;

    // What the step would gain once its violations were corrected. Without that, steps along curved
    // constraints would be cut short.
    const double saving = 1 - trial.objective / point.objective + allowance;
    const double corrected_gain =
        merit(point) - 1 + saving - step.multipliers.dot(trial.constraints);
    const double lagrangian_gain =
        saving + step.multipliers.dot(point.constraints - trial.constraints);
    const double promised = merit(point) - 1 - step.objective_change - step.curvature_term;

    const double before = subproblem->exact_violation(point.constraints);
    const double after = subproblem->exact_violation(trial.constraints);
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
    const double length = std::expm1(taken.cwiseAbs().maxCoeff());
    std::optional<Point> trial = run.analyse(design);
    if (trial)
      learn_curvature(*trial, step);
    // Rough rows ask for their growth whatever the move limits, so no shorter step is to be had.
    const bool is_forced = step.change.maxCoeff() > 1.01 * moves.limits.maxCoeff();
    const Verdict verdict = !trial                    ? Verdict::rejected
                            : is_closing || is_forced ? Verdict::good
                                                      : judge(*trial, step);
    if (verdict == Verdict::rejected) {
      moves.limits = moves.limits.cwiseMin(std::min(length, moves.limits.maxCoeff()) / 2);
      report(trial ? "rejected" : "unstable", step);
      return;
    }

    moves.adapt(taken, 0.5,
                verdict == Verdict::poor ? 1
                : step.rough_share > 0.5 ? 1.2
                                         : 1.5,
                widest);
    if (verdict == Verdict::poor)
      moves.limits = moves.limits.cwiseMin(0.7 * std::max(length, moves.limits.maxCoeff() / 4));
    last_length = std::sqrt(shares(point).dot(taken.cwiseAbs2()));
    point = std::move(*trial);
    subproblem.reset();
    follow_progress(step);
    report(step.violation > unmet_row ? "restoring" : "step", step);
  }

  bool has_levelled(const Step &step) const {
    if (merits.size() <=
        std::max(level_window, opening_length() + (step.has_exact_rows ? level_window : 1)))
      return false;
    // Patience wanes as the cycles pass, and sooner where rough rows keep a run from converging.
    const double patience = std::max(patient_cycles, run.options.max_cycles / 15.);
    const double age = run.cycles_in_start / (step.rough_share > 0 ? patience : 2 * patience);
    const double least_gain =
        std::max(5 * run.options.tolerance * std::max(1 / dilution(), std::pow(age, 4)),
                 step.rough_share * std::min(point.max_violation, kkt_tolerance()));
    // With exact rows, a loss only shows that the earlier merit was too good to be true.
    const double gain =
        1 - merits.tail(level_window).minCoeff() / merits[merits.size() - 1 - level_window];
    return (step.rough_share > 0 ? gain : std::abs(gain)) < least_gain;
  }

  /// Starts closing once the steps gain less than their own error, or the cycles run out.
  void follow_progress(const Step &step) {
    if (step.violation <= unmet_row) {
      // The objective as it would be with the active constraints just met
      merits.conservativeResize(merits.size() + 1);
      merits[merits.size() - 1] =
          point.objective * (1 + multipliers.dot(point.constraints.cwiseMax(0)));
    }
    const unsigned int reserve =
        step.rough_share > 0 ? closing_cycles : std::min(5U, run.options.max_cycles / 4);
    is_closing = is_closing || has_levelled(step) || !run.has_cycles_left(reserve);
    if (is_closing)
      widest = step.rough_share > 0 || widest < closed_move ? closing_factor * widest
                                                            : closing_factor * closed_move;
    moves.limits = moves.limits.cwiseMin(widest).cwiseMax(0.02 * step.rough_share * widest);
  }

  /// Leaves the start's best design in the result, with its true residual.
  Termination conclude(Termination termination) {
    if (termination == Termination::infeasible && run.result.feasible())
      termination = Termination::stalled;
    if (termination != Termination::converged && termination != Termination::infeasible &&
        run.best_is_from_this_start) {
      salvage(run);

      const bool is_here = run.is_best(point);
      if (!is_here || !is_current()) {
        --run.result.analyses; // This design has been counted.
        point = run.analyse(VectorXd(is_here ? point.design : run.result.design)).value();
      }
      std::vector<Weight> weights = cluster_multipliers.weights(multipliers, point.clusters);

      constraint_gradient = run.problem.weighted_gradient(weights).cwiseProduct(point.design);
    }
    if (!run.is_best(point) && termination != Termination::infeasible)
      return Termination::stalled;

    run.conclude(point, multipliers,
                 point.objective_gradient.cwiseProduct(point.design) / point.objective +
                     constraint_gradient);
    if (run.result.residual.value_or(1) <= kkt_tolerance())
      return Termination::converged;
    return run.has_cycles_left(closing_cycles) ? termination : Termination::cycle_limit;
  }

  void report(const char *kind, const Step &step) {
    run.report(kind, step.lp_iterations, [&](Checkpoint &checkpoint) {
      checkpoint["design"] = point.design;
      checkpoint["multipliers"] = multipliers;
      checkpoint["merits"] = merits;
      checkpoint["penalty"] = VectorXd::Constant(1, penalty);
      checkpoint["widest move"] = VectorXd::Constant(1, widest);
      moves.save(checkpoint);
      curvature.save(checkpoint);
    });
  }

  Run &run;
  Point point;
  LpSolvers solvers;
  std::optional<Subproblem> subproblem; ///< At `point`, once it is needed
  double widest;
  MoveLimits moves;
  double last_length = 0; ///< The root mean square of the last step, by the variables' shares
  Curvature curvature;
  VectorXd multipliers;
  ClusterMultipliers cluster_multipliers;
  VectorXd merit_weights;
  VectorXd constraint_gradient; ///< Weighted by the multipliers
  bool knows_gradient = false;  ///< Whether that is exact
  VectorXd merits;
  double penalty = first_penalty;
  bool is_closing = false;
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
