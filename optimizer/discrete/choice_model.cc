#include "optimizer/discrete/choice_model.h"

#include "optimizer/slp/divided_rows.h"
#include "optimizer/slp/highest.h"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <utility>

namespace gusset::optimizer {
namespace {

using Effect = Eigen::SparseVector<double>;

constexpr int greatest_degree = 3;

/// Symmetry makes many constraints the same.
std::vector<Index> distinct_rows(const VectorXd &values, const MatrixXd &gradients) {
  std::vector<Index> kept;
  for (Index j = 0; j < values.size(); ++j) {
    bool repeated = false;
    for (auto k = kept.rbegin(); !repeated && k != kept.rend() && values[*k] - values[j] < 1e-9;
         ++k)
      repeated = (gradients.col(*k) - gradients.col(j)).isZero(1e-9);
    if (!repeated)
      kept.push_back(j);
  }
  return kept;
}

/// The change of the summed violation.
double violation_change(const VectorXd &constraints, const Effect &change) {
  double sum = 0;
  for (Effect::InnerIterator entry(change); entry; ++entry)
    sum += std::max(0., constraints[entry.index()] + entry.value()) -
           std::max(0., constraints[entry.index()]);
  return sum;
}

/// Exchanges options for their `candidates` until the model is below `-margin`, or nothing helps.
Selection relieve(const ChoiceModel &model, Selection selection, double margin,
                  const std::function<std::vector<Index>(Index choice, Index option)> &candidates) {
  VectorXd constraints = model.constraints(selection) + margin * model.shares;
  std::vector<Index> choice_of_variable(model.design.size(), -1);
  for (Index c = 0; c < model.n_choices(); ++c)
    std::fill_n(choice_of_variable.begin() + model.choices[c].first_variable,
                model.choices[c].options.rows(), c);
  const SparseRows rows = model.slopes;

  // The best exchange for one violated constraint, by violation removed for its cost
  const auto improve = [&](Index j) {
    double best_rate = 0;
    std::pair<Index, Index> best;
    Index last = -1;
    for (SparseRows::InnerIterator entry(rows, j); entry; ++entry) {
      const Index c = choice_of_variable[entry.col()];
      if (c < 0 || std::exchange(last, c) == c)
        continue;
      const Effect present = model.effect(c, selection[c]);
      for (const Index o : candidates(c, selection[c])) {
        const double removed = -violation_change(constraints, model.effect(c, o) - present);
        const double price =
            std::max(model.cost(c, o) - model.cost(c, selection[c]), 1e-9 * model.base_objective);
        if (removed > 1e-12 && removed / price > best_rate) {
          best_rate = removed / price;
          best = {c, o};
        }
      }
    }
    if (best_rate > 0)
      constraints +=
          Effect(model.effect(best.first, best.second) -
                 model.effect(best.first, std::exchange(selection[best.first], best.second)));
    return best_rate > 0;
  };
  // A constraint of few variables leaves little to choose, so it goes first.
  std::vector<Index> order(constraints.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
    return rows.row(a).nonZeros() < rows.row(b).nonZeros();
  });
  for (const Index j : order)
    while (constraints[j] > model.shares[j] * feasibility_tolerance / 2 && improve(j)) {
    }
  return selection;
}

} // namespace

Selection nearest_options(const std::vector<Choice> &choices, const VectorXd &design) {
  Selection selection;
  for (const Choice &choice : choices) {
    const VectorXd own = design.segment(choice.first_variable, choice.options.rows());
    const MatrixXd logarithms = (own.cwiseInverse().asDiagonal() * choice.options).array().log();
    // The first variable is the one that the options are sorted by; the others break ties.
    (logarithms.row(0).cwiseAbs() + 0.01 * logarithms.colwise().norm())
        .minCoeff(&selection.emplace_back());
  }
  return selection;
}

VectorXd with_options(const std::vector<Choice> &choices, const Selection &selection,
                      VectorXd design) {
  for (std::size_t c = 0; c < choices.size(); ++c)
    design.segment(choices[c].first_variable, choices[c].options.rows()) =
        choices[c].options.col(selection[c]);
  return design;
}

