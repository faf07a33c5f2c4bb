#include "gusset/optimization/solve.h"
#include "optimizer/lp/divided_solver.h"

#include <stdexcept>
#include <unordered_map>
#include <utility>

namespace gusset::optimizer {
namespace {

using SparseColumns = Eigen::SparseMatrix<double>;

constexpr unsigned int most_iterations = 25;
constexpr unsigned int most_sweeps = 300;
constexpr double over_relaxation = 1.5;

/// For programs with far more columns than rows, all of them curved.
///
/// Given the multipliers, each column finds its own cheapest corner by a division. So the corners
/// are never stored and may lie as close as floating-point numbers do, and only the multipliers are
/// unknown. Newton's method maximizes the dual function, which is concave, over them.
class DualNewton : public DividedSolver {
public:
  std::optional<LpSolution> solve_divided(const LinearProgram &program, const Team &ranks,
                                          Index n_shared_rows) override {
    team = &ranks;
    n_shared = n_shared_rows;
    has_private_rows = team->any(program.rows.rows() > n_shared);
    if (!(program.curvature.array() > 0).all())
      throw InvalidOptions("the LP solver 'dual newton' needs curvature in every column");
    const Index m = program.rows.rows();
    const VectorXd softness = program.curvature.cwiseInverse();
    least = VectorXd::Zero(m);
    least.head(program.n_equalities).setConstant(-program.penalty);

    LpSolution solution{{}, VectorXd::Zero(m), 0};
    for (Index j = 0; j < m; ++j)
      if (const auto known = last_multipliers.find(program.keys[j]);
          known != last_multipliers.end())
        solution.multipliers[j] = std::min(known->second, program.penalty);

    VectorXd wanted =
        -softness.cwiseProduct(program.cost + weighted_sum(program.rows, solution.multipliers));
    for (double first_residual = 0;; ++solution.iterations) {
      solution.columns = wanted.cwiseMax(program.lower).cwiseMin(program.upper);
      VectorXd excess = program.rows * solution.columns;
      team->sum(excess.head(n_shared));
      excess -= program.limits;
      const VectorXd pressure =
          ((solution.multipliers.array() <= least.array() && excess.array() < 0) ||
           (solution.multipliers.array() >= program.penalty && excess.array() > 0))
              .select(0, excess);
      double residual = m > 0 ? pressure.cwiseAbs().maxCoeff() : 0;
      if (has_private_rows)
        residual = team->max_of(residual);
      first_residual = std::max(first_residual, residual);
      if (residual <= std::max(1e-8, 1e-3 * first_residual) ||
          solution.iterations == most_iterations)
        break;

      const VectorXd free_softness =
          (wanted.array() == solution.columns.array()).select(softness, 0);
      const VectorXd step =
          newton_step(program, softness, free_softness, excess, solution.multipliers, residual);
      const VectorXd shift = -softness.cwiseProduct(weighted_sum(program.rows, step));
      const Index n_counted = team->rank == 0 ? m : m - n_shared;
      const double length = step_length(program, wanted, shift,
                                        program.limits.tail(n_counted).dot(step.tail(n_counted)));
      solution.multipliers = (solution.multipliers + length * step).cwiseMax(least);
      wanted += length * shift;
    }

    last_multipliers.clear();
    for (Index j = 0; j < m; ++j)
      if (solution.multipliers[j] != 0)
        last_multipliers[program.keys[j]] = solution.multipliers[j];
    if (team->any(!solution.columns.allFinite()))
      return std::nullopt;
    return solution;
  }

private:
  /// The transpose times the weights, of which most are zero.
  static VectorXd weighted_sum(const SparseRows &rows, const VectorXd &weights) {
    VectorXd sum = VectorXd::Zero(rows.cols());
    for (Index j = 0; j < rows.rows(); ++j)
      if (weights[j] != 0)
        sum += weights[j] * rows.row(j).transpose();
    return sum;
  }

  /// The lower triangle of rows times softness times rows transposed. A column that is not soft is
  /// left out first.
  static SparseRows coupling(const SparseRows &all_rows, const std::vector<Index> &live,
                             const VectorXd &softness) {
    const auto m = static_cast<Index>(live.size());
    SparseRows rows(m, all_rows.cols());
    for (Index j = 0; j < m; ++j) {
      rows.startVec(j);
      for (SparseRows::InnerIterator entry(all_rows, live[j]); entry; ++entry)
        if (softness[entry.col()] != 0)
          rows.insertBack(j, entry.col()) = entry.value();
    }
    rows.finalize();
    const SparseColumns columns = rows;

    SparseRows product(m, m);
    VectorXd sums = VectorXd::Zero(m);
    std::vector<Index> touched;
    for (Index j = 0; j < m; ++j) {
      product.startVec(j);
      for (SparseRows::InnerIterator entry(rows, j); entry; ++entry) {
        const double factor = entry.value() * softness[entry.col()];
        for (SparseColumns::InnerIterator other(columns, entry.col()); other && other.row() <= j;
             ++other) {
          if (sums[other.row()] == 0)
            touched.push_back(other.row());
          sums[other.row()] += factor * other.value();
        }
      }
      std::sort(touched.begin(), touched.end());
      for (const Index k : touched)
        if (const double sum = std::exchange(sums[k], 0); sum != 0)
          product.insertBack(j, k) = sum;
      touched.clear();
    }
    product.finalize();
    return product;
  }

