#pragma once

#include "elements/system/phase_clock.h"
#include "plugin/problem/moves/node_move.h"
#include "plugin/run/frames/sizer.h"

namespace gusset {

/// What is left of one run of the optimizer once its problem is gone.
struct Outcome {
  /// Both are on the ranks that were given the model. Its nodes are where the moves start from.
  std::shared_ptr<Model> model;
  std::vector<bool> vanishing;

  std::vector<NodeMove> moves; ///< With their values

  optimizer::Result result; ///< Its vectors are this rank's parts
  bool has_lists = false;   ///< Whether sizes are still to be chosen from lists
  bool is_listed = false;   ///< Whether they have been
  std::map<std::string, double> scales;
  std::map<std::string, double> savings; ///< By limit
  double saving_at_minimum = 0;
  double saving_at_maximum = 0;
  std::vector<LimitReport> shape_conditions;
  std::vector<SettingWarning> warnings;
  std::vector<std::string> conflict;
};

/// What the stages of a sizing share.
struct Stages {
  /// Runs the optimizer once. `name` is that of `Progress::stage`. Throws `BuckledStructure` if no
  /// design stands. Collective.
  Outcome optimize(const std::shared_ptr<const Model> &model, const SizingSettings &settings,
                   const std::vector<NodeMove> &moves, const char *name,
                   const optimizer::Checkpoint *resume = nullptr);

  const Audience &audience;
  Ranks ranks;
  std::vector<Id> given_ids;          ///< Of the members before any pruning
  std::vector<Node> given_nodes = {}; ///< Only if nodes may move

  /// Where the model is: its own sizes and shape, as the variables of a search among lists. Empty
  /// once members have gone.
  Eigen::VectorXd given_design = {};

  std::shared_ptr<PhaseClock> clock = std::make_shared<PhaseClock>();
  SizingResult sizing = {};
  bool interrupted = false;
};

} // namespace gusset
