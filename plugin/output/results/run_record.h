#pragma once

#include "plugin/input/problems/problem_file.h"
#include "plugin/output/files/output_folder.h"
#include "plugin/output/results/extremes.h"
#include "plugin/output/results/history.h"

namespace gusset {

/// All that a finished run has to write. Making one is collective; reading it is not.
struct RunRecord {
  /// Computes the modes and the condensed model that the problem asks for.
  RunRecord(const ProblemFile &problem, Results results, const SizingResult *sizing,
            const History &history);

  const Model &model() const { return results.model(); }
  const Analysis &analysis() const { return results.held().analysis; }

  /// "converged", "feasible" or "interrupted" for a sizing, and else "analysed".
  std::string status() const;

  const std::vector<LimitReport> &limits() const {
    return sizing != nullptr ? sizing->limits : results.assessment().limits;
  }

  const ProblemFile &problem; ///< Its model is the one before sizing
  Results results;
  const SizingResult *sizing; ///< Null for an analysis
  const History &history;

  double total_compliance = 0;
  Eigen::VectorXd frequencies;
  Eigen::MatrixXd mode_shapes;   ///< Nodal columns of unit modal mass
  Eigen::MatrixXd participation; ///< A row a mode: along x, y and z

  struct Buckling {
    unsigned int loading;
    Eigen::VectorXd factors;
    Eigen::MatrixXd shapes;
  };
  std::vector<Buckling> buckling;

  std::vector<Eigen::Index> condensed_components;
  Eigen::MatrixXd condensed_stiffness;
  Eigen::MatrixXd condensed_mass;
};

/// What the user should know of a result: errors of balance, limits that may mislead, and theory
/// stretched too far.
std::vector<std::string> doubts_about(const RunRecord &record);

/// Stages the CSV tables of displacements, reactions, modes and members.
void write_node_tables(const RunRecord &record, StagedFolder &folder);
void write_member_tables(const RunRecord &record, const BeamPeaks &peaks, StagedFolder &folder);

/// Stages this rank's part of the ParaView files. Collective.
void write_paraview(const RunRecord &record, StagedFolder &folder);

/// `files` are those of the whole result.
void write_summary(const RunRecord &record, const std::map<std::string, double> &seconds,
                   const std::set<std::string> &files, std::ostream &out);

/// The files that the summary in a folder lists.
std::set<std::string> files_of_summary(const std::filesystem::path &folder);

} // namespace gusset
