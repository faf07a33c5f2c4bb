#pragma once

#include "gusset/optimization/discrete.h"
#include "optimizer/slp/run.h"

#include <map>

namespace gusset::optimizer {

/// The index of the option taken in each choice.
using Selection = std::vector<Index>;

/// By choice, the options that may be taken, ascending. An empty list allows all.
using Palette = std::vector<std::vector<Index>>;

/// The option of each choice that is nearest to a design.
Selection nearest_options(const std::vector<Choice> &choices, const VectorXd &design);

/// A design with the options of a selection in place of its own values.
VectorXd with_options(const std::vector<Choice> &choices, const Selection &selection,
                      VectorXd design);

/// Predicts the objective and the near-active constraints of any selection from one analysis.
/// The effects of the choices add up, and each is linear in a power of the reciprocals of its
/// variables, which is exact for a statically determinate structure. A constraint with a forecast
/// is modelled by its logarithm: that of the forecast, plus what the shifting forces add.
class ChoiceModel {
public:
  /// `point` was analysed last. Without `exact`, the problem's sparse gradients are used.
  /// The palette may change later.
  ChoiceModel(Run &run, const Point &point, const std::vector<Choice> &choices,
              const Palette &palette, bool exact);

  /// What taking an option in place of the point's own values does to the objective.
  double cost(Index choice, Index option) const;

  /// What it does to the constraints.
  Eigen::SparseVector<double> effect(Index choice, Index option) const;

  /// Both are collective. The constraints are this rank's parts; see `divide`.
  double objective(const Selection &selection) const;
  VectorXd constraints(const Selection &selection) const;

  /// Adds up the ranks' parts of the shared constraints, and divides them again by `shares`. So if
  /// every rank meets its part, the constraint is met.
  void divide(VectorXd &parts) const;

  /// The option nearest to the point in each choice.
  Selection nearest() const { return nearest_options(choices, design); }

  /// How many options either way are worth a look, where `near` would do for plain sizes. In a
  /// catalog all are, since a section that is far lighter may be as strong in what matters.
  Index reach(Index choice, Index near) const {
    return choices[choice].options.rows() > 1 ? n_options(choice) : near;
  }

  /// An option and some on either side of it, ascending. Those that are not in the palette are
  /// passed over, and those that the forecasts show to be hopeless or needless.
  std::vector<Index> around(Index choice, Index option, Index n_below, Index n_above) const;

  /// The options of the palette that are dearer than one, as far as they are in reach.
  std::vector<Index> above(Index choice, Index option) const;

  /// The option among those `around` that is nearest to the middle between two, on the first's
  /// side.
  Index halfway(Index choice, Index from, Index to) const;

  bool has_forecasts() const { return n_plain < values.size(); }

  /// The variables that are in no choice.
  std::vector<Index> free_variables() const;

  Index n_choices() const { return static_cast<Index>(choices.size()); }
  Index n_options(Index choice) const { return choices[choice].options.cols(); }

  const Team &team; ///< Among which the choices are divided
  const std::vector<Choice> &choices;
  const VectorXd &lower;
  const VectorXd &upper;
  const VectorXd design;
  const double base_objective;
  const VectorXd objective_slopes;    ///< By relative change
  VectorXd values;                    ///< Of the constraints that are modelled
  Eigen::SparseMatrix<double> slopes; ///< By relative change; a row a constraint
  Eigen::ArrayXi degrees; ///< Each constraint goes as the sizes to minus this power, or 0
  Index n_shared = 0;     ///< The first constraints, which all of the team have
  VectorXd shares;        ///< Of each constraint's slopes, that this rank has
  Index n_plain = 0;      ///< The constraints that come before those with forecasts

  /// The forecasts of a choice: their rows, and the changes of those by option.
  struct Foreseen {
    std::vector<Index> rows;
    MatrixXd changes;
    std::vector<Index> worthwhile;                                ///< Of the options, ascending
    mutable std::map<Index, Eigen::SparseVector<double>> effects; ///< As far as they were asked for
  };
  std::vector<Foreseen> foreseen; ///< By choice; empty if there is no forecast at all

private:
  void add_forecasts(Run &run, bool exact);
  std::vector<Index> worthwhile_options(Index choice) const;
  Eigen::SparseVector<double> shift(Index choice, Index option) const;

  const Palette &palette;
};

/// How forces follow a stiffness that is divided by `z`: as its logarithm at first, but never
/// without bound.
inline double saturating(double z) {
  return 2 * (1 - z) / (1 + z);
}

/// Enlarges the choices that help most for their cost, until the model is met or nothing helps.
/// The choice `held` is left as it is.
Selection repair(const ChoiceModel &model, Selection selection, Index held = -1);

/// The same until the model is below `-margin`, with dearer options alone. Repairs can go round in
/// circles as the forces shift, and this cannot.
Selection strengthen(const ChoiceModel &model, Selection selection, double margin);

/// Takes cheaper options, the greatest savings first, while the model stays below `-margin`.
Selection trim(const ChoiceModel &model, Selection selection, double margin);

/// All selections that could be cheaper than `cutoff`, the cheapest first; or nothing, if they are
/// more than `most`.
std::optional<std::vector<Selection>> all_cheaper(const ChoiceModel &model, double cutoff,
                                                  std::size_t most);

/// The selections that differ from `centre` in one or two choices and are cheaper than `cutoff`,
/// with the least predicted violation first.
std::vector<Selection> exchanges(const ChoiceModel &model, const Selection &centre, double cutoff,
                                 double most_violation);

} // namespace gusset::optimizer
