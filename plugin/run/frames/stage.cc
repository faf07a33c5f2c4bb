#include "plugin/run/frames/stage.h"

#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
#include "elements/system/memory.h"
#include "plugin/problem/bounds/lower_bound.h"
#include "plugin/problem/bounds/plastic_design.h"
#include "plugin/problem/quantities/assessment.h"
#include "plugin/problem/sizing/fully_stressed.h"
#include "plugin/run/frames/pruning.h"

#include <numeric>

namespace gusset {
namespace {

using optimizer::Extent;

/// With more variables and constraints than this, checkpoints are so many seconds apart.
constexpr Eigen::Index small_checkpoint = 100'000;
constexpr double checkpoint_seconds = 60;

Eigen::VectorXd stiffness_exponents(const Variables &variables) {
  Eigen::VectorXd exponents = Eigen::VectorXd::Ones(variables.start.size());
  for (const Variables::Unit &unit : variables.units)
    if (unit.kind == Variables::Unit::Kind::area &&
        find_element(variables.model.members[unit.member].element)->bends())
      exponents[unit.first_variable] = variables.base_section(unit.member).exponents[2];
  return exponents;
}

/// One run of the optimizer, while its problem lives.
class Stage {
public:
  Stage(Stages &all, const std::shared_ptr<const Model> &model, const SizingSettings &settings,
        const std::vector<NodeMove> &moves, const char *name)
      : all(all), ranks(all.ranks), settings(settings), moves(moves), name(name),
        is_discrete(std::string_view(name) == "discrete"), is_first(all.sizing.analyses == 0),
        problem(model, settings,
                is_discrete ? Variables::Stage::discrete : Variables::Stage::continuous, ranks,
                *all.clock, moves),
        layout(problem.layout) {}

  /// Returns all but the model. `design` becomes the whole best one, where the model is.
  Outcome run(const optimizer::Checkpoint *resume, Eigen::VectorXd &design) {
    SizingResult &sizing = all.sizing;
    if (is_first) {
      sizing.objective_name = problem.objective;
      sizing.n_variables = is_discrete ? problem.n_choices() : layout.n_variables;
    }
    Outcome outcome;
    outcome.result = solve(resume);
    sizing.analyses += outcome.result.analyses;
    sizing.cycles += outcome.result.cycles;
    if (all.interrupted && !unsaved.empty())
      save();
    if (outcome.result.design.size() == 0)
      throw BuckledStructure(problem.last_failure + ", at every size that was tried");
    design = whole(outcome.result.design);
    outcome.moves = moves_at(design);
    message::broadcast(ranks, outcome.moves);
    if (is_first && !is_discrete && settings.lower_bound && moves.empty() &&
        !settings.design.simplify && outcome.result.feasible() && !all.interrupted)
      sizing.lower_bound = prove_bound(design, outcome.result.objective);
    outcome.scales = problem.constraints.scales();
    outcome.warnings = problem.idle_variables();
    outcome.is_listed = is_discrete;
    outcome.has_lists =
        !is_discrete && ranks.any(std::any_of(problem.variables.units.begin(),
                                              problem.variables.units.end(), Variables::is_listed));
    weigh_limits(outcome);
    return outcome;
  }

  std::shared_ptr<const Variables> whole_variables() const { return problem.divided.whole; }

private:
  Eigen::VectorXd whole(const Eigen::VectorXd &design) const {
    return layout.gather(Extent::variables, design, all.audience.is_every_rank);
  }

  /// Their values are the last of a whole design, on a rank that has one.
  std::vector<NodeMove> moves_at(const Eigen::VectorXd &design) const {
    std::vector<NodeMove> placed = moves;
    for (std::size_t k = 0; k < placed.size() && design.size() == layout.n_variables; ++k)
      placed[k].value = placed[k].value_at(design.tail(moves.size())[static_cast<Eigen::Index>(k)]);
    return placed;
  }

  std::vector<Triple> given_positions(const Model &model, const Eigen::VectorXd &design) const {
    Model nodes_alone;
    nodes_alone.nodes = model.nodes;
    const std::vector<Node> kept = moved(std::move(nodes_alone), moves_at(design)).nodes;
    std::vector<Triple> positions;
    for (const std::optional<unsigned int> &place :
         places_after_pruning(ids_of(all.given_nodes), kept))
      positions.push_back((place ? kept[*place] : all.given_nodes[positions.size()]).position);
    return positions;
  }

