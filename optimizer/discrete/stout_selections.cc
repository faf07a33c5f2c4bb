#include "optimizer/discrete/stout_selections.h"

#include <random>

namespace gusset::optimizer {
namespace {

constexpr Index n_rungs = 4;
constexpr unsigned int n_mixes = 8;

/// Among the cheapest `rung` of `n_rungs` parts of a list, the option whose variables have the
/// greatest product.
Index all_rounder(const Choice &choice, Index rung) {
  Index best = 0;
  choice.options.leftCols((choice.options.cols() * rung + n_rungs - 1) / n_rungs)
      .array()
      .log()
      .colwise()
      .sum()
      .maxCoeff(&best);
  return best;
}

Index greatest_in(const Choice &choice, Index variable) {
  Index best = 0;
  choice.options.row(std::min(variable, choice.options.rows() - 1)).maxCoeff(&best);
  return best;
}

} // namespace

std::vector<Selection> stout_selections(const std::vector<Choice> &choices, const Team &team) {
  std::vector<Selection> selections;
  const auto add = [&](const std::function<Index(const Choice &)> &option_of) {
    Selection selection(choices.size());
    std::transform(choices.begin(), choices.end(), selection.begin(), option_of);
    if (team.any(std::find(selections.begin(), selections.end(), selection) == selections.end()))
      selections.push_back(std::move(selection));
  };
  for (Index rung = 1; rung <= n_rungs; ++rung)
    add([&](const Choice &choice) { return all_rounder(choice, rung); });

  Index most_variables = 0;
  for (const Choice &choice : choices)
    most_variables = std::max(most_variables, choice.options.rows());
  most_variables = std::lrint(team.max_of(static_cast<double>(most_variables)));
  for (Index variable = 0; variable < most_variables; ++variable)
    add([&](const Choice &choice) { return greatest_in(choice, variable); });

  std::mt19937 engine(team.rank);
  for (unsigned int mix = 0; mix < n_mixes; ++mix)
    add([&](const Choice &choice) { return all_rounder(choice, engine() % 2 == 0 ? 1 : n_rungs); });
  return selections;
}

} // namespace gusset::optimizer
