#pragma once

#include "elements/analysis/resolved_modes.h"
#include "elements/analysis/struts.h"
#include "plugin/input/problems/problem_file.h"
#include "plugin/output/files/shared_folder.h"
#include "plugin/output/results/extremes.h"
#include "plugin/output/results/history.h"
#include "plugin/output/results/result_folder.h"
#include "plugin/output/results/spectra.h"

namespace gusset {

/// Stands before the title of a design that was the nearest to meeting its limits.
constexpr std::string_view failure_mark = "FAILS ITS LIMITS: ";

/// All that a finished run has to write. Nodal columns are those of this rank's part. Making one is
/// collective.
struct RunRecord {
  /// Computes the modes and the condensed model that the problem asks for.
  RunRecord(const ProblemFile &problem, Results results, const SizingResult *sizing,
            const History &history);

  /// The whole model, which only the first rank has.
  const Model &model() const { return results.model(); }

  /// The same with all members that were pruned, and with the nodes where they began.
  const Model &unpruned_model() const {
    return sizing != nullptr && (sizing->n_pruned > 0 || !sizing->moves.empty())
               ? problem.model.model
               : model();
  }

  const Analysis &analysis() const { return results.held().analysis; }

  /// That on which the shapes of vibration and buckling lie. It may have more nodes inside members.
  const Assembler &modal_assembler() const {
    return (finer != nullptr ? *finer : analysis()).assembler;
  }

  const Part &part() const { return analysis().assembler.part; }
  const Ranks &ranks() const { return analysis().assembler.mesh.ranks; }

  /// "converged", "feasible", "interrupted" or "infeasible" for a sizing, and else "analysed".
  std::string status() const;

  /// The model's, or else the name of the problem. It lacks the mark of a failing design, which a
  /// run may have started from.
  std::string title() const;

  const std::vector<LimitReport> &limits() const {
    return sizing != nullptr ? sizing->limits : results.assessment().limits;
  }

  const ProblemFile &problem;
  Results results;
  const SizingResult *sizing; ///< Null for an analysis
  const History &history;
  std::vector<SpectrumSummary> spectra;

  double total_compliance = 0;
  std::vector<std::pair<double, std::string>> largest_displacements; ///< By loading, with the node
  Eigen::VectorXd frequencies;
  Eigen::MatrixXd mode_shapes;   ///< Nodal columns of unit modal mass
  Eigen::MatrixXd participation; ///< A row a mode: along x, y and z

  std::vector<LowestBuckling> buckling;

  /// On the first rank, and of the whole model.
  std::vector<Eigen::Index> condensed_components;
  Eigen::MatrixXd condensed_stiffness;
  Eigen::MatrixXd condensed_mass;

private:
  void find_modes(const WantedModes &wanted);

  std::shared_ptr<Analysis> finer; ///< If the modes need it
};

/// What the user should know of a result: errors of balance, limits that may mislead, and theory
/// stretched too far. Collective.
std::vector<std::string> doubts_about(const RunRecord &record, const BeamPeaks &peaks);

/// Stages the CSV tables of displacements, reactions, modes and members. Collective.
void write_node_tables(const RunRecord &record, SharedFolder &folder);
void write_member_tables(const RunRecord &record, const BeamPeaks &peaks, SharedFolder &folder);

/// Stages the greatest drift of each storey, if the model has diaphragms or spectra. Collective.
void write_storey_drifts(const RunRecord &record, SharedFolder &folder);

/// Stages this rank's part of the ParaView files. Collective.
void write_paraview(const RunRecord &record, SharedFolder &folder);

/// Stages the sized model, also in the format that it came in. Its title tells if it fails.
void write_design(const RunRecord &record, StagedFolder &staged);

/// `files` are those of the whole result, and `kept` is what stays of an earlier sizing.
void write_summary(const RunRecord &record, const std::map<std::string, double> &seconds,
                   const std::set<std::string> &files, const ResultFolder::Design &kept,
                   std::ostream &out);

} // namespace gusset
