#include "optimizer/slp/move_limits.h"
#include "optimizer/slp/scaling.h"

namespace gusset::optimizer {
namespace {

/// The move limit until the objective levels off. From then on it shrinks in each cycle.
constexpr double open_move_limit = 0.4;
constexpr double closing_factor = 0.6;

/// The objective has levelled off when this many cycles have hardly lowered it.
constexpr Index level_window = 6;

/// The subproblem of a large problem, in y = (present value / new value) - 1.
///
/// A constraint whose sparse gradient has one entry is a bound on that variable, and the others are
/// rows. What the sparse gradients leave out goes into the cost, weighted by the last multipliers,
/// so that a fixed point meets the optimality conditions of the true problem.
class SparseSubproblem {
public:
  SparseSubproblem(Problem &problem, const Point &point, const VectorXd &multipliers, double floor)
      : point(point),
        objective_gradient(point.objective_gradient.cwiseProduct(point.design) / point.objective) {
    for (Index j = 0; j < point.constraints.size(); ++j)
      if (point.constraints[j] > floor || multipliers[j] > 0)
        chosen.push_back(j);
    gradients = problem.sparse_gradients(chosen);
    for (Index k = 0; k < gradients.nonZeros(); ++k)
      gradients.valuePtr()[k] *= point.design[gradients.innerIndexPtr()[k]];

    std::vector<Weight> weights;
    correction = VectorXd::Zero(point.design.size());
    for (Index k = 0; k < gradients.rows(); ++k)
      if (const double multiplier = multipliers[chosen[k]]; multiplier > 0) {
        weights.push_back({chosen[k], multiplier});
        for (SparseRows::InnerIterator entry(gradients, k); entry; ++entry)
          correction[entry.col()] -= multiplier * entry.value();
      }
    if (!weights.empty())
      correction += problem.weighted_gradient(weights).cwiseProduct(point.design);
  }

  struct Step {
    VectorXd factors;
    VectorXd multipliers;
    VectorXd reduced_gradient;
    unsigned int lp_iterations;
  };

  /// `down` and `up` are the least and greatest relative changes, and `highest` the greatest that
  /// the bounds allow. A bound from a constraint may pass the move limit, up to a doubling, and
  /// takes a violation as `overshoot` times its size.
  std::optional<Step> solve(const VectorXd &down, const VectorXd &up, const VectorXd &highest,
                            double overshoot, LpSolver &solver) const {
    const Index n = point.design.size();
    LinearProgram lp;
    lp.cost = -(objective_gradient + correction);
    lp.curvature =
        2 * objective_gradient.cwiseAbs().cwiseMax(1e-6 * objective_gradient.cwiseAbs().mean());
    lp.lower = 1 / (1 + up.array()) - 1;
    lp.upper = 1 / (1 + down.array()) - 1;
    lp.penalty = 100;
    std::vector<Index> governing(n, -1); // The constraint behind a column's tightest bound
    std::vector<Index> listed;
    for (Index k = 0; k < gradients.rows(); ++k)
      if (n_entries(k) > 1)
        listed.push_back(k);
      else if (n_entries(k) == 1)
        add_bound(k, highest, overshoot, lp, governing);

    lp.rows.resize(static_cast<Index>(listed.size()), n);
    lp.rows.reserve(gradients.nonZeros());
    lp.limits.resize(lp.rows.rows());
    for (Index r = 0; r < lp.rows.rows(); ++r) {
      lp.rows.startVec(r);
      for (SparseRows::InnerIterator entry(gradients, listed[r]); entry; ++entry)
        lp.rows.insertBack(r, entry.col()) = -entry.value();
      lp.keys.push_back(chosen[listed[r]]);
      lp.limits[r] = -point.constraints[lp.keys.back()];
    }
    lp.rows.finalize();
    const std::optional<LpSolution> solution = solver.solve(lp);
    if (!solution)
      return std::nullopt;

    Step step{(1 + solution->columns.array()).inverse(), VectorXd::Zero(point.constraints.size()),
              -(lp.cost + lp.curvature.cwiseProduct(solution->columns) +
                lp.rows.transpose() * solution->multipliers),
              solution->iterations};
    step.multipliers(lp.keys) = solution->multipliers;
    for (Index i = 0; i < n; ++i) {
      if (governing[i] < 0)
        continue;
      const double slope = gradients.valuePtr()[gradients.outerIndexPtr()[governing[i]]];
      const double bound = slope < 0 ? lp.upper[i] : lp.lower[i];
      // The multiplier balances the gradient where the design is, which holds for small steps.
      const double pull = step.reduced_gradient[i] + lp.curvature[i] * solution->columns[i];
      if (std::abs(solution->columns[i] - bound) < 1e-9 && pull * slope < 0) {
        step.multipliers[chosen[governing[i]]] = -pull / slope;
        step.reduced_gradient[i] = 0;
      }
    }

    return step;
  }

private:
  Index n_entries(Index k) const {
    return gradients.outerIndexPtr()[k + 1] - gradients.outerIndexPtr()[k];
  }