ChoiceModel::ChoiceModel(Run &run, const Point &point, const std::vector<Choice> &choices,
                         const Palette &palette, bool exact)
    : team(run.variables), choices(choices), lower(run.lower), upper(run.upper),
      design(point.design), base_objective(point.objective),
      objective_slopes(point.objective_gradient.cwiseProduct(design)), palette(palette) {
  constexpr double floor = -0.8;
  const std::vector<Index> places = run.divided != nullptr
                                        ? run.divided->worth_modelling(point.constraints, floor)
                                        : places_above(point.constraints, floor);
  if (exact) {
    const std::vector<Listed> chosen = list_foremost(run, point, places, {}, 4000);
    const MatrixXd gradients = design.asDiagonal() * run.problem.gradients(places_of(chosen));
    const std::vector<Index> kept = distinct_rows(values_of(chosen), gradients);
    values = values_of(chosen)(kept);
    slopes = gradients(Eigen::all, kept).transpose().sparseView(1, 1e-10);
  } else {
    const DividedRows rows(run, point, places, nullptr);
    values = rows.values;
    slopes = rows.slopes;
    n_shared = team.size > 1 ? rows.n_shared : 0;
  }
  VectorXd sums = slopes * run.sizes;
  const VectorXd own = slopes.cwiseAbs() * VectorXd::Ones(design.size());
  VectorXd all = own;
  team.sum(sums.head(n_shared), all.head(n_shared));
  shares = (all.array() > 0).select(own.cwiseQuotient(all), 1. / team.size);
  degrees = (-sums.array() / (1 + values.array())).round().max(1).min(greatest_degree).cast<int>();
  n_plain = values.size();
  if (run.divided != nullptr)
    add_forecasts(run, exact);
}

void ChoiceModel::divide(VectorXd &parts) const {
  team.sum(parts.head(n_shared));
  parts.head(n_shared).array() *= shares.head(n_shared).array();
}

double ChoiceModel::cost(Index choice, Index option) const {
  double sum = 0;
  for (Index k = 0, i = choices[choice].first_variable; k < choices[choice].options.rows();
       ++k, ++i) {
    const double ratio = choices[choice].options(k, option) / design[i];
    sum += objective_slopes[i] * (objective_slopes[i] > 0 ? ratio - 1 : 1 - 1 / ratio);
  }
  return sum;
}

Effect ChoiceModel::effect(Index choice, Index option) const {
  if (foreseen.empty())
    return shift(choice, option);
  const Foreseen &own = foreseen[choice];
  const auto [entry, is_new] = own.effects.try_emplace(option);
  if (is_new) {
    entry->second = shift(choice, option);
    for (Index k = 0; k < own.changes.rows(); ++k)
      entry->second.coeffRef(own.rows[k]) += own.changes(k, option);
  }
  return entry->second;
}

Effect ChoiceModel::shift(Index choice, Index option) const {
  Effect sum(values.size());
  for (Index k = 0, i = choices[choice].first_variable; k < choices[choice].options.rows();
       ++k, ++i) {
    const double z = design[i] / choices[choice].options(k, option);
    const std::array<double, greatest_degree + 1> factors{saturating(z), 1 - z, (1 - z * z) / 2,
                                                          (1 - z * z * z) / 3};
    Effect own = slopes.col(i);
    for (Effect::InnerIterator entry(own); entry; ++entry)
      entry.valueRef() *= factors[degrees[entry.index()]];
    if (k == 0)
      sum.swap(own);
    else
      sum += own;
  }
  return sum;
}

double ChoiceModel::objective(const Selection &selection) const {
  double sum = 0;
  for (Index c = 0; c < n_choices(); ++c)
    sum += cost(c, selection[c]);
  return base_objective + team.sum_of(sum);
}

VectorXd ChoiceModel::constraints(const Selection &selection) const {
  VectorXd sum = values.cwiseProduct(shares);
  for (Index c = 0; c < n_choices(); ++c)
    sum += effect(c, selection[c]);
  divide(sum);
  return sum;
}

std::vector<Index> ChoiceModel::around(Index choice, Index option, Index n_below,
                                       Index n_above) const {
  const bool is_restricted = !palette.empty() && !palette[choice].empty();
  if (!is_restricted && (foreseen.empty() || foreseen[choice].rows.empty())) {
    const Index first = std::max<Index>(0, option - n_below);
    std::vector<Index> found(std::min(n_options(choice), option + n_above + 1) - first);
    std::iota(found.begin(), found.end(), first);
    return found;
  }
  const std::vector<Index> &all = is_restricted ? palette[choice] : foreseen[choice].worthwhile;
  const auto [low, high] = std::equal_range(all.begin(), all.end(), option);
  std::vector<Index> found(low - std::min(n_below, low - all.begin()), low);
  found.push_back(option);
  found.insert(found.end(), high, high + std::min(n_above, all.end() - high));
  return found;
}

std::vector<Index> ChoiceModel::above(Index choice, Index option) const {
  const bool is_restricted = !palette.empty() && !palette[choice].empty();
  std::vector<Index> found;
  for (Index o = option + 1;
       o < n_options(choice) && static_cast<Index>(found.size()) < reach(choice, 1); ++o)
    if (!is_restricted || std::binary_search(palette[choice].begin(), palette[choice].end(), o))
      found.push_back(o);
  return found;
}

Index ChoiceModel::halfway(Index choice, Index from, Index to) const {
  const Index middle = from + (to - from) / 2;
  Index found = from;
  for (const Index o : around(choice, from, n_options(choice), n_options(choice)))
    if (from < middle ? found < o && o <= middle : middle <= o && o < found)
      found = o;
  return found;
}