  /// Work that is for small models alone is done by the first rank, on a problem of its own.
  void on_one_rank(const std::function<void(SizingProblem &)> &work) {
    if (ranks.size == 1)
      return work(problem);
    on_first_rank(ranks, [&] {
      SizingProblem alone(problem.analysis.assembler.part.whole, settings,
                          Variables::Stage::continuous, Ranks(MPI_COMM_SELF), *all.clock);
      work(alone);
    });
  }

  optimizer::Result solve(const optimizer::Checkpoint *resume) {
    optimizer::Options options = settings.optimizer;
    if (settings.second_order_terms)
      options.thesis.stiffness_exponents = stiffness_exponents(problem.variables);
    if (is_discrete)
      options.guess = all.given_design;
    else if (!is_first)
      options.guess = {};
    else if (resume == nullptr && options.max_cycles > 0 && options.guess.size() == 0 &&
             may_be_fully_stressed(problem))
      on_one_rank([&](SizingProblem &alone) {
        options.guess = fully_stressed(alone, options.should_stop);
      });
    options.guess = layout.scatter(Extent::variables, options.guess);
    if (std::string_view(name) == "simplified") // It is near its optimum, and must not be scaled.
      options.guess = problem.first_design;
    if (const auto &asked = settings.optimizer.should_stop)
      options.should_stop = [&] { return all.interrupted = all.interrupted || ranks.any(asked()); };

    const auto observer = [&](const optimizer::Cycle &cycle) { return report(cycle); };
    const optimizer::Checkpoint own =
        resume != nullptr ? layout.scatter(*resume) : optimizer::Checkpoint();
    // A search among lists goes on from its best design.
    if (const auto best = own.find("best design");
        is_discrete && best != own.end() && best->second.size() == problem.first_design.size())
      problem.first_design = best->second;
    const PhaseClock::Scope scope(*all.clock, "subproblem");
    try {
      return is_discrete
                 ? optimizer::solve_discrete(options, problem, problem.choices(), observer)
                 : optimizer::solve(options, problem, observer, resume != nullptr ? &own : nullptr);
    } catch (const optimizer::InvalidOptions &error) {
      throw InvalidSetting("Optimizer", "Method", error.what());
    }
  }

  std::optional<double> prove_bound(const Eigen::VectorXd &design, double reached) {
    const PhaseClock::Scope scope(*all.clock, "bound");
    if (ranks.size == 1 || !PlasticDesign::is_small(problem.analysis.assembler))
      return prove_lower_bound(problem, reached, settings.design.prune);
    std::optional<double> bound;
    on_one_rank([&](SizingProblem &alone) {
      if (alone.evaluate(design))
        bound = prove_lower_bound(alone, reached, settings.design.prune);
    });
    message::broadcast(ranks, bound);
    return bound;
  }

  /// What the multipliers tell: the price of each limit, or which of them conflict.
  void weigh_limits(Outcome &outcome) const {
    const optimizer::Result &result = outcome.result;
    const std::vector<Constraints::Block> &blocks = problem.constraints.blocks;
    const std::vector<BlockSummary> summaries =
        summarize(problem.analysis, problem.constraints, result.constraints);
    for (std::size_t b = 0; b < blocks.size(); ++b)
      if (const auto &[worst, n_active, place] = summaries[b];
          blocks[b].quantity == "shape" || blocks[b].quantity == "variety")
        outcome.shape_conditions.push_back(
            {blocks[b].name, blocks[b].quantity, blocks[b].value_at(worst), blocks[b].given.limit,
             std::max(0., 1 + worst), place, n_active, std::nullopt});

    const Eigen::VectorXd of_sizes = result.bound_multipliers.cwiseProduct(
        problem.sizes().head(result.bound_multipliers.size()));
    Eigen::Vector2d at_bounds(of_sizes.cwiseMax(0).sum(), -of_sizes.cwiseMin(0).sum());
    layout.division.variables->sum(at_bounds);
    outcome.saving_at_minimum = 0.01 * at_bounds[0];
    outcome.saving_at_maximum = 0.01 * at_bounds[1];
    if (result.multipliers.size() == 0)
      return;
    std::vector<double> prices(blocks.size());
    for (std::size_t b = 0; b < blocks.size(); ++b)
      if (blocks[b].is_counted(ranks))
        prices[b] = result.multipliers.segment(blocks[b].first, blocks[b].size()).sum();
    ranks.sum(prices);

    std::map<std::string, double> shares{{"(minimum sizes)", at_bounds[0]},
                                         {"(maximum sizes)", at_bounds[1]}};
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      shares[blocks[b].name] += prices[b];
      // A bound of zero has no percent to give.
      if (blocks[b].given.limit != 0)
        outcome.savings[blocks[b].name] += 0.01 * blocks[b].response->leverage() * prices[b];
    }
    // Where no step lessens the violation, the multipliers are a proof of that to first order.
    const double notable = 0.01 * std::accumulate(prices.begin(), prices.end(), 0.);
    for (const auto &[limit, share] : shares)
      if (!result.feasible() && share > notable)
        outcome.conflict.push_back(limit);
  }

