#include "elements/solvers/mumps_status.h"
#include "elements/system/blas.h"
#include "elements/system/memory.h"

#include <Amesos_Mumps.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_MultiVector.h>

namespace gusset {
namespace {

/// deal.II's own wrapper of Amesos repeats the symbolic phase and takes one vector at a time.
class AmesosSolver : public LinearSolver {
public:
  explicit AmesosSolver(LinearSystem linear_system) : system(std::move(linear_system)) {
    reserve_blas_buffers(system.ranks);
    problem.SetOperator(const_cast<Epetra_CrsMatrix *>(&system.matrix));
  }

  Outcome factorize() override {
    if (solver == nullptr)
      if (const Outcome outcome = analyse(); outcome != Outcome::ready) {
        solver.reset();
        return outcome;
      }
    if (solver->NumericFactorization() == 0)
      return Outcome::ready;
    if (!status().wants_workspace() || extra_workspace > 2000)
      return failed_outcome();
    extra_workspace *= 2;
    solver.reset();
    return factorize();
  }

  bool solve(Eigen::MatrixXd &columns) override {
    const int n = static_cast<int>(columns.cols());
    Epetra_MultiVector loads = system.to_rows(columns);
    Epetra_MultiVector solutions(system.matrix.RowMap(), n, false);
    problem.SetRHS(&loads);
    problem.SetLHS(&solutions);
    const bool solved = solver->Solve() == 0;
    problem.SetRHS(nullptr);
    problem.SetLHS(nullptr);
    if (!solved)
      status().check();

    columns = system.to_unknowns(solutions);
    return solved;
  }

private:
  MumpsStatus status() const { return {solver->GetINFOG()[0], solver->GetINFOG()[1]}; }

  /// Amesos also fails on what MUMPS only warns of.
  Outcome failed_outcome() const {
    return status().failed() ? status().outcome() : Outcome::singular;
  }

  Outcome analyse() {
    solver = std::make_unique<Amesos_Mumps>(problem);
    Teuchos::ParameterList parameters;
    parameters.set("MaxProcs", system.ranks.size);
    parameters.sublist("mumps").set("ICNTL(14)", extra_workspace);
    solver->SetParameters(parameters);
    if (solver->SymbolicFactorization() != 0)
      return failed_outcome();
    // INFO(15) is this rank's need in megabytes, with the extra workspace, which is seldom touched.
    const double bytes = 1e6 * solver->GetINFO()[15 - 1] / (1 + extra_workspace / 100.);
    return fits_in_memory(system.ranks, bytes) ? Outcome::ready : Outcome::too_large;
  }

  LinearSystem system;
  Epetra_LinearProblem problem;
  std::unique_ptr<Amesos_Mumps> solver;

  /// Room for pivoting, in percent: the pivots of a later design are not those of the first.
  int extra_workspace = 400;
};

const Registration<LinearSolverFactory>
    amesos_registration("amesos", "Trilinos's Amesos with MUMPS.",
                        [](const LinearSystem &system) -> std::unique_ptr<LinearSolver> {
                          return std::make_unique<AmesosSolver>(system);
                        });

} // namespace
} // namespace gusset
