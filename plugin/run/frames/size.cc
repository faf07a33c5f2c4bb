#include "gusset/sizing/size.h"

#include "plugin/problem/bounds/lower_bound.h"
#include "plugin/problem/quantities/assessment.h"
#include "plugin/problem/sizing/fully_stressed.h"
#include "plugin/problem/sizing/sizing_problem.h"
#include "plugin/run/frames/pruning.h"
#include "plugin/run/frames/results_data.h"

namespace gusset {
namespace {

/// What is left of one run of the optimizer once its problem is gone.
struct Outcome {
  Model model;
  optimizer::Result result;
  std::vector<bool> vanishing;
  bool has_lists = false;
  std::map<std::string, double> scales;
  std::map<std::string, double> savings; ///< By limit
  std::vector<LimitReport> shape_conditions;
  std::vector<SettingWarning> warnings = {};
  std::vector<std::string> conflict = {};
};

/// Sizes continuously, prunes and searches the lists, as far as the settings ask for that.
class Sizer {
public:
  Sizer(const Model &model, const std::function<bool(const Progress &)> &on_cycle,
        const Ranks &ranks)
      : on_cycle(on_cycle), ranks(ranks), given_ids(ids_of(model.members)) {}

  SizingResult run(Model model, SizingSettings settings, const optimizer::Checkpoint *resume) {
    if (settings.design.prune && !settings.design.all.minimum_area)
      throw InvalidSetting("Design", "Prune",
                           "pruning needs a Minimum area, at which members count as vanishing");
    Outcome best = optimize(std::move(model), settings, "sizing", resume);
    if (settings.design.prune)
      prune_repeatedly(best, settings);
    const Outcome continuous{{}, best.result, {}, false, {}, best.savings, {}};
    if (best.has_lists && !interrupted) {
      if (best.result.feasible())
        sizing.continuous_objective = best.result.objective;
      best = optimize(std::move(best.model), settings, "discrete");
      // A listed design is a continuous one too, which the first stage may have missed.
      if (sizing.continuous_objective && best.result.feasible())
        sizing.continuous_objective = std::min(*sizing.continuous_objective, best.result.objective);
    }
    // A design that is not from the lists is no answer.
    sizing.feasible = best.result.feasible() && !best.has_lists;
    conclude(std::move(best), continuous, settings);
    return std::move(sizing);
  }

private:
  void prune_repeatedly(Outcome &best, SizingSettings &settings) {
    while (best.result.feasible() && !interrupted) {
      Model rest = best.model;
      SizingSettings fewer = settings;
      fewer.optimizer.starts = 1;
      std::optional<Outcome> next;
      std::size_t n_pruned = 0;
      try {
        n_pruned = prune(rest, fewer, best.vanishing, ranks, *clock);
        if (n_pruned > 0)
          next = optimize(std::move(rest), fewer, "pruned");
      } catch (const UnstableStructure &) {
        return;
      }
      if (!next || !next->result.feasible() || next->result.objective > best.result.objective)
        return;
      best = std::move(*next);
      settings = std::move(fewer);
      sizing.n_pruned += n_pruned;
    }
  }

