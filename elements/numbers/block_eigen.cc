#include "elements/numbers/block_eigen.h"

#include "elements/numbers/symmetric_eigen.h"

namespace gusset {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Below this share of its eigenvalue, a residual that has stopped falling is rounding.
constexpr double noisy_residual = 1e-4;
constexpr unsigned int noisy_steps = 8;

/// Shares of the largest eigenvalue in size: below the first the tolerance tightens no more, and
/// below the second a value cannot be told from zero.
constexpr double small_value = 1e-5;
constexpr double no_value = 1e-11;

/// A value that has changed by more than this share belongs to another pair.
constexpr double other_value = 1e-6;

constexpr unsigned int most_block_steps = 600;

/// A growing basis, with both matrices times it and projected on it.
class Subspace {
public:
  Subspace(const Pencil &pencil, Index n_rows, Index capacity)
      : pencil(pencil), basis(n_rows, capacity), by_a(n_rows, capacity), by_b(n_rows, capacity) {}

  Index size() const { return small_a.rows(); }

  /// Adds what is new in some directions, and returns whether anything was.
  bool extend(const MatrixXd &directions) {
    const Index k = size();
    const Index n = directions.cols();
    basis.middleCols(k, n) = directions;
    by_a.middleCols(k, n) = pencil.times_a(directions);
    by_b.middleCols(k, n) = pencil.times_b(directions);
    MatrixXd products(k + n, 2 * n);
    products << basis.leftCols(k + n).transpose() * by_a.middleCols(k, n),
        basis.leftCols(k + n).transpose() * by_b.middleCols(k, n);
    pencil.ranks.sum(products);
    const MatrixXd a = bordered(small_a, products.leftCols(n));
    const MatrixXd b = bordered(small_b, products.rightCols(n));

    const VectorXd energies = b.diagonal().tail(n);
    const VectorXd scales = (energies.array() > 0).select(energies.cwiseSqrt().cwiseInverse(), 0);
    const MatrixXd overlap = ritz.vectors.transpose() * b.topRightCorner(k, n);
    const SymmetricEigen novel(scales.asDiagonal() *
                               (b.bottomRightCorner(n, n) - overlap.transpose() * overlap) *
                               scales.asDiagonal());
    const Index n_new = (novel.values.array() > pencil.least_novelty).count();
    MatrixXd mixing = MatrixXd::Identity(k + n, k + n_new);
    mixing.bottomRightCorner(n, n_new) =
        scales.asDiagonal() * novel.vectors.rightCols(n_new) *
        novel.values.tail(n_new).cwiseSqrt().cwiseInverse().asDiagonal();
    for (MatrixXd *columns : {&basis, &by_a, &by_b})
      columns->middleCols(k, n_new) =
          columns->middleCols(k, n) * mixing.bottomRightCorner(n, n_new);
    project(mixing, a, b);
    return n_new > 0;
  }

  /// Keeps the leading Ritz vectors alone.
  void shrink(Index n) {
    const MatrixXd mixing = ritz.vectors.leftCols(n);
    for (MatrixXd *columns : {&basis, &by_a, &by_b})
      columns->leftCols(n) = columns->leftCols(size()) * mixing;
    project(mixing, small_a, small_b);
  }

  const VectorXd &values() const { return ritz.values; }

  MatrixXd residuals(const std::vector<Index> &chosen) const {
    const MatrixXd mixing = ritz.vectors(Eigen::all, chosen);
    return by_a.leftCols(size()) * mixing -
           by_b.leftCols(size()) * (mixing * ritz.values(chosen).asDiagonal());
  }

  /// Takes out of `directions` what the basis holds, and returns their products with `forces` from
  /// before that.
  VectorXd orthogonalize(MatrixXd &directions, const MatrixXd &forces) const {
    MatrixXd products(size() + 1, directions.cols());
    products << by_b.leftCols(size()).transpose() * directions,
        directions.cwiseProduct(forces).colwise().sum();
    pencil.ranks.sum(products);
    directions -= basis.leftCols(size()) *
                  (ritz.vectors * (ritz.vectors.transpose() * products.topRows(size())));
    return products.row(size());
  }

