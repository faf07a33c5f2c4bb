#include "elements/system/linear_solver.h"

#include <AztecOO.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>

namespace gusset {
namespace {

/// The relative residual that is asked of the iteration.
constexpr double iterated_residual = 1e-11;

/// What the true residual may be by then, since rounding parts the two.
constexpr double true_residual = 1e-8;

/// Conjugate gradients with smoothed aggregation. Its coarse spaces hold the rigid-body modes.
class MultigridSolver : public LinearSolver {
public:
  explicit MultigridSolver(LinearSystem linear_system) : system(std::move(linear_system)) {
    const Eigen::MatrixXd modes = system.rigid_body_modes();
    null_space.resize(std::max(1, system.matrix.NumMyRows()), modes.cols());
    for (Eigen::Index j = 0; j < modes.cols(); ++j)
      to_own_rows(system, modes.col(j).data(), null_space.col(j).data());
  }

  Outcome factorize() override {
    Teuchos::ParameterList parameters;
    ML_Epetra::SetDefaults("SA", parameters);
    parameters.set("ML output", 0);
    parameters.set("PDE equations", static_cast<int>(system.rows_per_node));
    parameters.set("aggregation: type", "Uncoupled");
    parameters.set("smoother: type", "symmetric Gauss-Seidel");
    parameters.set("smoother: sweeps", 1);
    parameters.set("coarse: max size", 2000);
    parameters.set("null space: type", "pre-computed");
    parameters.set("null space: dimension", static_cast<int>(null_space.cols()));
    parameters.set("null space: vectors", null_space.data());
    preconditioner.reset();
    preconditioner =
        std::make_unique<ML_Epetra::MultiLevelPreconditioner>(system.matrix, parameters, true);
    return Outcome::ready;
  }

  bool solve(Eigen::MatrixXd &columns) override {
    bool converged = true;
    for (Eigen::Index j = 0; j < columns.cols(); ++j) {
      if (columns.col(j).isZero(0))
        continue;
      // Aztec has absolute thresholds, and results may not depend on units.
      const double scale = std::sqrt(system.matrix.NormInf()) / columns.col(j).norm();
      Epetra_Vector load(system.matrix.RowMap());
      Epetra_Vector solution(system.matrix.RowMap());
      to_own_rows(system, columns.col(j).data(), load.Values());
      load.Scale(scale);

      AztecOO iteration(const_cast<Epetra_CrsMatrix *>(&system.matrix), &solution, &load);
      iteration.SetPrecOperator(preconditioner.get());
      iteration.SetAztecOption(AZ_solver, AZ_cg);
      iteration.SetAztecOption(AZ_conv, AZ_rhs);
      iteration.SetAztecOption(AZ_output, AZ_none);
      iteration.SetAztecOption(AZ_diagnostics, AZ_none);
      iteration.Iterate(5000, iterated_residual);
      converged =
          converged && iteration.TrueResidual() <= true_residual * scale * columns.col(j).norm();

      solution.Scale(1 / scale);
      columns.col(j).setZero();
      from_own_rows(system, solution.Values(), columns.col(j).data());
      system.ranks.sum(columns.col(j).data(), columns.rows());
    }
    return converged;
  }

private:
  LinearSystem system;
  Eigen::MatrixXd null_space;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> preconditioner;
};

const Registration<LinearSolverFactory> multigrid_registration(
    "multigrid",
    "Trilinos's conjugate gradients with algebraic multigrid, for models too large "
    "to factorize.",
    [](const LinearSystem &system) -> std::unique_ptr<LinearSolver> {
      return std::make_unique<MultigridSolver>(system);
    });

} // namespace
} // namespace gusset
