#include "plugin/run/frames/thinning.h"

#include "elements/model/plain_loads.h"
#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
#include "gusset/model/errors.h"
#include "plugin/problem/moves/preparation.h"
#include "plugin/problem/quantities/limit_fields.h"
#include "plugin/run/frames/pruning.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// Simplifying goes on for at most so many rounds, while each costs less than this share.
constexpr unsigned int most_simplifications = 8;
constexpr double price_of_simplicity = 0.02;

/// The first round may cost more, since merged members buckle over their true lengths. In the end
/// a simplified truss may be this share heavier than the ground structure.
constexpr double greatest_price = 0.25;

/// A round is worth a successor if it removes a member, or if it gains this share.
constexpr double notable_gain = 0.005;

/// A thin brace would be overloaded by the least move. So until the shape is found, none is thinner
/// than a share of the largest member, which falls from round to round, and sooner where it would
/// add more than the last share to the volume.
constexpr double first_firm_brace = 0.05;
constexpr double last_firm_brace = 0.005;
constexpr double firm_brace_fall = 0.5;
constexpr double price_of_firmness = 0.15;

/// An area within this factor of such a minimum is held by it.
constexpr double held_by_minimum = 1.1;

/// Returns false if it finds nothing to change.
using Change = std::function<bool(Model &, SizingSettings &, std::vector<NodeMove> &)>;

/// What came of a change.
struct Attempt {
  bool is_made = false;         ///< Whether there was anything to change
  std::optional<Thinned> sized; ///< Empty unless a feasible design was found

  double objective() const { return sized ? sized->outcome.result.objective : HUGE_VAL; }
};

/// Changes a model where it is, and sizes it again.
Attempt size_again(Stages &stages, const Thinned &from, const char *stage, const Change &change) {
  if (stages.interrupted)
    return {};
  std::shared_ptr<Model> rest;
  SizingSettings settings = from.settings;
  std::vector<NodeMove> moves = from.outcome.moves;
  bool is_changed = false;
  settings.optimizer.starts = 1;
  try {
    agree(stages.ranks, [&] {
      if (from.outcome.model != nullptr)
        is_changed =
            change(*(rest = std::make_shared<Model>(*from.outcome.model)), settings, moves);
    });
    message::broadcast(stages.ranks, is_changed, moves, settings.limits,
                       settings.design.all.minimum_area);
    if (!is_changed)
      return {};
    Outcome next = stages.optimize(rest, settings, moves, stage);
    if (next.result.feasible())
      return {true, Thinned{std::move(next), std::move(settings)}};
  } catch (const UnstableStructure &) {
    return {true, std::nullopt};
  }
  return {!stages.interrupted, std::nullopt};
}

/// Braces that pruning has kept may have broken a symmetry.
std::vector<NodeMove> moves_of_simplified(const Simplifier &simplifier, Model &model,
                                          SizingSettings &settings) {
  std::shared_ptr<const Model> prepared = borrowed(model);
  settings.design.moves = simplifier.moves_of(model, settings);
  try {
    std::vector<NodeMove> moves = prepare_moves(prepared, settings, Ranks(MPI_COMM_SELF));
    model = Model(*prepared);
    return moves;
  } catch (const InvalidSetting &) {
    if (settings.design.mirrors.empty())
      throw;
    settings.design.mirrors.clear();
    return moves_of_simplified(simplifier, model, settings);
  }
}

double largest_area(const Model &model) {
  double largest = 0;
  for (const Member &member : model.members)
    largest = std::max(largest, model.sections[member.section].properties().A.value);
  return largest;
}

/// With no member thinner than an area.
double volume_above(const Model &model, double least) {
  double volume = 0;
  for (const Member &member : model.members)
    volume +=
        model.length(member) * std::max(least, model.sections[member.section].properties().A.value);
  return volume;
}

std::optional<SettingWarning> prune_repeatedly(Stages &stages, Thinned &best) {
  const Change pruning = [&](Model &model, SizingSettings &fewer, std::vector<NodeMove> &moves) {
    const bool is_pruned = prune(model, fewer, best.outcome.vanishing, *stages.clock) > 0;
    drop_idle_moves(model, moves);
    return is_pruned;
  };
  for (const char *which = "the";; which = "a further") {
    Attempt next = size_again(stages, best, "pruned", pruning);
    const double rise = next.objective() / best.outcome.result.objective - 1;
    if (!next.is_made || (stages.interrupted && rise > 0))
      return std::nullopt;
    if (rise > optimizer::feasibility_tolerance)
      return SettingWarning{
          "Design",
          fmt::format("{} pruning was discarded, so members of nearly the Minimum area are left: "
                      "without them {}",
                      which,
                      next.sized ? fmt::format("the {} is {:.2g}% more",
                                               stages.sizing.objective_name, 100 * rise)
                                 : "no design was found that stands and meets the limits")};
    best = std::move(*next.sized);
  }
}

/// The rounds of simplifying.
class Simplification {
public:
  Simplification(Stages &stages, const std::optional<Simplifier> &simplifier, const Thinned &ground)
      : stages(stages), simplifier(simplifier), best(ground),
        least_area(ground.settings.design.all.minimum_area.value()),
        prune_factor(ground.settings.design.prune_factor) {}