  Eigenpairs leading(Index n) const {
    return {ritz.values.head(n), basis.leftCols(size()) * ritz.vectors.leftCols(n),
            by_b.leftCols(size()) * ritz.vectors.leftCols(n)};
  }

private:
  /// A symmetric matrix with further columns, and the same as rows.
  static MatrixXd bordered(const MatrixXd &matrix, const MatrixXd &columns) {
    MatrixXd whole(columns.rows(), columns.rows());
    whole.topLeftCorner(matrix.rows(), matrix.rows()) = matrix;
    whole.rightCols(columns.cols()) = columns;
    return whole.selfadjointView<Eigen::Upper>();
  }

  void project(const MatrixXd &mixing, const MatrixXd &a, const MatrixXd &b) {
    small_a = mixing.transpose() * a * mixing;
    small_b = mixing.transpose() * b * mixing;
    if (size() == 0)
      return;
    const SymmetricEigen ascending(small_a, small_b);
    ritz = {ascending.values.reverse(), ascending.vectors.rowwise().reverse()};
  }

  const Pencil &pencil;
  MatrixXd basis;
  MatrixXd by_a;
  MatrixXd by_b;
  MatrixXd small_a;
  MatrixXd small_b;
  struct {
    VectorXd values;
    MatrixXd vectors; ///< In the basis
  } ritz;
};

/// How one Ritz pair has fared.
struct Convergence {
  void note(double new_value, double new_residual, double tolerance) {
    const bool has_gained = new_residual < least_residual / 2 || new_residual > noisy_residual;
    least_residual = has_gained ? new_residual : least_residual;
    n_idle = has_gained ? 0 : n_idle + 1;
    is_met = new_residual < tolerance || n_idle >= noisy_steps;
    value = new_value;
  }

  double value = 0;
  double least_residual = HUGE_VAL;
  unsigned int n_idle = 0;
  bool is_met = false;
};

} // namespace

Eigenpairs largest_eigenpairs(const Pencil &pencil, Index n, Index n_known, const MatrixXd &start) {
  // The columns beyond those that are wanted are improved too at first, in case they hold a higher
  // value. Later they only widen the gap.
  constexpr unsigned int searching_steps = 3;
  const Index width = start.cols();
  const Index capacity = 4 * width + 16;
  Subspace space(pencil, start.rows(), capacity);
  std::vector<Convergence> pairs(width);
  Index n_positive = 0;
  bool is_growing = space.extend(start);
  for (unsigned int step = 0; space.size() > 0; ++step) {
    const VectorXd values = space.values().head(std::min(width, space.size()));
    const double unit = space.values().cwiseAbs().maxCoeff();
    const auto scale = [&](Index j) { return std::max(std::abs(values[j]), small_value * unit); };
    n_positive = std::min(n, (values.array() > no_value * unit).count());
    if (!is_growing)
      return space.leading(n_positive);

    const Index n_open = step < searching_steps ? width : std::max(n_positive, n_known);
    std::vector<Index> open;
    for (Index j = 0; j < std::min(n_open, values.size()); ++j) {

      if (std::abs(values[j] - pairs[j].value) > other_value * scale(j))
        pairs[j] = {};
      if (!pairs[j].is_met)
        open.push_back(j);
    }
    if (open.empty() || step == most_block_steps)
      break;

    const MatrixXd residuals = space.residuals(open);
    MatrixXd directions = pencil.solve_b(residuals);
    const VectorXd squares = space.orthogonalize(directions, residuals);
    std::vector<Index> unmet;
    for (Index k = 0; k < squares.size(); ++k) {
      pairs[open[k]].note(values[open[k]], std::sqrt(std::abs(squares[k])) / scale(open[k]),
                          pencil.tolerance);
      if (!pairs[open[k]].is_met)
        unmet.push_back(k);
    }
    if (space.size() + width > capacity)
      space.shrink(2 * width);
    if (!unmet.empty())
      is_growing = space.extend(directions(Eigen::all, unmet));
  }
  Index n_met = 0;
  while (n_met < n_positive && pairs[n_met].is_met)
    ++n_met;
  return space.leading(n_met);
}

} // namespace gusset
