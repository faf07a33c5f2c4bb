#include "elements/numbers/symmetric_eigen.h"
#include "elements/solvers/hierarchy.h"
#include "elements/system/memory.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>

#include <numeric>

namespace gusset {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The least relative error that is asked of the iteration, and the most that its true residual may
/// show by then, since rounding parts the two.
constexpr double least_error = 1e-11;
constexpr double true_error = 1e-7;

constexpr unsigned int most_cycles = 2000;

/// Making a hierarchy takes as long as so many cycles.
constexpr double cycles_of_setup = 25;

/// For each entry of the matrix: the bytes that a hierarchy takes at most, and the dense operations
/// that take as long as one solution does.
constexpr double bytes_per_entry = 50;
constexpr double work_per_entry = 2500;

/// So many solutions are kept to start from: those of the first loads of some designs, and the
/// latest others.
constexpr Index kept_designs = 3;
constexpr Index most_kept = 12;
constexpr Index kept_others = 4;

/// Puts new columns before those of a matrix, and keeps at most `most`.
void prepend(const MatrixXd &columns, Index most, MatrixXd &kept) {
  MatrixXd all(columns.rows(), columns.cols() + kept.cols());
  all.leftCols(columns.cols()) = columns;
  all.rightCols(kept.cols()) = kept;
  kept = all.leftCols(std::min(most, all.cols()));
}

/// Conjugate gradients with algebraic multigrid. They start from the best combination of earlier
/// solutions. A hierarchy serves until the cycles that its age has cost would have paid for a new
/// one.
class MultigridSolver : public LinearSolver {
public:
  explicit MultigridSolver(LinearSystem linear_system)
      : system(std::move(linear_system)), firsts(system.n_unknowns, 0), others(firsts) {}

  double estimate_work() override {
    return work_per_entry * system.n_solutions *
           static_cast<double>(system.matrix.NumGlobalNonzeros64());
  }

  Outcome factorize() override {
    // ML ends the process if it gets no memory.
    if (!hierarchy &&
        !fits_in_memory(system.ranks, bytes_per_entry * system.matrix.NumMyNonzeros()))
      throw OutOfMemory("multigrid has no room for the stiffness matrix");
    is_stale = true;
    if (!hierarchy || lost_cycles > cycles_of_setup)
      renew();
    is_first_load = true;
    return Outcome::ready;
  }

  bool solve(MatrixXd &columns) override {
    const MatrixXd loads = columns;
    start(loads, columns);
    bool converged = iterate(loads, columns);
    if (!converged && is_stale) {
      renew();
      start(loads, columns);
      converged = iterate(loads, columns);
    }
    if (converged && std::exchange(is_first_load, false))
      prepend(columns, std::min(most_kept, kept_designs * columns.cols()), firsts);
    else if (converged)
      prepend(columns, kept_others, others);
    return converged;
  }

  void approximate(MatrixXd &columns) override { columns = hierarchy->cycle(columns); }
  bool iterates() const override { return true; }
  void allow_error(double share) override { tolerance = std::max(share, least_error); }
  std::string failure() const override { return last_failure; }

private:
  void renew() {
    hierarchy.emplace(system);
    is_stale = false;
    lost_cycles = 0;
    fresh_pace = 0;
  }

  /// An old hierarchy is given the cycles that making and using a new one would take.
  double patience() const {
    return is_stale ? cycles_of_setup - fresh_pace * std::log(tolerance) : most_cycles;
  }

  /// Galerkin's solution among the kept ones.
  void start(const MatrixXd &loads, MatrixXd &motions) const {
    MatrixXd basis(loads.rows(), firsts.cols() + others.cols());
    basis << firsts, others;
    motions.setZero();
    if (basis.cols() == 0)
      return;
    MatrixXd products(basis.cols(), basis.cols() + loads.cols());
    products << basis.transpose() * system.multiply(basis), basis.transpose() * loads;
    system.ranks.sum(products);
    const VectorXd energies = products.diagonal();
    const VectorXd scales = (energies.array() > 0).select(energies.cwiseSqrt().cwiseInverse(), 0);
    const SymmetricEigen modes(scales.asDiagonal() * products.leftCols(basis.cols()) *
                               scales.asDiagonal());
    constexpr double dependent = 1e-13;
    const VectorXd softness =
        (modes.values.array() > dependent).select(modes.values.cwiseInverse(), 0);
    const MatrixXd mixing = scales.asDiagonal() * modes.vectors;
    motions = basis * (mixing * (softness.asDiagonal() *
                                 (mixing.transpose() * products.rightCols(loads.cols()))));
  }

  /// The columns' products over all ranks, for several pairs of matrices in one exchange.
  MatrixXd dots(std::initializer_list<std::pair<const MatrixXd &, const MatrixXd &>> pairs) const {
    MatrixXd sums(pairs.begin()->first.cols(), pairs.size());
    Index k = 0;
    for (const auto &[a, b] : pairs)
      sums.col(k++) = a.cwiseProduct(b).colwise().sum();
    system.ranks.sum(sums);
    return sums;
  }

