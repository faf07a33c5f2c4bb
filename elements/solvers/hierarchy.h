#pragma once

#include "elements/solvers/linear_solver.h"

namespace ML_Epetra {
class MultiLevelPreconditioner;
}

namespace gusset {

/// Trilinos's smoothed aggregation, whose coarse spaces hold the rigid-body modes. It stays a sound
/// preconditioner as the matrix changes, since only its coarse levels keep the first values.
class Hierarchy {
public:
  /// Collective, as are its cycles.
  explicit Hierarchy(const LinearSystem &system);
  Hierarchy(const Hierarchy &) = delete;
  Hierarchy &operator=(const Hierarchy &) = delete;
  ~Hierarchy();

  /// One V-cycle on each column of unknowns.
  Eigen::MatrixXd cycle(const Eigen::MatrixXd &loads) const;

private:
  const LinearSystem &system;
  Eigen::MatrixXd null_space;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> levels;
};

} // namespace gusset
