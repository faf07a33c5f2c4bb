#include "gusset/optimization/linear_program.h"

#include <ClpSimplex.hpp>

#include <array>
#include <unordered_map>

namespace gusset::optimizer {
namespace {

/// Corners on each side of a curved column's centre, in units of its finest segment.
/// The last segment runs on to the bound.
constexpr std::array<double, 7> corners{0, 1, 3, 9, 27, 81, 243};
constexpr int n_segments = corners.size() - 1;

/// Each curved column is tied by a row to the sum of its segments. The simplex method runs a few
/// times, on corners that close in on its solution.
class ClpSolver : public LpSolver {
public:
  std::optional<LpSolution> solve(const LinearProgram &program) override {
    curved.clear();
    for (Index i = 0; i < program.cost.size(); ++i)
      if (program.curvature[i] > 0 && program.upper[i] > program.lower[i])
        curved.push_back(static_cast<int>(i));
    ClpSimplex simplex;
    load(program, simplex);
    restore_basis(program, simplex);

    LpSolution solution;
    VectorXd centre =
        VectorXd::Zero(program.cost.size()).cwiseMax(program.lower).cwiseMin(program.upper);
    VectorXd finest = (program.upper - program.lower) / (2 * corners.back());
    // A program that has only gained rows has its solution near the last one.
    const bool continued = last_lower.size() == centre.size() && last_lower == program.lower &&
                           last_cost == program.cost;
    if (continued) {
      centre = last_centre;
      finest = (centre.cwiseAbs() / 30).cwiseMax(finest / 1000);
    }
    for (unsigned int round = 1;; ++round) {
      place_corners(program, centre, finest, simplex);
      if (!run(simplex, solution.iterations))
        return std::nullopt;
      const VectorXd found = VectorXd::Map(simplex.primalColumnSolution(), program.cost.size());
      const bool is_fine = continued && round > 1 &&
                           finest.maxCoeff() < std::max(0.03 * found.cwiseAbs().maxCoeff(), 1e-5);
      finest = (found - centre).cwiseAbs().cwiseMax(finest) / 8;
      centre = found.cwiseMax(program.lower).cwiseMin(program.upper);
      if (curved.empty() || is_fine || round == 5)
        break;
    }
    save_basis(program, simplex);
    solution.columns = last_centre = centre;
    last_lower = program.lower;
    last_cost = program.cost;
    solution.multipliers =
        -VectorXd::Map(simplex.dualRowSolution(), program.rows.rows()) / cost_scale;
    auto inequalities = solution.multipliers.tail(program.rows.rows() - program.n_equalities);
    inequalities = inequalities.cwiseMax(0);
    return solution;
  }

private:
  /// Clp's tolerances are absolute, and the costs of light members are far below one.
  static constexpr double cost_scale = 1e3;

  /// Columns: the program's, the segments, the excesses. Rows: the program's, the ties.
  void load(const LinearProgram &program, ClpSimplex &simplex) const {
    const int n = static_cast<int>(program.cost.size());
    const int m = static_cast<int>(program.rows.rows());
    const int first_excess = n + 2 * n_segments * static_cast<int>(curved.size());
    const int n_columns = first_excess + m - static_cast<int>(program.n_equalities);
    const int n_rows = m + static_cast<int>(curved.size());

    std::vector<Eigen::Triplet<double>> entries;
    for (int j = 0; j < m; ++j) {
      for (SparseRows::InnerIterator entry(program.rows, j); entry; ++entry)
        entries.emplace_back(j, entry.col(), entry.value());
      if (j >= program.n_equalities)
        entries.emplace_back(j, first_excess + j - program.n_equalities, -1);
    }
    for (int k = 0; k < n_rows - m; ++k) {
      entries.emplace_back(m + k, curved[k], 1);
      for (int s = 0; s < 2 * n_segments; ++s)
        entries.emplace_back(m + k, n + 2 * n_segments * k + s, s < n_segments ? -1 : 1);
    }
    Eigen::SparseMatrix<double> matrix(n_rows, n_columns);
    matrix.setFromTriplets(entries.begin(), entries.end());

    VectorXd lower = VectorXd::Zero(n_columns);
    VectorXd upper = VectorXd::Constant(n_columns, COIN_DBL_MAX);
    VectorXd cost = VectorXd::Constant(n_columns, cost_scale * program.penalty);
    lower.head(n) = program.lower;
    upper.head(n) = program.upper;
    cost.head(n) = cost_scale * program.cost;
    VectorXd row_upper = VectorXd::Zero(n_rows);
    row_upper.head(m) = program.limits;
    VectorXd row_lower = row_upper;
    row_lower.segment(program.n_equalities, m - program.n_equalities).setConstant(-COIN_DBL_MAX);

    simplex.setLogLevel(0);
    simplex.loadProblem(n_columns, n_rows, matrix.outerIndexPtr(), matrix.innerIndexPtr(),
                        matrix.valuePtr(), lower.data(), upper.data(), cost.data(),
                        row_lower.data(), row_upper.data());
    simplex.scaling(0);
    simplex.setPerturbation(50); // From the start, since symmetry makes the programs degenerate
    simplex.setPrimalTolerance(1e-9);
    simplex.setDualTolerance(1e-8);
    simplex.setMaximumIterations(50 * (n_rows + n_columns));
  }

