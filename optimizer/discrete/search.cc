#include "optimizer/discrete/annealing.h"
#include "optimizer/discrete/integer_subproblem.h"
#include "optimizer/discrete/palette.h"
#include "optimizer/discrete/remainder.h"
#include "optimizer/discrete/stout_selections.h"

#include <limits>
#include <stdexcept>
#include <utility>

namespace gusset::optimizer {
namespace {

/// Of all integer subproblems together; see `IntegerSubproblem::solve`. Annealing on forecasts
/// leaves them less to find.
constexpr double most_integer_work = 6e8;
constexpr double most_foreseen_work = 1e8;

/// Beyond this many variables, exact gradients of all constraints take too long.
constexpr Index most_exact_variables = 1000;

constexpr std::size_t most_kicks = 12;

/// How often a step to a design that buckles is halved.
constexpr unsigned int most_halvings = 3;

/// After so many repairs have failed in a row, the next ones only strengthen. As a last resort they
/// aim ever further inside the limits, against the model's error.
constexpr unsigned int most_free_repairs = 5;
constexpr double first_margin = 0.005;
constexpr double margin_growth = 1.6;
constexpr double greatest_margin = 0.5;

/// Sizes that are in no list grow by this factor with each stout selection that buckles.
constexpr double stout_growth = 4;

/// What a leap does to a size. All leaps together take at most so many analyses, and fewer where
/// those would hold more values of constraints than the last number.
constexpr double leap_factor = 2.5;
constexpr double most_leap_analyses = 170;
constexpr double most_leap_values = 1e6;

/// So many analyses are worth the proof that no selection is lighter. A selection whose other
/// variables must be sized counts as ten.
constexpr std::size_t most_enumerated = 400;

/// Repairs the rounded optimum for a first feasible design. Then it alternates between integer
/// subproblems, which change many choices at once, and exchanges of one or two.
class DiscreteSearch {
public:
  DiscreteSearch(Run &run, const std::vector<Choice> &choices)
      : run(run), choices(choices), exact(run.n_variables <= most_exact_variables),
        has_free_variables(run.variables.any(n_listed_variables() < run.lower.size())),
        engine(run.options.seed + run.variables.rank) {}

  Termination search() {
    if (!find_origin())
      return Termination::stalled;
    const bool is_small =
        run.variables.sum_of(static_cast<double>(choices.size())) <= most_integer_choices;
    approach(!is_small || run.variables.any(origin->has_forecasts()));
    if (try_guess() || (incumbent == nullptr && fall_back())) {
      latest = incumbent;
      approach(true);
      origin = incumbent;
    }
    if (exact && origin->has_forecasts() && incumbent != nullptr)
      leap_about();
    for (unsigned int n_idle = 0, round = 0; is_small && n_idle < 3 && has_budget(); ++round) {
      if (enumerate())
        return !has_budget()                      ? Termination::cycle_limit
               : origin->free_variables().empty() ? Termination::converged
                                                  : Termination::searched;
      const double before = cutoff();
      follow_subproblems(round % 2 == 0 || incumbent == nullptr ? origin : incumbent, 1 + round % 3,
                         8);
      exchange();
      if (n_idle == 2 && cutoff() == before)
        kick();
      n_idle = cutoff() < before ? 0 : n_idle + 1;
    }
    return has_budget() ? Termination::searched : Termination::cycle_limit;
  }

private:
  using Model = std::shared_ptr<const ChoiceModel>;

  bool has_budget() const { return run.result.analyses < run.options.max_discrete_analyses; }

  Index n_listed_variables() const {
    Index n = 0;
    for (const Choice &choice : choices)
      n += choice.options.rows();
    return n;
  }

  bool is_on_lists(const VectorXd &design) const {
    return run.are_same(design, with_options(choices, nearest_options(choices, design), design));
  }

  bool is_visited(const Selection &selection) const {
    return !run.variables.any(visited.count(selection) == 0);
  }

  double cutoff() const {
    return run.result.feasible() ? run.result.objective * (1 - 1e-7)
                                 : std::numeric_limits<double>::infinity();
  }

  /// Null if the point, which was analysed last, has no gradients.
  Model model_at(const Point &point) {
    try {
      return std::make_shared<ChoiceModel>(run, point, choices, palette, exact);
    } catch (const NoGradients &) {
      return nullptr;
    }
  }