std::vector<Index> ChoiceModel::free_variables() const {
  std::vector<bool> listed(design.size());
  for (const Choice &choice : choices)
    std::fill_n(listed.begin() + choice.first_variable, choice.options.rows(), true);
  std::vector<Index> free;
  for (Index i = 0; i < design.size(); ++i)
    if (!listed[i])
      free.push_back(i);
  return free;
}

Selection repair(const ChoiceModel &model, Selection selection, Index held) {
  return relieve(model, std::move(selection), 0, [&](Index c, Index option) {
    const Index reach = model.reach(c, 2);
    return c == held ? std::vector<Index>() : model.around(c, option, reach, reach - 1);
  });
}

Selection strengthen(const ChoiceModel &model, Selection selection, double margin) {
  return relieve(model, std::move(selection), margin,
                 [&](Index c, Index option) { return model.above(c, option); });
}

Selection trim(const ChoiceModel &model, Selection selection, double margin) {
  VectorXd constraints = model.constraints(selection) + margin * model.shares;
  std::vector<std::tuple<double, Index, Index>> savings;
  for (Index c = 0; c < model.n_choices(); ++c)
    for (const Index o : model.around(c, selection[c], model.reach(c, 3), 0))
      savings.emplace_back(model.cost(c, o) - model.cost(c, selection[c]), c, o);
  std::sort(savings.begin(), savings.end());
  for (const auto &[change, c, o] : savings)
    if (const Effect step = model.effect(c, o) - model.effect(c, selection[c]);
        change < 0 && o < selection[c] && violation_change(constraints, step) <= 0) {
      constraints += step;
      selection[c] = o;
    }
  return selection;
}

std::optional<std::vector<Selection>> all_cheaper(const ChoiceModel &model, double cutoff,
                                                  std::size_t most) {
  // The model knows an objective that rises with every size, and no other well enough to rule any
  // out.
  if (model.objective_slopes.minCoeff() < 0)
    cutoff = std::numeric_limits<double>::infinity();
  std::vector<std::pair<double, Selection>> found{
      {model.objective(Selection(model.n_choices())), Selection(model.n_choices())}};
  for (const Index i : model.free_variables())
    found[0].first += model.objective_slopes[i] * (model.lower[i] / model.design[i] - 1);
  if (found[0].first >= cutoff)
    found.clear();

  for (Index c = 0; c < model.n_choices(); ++c)
    for (std::size_t k = 0, n_before = found.size(); k < n_before; ++k)
      for (Index o = 1; o < model.n_options(c); ++o) {
        const double objective = found[k].first + model.cost(c, o) - model.cost(c, 0);
        if (objective >= cutoff)
          continue;
        if (found.size() >= most)
          return std::nullopt;
        found.emplace_back(objective, Selection(found[k].second)).second[c] = o;
      }
  std::sort(found.begin(), found.end());
  std::vector<Selection> selections;
  for (auto &[objective, selection] : found)
    selections.push_back(std::move(selection));
  return selections;
}

std::vector<Selection> exchanges(const ChoiceModel &model, const Selection &centre, double cutoff,
                                 double most_violation) {
  struct Move {
    Index choice;
    Index option;
    double cost;
    VectorXd effect;
  };
  const VectorXd base = model.constraints(centre);
  std::vector<Move> moves{{-1, 0, 0, VectorXd::Zero(model.values.size())}};
  for (Index c = 0; c < model.n_choices(); ++c) {
    const Index near = model.choices[c].options.rows() > 1 ? 8 : 3;
    for (const Index o : model.around(c, centre[c], model.reach(c, near), near)) {
      Move move{c, o, model.cost(c, o) - model.cost(c, centre[c]),
                model.effect(c, o) - model.effect(c, centre[c])};
      // A far option is taken up only if it nearly does by itself.
      if (o != centre[c] &&
          (o >= centre[c] - near || ((base + move.effect).array() <= 4 * most_violation).all()))
        moves.push_back(std::move(move));
    }
  }

  const double allowed = cutoff - model.objective(centre);
  std::vector<std::tuple<double, std::size_t, std::size_t>> ranked;
  for (std::size_t a = 1; a < moves.size(); ++a)
    for (std::size_t b = 0; b < a; ++b) {
      if (moves[a].choice == moves[b].choice || moves[a].cost + moves[b].cost >= allowed)
        continue;
      const double violation =
          base.size() == 0 ? 0 : (base + moves[a].effect + moves[b].effect).maxCoeff();
      if (violation <= most_violation)
        ranked.emplace_back(violation > 0 ? violation : moves[a].cost + moves[b].cost - allowed, a,
                            b);
    }
  std::sort(ranked.begin(), ranked.end());

  std::vector<Selection> found;
  for (const auto &[rank, a, b] : ranked) {
    found.push_back(centre);
    for (const std::size_t k : {a, b})
      if (moves[k].choice >= 0)
        found.back()[moves[k].choice] = moves[k].option;
    if (found.size() == 5000)
      break;
  }
  return found;
}

} // namespace gusset::optimizer