  void save() {
    all.audience.on_checkpoint(layout.gather(std::exchange(unsaved, {}), false));
    last_saved = MPI_Wtime();
  }

  bool report(const optimizer::Cycle &cycle) {
    const PhaseClock::Scope scope(*all.clock, "output");
    SizingResult &sizing = all.sizing;
    const Audience &audience = all.audience;
    if (sizing.initial_objective == 0 && !std::isnan(cycle.objective))
      sizing.initial_objective = cycle.objective;
    if (!audience.on_cycle)
      return !all.interrupted;

    // A rank that asks by itself cannot gather, so that is done beforehand.
    const bool is_eager = audience.is_every_rank && ranks.size > 1;
    const Eigen::VectorXd gathered = is_eager ? whole(cycle.design) : Eigen::VectorXd();
    const auto design = [&] { return is_eager ? gathered : whole(cycle.design); };
    const Variables *variables = problem.divided.whole.get();
    const auto model = [&] {
      const Eigen::VectorXd values = design();
      return variables != nullptr ? moved(variables->sized_model(values), moves_at(values))
                                  : Model();
    };
    const auto areas = [&] {
      const Eigen::VectorXd values = design();
      return variables == nullptr
                 ? std::vector<double>()
                 : areas_after_pruning(
                       all.given_ids, variables->model.members,
                       [&](unsigned int m) { return variables->properties(m, values).A.value; });
    };
    Progress progress{sizing.analyses + cycle.number,
                      cycle.start,
                      name,
                      cycle.step,
                      cycle.objective,
                      cycle.max_violation,
                      cycle.lp_iterations,
                      model,
                      areas,
                      {}};
    if (!moves.empty())
      progress.positions = [&] {
        const Eigen::VectorXd values = design();
        return variables == nullptr ? std::vector<Triple>()
                                    : given_positions(variables->model, values);
      };
    if (is_first && is_eager)
      progress.checkpoint = [state = layout.gather(cycle.checkpoint(), true)] { return state; };
    else if (is_first && audience.is_every_rank)
      progress.checkpoint = cycle.checkpoint;

    Eigen::Vector2d verdicts(0, layout.n_variables + layout.n_constraints <= small_checkpoint ||
                                        MPI_Wtime() > last_saved + checkpoint_seconds
                                    ? 1
                                    : 0);
    const auto follow = [&] { verdicts[0] = audience.on_cycle(progress) ? 0 : 1; };
    if (audience.is_every_rank)
      agree(ranks, follow);
    else
      follow();
    ranks.max(verdicts);
    if (is_first && audience.on_checkpoint) {
      unsaved = cycle.checkpoint();
      if (verdicts[1] > 0)
        save();
    }
    all.interrupted = all.interrupted || verdicts[0] > 0;
    return !all.interrupted;
  }

  Stages &all;
  const Ranks &ranks;
  const SizingSettings &settings;
  const std::vector<NodeMove> &moves;
  const char *name;
  bool is_discrete;
  bool is_first;
  SizingProblem problem;
  const Layout &layout;
  optimizer::Checkpoint unsaved; ///< This rank's part
  double last_saved = MPI_Wtime();
};

} // namespace

Outcome Stages::optimize(const std::shared_ptr<const Model> &model, const SizingSettings &settings,
                         const std::vector<NodeMove> &moves, const char *name,
                         const optimizer::Checkpoint *resume) {
  const PhaseClock::Scope setup(*clock, "setup");
  Eigen::VectorXd design;
  std::optional<Stage> stage(std::in_place, *this, model, settings, moves, name);
  Outcome outcome = stage->run(resume, design);
  const std::shared_ptr<const Variables> variables = stage->whole_variables();
  stage.reset();
  release_free_memory();
  if (variables == nullptr)
    return outcome;
  outcome.model = std::make_shared<Model>(variables->sized_model(design));
  for (const unsigned int u : variables->unit_of_member) {
    const Variables::Unit &unit = variables->units[u];
    outcome.vanishing.push_back((settings.design.prune || settings.design.simplify) &&
                                unit.kind != Variables::Unit::Kind::fixed &&
                                variables->properties(unit.member, design).A.value <=
                                    settings.design.prune_factor * unit.rules->least_area);
  }
  return outcome;
}

} // namespace gusset
