#include "gusset/sizing/size.h"

#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
#include "plugin/problem/codes/code.h"
#include "plugin/problem/moves/preparation.h"

#include "plugin/problem/sizing/variables.h"
#include "plugin/run/frames/pruning.h"
#include "plugin/run/frames/results_data.h"

#include "plugin/run/frames/thinning.h"

namespace gusset {

namespace {

/// Sizes continuously, prunes or simplifies, and searches the lists, as far as the settings ask for
/// that.
class Sizer {
public:
  explicit Sizer(Stages stages) : stages(std::move(stages)) {}

  SizingResult run(std::shared_ptr<const Model> model, SizingSettings settings,
                   const optimizer::Checkpoint *resume) {
    if ((settings.design.prune || settings.design.simplify) && !settings.design.all.minimum_area)
      throw InvalidSetting("Design", settings.design.prune ? "Prune" : "Simplify",
                           "pruning needs a Minimum area, at which members count as vanishing");
    agree(stages.ranks, [&] {
      if (model != nullptr)
        remember(*model, settings.design);
    });
    const std::vector<NodeMove> moves = prepare_moves(model, settings, stages.ranks);
    const Lists lists = survey_lists(model.get(), settings, moves.size());
    Outcome best = size_first(model, settings, moves, lists, resume);
    model.reset();
    std::optional<Thinned> unthinned;
    if (best.has_lists && (settings.design.prune || settings.design.simplify))
      unthinned = {best, settings};
    warnings = thin(stages, simplifier, best, settings);
    const std::map<std::string, double> savings = best.savings;
    sizing.saving_at_minimum = best.saving_at_minimum;
    sizing.saving_at_maximum = best.saving_at_maximum;
    if (best.has_lists && !stages.interrupted) {
      if (best.result.feasible())
        sizing.continuous_objective = best.result.objective;
      choose_from_lists(best, settings, unthinned);
      // A listed design is a continuous one too, which the first stage may have missed.
      if (sizing.continuous_objective && best.result.feasible())
        sizing.continuous_objective = std::min(*sizing.continuous_objective, best.result.objective);
    }
    // A design that is not from the lists is no answer.
    sizing.feasible = best.result.feasible() && !best.has_lists;
    conclude(std::move(best), savings, settings);
    return std::move(sizing);
  }

private:
  /// Keeps what moves and mirrors will change of the model that was given.
  void remember(const Model &model, const DesignSettings &design) {
    if (design.simplify)
      simplifier.emplace(model, design);
    if (design.simplify || !design.moves.empty())
      stages.given_nodes = model.nodes;
    for (std::size_t m = 0; m < model.members.size() && !design.mirrors.empty(); ++m)
      given_groups.emplace(model.members[m].id, model.members[m].group);
  }

  /// Which sizes come from lists.
  struct Lists {
    bool has_any = false;
    bool are_all_catalogs = false;
  };

  /// Also keeps the given design, which a search among lists is to end no worse than.
  Lists survey_lists(const Model *model, const SizingSettings &settings, std::size_t n_moves) {
    const auto lists = [](const SizingRules &rules) {
      return !rules.catalog.empty() || !rules.available_areas.empty();
    };
    Lists found;
    if (!lists(settings.design.all) &&
        std::none_of(settings.design.groups.begin(), settings.design.groups.end(),
                     [&](const auto &group) { return lists(group.second); }))
      return found;
    on_first_rank(stages.ranks, [&] {
      const Variables variables(*model, settings, Variables::Stage::discrete);
      const std::vector<Variables::Unit> &units = variables.units;
      found.has_any = std::any_of(units.begin(), units.end(), Variables::is_listed);
      found.are_all_catalogs = std::all_of(units.begin(), units.end(), [](const auto &unit) {
        return unit.n_variables == 0 || !unit.rules->catalog.empty();
      });
      // A move that is not made has the variable 1.
      stages.given_design.setOnes(variables.start.size() + static_cast<Eigen::Index>(n_moves));
      stages.given_design.head(variables.start.size()) = variables.given();
    });
    message::broadcast(stages.ranks, found.has_any, found.are_all_catalogs);
    return found;
  }

  /// A code's checks jump from one section of a catalog to the next, so no smooth family stands for
  /// them, and the search has their forecasts to go by. Without a code the family comes first, but
  /// it may buckle at every size where some of the catalog's own sections stand.
  Outcome size_first(const std::shared_ptr<const Model> &model, const SizingSettings &settings,
                     const std::vector<NodeMove> &moves, const Lists &lists,
                     const optimizer::Checkpoint *resume) {
    const bool has_code =
        std::any_of(settings.limits.begin(), settings.limits.end(), [](const Limit &limit) {
          return Registry<Code>::find(limit.quantity) != nullptr;
        });
    if (has_code && lists.are_all_catalogs && !settings.design.prune && !settings.design.simplify)
      return stages.optimize(model, settings, moves, "discrete", resume);
    try {
      return stages.optimize(model, settings, moves, "sizing", resume);
    } catch (const BuckledStructure &) {
      if (!lists.has_any || stages.interrupted)
        throw;
      return stages.optimize(model, settings, moves, "discrete");
    }
  }