  bool has_guess() const { return run.options.guess.size() == run.lower.size(); }

  VectorXd listed_guess() const {
    return with_options(choices, nearest_options(choices, run.options.guess),
                        run.clamp(run.options.guess));
  }

  /// Makes the first model: at the problem's start, or else at the first stouter design that
  /// stands.
  bool find_origin() {
    const auto stands = [&](const VectorXd &design, const char *step) {
      const std::optional<Point> point = run.analyse(design);
      const bool is_listed = is_on_lists(design);
      if (!is_listed)
        run.result.design.resize(0);
      run.report(point ? step : "unstable");
      latest = origin = point ? model_at(*point) : nullptr;
      if (origin != nullptr && is_listed && !has_free_variables)
        visited.insert(origin->nearest());
      if (origin != nullptr && is_listed && point->feasible()) {
        incumbent = origin;
        best = origin->nearest();
      }
      return origin != nullptr;
    };
    VectorXd design = run.clamp(run.problem.start());
    if (stands(design, "relaxed") || (has_guess() && stands(listed_guess(), "given")))
      return true;
    for (const Selection &selection : stout_selections(choices, run.variables))
      if (design = with_options(choices, selection, run.scaled(design, stout_growth));
          stands(design, "stout"))
        return true;
    return false;
  }

  /// Goes from the latest model to where the models lead, which is mostly a feasible design.
  void approach(bool anneals) {
    if (run.divided != nullptr && !run.divided->shared_lists().empty())
      keep_to_lists(run.divided->shared_lists());
    if (anneals)
      anneal();
    if (incumbent == nullptr)
      descend(latest->nearest());
  }

  /// Returns whether the guess is the best design so far.
  bool try_guess() {
    if (!has_guess())
      return false;
    const Model before = incumbent;
    const Selection selection = nearest_options(choices, run.options.guess);
    if (is_visited(selection) && !has_free_variables)
      return false;
    const double former = cutoff();
    const std::optional<Point> point = run.analyse(listed_guess());
    run.report(point ? "given" : "unstable");
    if (point)
      take_in(selection, *point, former, false);
    return incumbent != before;
  }

  /// Strengthens the nearest design until it is feasible, and failing that each stout one in turn.
  /// Returns whether one is.
  bool fall_back() {
    const Palette chosen = std::exchange(palette, {});
    strengthen_from(latest->nearest());
    for (const Selection &selection : stout_selections(choices, run.variables))
      if (incumbent == nullptr && has_budget() && std::isfinite(visit(selection, "stout", true)))
        strengthen_from(selection);
    if (incumbent == nullptr)
      palette = chosen;
    return incumbent != nullptr;
  }

  void strengthen_from(Selection selection) {
    for (double margin = first_margin;
         margin < greatest_margin && incumbent == nullptr && has_budget();
         margin *= margin_growth) {
      const Selection stronger = strengthen(*latest, selection, margin);
      if (!run.variables.any(stronger != std::exchange(selection, stronger)))
        continue;
      if (is_visited(selection) || std::isinf(visit(selection, "strengthened", true)))
        return;
    }
  }

  std::optional<Point> analyse(const Selection &selection, const char *step) {
    VectorXd design = with_options(choices, selection, latest->design);
    ++run.result.cycles;
    if (has_free_variables) {
      Options options = run.options;
      options.starts = 1;
      options.guess = {};
      options.max_cycles = std::min(options.max_cycles, 30U);
      Remainder remainder(run, design, choices);
      const Result sized = solve(options, remainder);
      if (sized.termination == Termination::interrupted)
        throw Interruption();
      if (sized.design.size() == 0 ||
          (remainder.last && run.are_same(remainder.last->design, sized.design)))
        return remainder.last;
      design = sized.design;
    }
    std::optional<Point> point = run.analyse(design);
    run.report(point ? step : "unstable");
    return point;
  }

  /// Analyses a selection, and linearizes there if it is the best or if asked.
  /// Returns its violation.
  double visit(const Selection &selection, const char *step, bool linearize) {
    const double before = cutoff();
    visited.insert(selection);
    const std::optional<Point> point = analyse(selection, step);
    return point ? take_in(selection, *point, before, linearize) : HUGE_VAL;
  }

