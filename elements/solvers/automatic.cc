#include "elements/solvers/linear_solver.h"
#include "elements/system/memory.h"

#include <cmath>

namespace gusset {
namespace {

/// Multigrid is chosen if it promises this share of the work, since its promise is the less sure.
constexpr double multigrid_share = 0.5;

/// The direct solver, or multigrid if that should be far cheaper or the factors do not fit. If
/// multigrid then fails to converge, the direct solver takes over where it fits.
class AutomaticSolver : public LinearSolver {
public:
  explicit AutomaticSolver(LinearSystem linear_system)
      : system(std::move(linear_system)), chosen(make_solver("mumps", system)) {
    const double work = chosen->estimate_work();
    has_direct_left = std::isfinite(work);
    if (system.indefinite)
      return;
    std::unique_ptr<LinearSolver> iteration = make_solver("multigrid", system);
    if (iteration->estimate_work() < multigrid_share * work)
      chosen = std::move(iteration);
  }

  Outcome factorize() override {
    const Outcome outcome = chosen->factorize();
    if (outcome != Outcome::too_large || iterates() || system.indefinite)
      return outcome;
    has_direct_left = false;
    return turn_to("multigrid");
  }

  bool solve(Eigen::MatrixXd &columns) override {
    if (!iterates() || !has_direct_left)
      return chosen->solve(columns);
    const Eigen::MatrixXd loads = columns;
    if (chosen->solve(columns))
      return true;
    has_direct_left = false;
    const Outcome outcome = turn_to("mumps");
    if (outcome == Outcome::too_large)
      throw OutOfMemory("multigrid does not converge, and the factors do not fit");
    return outcome == Outcome::ready && chosen->solve(columns = loads);
  }

  void approximate(Eigen::MatrixXd &columns) override { chosen->approximate(columns); }
  std::optional<unsigned int> n_negative_pivots() const override {
    return chosen->n_negative_pivots();
  }
  bool iterates() const override { return chosen->iterates(); }
  void allow_error(double share) override { chosen->allow_error(share); }
  std::string failure() const override { return chosen->failure(); }

private:
  Outcome turn_to(const char *name) {
    chosen.reset();
    chosen = make_solver(name, system);
    return chosen->factorize();
  }

  LinearSystem system;
  std::unique_ptr<LinearSolver> chosen;
  bool has_direct_left = false;
};

} // namespace

std::unique_ptr<LinearSolver> make_solver(const std::string &name, const LinearSystem &system) {
  if (name == "automatic")
    return std::make_unique<AutomaticSolver>(system);
  return (*Registry<LinearSolverFactory>::find(name))(system);
}

} // namespace gusset