  Outcome optimize(Model model, const SizingSettings &settings, const char *stage,
                   const optimizer::Checkpoint *resume = nullptr) {
    const bool discrete = std::string_view(stage) == "discrete";
    const PhaseClock::Scope setup(*clock, "setup");
    SizingProblem problem(std::move(model), settings,
                          discrete ? Variables::Stage::discrete : Variables::Stage::continuous,
                          ranks, *clock);
    const Variables &variables = problem.variables;
    optimizer::Options options = settings.optimizer;
    if (settings.second_order_terms)
      options.thesis.stiffness_exponents = stiffness_exponents(variables);
    if (const auto &asked = settings.optimizer.should_stop)
      options.should_stop = [&] {
        return interrupted = interrupted || ranks.sum_of(asked() ? 1 : 0) > 0;
      };
    const bool is_first = sizing.analyses == 0;
    if (is_first) {
      sizing.objective_name = problem.objective;
      sizing.n_variables = variables.start.size();
    }
    if (!is_first)
      options.guess = {};
    else if (resume == nullptr && options.max_cycles > 0 && options.guess.size() == 0)
      options.guess = fully_stressed(problem, options.should_stop);

    Outcome outcome;
    const auto observer = [&](const optimizer::Cycle &cycle) {
      return report(variables, stage, cycle);
    };
    {
      const PhaseClock::Scope subproblem(*clock, "subproblem");
      try {
        outcome.result =
            discrete ? optimizer::solve_discrete(options, problem, variables.choices(), observer)
                     : optimizer::solve(options, problem, observer, resume);
      } catch (const optimizer::InvalidOptions &error) {
        throw InvalidSetting("Optimizer", "Method", error.what());
      }
    }
    sizing.analyses += outcome.result.analyses;
    sizing.cycles += outcome.result.cycles;
    if (outcome.result.design.size() == 0)
      throw UnstableStructure(problem.last_failure + ", at every size that was tried");
    if (is_first && settings.lower_bound && outcome.result.feasible() && !interrupted) {
      const PhaseClock::Scope scope(*clock, "bound");
      sizing.lower_bound =
          prove_lower_bound(problem, outcome.result.objective, settings.design.prune);
    }
    outcome.model = variables.sized_model(outcome.result.design);
    outcome.scales = problem.constraints.scales();
    for (const unsigned int u : variables.unit_of_member) {
      const Variables::Unit &unit = variables.units[u];
      const bool sized = unit.kind != Variables::Unit::Kind::fixed;
      const double area = variables.properties(unit.member, outcome.result.design).A.value;
      outcome.vanishing.push_back(sized &&
                                  area <= settings.design.prune_factor * unit.rules->least_area);
      outcome.has_lists = outcome.has_lists || (!discrete && sized && unit.rules->is_discrete());
    }
    summarize_constraints(problem, outcome);
    outcome.warnings = problem.idle_variables();
    if (!outcome.result.feasible())
      outcome.conflict = conflict(problem.constraints, outcome.result);
    return outcome;
  }

  static Eigen::VectorXd stiffness_exponents(const Variables &variables) {
    Eigen::VectorXd exponents = Eigen::VectorXd::Ones(variables.start.size());
    for (const Variables::Unit &unit : variables.units)
      if (unit.kind == Variables::Unit::Kind::area &&
          find_element(variables.model.members[unit.member].element)->bends())
        exponents[unit.first_variable] = variables.base_section(unit.member).exponents[2];
    return exponents;
  }

  /// Where no step lessens the violation, the multipliers are a proof of that to first order.
  static std::vector<std::string> conflict(const Constraints &constraints,
                                           const optimizer::Result &result) {
    if (result.multipliers.size() == 0)
      return {};
    const double notable = 0.01 * result.multipliers.sum();
    std::map<std::string, double> shares;
    for (const Constraints::Block &block : constraints.blocks)
      shares[block.name] +=
          result.multipliers.segment(block.first, static_cast<Eigen::Index>(block.response->size()))
              .sum();
    shares["(minimum sizes)"] = result.bound_multipliers.cwiseMax(0).sum();
    shares["(maximum sizes)"] = -result.bound_multipliers.cwiseMin(0).sum();
    std::vector<std::string> names;
    for (const auto &[name, share] : shares)
      if (share > notable)
        names.push_back(name);
    return names;
  }

  static void summarize_constraints(const SizingProblem &problem, Outcome &outcome) {
    const optimizer::Result &result = outcome.result;
    for (const Constraints::Block &block : problem.constraints.blocks) {
      const auto n = static_cast<Eigen::Index>(block.response->size());

      // A bound of zero has no percent to give.
      if (result.multipliers.size() > 0 && block.given.limit != 0)
        outcome.savings[block.name] +=
            0.01 * block.response->leverage() * result.multipliers.segment(block.first, n).sum();
      if (block.quantity != "shape")
        continue;
      Eigen::Index worst = 0;
      const double ratio = 1 + result.constraints.segment(block.first, n).maxCoeff(&worst);
      const Member &member = problem.analysis.model().members[block.response->place(worst).member];
      const std::size_t n_active =
          (result.constraints.segment(block.first, n).array() > -active_margin).count();
      outcome.shape_conditions.push_back({block.name, block.quantity, ratio, 1, ratio,
                                          "member " + std::to_string(member.id), n_active,
                                          std::nullopt});
    }
  }