  /// The same for the point that was analysed last, when the cutoff was `before`. A design with no
  /// gradients counts as one that buckles, unless it is the best; an older model then stands in.
  double take_in(const Selection &selection, const Point &point, double before, bool linearize) {
    const bool is_best = point.feasible() && point.objective < before;
    if (!is_best && !linearize)
      return point.max_violation;
    if (const Model model = model_at(point))
      latest = model;
    else if (!is_best)
      return HUGE_VAL;
    if (is_best) {
      incumbent = latest;
      best = selection;
    }
    return point.max_violation;
  }

  /// The models know nothing of buckling. So a selection that buckles is drawn halfway back to
  /// where the latest was made, a few times. Returns the violation of what it has become.
  double visit_towards(Selection &selection, const char *step) {
    const Selection centre = latest->nearest();
    double violation = visit(selection, step, true);
    for (unsigned int k = 0; k < most_halvings && std::isinf(violation) && has_budget(); ++k) {
      for (Index c = 0; c < latest->n_choices(); ++c)
        selection[c] = latest->halfway(c, centre[c], selection[c]);
      if (is_visited(selection))
        break;
      violation = visit(selection, step, true);
    }
    return violation;
  }

  /// Follows the model from a selection to where it rests, feasible or not.
  Selection settle(Selection selection) {
    for (unsigned int round = 0; round < 8 && has_budget(); ++round) {
      selection = Annealing(*latest, selection, 0.02 * round).cool(0.01, engine);
      if (is_visited(selection) || std::isinf(visit_towards(selection, "annealed")))
        break;
    }
    return selection;
  }

  /// Where members share a load, it pays to let a few carry most of it, and no model made at one
  /// such design sees another. So each choice in turn is sent far down and far up, the dearest
  /// first. From the second turn on, a random one goes the other way.
  void leap_about() {
    const double n_constraints = run.total(VectorXd::Ones(run.result.constraints.size()));
    const double last_analysis =
        run.result.analyses + std::min(most_leap_analyses, most_leap_values / n_constraints);
    std::vector<std::pair<double, Index>> order;
    for (Index c = 0; c < origin->n_choices(); ++c)
      order.emplace_back(incumbent->cost(c, 0), c);
    std::sort(order.begin(), order.end());
    const std::size_t n = order.size();
    for (std::size_t k = 0, n_idle = 0;
         n_idle < 20 * n && run.result.analyses < last_analysis && has_budget(); ++k) {
      const double luck =
          k < 2 * n ? 1 : 0.2 + static_cast<double>(engine()) / std::minstd_rand::max();
      const double factor = std::pow(leap_factor, k % 2 == 0 ? -luck : luck);
      std::map<Index, double> factors{{order[k / 2 % n].second, factor}};
      if (k >= 2 * n)
        factors.emplace(engine() % n, 1 / factor);
      const double before = cutoff();
      leap(factors);
      n_idle = cutoff() < before ? 0 : n_idle + 1;
    }
    latest = origin = incumbent;
  }

  /// Scales some choices of the best selection, holds them while the others adapt, and lets them
  /// go.
  void leap(const std::map<Index, double> &factors) {
    constexpr unsigned int n_held = 2;
    Selection selection = best;
    const Palette allowed = palette;
    Palette held = palette;
    held.resize(choices.size());
    for (const auto &[c, factor] : factors) {
      const Eigen::ArrayXd misses =
          (choices[c].options.row(0).array() / (factor * choices[c].options(0, best[c])))
              .log()
              .abs();
      const std::vector<Index> options =
          incumbent->around(c, best[c], misses.size(), misses.size());
      selection[c] = *std::min_element(options.begin(), options.end(),
                                       [&](Index a, Index b) { return misses[a] < misses[b]; });
      held[c] = {selection[c]};
    }
    if (is_visited(selection) || std::isinf(visit(selection, "leapt", true)))
      return;
    for (unsigned int round = 0; round < 8 && has_budget(); ++round) {
      palette = round < n_held ? held : allowed;
      selection = Annealing(*latest, selection, 0.01 * round).cool(0.01, engine, 0.3);
      if ((latest->constraints(selection).array() > 0.1).any())
        break;
      const bool is_new = !is_visited(selection);
      if (round >= n_held &&
          (!is_new || latest->objective(selection) > (round == n_held ? 1.02 : 1) * cutoff()))
        break;
      if (is_new && std::isinf(visit(selection, "leapt", true)))
        break;
    }
    palette = allowed;
  }

