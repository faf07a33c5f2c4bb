#include "gusset/optimization/solve.h"

#include "optimizer/slp/scaling.h"

#include <random>
#include <stdexcept>

namespace gusset::optimizer {
namespace {

/// Further starts differ from the first by up to this factor in each variable, either way.
constexpr double start_spread = 10;
constexpr double shift_spread = 1.5;

Method find_method(const Run &run) {
  const std::string &given = run.options.method;
  const std::string name = given == "dense" || given == "sparse" ? "automatic" : given;
  const Method *method = Registry<Method>::find(name);
  if (method == nullptr)
    throw InvalidOptions("there is no method named '" + name + "'");
  return *method;
}

/// The problem's own start, brought to the scale of the best design so far, with each variable
/// times a random factor. The standard's distributions differ between libraries, so none is used.
VectorXd random_start(const Run &run) {
  VectorXd design = run.clamp(run.problem.start());
  if (run.result.design.size() > 0)
    design =
        (run.sizes.array() > 0)
            .select(run.variables.sum_of(run.result.design.cwiseQuotient(design).dot(run.sizes)) /
                        std::max(1., run.variables.sum_of(run.sizes.sum())) * design,
                    design);
  std::seed_seq seeds{run.options.seed, run.start};
  std::mt19937 engine(seeds);
  for (Index i = 0, n_drawn = 0; i < design.size(); n_drawn = run.division.variable_key(i++) + 1) {
    engine.discard(run.division.variable_key(i) - n_drawn);
    design[i] *= std::pow(run.sizes[i] > 0 ? start_spread : shift_spread,
                          2 * (static_cast<double>(engine()) / std::mt19937::max()) - 1);
  }
  return run.clamp(design);
}

std::optional<Termination> run_start(Run &run, Method method, const Checkpoint *resume) try {
  VectorXd design = run.start == 0 ? run.clamp(run.problem.start()) : random_start(run);
  if (resume != nullptr)
    design = run.clamp(saved(*resume, "design", design.size()));
  if (resume != nullptr && resume->count("move limits") > 0) {
    --run.result.analyses; // It has been counted.
    if (std::optional<Point> point = run.analyse(design)) {
      const bool fits = saved(*resume, "multipliers").size() == point->constraints.size();
      return method(run, std::move(*point), fits ? resume : nullptr);
    }
  }
  std::optional<Point> point = analyse_start(run, design);
  if (!point)
    point = analyse_lightened(run, design);
  if (!point)
    return std::nullopt;
  if (run.start == 0 && run.options.guess.size() == design.size() &&
      run.options.method != "thesis") {
    std::optional<Point> guessed = run.analyse(run.clamp(run.options.guess));
    run.report(guessed ? "guess" : "unstable");
    if (guessed)
      return method(run, std::move(*guessed), nullptr);
    point = run.revisit(point->design);
  }
  return method(run, scale_to_limits(run, std::move(*point)), nullptr);
} catch (const NoGradients &) {
  return Termination::stalled;
}

/// A conflict that the steps find may be a local one.
void escape_conflict(Run &run, Method method) try {
  if (run.result.feasible() || run.result.design.size() == 0 || run.options.method == "thesis" ||
      run.result.termination == Termination::cycle_limit)
    return;
  if (std::optional<Point> point = enlarge_to_feasibility(run))
    run.result.termination = method(run, std::move(*point), nullptr);
} catch (const NoGradients &) {
  run.result.termination = Termination::stalled;
}

} // namespace

Result solve(const Options &options, Problem &problem, const Observer &observer,
             const Checkpoint *resume) {
  if (options.starts == 0 || !(options.tolerance > 0))
    throw InvalidOptions("there must be at least one start, and a positive tolerance");
  Run run(options, problem, observer);
  const Method method = find_method(run);
  if (resume != nullptr)
    run.restore(*resume);
  try {
    for (; run.start < options.starts; run.begin_start(run.start + 1), resume = nullptr)
      if (const auto termination = run_start(run, method, resume);
          termination && run.best_is_from_this_start)
        run.result.termination = *termination;
    run.begin_start(options.starts - 1);
    escape_conflict(run, method);
  } catch (const Interruption &) {
    run.result.termination = Termination::interrupted;
    run.stop_reporting();
    salvage(run);
  }
  return run.result;
}

} // namespace gusset::optimizer
