#pragma once

#include "elements/analysis/analysis.h"
#include "elements/analysis/reactions.h"
#include "gusset/sizing/results.h"

namespace gusset {

struct Results::Data {
  /// Analyses a prepared model. `scales` are those of `Constraints::scales`.
  Data(Model model, const std::vector<Limit> &limits, const SolverSettings &settings,
       const Ranks &ranks, std::shared_ptr<PhaseClock> clock,
       const std::map<std::string, double> &scales = {});

  /// The state of the cell of a member that holds the distance `x`, which becomes one in that cell.
  CellState state_at(unsigned int loading, unsigned int member, double &x) const;

  std::shared_ptr<PhaseClock> clock;
  Analysis analysis;
  Assessment assessment;
  std::vector<Reactions> reactions; ///< By loading
  std::unordered_map<Id, unsigned int> node_indices;
  std::unordered_map<Id, unsigned int> member_indices;
};

/// Checks that MPI runs and that the settings name what exists, and fills in assumed stress moduli.
Ranks prepare(Model &model, const SolverSettings &settings, MPI_Comm communicator);

} // namespace gusset
