#pragma once

#include "elements/system/linear_solver.h"
#include "gusset/internal/cell_description.h"

namespace gusset::internal {

/// The linear statics of a `CellDescription`, on a Trilinos matrix. Vectors are whole on every
/// rank, and zero on constrained degrees of freedom. Calls are collective.
class CellStatics {
public:
  explicit CellStatics(const CellDescription &description);
  CellStatics(const CellStatics &) = delete;
  CellStatics &operator=(const CellStatics &) = delete;
  ~CellStatics();

  /// Assembles, factorizes and solves. Throws `UnstableStructure`.
  void solve(const Eigen::VectorXd &design);

  /// Replaces loads by the displacements that they cause.
  void solve_for(Eigen::MatrixXd &columns) const;

  /// A cell's part of some columns; the constants of its constraints are added if asked.
  Eigen::MatrixXd gather(std::size_t cell, const Eigen::Ref<const Eigen::MatrixXd> &columns,
                         bool with_constants) const;

  /// Adds a cell's loads to the unconstrained degrees of freedom.
  void scatter(std::size_t cell, const Eigen::Ref<const Eigen::MatrixXd> &loads,
               Eigen::Ref<Eigen::MatrixXd> columns) const;

  /// Runs work on this rank's cells. If the user's code throws on any rank, all ranks throw.
  void for_cells(const std::function<void(std::size_t)> &work) const;

  const CellDescription &description;
  const Ranks ranks;
  Eigen::MatrixXd displacements;

private:
  void check_stable(const Eigen::VectorXd &diagonal) const;

  struct Storage;
  std::unique_ptr<Storage> storage;
  std::vector<int> unknown_of_row;
  std::unique_ptr<LinearSolver> solver;
};

} // namespace gusset::internal