  /// Tries some palettes, each chosen at the design that the last has led to, and keeps the best.
  void keep_to_lists(const std::vector<SharedList> &lists) {
    std::set<Palette> tried;
    Palette of_best;
    Selection selection = settle(latest->nearest());
    for (unsigned int round = 0; round < 8 && has_budget(); ++round) {
      const std::optional<Selection> within = choose_palette(*latest, lists, selection, palette);
      if (!within || !tried.insert(palette).second)
        break;
      const Model before = incumbent;
      if (!is_visited(*within))
        visit(*within, "unified", true);
      descend(selection = settle(*within));
      if (incumbent != before) {
        of_best = palette;
        latest = incumbent;
        selection = best;
      }
    }
    if (!of_best.empty())
      palette = of_best;
    origin = incumbent != nullptr ? incumbent : latest;
  }

  /// Tries every selection that could be lighter than the best, if they are few. Returns whether.
  bool enumerate() {
    const std::size_t most = std::max<std::size_t>(most_enumerated, origin->n_options(0)) /
                             (origin->free_variables().empty() ? 1 : 10);
    const auto cheaper = all_cheaper(*origin, cutoff(), most);
    if (!cheaper)
      return false;
    const bool costs_are_known =
        origin->free_variables().empty() && origin->objective_slopes.minCoeff() >= 0;
    for (const Selection &selection : *cheaper)
      if (has_budget() && visited.count(selection) == 0 &&
          visit(selection, "listed", false) <= feasibility_tolerance && costs_are_known)
        break;
    return true;
  }

  /// Anneals on the model again and again, each time cooler and from the best selection. In between
  /// it mends what the model has missed, with ever fewer changes, until the selection is feasible.
  void anneal() {
    constexpr unsigned int n_rounds = 50;
    constexpr unsigned int most_idle_rounds = 10;
    constexpr unsigned int most_mendings = 12;
    constexpr double first_heat = 0.03;
    constexpr double inertia = 0.05;
    constexpr double slight_violation = 0.02;
    Selection selection = origin->nearest();
    for (unsigned int round = 0, n_mendings = 0, n_idle = 0;
         (round < n_rounds || n_mendings > 0) && n_idle < most_idle_rounds && has_budget();
         ++round) {
      run.poll();
      if (n_mendings == 0 && incumbent != nullptr) {
        latest = incumbent;
        selection = best;
      }
      // With no margin, which would enlarge every fully stressed member.
      if (n_mendings > most_free_repairs)
        selection = strengthen(*latest, selection, 0);
      else if (n_mendings > 2 || (n_mendings > 0 && run.last_violation < slight_violation))
        selection = repair(*latest, selection);
      else
        selection = Annealing(*latest, selection, inertia * (1 + n_mendings))
                        .cool(first_heat * std::pow(0.1, 1. * round / n_rounds), engine);
      const bool is_new = !is_visited(selection) && latest->objective(selection) < cutoff();
      n_idle = is_new ? 0 : n_idle + 1;
      const double violation =
          is_new ? visit_towards(selection, n_mendings > 0 ? "mended" : "annealed") : 0;
      n_mendings = violation > feasibility_tolerance && std::isfinite(violation)
                       ? (n_mendings + 1) % most_mendings
                       : 0;
    }
  }

  /// A selection that the latest model takes for feasible, after so many in a row that were not.
  Selection mended(const Selection &selection, unsigned int n_failures) const {
    if (n_failures <= most_free_repairs)
      return repair(*latest, selection);
    const double margin =
        first_margin * std::pow(margin_growth, n_failures - most_free_repairs - 1);
    return strengthen(*latest, selection, std::min(margin, greatest_margin));
  }

  /// Repairs and trims in turn, with a growing margin against the model's error.
  void descend(Selection selection) {
    double margin = 0;
    for (unsigned int round = 0, n_failures = 0; round < 60 && margin < 0.2 && has_budget();
         ++round) {
      selection = mended(selection, n_failures);
      if (is_visited(selection))
        return;
      const double violation = visit(selection, "repaired", true);
      n_failures = violation > feasibility_tolerance ? n_failures + 1 : 0;
      if (std::isinf(violation))
        for (std::size_t c = 0; c < choices.size(); ++c)
          selection[c] = latest->around(static_cast<Index>(c), selection[c], 0, 1).back();
      else if (violation <= feasibility_tolerance) {
        selection = trim(*latest, selection, margin);
        margin = 2 * margin + 0.005;
      }
    }
  }