  void place_corners(const LinearProgram &program, const VectorXd &centre, const VectorXd &finest,
                     ClpSimplex &simplex) const {
    int column = static_cast<int>(program.cost.size());
    int row = static_cast<int>(program.rows.rows());
    for (const int i : curved) {
      simplex.setRowBounds(row++, centre[i], centre[i]);
      for (const double side : {1, -1})
        for (int s = 0; s < n_segments; ++s, ++column) {
          const double middle = centre[i] + side * finest[i] * (corners[s] + corners[s + 1]) / 2;
          const double width = s + 1 < n_segments ? finest[i] * (corners[s + 1] - corners[s])
                                                  : program.upper[i] - program.lower[i];
          simplex.setObjectiveCoefficient(column,
                                          cost_scale * side * program.curvature[i] * middle);
          simplex.setColumnBounds(column, 0, width);
        }
    }
  }

  static bool run(ClpSimplex &simplex, unsigned int &iterations) {
    simplex.dual();
    iterations += simplex.numberIterations();
    if (!simplex.isProvenOptimal()) {
      simplex.allSlackBasis(true);
      simplex.primal();
      iterations += simplex.numberIterations();
    }
    return simplex.isProvenOptimal();
  }

  void save_basis(const LinearProgram &program, const ClpSimplex &simplex) {
    column_basis.clear();
    for (int i = 0; i < simplex.numberColumns() - program.rows.rows() + program.n_equalities; ++i)
      column_basis.push_back(simplex.getColumnStatus(i));
    row_basis.clear();
    for (int j = 0; j < program.rows.rows(); ++j)
      row_basis[program.keys[j]] = simplex.getRowStatus(j);
  }

  /// Clp repairs a basis that has too few or too many members.
  void restore_basis(const LinearProgram &program, ClpSimplex &simplex) const {
    simplex.createStatus();
    const auto n = simplex.numberColumns() - program.rows.rows() + program.n_equalities;
    if (static_cast<Index>(column_basis.size()) != n)
      return;
    for (int i = 0; i < n; ++i)
      simplex.setColumnStatus(i, column_basis[i]);
    for (int j = 0; j < simplex.numberRows(); ++j)
      if (j >= program.rows.rows())
        simplex.setRowStatus(j, ClpSimplex::atLowerBound);
      else if (const auto known = row_basis.find(program.keys[j]); known != row_basis.end())
        simplex.setRowStatus(j, known->second);
  }

  VectorXd last_cost;
  VectorXd last_lower;
  VectorXd last_centre;
  std::vector<int> curved;
  std::vector<ClpSimplex::Status> column_basis;
  std::unordered_map<Index, ClpSimplex::Status> row_basis;
};

const Registration<LpSolverFactory> clp_registration("clp", "The simplex method of COIN-OR's Clp.",
                                                     []() -> std::unique_ptr<LpSolver> {
                                                       return std::make_unique<ClpSolver>();
                                                     });

} // namespace
} // namespace gusset::optimizer