  bool report(const Variables &variables, const char *stage, const optimizer::Cycle &cycle) {
    const PhaseClock::Scope scope(*clock, "output");
    if (sizing.initial_objective == 0 && !std::isnan(cycle.objective))
      sizing.initial_objective = cycle.objective;
    const auto areas = [&] {
      return areas_after_pruning(given_ids, variables.model.members, [&](unsigned int m) {
        return variables.properties(m, cycle.design).A.value;
      });
    };
    Progress progress{sizing.analyses + cycle.number,
                      cycle.start,
                      stage,
                      cycle.step,
                      cycle.objective,
                      cycle.max_violation,
                      cycle.lp_iterations,
                      [&] { return variables.sized_model(cycle.design); },
                      areas,
                      {}};
    if (sizing.analyses == 0)
      progress.checkpoint = cycle.checkpoint;
    interrupted = (on_cycle && ranks.sum_of(on_cycle(progress) ? 0 : 1) > 0) || interrupted;
    return !interrupted;
  }

  void conclude(Outcome best, const Outcome &continuous, const SizingSettings &settings) {
    const PhaseClock::Scope setup(*clock, "setup");
    sizing.termination =
        interrupted ? optimizer::Termination::interrupted : best.result.termination;
    sizing.objective = best.result.objective;
    sizing.residual = best.result.residual;
    sizing.conflict = best.conflict;
    sizing.design.data = std::make_shared<Results::Data>(
        std::move(best.model), settings.limits, settings.analysis, ranks, clock, best.scales);
    Assessment &assessment = sizing.design.held().assessment;
    assessment.warnings.insert(assessment.warnings.end(), best.warnings.begin(),
                               best.warnings.end());
    sizing.feasible =
        sizing.feasible && assessment.max_violation <= 1.1 * optimizer::feasibility_tolerance;

    sizing.limits = assessment.limits;
    sizing.limits.insert(sizing.limits.end(), best.shape_conditions.begin(),
                         best.shape_conditions.end());
    for (LimitReport &limit : sizing.limits)
      if (const auto saving = continuous.savings.find(limit.name);
          saving != continuous.savings.end())
        limit.saving = saving->second;
    sizing.saving_at_minimum = 0.01 * continuous.result.bound_multipliers.cwiseMax(0).sum();
    sizing.saving_at_maximum = -0.01 * continuous.result.bound_multipliers.cwiseMin(0).sum();
  }

  const std::function<bool(const Progress &)> &on_cycle;
  Ranks ranks;
  std::shared_ptr<PhaseClock> clock = std::make_shared<PhaseClock>();
  std::vector<Id> given_ids;
  SizingResult sizing;
  bool interrupted = false;
};

void check_goal(const SizingSettings &settings) {
  if (settings.design.objective != "compliance" && settings.limits.empty())
    throw InvalidSetting("Design", "Objective",
                         "there is no limit, so every member would shrink to its minimum");
  const SizingRules &all = settings.design.all;
  const bool bounded = all.maximum_area || !all.maximum_dimensions.empty() ||
                       !all.available_areas.empty() || !all.catalog.empty() ||
                       !settings.design.groups.empty();
  const auto caps = [](const Limit &limit) {
    const std::string &q = limit.quantity;
    return limit.upper && (q == "mass" || q == "volume" || q == "cost" || q == "area");
  };
  if (settings.design.objective == "compliance" && !bounded &&
      std::none_of(settings.limits.begin(), settings.limits.end(), caps))
    throw InvalidSetting("Design", "Objective",
                         "compliance falls without end unless the mass, volume or cost is limited");
}

} // namespace

SizingResult size(Model model, SizingSettings settings,
                  const std::function<bool(const Progress &)> &on_cycle, MPI_Comm communicator,
                  const optimizer::Checkpoint *resume) {
  const Ranks ranks = prepare(model, settings.analysis, communicator);
  check_goal(settings);
  const auto assume = [&](SizingRules &rules) {
    for (Section &section : rules.catalog)
      if (settings.analysis.assumed_shape != "none" && section.shape.empty())
        assume_stress_moduli(settings.analysis.assumed_shape, section.given);
  };
  assume(settings.design.all);
  for (auto &[group, rules] : settings.design.groups)
    assume(rules);
  Sizer sizer(model, on_cycle, ranks);
  return sizer.run(std::move(model), std::move(settings), resume);
}

} // namespace gusset