  /// Moves to the solution of each subproblem, feasible or not, and linearizes there again.
  /// It ends after `patience` subproblems that bring no gain.
  void follow_subproblems(Model model, Index reach, unsigned int patience) {
    const double most_work = model->has_forecasts() ? most_foreseen_work : most_integer_work;
    double slack = 0;
    for (unsigned int n_idle = 0;
         n_idle < patience && slack < 0.05 && integer_work < most_work && has_budget(); ++n_idle) {
      const std::optional<Selection> selection =
          IntegerSubproblem{reach, slack, cutoff(), visited}.solve(*model, integer_work);
      run.poll();
      if (!selection) {
        slack = 3 * slack + 0.001;
        continue;
      }
      const double before = cutoff();
      if (visit(*selection, "integer", true) < 0.3)
        model = latest;
      if (cutoff() < before) {
        n_idle = 0;
        slack = 0;
      }
    }
  }

  /// The model cannot see a lighter design in which the forces take another path. So each choice in
  /// turn is held one option cheaper, the greatest savings first, and the others make up for it.
  void kick() {
    const Model centre = incumbent;
    const Selection base = best;
    std::vector<std::pair<double, Index>> savings;
    for (Index c = 0; c < static_cast<Index>(base.size()); ++c)
      if (const Index cheaper = centre->around(c, base[c], 1, 0).front(); cheaper != base[c])
        savings.emplace_back(centre->cost(c, cheaper), c);
    std::sort(savings.begin(), savings.end());
    savings.resize(std::min(savings.size(), most_kicks));

    for (const auto &[saving, c] : savings) {
      Selection selection = base;
      selection[c] = centre->around(c, base[c], 1, 0).front();
      latest = centre;
      for (unsigned int round = 0; round < 8 && has_budget() && centre == incumbent; ++round) {
        const double violation = visit(selection, "kicked", true);
        if (violation <= feasibility_tolerance) {
          follow_subproblems(latest, 2, 2);
          break;
        }
        const Selection repaired = repair(*latest, selection, c);
        if (std::isinf(violation) || repaired == std::exchange(selection, repaired) ||
            latest->objective(selection) > 1.05 * cutoff())
          break;
      }
    }
  }

  void exchange() {
    for (Model centre; incumbent != nullptr && centre != incumbent;) {
      centre = incumbent;
      // With forecasts the model errs little, so few that it rules out are worth a try.
      const std::size_t most_tried = centre->has_forecasts() ? 12 : 20 + choices.size();
      std::size_t n_tried = 0;
      for (const Selection &selection : exchanges(*centre, best, cutoff(), 0.05)) {
        if (centre != incumbent || n_tried > most_tried || !has_budget())
          break;
        if (visited.count(selection) == 0) {
          visit(selection, "exchange", false);
          ++n_tried;
        }
      }
    }
  }

  Run &run;
  const std::vector<Choice> &choices;
  bool exact;
  bool has_free_variables; ///< On any rank
  std::minstd_rand engine;
  Palette palette;
  Model origin;    ///< At the continuous optimum
  Model incumbent; ///< At the best feasible selection
  Model latest;
  double integer_work = 0;
  Selection best;
  std::set<Selection> visited;
};

} // namespace

Result solve_discrete(const Options &options, Problem &problem, const std::vector<Choice> &choices,
                      const Observer &observer) {
  Run run(options, problem, observer);
  for (const Choice &choice : choices)
    if (choice.options.size() == 0 || !(choice.options.array() > 0).all() ||
        choice.first_variable < 0 ||
        choice.first_variable + choice.options.rows() > run.lower.size())
      throw std::invalid_argument("a choice needs positive options for variables of the problem");
  try {
    run.result.termination = DiscreteSearch(run, choices).search();
  } catch (const Interruption &) {
    run.result.termination = Termination::interrupted;
  }
  return run.result;
}

} // namespace gusset::optimizer
