#pragma once

#include "elements/system/ranks.h"
#include "gusset/registry.h"

#include <Eigen/Core>

#include <memory>
#include <optional>

class Epetra_CrsMatrix;

namespace gusset {

/// A mechanism must not stop a solver with a zero pivot, or its motion could not be named. So
/// diagonals are raised by this share, which is about one rounding error.
constexpr double diagonal_lift = 4e-16;

/// A symmetric matrix whose values change, but not its pattern. A constrained row is zero but for
/// a positive diagonal.
struct LinearSystem {
  const Epetra_CrsMatrix &matrix;
  Ranks ranks;
  const std::vector<int> &unknown_of_row; ///< By global row; -1 where constrained
  Eigen::Index n_unknowns;
  bool indefinite; ///< Whether negative pivots are expected

  unsigned int rows_per_node;

  /// Columns of unknowns on which the unsupported structure has no energy.
  std::function<Eigen::MatrixXd()> rigid_body_modes;
};

/// Solves for blocks of unknowns that are whole on every rank. All calls are collective.
class LinearSolver {
public:
  enum class Outcome { ready, singular, too_large };

  virtual ~LinearSolver() = default;

  /// Takes up the matrix's present values. The symbolic work is done the first time only.
  virtual Outcome factorize() = 0;

  /// Replaces loads by displacements. False if an iteration did not converge.
  virtual bool solve(Eigen::MatrixXd &columns) = 0;

  /// The number of negative eigenvalues, if the solver can tell.
  virtual std::optional<unsigned int> n_negative_pivots() const { return std::nullopt; }
};

using LinearSolverFactory = std::unique_ptr<LinearSolver> (*)(const LinearSystem &);

/// Copies a column of unknowns to this rank's rows, with zero on constrained ones.
void to_own_rows(const LinearSystem &system, const double *unknowns, double *rows);

/// Copies this rank's rows into a column of unknowns, and leaves the other entries alone.
void from_own_rows(const LinearSystem &system, const double *rows, double *unknowns);

} // namespace gusset
