#pragma once

#include "plugin/output/results/run_record.h"
#include "plugin/problem/codes/code_response.h"

namespace gusset {

/// The calculations of design codes for this rank's members, as they are shown.
class CodeChecks {
public:
  explicit CodeChecks(const RunRecord &record);

  /// One clause of one member under one combination.
  struct Row {
    unsigned int block; ///< In `blocks`
    unsigned int clause;
    double x; ///< From the member's first node; NaN for a clause on the whole span
    Verdict verdict;
  };

  /// Those of one member that have a demand. Terms that do not apply are left out.
  std::vector<Row> rows_of(unsigned int block, unsigned int member) const;

  /// For each clause of each limit, the row of the combination that is worst.
  std::vector<Row> worst_rows_of(unsigned int member) const;

  /// Of a member's span, and its buckling lengths Ly, Lz and Lb: the longest in any combination.
  std::array<double, 4> lengths_of(unsigned int member) const;

  const CodeResponse &response(unsigned int block) const {
    return static_cast<const CodeResponse &>(*blocks[block].response);
  }

  const Stability::Basis &basis(unsigned int block) const {
    return record.analysis().stability.basis(blocks[block].quantity, blocks[block].loading);
  }

  bool is_checked(unsigned int block, unsigned int member) const {
    return std::binary_search(response(block).members.begin(), response(block).members.end(),
                              member);
  }

  /// Stages checks.csv, and design_forces.csv. Collective.
  void write(SharedFolder &folder) const;

  /// Adds what the checks leave open in this design. Collective.
  void add_doubts(std::vector<std::string> &doubts) const;

  const RunRecord &record;
  const std::vector<Constraints::Block> &blocks;

private:
  void add_design_forces(unsigned int member, Csv &csv) const;

  Eigen::Vector3d down;
};

} // namespace gusset