  /// Empty if no simplified truss is feasible.
  std::optional<Thinned> run() {
    for (; round < most_simplifications; ++round) {
      Attempt next = with_nodes_freed(round == 0 ? first_merger() : merged(Reach::all));
      for (const Reach reach : {Reach::braced_struts, Reach::no_pruning})
        if (round > 0 && !is_fair(next)) // A thin member may be worth its while.
          next = with_nodes_freed(merged(reach));
      if (!is_fair(next))
        break;
      has_gained = next.objective() < (1 - notable_gain) * best.outcome.result.objective;
      best = std::move(*next.sized);
    }
    if (round == 0)
      return std::nullopt;
    if (std::exchange(best.settings.design.all.minimum_area, least_area) > least_area)
      if (Attempt last = size_again(stages, best, "simplified", [](auto &...) { return true; });
          last.sized)
        return std::move(last.sized);
    return std::move(best);
  }

private:
  using Reach = Simplifier::Reach;

  bool is_fair(const Attempt &next) const {
    return next.sized && (round == 0 || next.objective() <= (1 + price_of_simplicity) *
                                                                best.outcome.result.objective);
  }

  /// Raises the minimum area for this round. A member vanishes if that alone holds it.
  void firm_up(DesignSettings &design, const Model &model) const {
    const double largest = largest_area(model);
    const double last = std::max(least_area, last_firm_brace * largest);
    double firm = first_firm_brace * std::pow(firm_brace_fall, round) * largest;
    while (firm > last &&
           volume_above(model, firm) > (1 + price_of_firmness) * volume_above(model, 0))
      firm *= firm_brace_fall;
    firm = std::max(firm, last);
    design.all.minimum_area = firm;
    design.prune_factor =
        std::max(prune_factor * last / firm, std::min(prune_factor, held_by_minimum));
  }

  /// The first is kept at any cost, so struts are merged in it only if that is cheap.
  Attempt first_merger() {
    Attempt all = merged(Reach::all);
    Attempt braced = merged(Reach::braced_struts);
    return std::move(all.objective() <= (1 + price_of_simplicity) * braced.objective() ? all
                                                                                       : braced);
  }

  /// Merging upsets the forces, and moves that start far from the limits go astray. So the sizes
  /// are found first, with the nodes held.
  Attempt merged(Reach reach) {
    return size_again(stages, best, "simplified",
                      [&](Model &model, SizingSettings &fewer, std::vector<NodeMove> &moves) {
                        model = moved(std::move(model), std::exchange(moves, {}));
                        if (simplifier->simplify(model, fewer, best.outcome.vanishing, reach,
                                                 *stages.clock) == 0 &&
                            !has_gained)
                          return false;
                        firm_up(fewer.design, model);
                        return true;
                      });
  }

  Attempt with_nodes_freed(Attempt held) {
    if (!held.sized)
      return held;
    Attempt freed =
        size_again(stages, *held.sized, "simplified",
                   [&](Model &model, SizingSettings &settings, std::vector<NodeMove> &moves) {
                     moves = moves_of_simplified(*simplifier, model, settings);
                     return !moves.empty();
                   });
    return std::move(freed.sized ? freed : held);
  }

  Stages &stages;
  const std::optional<Simplifier> &simplifier;
  Thinned best;
  double least_area;   ///< As it was given
  double prune_factor; ///< Likewise
  unsigned int round = 0;
  bool has_gained = true; ///< In the last round
};

std::optional<SettingWarning>
simplify_repeatedly(Stages &stages, const std::optional<Simplifier> &simplifier, Thinned &best) {
  std::optional<Thinned> simple = Simplification(stages, simplifier, best).run();
  if (!simple)
    return SettingWarning{"Design", "no simplified truss was found that stands and meets the "
                                    "limits, so this one is pruned alone"};
  if (const double rise = simple->outcome.result.objective / best.outcome.result.objective - 1;
      rise > greatest_price)
    return SettingWarning{
        "Design", fmt::format("the simplified truss was discarded, since its {} is {:.0f}% more, "
                              "so this one is pruned alone",
                              stages.sizing.objective_name, 100 * rise)};
  best = std::move(*simple);
  return std::nullopt;
}

} // namespace

std::vector<SettingWarning> thin(Stages &stages, const std::optional<Simplifier> &simplifier,
                                 Outcome &best, SizingSettings &settings) {
  const bool simplifies = settings.design.simplify;
  if (!simplifies && !settings.design.prune)
    return {};
  if (!best.result.feasible() || best.is_listed)
    return {{"Design",
             "nothing was pruned, since no continuous design was found that meets the limits"}};
  Thinned kept{std::move(best), std::move(settings)};
  std::vector<SettingWarning> warnings;
  if (simplifies)
    if (const auto warning = simplify_repeatedly(stages, simplifier, kept))
      warnings.push_back(*warning);
  if (!simplifies || !warnings.empty())
    if (const auto warning = prune_repeatedly(stages, kept))
      warnings.push_back(*warning);
  best = std::move(kept.outcome);
  settings = std::move(kept.settings);
  return warnings;
}

} // namespace gusset
