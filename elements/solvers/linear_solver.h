#pragma once

#include "elements/ranks/ranks.h"
#include "gusset/registry.h"

#include <Eigen/Core>

#include <memory>
#include <optional>

class Epetra_CrsMatrix;
class Epetra_MultiVector;

namespace gusset {

/// A mechanism must not stop a solver with a zero pivot, or its motion could not be named. So
/// diagonals are raised by this share, which is about one rounding error.
constexpr double diagonal_lift = 4e-16;

/// A symmetric matrix whose values change, but not its pattern. A constrained row is zero but for
/// a positive diagonal. Columns of *unknowns* have this rank's other rows, in their order.
struct LinearSystem {
  /// With zero on the constrained rows.
  Epetra_MultiVector to_rows(const Eigen::Ref<const Eigen::MatrixXd> &unknowns) const;
  Eigen::MatrixXd to_unknowns(const Epetra_MultiVector &rows) const;

  /// Collective.
  Eigen::MatrixXd multiply(const Eigen::Ref<const Eigen::MatrixXd> &unknowns) const;

  const Epetra_CrsMatrix &matrix;
  Ranks ranks;
  const std::vector<int> &unknown_of_row; ///< For this rank's rows; -1 where constrained
  Eigen::Index n_unknowns;                ///< This rank's
  bool indefinite;                        ///< Whether negative pivots are expected

  unsigned int rows_per_node;

  /// Columns of unknowns on which the unsupported structure has no energy.
  std::function<Eigen::MatrixXd()> rigid_body_modes;

  /// About how many columns are solved for with each set of values.
  double n_solutions;
};

/// Solves for columns of unknowns. All calls are collective.
class LinearSolver {
public:
  enum class Outcome { ready, singular, too_large };

  virtual ~LinearSolver() = default;

  /// The operations of `factorize` and of the system's solutions, as those of a dense product would
  /// take as long. It is infinite if the solver does not fit in memory, and zero if it cannot tell.
  virtual double estimate_work() { return 0; }

  /// Takes up the matrix's present values. The symbolic work is done the first time only.
  virtual Outcome factorize() = 0;

  /// Replaces loads by displacements. False if an iteration did not converge.
  virtual bool solve(Eigen::MatrixXd &columns) = 0;

  /// The same as cheaply as may be, for a preconditioner.
  virtual void approximate(Eigen::MatrixXd &columns) { solve(columns); }

  /// The number of negative eigenvalues, if the solver can tell.
  virtual std::optional<unsigned int> n_negative_pivots() const { return std::nullopt; }

  virtual bool iterates() const { return false; }

  /// Lets an iteration stop at this relative error, in the norm of the energy. Zero is the least.
  virtual void allow_error(double /*share*/) {}

  /// Why the last iteration failed.
  virtual std::string failure() const { return ""; }
};

using LinearSolverFactory = std::unique_ptr<LinearSolver> (*)(const LinearSystem &);

/// `name` is a registered one, or "automatic".
std::unique_ptr<LinearSolver> make_solver(const std::string &name, const LinearSystem &system);

} // namespace gusset