  /// Sums the first `n` rows of a lower triangle over the ranks.
  void share(SparseRows &triangle, Index n) const {
    std::vector<double> message;
    std::vector<Eigen::Triplet<double>> entries;
    for (Index j = 0; j < triangle.rows(); ++j)
      for (SparseRows::InnerIterator entry(triangle, j); entry; ++entry)
        if (j < n)
          message.insert(message.end(), {static_cast<double>(j * n + entry.col()), entry.value()});
        else
          entries.emplace_back(j, entry.col(), entry.value());
    message = team->gather(std::move(message));
    for (std::size_t k = 0; k < message.size(); k += 2)
      entries.emplace_back(static_cast<Index>(message[k]) / n, static_cast<Index>(message[k]) % n,
                           message[k + 1]);
    triangle.setFromTriplets(entries.begin(), entries.end());
  }

  /// Maximizes the dual's quadratic model within the multipliers' bounds, by over-relaxation.
  VectorXd newton_step(const LinearProgram &program, const VectorXd &softness,
                       const VectorXd &free_softness, const VectorXd &all_excess,
                       const VectorXd &multipliers, double residual) const {
    // Only rows that hold, or nearly do, take part.
    std::vector<Index> live;
    for (Index j = 0; j < all_excess.size(); ++j)
      if (multipliers[j] != 0 || all_excess[j] > -residual || j < program.n_equalities)
        live.push_back(j);
    const Index n_together = std::lower_bound(live.begin(), live.end(), n_shared) - live.begin();
    SparseRows triangle = coupling(program.rows, live, free_softness);
    if (team->size > 1)
      share(triangle, n_together);
    const SparseRows matrix = triangle.selfadjointView<Eigen::Lower>();
    // Columns at a bound may leave it, so they keep a little of their say.
    VectorXd damping(matrix.rows());
    for (Index j = 0; j < matrix.rows(); ++j)
      damping[j] = 1e-4 * program.rows.row(live[j]).cwiseAbs2().dot(softness) + 1e-300;
    team->sum(damping.head(n_together));
    const VectorXd diagonal = matrix.diagonal() + damping;

    VectorXd excess = all_excess(live);
    VectorXd step = VectorXd::Zero(all_excess.size());
    const auto relax = [&](Index first, Index end) {
      double largest = 0;
      for (Index j = first; j < end; ++j) {
        const Index row = live[j];
        const double pull = excess[j] - damping[j] * step[row];
        const double target =
            std::clamp(step[row] + over_relaxation * pull / diagonal[j],
                       least[row] - multipliers[row], program.penalty - multipliers[row]);
        const double change = target - std::exchange(step[row], target);
        largest = std::max(largest, std::abs(change) * diagonal[j]);
        for (SparseRows::InnerIterator entry(matrix, j); entry && change != 0; ++entry)
          excess[entry.col()] -= change * entry.value();
      }
      return largest;
    };
    for (unsigned int sweep = 0; sweep < most_sweeps; ++sweep) {
      double largest = relax(0, n_together);
      if (has_private_rows) {
        // What the private rows do to the shared ones adds up, in the exchange that finds the
        // largest.
        if (team->rank > 0)
          excess.head(n_together).setZero();
        largest = std::max(largest, relax(n_together, matrix.rows()));
        VectorXd message(n_together + 1);
        message << excess.head(n_together), largest;
        team->reduce(message.data(), n_together, 1);
        excess.head(n_together) = message.head(n_together);
        largest = message[n_together];
      }
      if (largest < 1e-3 * residual)
        break;
    }
    return step;
  }

  /// Where between 0 and 1 the dual function stops rising. Each exchange narrows that eightfold.
  double step_length(const LinearProgram &program, const VectorXd &wanted, const VectorXd &shift,
                     double offset) const {
    // Only a column that meets a bound on the way, or leaves one, has to be looked at again.
    double at_start = -offset;
    double rate = 0;
    std::vector<Index> kinked;
    for (Index i = 0; i < wanted.size(); ++i) {
      const double first = std::clamp(wanted[i], program.lower[i], program.upper[i]);
      const double last = std::clamp(wanted[i] + shift[i], program.lower[i], program.upper[i]);
      if (first != last && (first != wanted[i] || last != wanted[i] + shift[i])) {
        kinked.push_back(i);
        continue;
      }
      at_start -= program.curvature[i] * shift[i] * first;
      rate -= program.curvature[i] * shift[i] * (last - first);
    }

    using Samples = Eigen::Array<double, 8, 1>;
    double low = 0;
    double high = 1;
    for (unsigned int round = 0; round < 20 && high - low > 0.02 * high; ++round) {
      const double width = (high - low) / Samples::SizeAtCompileTime;
      const Samples lengths = Samples::LinSpaced(low + width, high);
      Samples slopes = at_start + rate * lengths;
      for (const Index i : kinked)
        slopes -= program.curvature[i] * shift[i] *
                  (wanted[i] + shift[i] * lengths).max(program.lower[i]).min(program.upper[i]);
      team->sum(slopes);
      if (round == 0 && slopes[slopes.size() - 1] >= 0)
        return 1;
      low += width * static_cast<double>((slopes.head(slopes.size() - 1) > 0).count());
      high = low + width;
    }
    return (low + high) / 2;
  }

  const Team *team = nullptr;
  Index n_shared = 0;
  bool has_private_rows = false; ///< On any rank
  VectorXd least;
  std::unordered_map<Index, double> last_multipliers;
};

const Registration<LpSolverFactory> dual_newton_registration(
    "dual newton", "Newton's method on the dual, for many curved columns and few rows.",
    []() -> std::unique_ptr<LpSolver> { return std::make_unique<DualNewton>(); });

} // namespace
} // namespace gusset::optimizer
