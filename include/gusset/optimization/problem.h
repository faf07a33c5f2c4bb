#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>

#include <optional>
#include <stdexcept>
#include <vector>

/// Sequential linear programming on an abstract problem. Nothing here prints or opens a file.
namespace gusset::optimizer {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A matrix that is stored by rows.
using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// Consecutive constraints that are the eigenvalues of a symmetric matrix. Where they meet they
/// have no gradients of their own, so the optimizer linearizes the matrix, in the basis of its
/// present eigenvectors. Its off-diagonal entries are zero there, but have gradients.
struct Cluster {
  Index first = 0; ///< The index of its first constraint

  /// The index by which to ask for the gradient of entry (0, 1). It lies past all constraints.
  Index first_coupling = 0;

  /// The eigenvectors as columns, in coordinates that stay the same from design to design, and
  /// the same times the metric in which they are orthonormal.
  MatrixXd basis;
  MatrixXd dual_basis; ///< See `basis`

  /// The number of eigenvalues.
  Index size() const { return basis.cols(); }

  /// The index by which to ask for the gradient of an entry.
  Index entry(Index i, Index j) const {
    const Index high = std::max(i, j);
    return i == j ? first + i : first_coupling + high * (high - 1) / 2 + std::min(i, j);
  }
};

/// What one analysis tells.
struct Evaluation {
  double objective = 0;        ///< Positive
  VectorXd objective_gradient; ///< By variable

  /// Met where at most zero. Each should be a ratio less one, such as stress / allowable - 1.
  VectorXd constraints;

  std::vector<Cluster> clusters; ///< Empty unless some constraints are eigenvalues
};

/// A weight on one constraint, or on one coupling of a cluster.
struct Weight {
  Index constraint; ///< Its index
  double value;     ///< The factor on its gradient
};

/// A problem throws this where a design has values but no gradients, as one that all but buckles.
/// The optimizer then turns back from that design.
class NoGradients : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// Minimize an objective over positive variables, within bounds and under constraints.
/// Gradients are asked for at the design that was evaluated last, and never all at once.
class Problem {
public:
  virtual ~Problem() = default;

  /// The first design, which is brought within the bounds.
  virtual VectorXd start() const = 0;
  virtual VectorXd lower_bounds() const = 0; ///< Positive
  virtual VectorXd upper_bounds() const = 0; ///< May be infinite

  /// One analysis. Empty for a design that cannot be analysed, such as one that buckles.
  virtual std::optional<Evaluation> evaluate(const VectorXd &design) = 0;

  /// A column for each of the chosen constraints.
  virtual MatrixXd gradients(const std::vector<Index> &constraints) = 0;

  /// The gradient of a weighted sum of constraints.
  virtual VectorXd weighted_gradient(const std::vector<Weight> &weights) = 0;

  /// A sparse row for each of the chosen constraints, near to its gradient. Large problems use
  /// these, and make up the difference with `weighted_gradient`. A row may be left empty if
  /// its constraint is far from active, or kept by its neighbours.
  virtual SparseRows sparse_gradients(const std::vector<Index> &constraints) {
    return gradients(constraints).transpose().sparseView();
  }

  /// Whether the constraint is one side of an equality.
  virtual bool is_equality(Index /*constraint*/) const { return false; }
};

} // namespace gusset::optimizer
