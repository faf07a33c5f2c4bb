#pragma once

#include "elements/analysis/envelope.h"
#include "elements/analysis/reactions.h"
#include "gusset/sizing/results.h"
#include "plugin/problem/quantities/constraints.h"

namespace gusset {

/// The analysis of one design, divided among ranks. Only the first rank can answer for the model
/// and for the members of the assessment, and only a rank alone for the rest, until `share` is
/// called.
struct Results::Data {
  /// Analyses a prepared model, which only the first rank needs. `scales` are those of
  /// `Constraints::scales`. Collective.
  Data(std::shared_ptr<const Model> model, const std::vector<Limit> &limits,
       const SolverSettings &settings, const Ranks &ranks, std::shared_ptr<PhaseClock> clock,
       const std::map<std::string, double> &scales = {});

  /// Lets every rank answer for all. Each must have been given the model. Collective.
  void share();

  /// The cell of a member of this rank's part that holds the distance `x`, which
  /// becomes one in that cell.
  CellEnvelope envelope_at(unsigned int loading, unsigned int member, double &x) const;

  /// Of this rank's part, with the peaks of any spectra.
  const NodalVector &displacements(unsigned int loading) const {
    const auto found = shaken_displacements.find(loading);
    return found != shaken_displacements.end() ? found->second
                                               : analysis.statics.of(loading).displacements;
  }

  /// The whole structure, and its results by loading.
  struct Shared {
    explicit Shared(const Data &data);

    std::shared_ptr<const Model> model;
    Floors floors;
    Structure structure;
    std::vector<Loading> loadings;
    AddedMasses masses;
    Design design;
    Shaking shaking;
    std::vector<NodalVector> displacements; ///< Without the peaks
    std::vector<NodalVector> reactions;
  };

  std::shared_ptr<PhaseClock> clock;
  Subdivision subdivision; ///< That the limits need
  Analysis analysis;
  Assessment assessment;
  std::vector<MemberReport> member_reports;                 ///< Of this rank's part
  std::vector<Reactions> reactions;                         ///< By loading
  std::vector<Constraints::Block> code_blocks;              ///< Of the limits that are design codes
  std::optional<Shared> shared;                             ///< Never on a rank that is alone
  std::map<unsigned int, NodalVector> shaken_displacements; ///< By loading
  std::unordered_map<Id, unsigned int> node_indices;
  std::unordered_map<Id, unsigned int> member_indices;
};

/// Checks a model, and that the settings name what exists, and fills in assumed stress moduli.
void prepare(Model &model, const SolverSettings &settings);

} // namespace gusset