  bool iterate(const MatrixXd &all_loads, MatrixXd &all_motions) {
    std::vector<Index> open(all_loads.cols());
    std::iota(open.begin(), open.end(), 0);
    MatrixXd loads = all_loads;
    MatrixXd motions = all_motions;
    MatrixXd residuals = loads - system.multiply(motions);
    MatrixXd directions = MatrixXd::Zero(loads.rows(), loads.cols());
    VectorXd last_squares = VectorXd::Ones(loads.cols());
    double first_error = 0;
    double error = 0;
    unsigned int n_cycles = 0;
    for (; n_cycles < patience(); ++n_cycles) {
      const MatrixXd corrections = hierarchy->cycle(residuals);
      const MatrixXd sums = dots({{residuals, corrections}, {loads, motions}});
      const VectorXd errors =
          (sums.col(0).array().abs() / (sums.col(0).array().abs() + sums.col(1).array().abs() +
                                        std::numeric_limits<double>::min()))
              .sqrt();
      // Old coarse levels overshoot where the stiffness has grown, and then measure no error.
      const bool is_sound = errors.allFinite() && !(is_stale && sums.col(0).minCoeff() < 0);
      error = is_sound ? errors.maxCoeff() : 1;
      first_error = n_cycles == 0 ? error : first_error;
      directions = corrections + directions * sums.col(0).cwiseQuotient(last_squares).asDiagonal();
      all_motions(Eigen::all, open) = motions;

      std::vector<Index> unmet;
      for (Index k = 0; k < errors.size(); ++k)
        if (errors[k] > tolerance)
          unmet.push_back(k);
      if (unmet.empty() || !is_sound)
        break;
      last_squares = sums.col(0)(unmet);
      if (unmet.size() < open.size()) {
        for (MatrixXd *columns : {&loads, &motions, &residuals, &directions})
          *columns = (*columns)(Eigen::all, unmet).eval();
        for (std::size_t k = 0; k < unmet.size(); ++k)
          open[k] = open[unmet[k]];
        open.resize(unmet.size());
      }

      const MatrixXd forces = system.multiply(directions);
      const VectorXd energies = dots({{directions, forces}});
      if (!(energies.array() > 0).all())
        break;
      const VectorXd lengths = last_squares.cwiseQuotient(energies);
      motions += directions * lengths.asDiagonal();
      residuals -= forces * lengths.asDiagonal();
    }
    if (error <= tolerance && tolerance < true_error && n_cycles > 0)
      error = true_error_of(all_loads, all_motions) * tolerance / true_error;
    if (!(error <= tolerance)) {
      describe_failure(n_cycles);
      return false;
    }
    note_pace(n_cycles, static_cast<double>(all_loads.cols()), std::log(first_error / tolerance));
    return true;
  }

  double true_error_of(const MatrixXd &loads, const MatrixXd &motions) const {
    const MatrixXd residuals = loads - system.multiply(motions);
    const MatrixXd sums =
        dots({{residuals, hierarchy->cycle(residuals)}, {loads, motions}}).cwiseAbs();
    return std::sqrt(
        (sums.col(0).array() / (sums.col(1).array() + std::numeric_limits<double>::min()))
            .maxCoeff());
  }

  /// The pace is the number of cycles that lower the error by a factor of e.
  void note_pace(unsigned int n_cycles, double n_columns, double gain) {
    constexpr unsigned int fewest_cycles = 3;
    if (n_cycles < fewest_cycles)
      return;
    if (fresh_pace == 0)
      fresh_pace = n_cycles / gain;
    lost_cycles += n_columns * std::max(0., n_cycles - fresh_pace * gain);
  }

  void describe_failure(unsigned int n_cycles) {
    Epetra_Vector diagonal(system.matrix.RowMap());
    system.matrix.ExtractDiagonalCopy(diagonal);
    Eigen::Vector2d extremes(0, 0);
    for (const double entry : system.to_unknowns(diagonal).reshaped().eval())
      extremes = extremes.cwiseMax(Eigen::Vector2d(entry, 1 / entry));
    system.ranks.max(extremes);
    last_failure = "multigrid has not converged in " + std::to_string(n_cycles) +
                   " cycles: the structure is a mechanism, or it is too slender, or its "
                   "stiffnesses, which span " +
                   std::to_string(std::lround(std::log10(extremes.prod()))) +
                   " orders of magnitude, differ too much; a direct solver can tell";
  }

  LinearSystem system;
  std::optional<Hierarchy> hierarchy;
  double tolerance = least_error;
  bool is_stale = false;
  double fresh_pace = 0;
  double lost_cycles = 0;
  bool is_first_load = true;
  MatrixXd firsts;
  MatrixXd others;
  std::string last_failure;
};

const Registration<LinearSolverFactory> multigrid_registration(
    "multigrid",
    "Conjugate gradients with Trilinos's algebraic multigrid, for solids and thick lattices.",
    [](const LinearSystem &system) -> std::unique_ptr<LinearSolver> {
      return std::make_unique<MultigridSolver>(system);
    });

} // namespace
} // namespace gusset