  /// The constraint's ratio is taken as a power of its one variable.
  void add_bound(Index k, const VectorXd &highest, double overshoot, LinearProgram &lp,
                 std::vector<Index> &governing) const {
    const SparseRows::InnerIterator entry(gradients, k);
    const Index i = entry.col();
    const double ratio = 1 + point.constraints[chosen[k]];
    if (ratio <= 0 || entry.value() == 0)
      return;
    const double bound = std::pow(ratio, (ratio > 1 ? overshoot : 1) * ratio / entry.value()) - 1;
    if (entry.value() < 0 && bound < lp.upper[i]) {
      lp.upper[i] = std::max({bound, 1 / (1 + highest[i]) - 1, -0.5});
      lp.lower[i] = std::min(lp.lower[i], lp.upper[i]);
      governing[i] = k;
    } else if (entry.value() > 0 && bound > lp.lower[i]) {
      lp.lower[i] = std::min(bound, lp.upper[i]);
      governing[i] = k;
    }
  }

  const Point &point;
  VectorXd objective_gradient;
  std::vector<Index> chosen;
  SparseRows gradients; ///< By relative change
  VectorXd correction;
};

/// Needs neither dense rows nor a matrix of curvatures, so it goes on to millions of variables.
class SparseMethod {
public:
  SparseMethod(Run &run, Point first)
      : run(run), point(std::move(first)), solver(run.make_lp_solver("dual newton")),
        moves(point.design.size(), open_move_limit),
        multipliers(VectorXd::Zero(point.constraints.size())) {}

  void restore(const Checkpoint &checkpoint) {
    moves.restore(checkpoint);
    multipliers = saved(checkpoint, "multipliers", multipliers.size());
    merits = saved(checkpoint, "merits");
    widest = saved(checkpoint, "widest move", 1)[0];
  }

  Termination iterate() {
    VectorXd reduced_gradient = VectorXd::Zero(point.design.size());
    const auto is_done = [&] {
      return is_closing() && point.max_violation < 3e-4 && scale_to_feasibility(run, point);
    };
    while (!is_done() && run.has_cycles_left() && widest > 1e-8) {
      ++run.cycles_in_start;
      ++run.result.cycles;
      const double floor = std::min(-0.1, std::pow(1 + widest, -3) - 1);
      const VectorXd highest = run.upper.array() / point.design.array() - 1;
      const auto step = SparseSubproblem(run.problem, point, multipliers, floor)
                            .solve(moves.down(run, point.design), moves.up(run, point.design),
                                   highest, overshoot(), *solver);
      if (step)
        reduced_gradient = step->reduced_gradient;
      if (!step || !take(*step))
        moves.limits /= 2;
    }
    const bool converged = is_closing() && point.feasible();
    scale_to_feasibility(run, point);
    run.set_multipliers(point, multipliers, reduced_gradient);
    return !run.has_cycles_left() ? Termination::cycle_limit
           : converged            ? Termination::converged
                                  : Termination::stalled;
  }

private:
  bool is_closing() const { return widest < 0.02; }

  /// A violation that outlasts the move limits is in members that draw force as they grow.
  double overshoot() const { return std::clamp(std::log2(point.max_violation / widest), 1., 8.); }

  bool take(const SparseSubproblem::Step &step) {
    std::optional<Point> trial = run.analyse(run.clamp(point.design.cwiseProduct(step.factors)));
    if (!trial) {
      report("unstable", step);
      point = run.analyse(point.design).value();
      return false;
    }
    point = std::move(*trial);
    multipliers = step.multipliers;
    moves.adapt(step.factors.array().log(), 0.6, 1.2, widest);

    // The objective as it would be with the active constraints just met
    merits.conservativeResize(merits.size() + 1);
    merits[merits.size() - 1] =
        point.objective * (1 + multipliers.dot(point.constraints.cwiseMax(0)));

    // Closing the move limits is what removes the violation, so with less of it that can wait.
    const double least_gain = std::max(
        run.options.tolerance, std::min(point.max_violation, std::sqrt(run.options.tolerance)));
    const bool levelled = merits.size() > level_window &&
                          merits.tail(level_window).minCoeff() >
                              (1 - least_gain) * merits[merits.size() - 1 - level_window];
    if (levelled || widest < open_move_limit || !run.has_cycles_left(20))
      widest *= closing_factor;
    moves.limits = moves.limits.cwiseMin(widest).cwiseMax(0.02 * widest);

    report("step", step);
    return true;
  }

  void report(const char *kind, const SparseSubproblem::Step &step) {
    run.report(kind, step.lp_iterations, [&](Checkpoint &checkpoint) {
      checkpoint["design"] = point.design;
      checkpoint["multipliers"] = multipliers;
      checkpoint["merits"] = merits;
      checkpoint["widest move"] = VectorXd::Constant(1, widest);
      moves.save(checkpoint);
    });
  }

  Run &run;
  Point point;
  std::unique_ptr<LpSolver> solver;
  MoveLimits moves;
  VectorXd multipliers;
  VectorXd merits;
  double widest = open_move_limit;
};

const Registration<Method> sparse_method_registration(
    "sparse", "Sparse gradients with an exact correction, for any number of variables.",
    [](Run &run, Point point, const Checkpoint *resume) {
      SparseMethod method(run, std::move(point));
      if (resume != nullptr)
        method.restore(*resume);
      return method.iterate();
    });

} // namespace
} // namespace gusset::optimizer
