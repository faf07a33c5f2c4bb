#pragma once

#include "gusset/optimization/problem.h"

#include <functional>
#include <map>
#include <stdexcept>
#include <string>

namespace gusset::optimizer {

/// A design counts as feasible when no constraint exceeds this.
constexpr double feasibility_tolerance = 1e-6;

/// The settings of the method of MacBain's thesis.
struct ThesisOptions {
  double step_size = 0.2;          ///< The greatest relative change in a cycle
  double explore_factor = 1.01;    ///< How far inside the limits each cycle scales the design
  unsigned int lp_iterations = 10; ///< Where the LP is cut off

  /// For the second-order terms: the power of each variable in the stiffness. Empty for none.
  VectorXd stiffness_exponents;
};

/// The settings of a run.
struct Options {
  std::string method = "automatic";    ///< Or "thesis". "dense" and "sparse" mean the default.
  std::string lp_solver = "automatic"; ///< Or a registered name
  unsigned int max_cycles = 300;       ///< In each start
  unsigned int starts = 1;             ///< All but the first are random
  unsigned int seed = 1;               ///< Of the random starts

  /// A start has converged when a step promises less than this fraction of the objective, and the
  /// residual is below the root of it.
  double tolerance = 1e-6;

  /// The most designs that a discrete search may analyse.
  unsigned int max_discrete_analyses = 1500;

  ThesisOptions thesis; ///< Read by the method "thesis" alone

  /// A design that may be near the optimum. The default method's first start goes on from it, if it
  /// can be analysed. A search among lists ends no worse than the options that are nearest to it.
  VectorXd guess = {};

  /// Asked between the phases of a cycle. True ends the run, with the best design so far.
  std::function<bool()> should_stop = {};
};

/// The options name nothing, or do not suit each other or the problem.
class InvalidOptions : public std::invalid_argument {
public:
  using std::invalid_argument::invalid_argument;
};

/// All that a run needs to go on from the end of a cycle.
using Checkpoint = std::map<std::string, VectorXd>;

/// The report on one analysed design.
struct Cycle {
  unsigned int start;         ///< From 0
  unsigned int number;        ///< In the whole run, from 0
  const char *step;           ///< How the design came about, or that it was rejected
  const VectorXd &design;     ///< The variables
  double objective;           ///< NaN if the design could not be analysed
  double max_violation;       ///< Zero if all constraints are met
  unsigned int lp_iterations; ///< Spent on the step

  /// Gives the state of the run. It is empty in a discrete search.
  std::function<Checkpoint()> checkpoint;
};

/// Returns false to end the run, with the best design so far.
using Observer = std::function<bool(const Cycle &)>;

/// Why a run ended.
enum class Termination {
  converged,   ///< The design is feasible, and its `Result::residual` is within the tolerance
  stalled,     ///< The steps gain no more, though the residual is not met
  cycle_limit, ///< It ran out of cycles or analyses
  interrupted, ///< By the observer, or by `Options::should_stop`
  infeasible,  ///< No step lessens the violation. The multipliers show the constraints that
               ///< conflict.
  searched     ///< A discrete search finds no lighter choice, and cannot prove that there is none
};

/// What a run found.
struct Result {
  Termination termination = Termination::cycle_limit; ///< Of the start that found `design`

  /// The lightest design that an analysis found feasible, or else the least infeasible.
  /// Empty if no design could be analysed.
  VectorXd design;
  double objective = 0;     ///< Of `design`
  double max_violation = 0; ///< Its greatest constraint, or zero
  VectorXd constraints;     ///< Its constraints

  /// The fall of the objective per unit that each constraint is relaxed. Empty if unknown.
  VectorXd multipliers;

  /// The rise of the objective per unit of relative rise of each variable, with the constraints
  /// kept. It is zero except at a bound.
  VectorXd bound_multipliers;

  unsigned int cycles = 0;   ///< Steps taken
  unsigned int analyses = 0; ///< Designs analysed, in all starts

  /// The residual of the optimality (KKT) conditions at `design`, if it is known: the share of the
  /// objective that changing each variable by up to 100% would gain, to first order.
  std::optional<double> residual = {};

  /// Whether `design` meets every constraint.
  bool feasible() const { return design.size() > 0 && max_violation <= feasibility_tolerance; }
};

/// Finds a local optimum from each start, and returns the best.
/// Throws `std::invalid_argument` for bad bounds or options, or a checkpoint of another problem.
Result solve(const Options &options, Problem &problem, const Observer &observer = {},
             const Checkpoint *resume = nullptr);

} // namespace gusset::optimizer