  /// What is left after pruning may need sizes that the lists lack. All members then stay.
  void choose_from_lists(Outcome &best, SizingSettings &settings,
                         const std::optional<Thinned> &unthinned) {
    if (!unthinned ||
        stages.ranks.any(best.model != nullptr && best.model == unthinned->outcome.model)) {
      best = stages.optimize(best.model, settings, best.moves, "discrete");
      return;
    }
    Eigen::VectorXd given = std::exchange(stages.given_design, {});
    try {
      best = stages.optimize(best.model, settings, best.moves, "discrete");
      if (best.result.feasible() || stages.interrupted)
        return;
    } catch (const BuckledStructure &) {
      if (stages.interrupted)
        throw;
    }
    stages.given_design = std::move(given);
    settings = unthinned->settings;
    best =
        stages.optimize(unthinned->outcome.model, settings, unthinned->outcome.moves, "discrete");
    warnings = {{"Design", "the pruning was discarded, since no listed sizes were found with which "
                           "the remaining members meet the limits"}};
  }

  /// Moves the nodes of the best model, and gives its members their own groups again.
  void finish_model(Outcome &best, const DesignSettings &design) {
    if (best.model != nullptr) {
      Model &model = *best.model = moved(std::move(*best.model), best.moves);
      sizing.n_pruned = stages.given_ids.size() - model.members.size();
      for (std::size_t m = 0; m < model.members.size() && !given_groups.empty(); ++m)
        model.members[m].group = given_groups.at(model.members[m].id);
      if (simplifier && warnings.empty())
        warnings = simplifier->doubts_about(model);
      sizing.moves = design.simplify ? shifts_between(stages.given_nodes, model.nodes)
                                     : values_of_moves(best.moves);
    }
    message::broadcast(stages.ranks, sizing.n_pruned, sizing.moves);
  }

  static std::vector<std::pair<std::string, double>>
  values_of_moves(const std::vector<NodeMove> &moves) {
    std::vector<std::pair<std::string, double>> values;
    values.reserve(moves.size());
    for (const NodeMove &move : moves)
      values.emplace_back(move.name, move.value);
    return values;
  }

  void conclude(Outcome best, const std::map<std::string, double> &savings,
                const SizingSettings &settings) {
    const PhaseClock::Scope setup(*stages.clock, "setup");
    finish_model(best, settings.design);
    sizing.termination =
        stages.interrupted ? optimizer::Termination::interrupted : best.result.termination;
    sizing.objective = best.result.objective;
    sizing.residual = best.result.residual;
    sizing.conflict = best.conflict;
    sizing.design.data =
        std::make_shared<Results::Data>(std::move(best.model), settings.limits, settings.analysis,
                                        stages.ranks, stages.clock, best.scales);
    Assessment &assessment = sizing.design.held().assessment;
    assessment.warnings.insert(assessment.warnings.end(), best.warnings.begin(),
                               best.warnings.end());
    assessment.warnings.insert(assessment.warnings.end(), warnings.begin(), warnings.end());
    sizing.feasible =
        sizing.feasible && assessment.max_violation <= 1.1 * optimizer::feasibility_tolerance;

    sizing.limits = assessment.limits;
    sizing.limits.insert(sizing.limits.end(), best.shape_conditions.begin(),
                         best.shape_conditions.end());
    for (LimitReport &limit : sizing.limits)
      if (const auto saving = savings.find(limit.name); saving != savings.end())
        limit.saving = saving->second;
  }

  Stages stages;
  SizingResult &sizing = stages.sizing;
  std::optional<Simplifier> simplifier;   ///< Where the model is
  std::map<Id, std::string> given_groups; ///< Only if mirrors link them
  std::vector<SettingWarning> warnings;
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

SizingResult size_divided(std::shared_ptr<const Model> model, SizingSettings settings,
                          const Audience &audience, const Ranks &ranks,
                          const optimizer::Checkpoint *resume) {
  check_goal(settings);
  const auto assume = [&](SizingRules &rules) {
    for (Section &section : rules.catalog)
      if (settings.analysis.assumed_shape != "none" && section.shape.empty())
        assume_stress_moduli(settings.analysis.assumed_shape, section.given);
  };
  assume(settings.design.all);
  for (auto &[group, rules] : settings.design.groups)
    assume(rules);
  Sizer sizer({audience, ranks, model != nullptr ? ids_of(model->members) : std::vector<Id>()});
  return sizer.run(std::move(model), std::move(settings), resume);
}

SizingResult size(Model model, SizingSettings settings,
                  const std::function<bool(const Progress &)> &on_cycle, MPI_Comm communicator,
                  const optimizer::Checkpoint *resume) {
  const Ranks ranks(communicator);
  if (settings.optimizer.method == "thesis")
    model.analysis.assumptions = Assumptions::as_given;
  prepare(model, settings.analysis);
  SizingResult sizing = size_divided(std::make_shared<const Model>(std::move(model)),
                                     std::move(settings), {true, on_cycle}, ranks, resume);
  sizing.design.held().share();
  return sizing;
}

} // namespace gusset
