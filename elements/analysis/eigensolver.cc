#include "elements/analysis/eigensolver.h"

#include "elements/numbers/symmetric_eigen.h"
#include "elements/solvers/mode_search.h"

namespace gusset {

using Eigen::MatrixXd;

Eigensolver::Eigensolver(const Assembler &assembler)
    : assembler(assembler), numerator(assembler.mesh, assembler.clock, "mumps") {}

Eigenpairs Eigensolver::largest(const Blend &a, const Stiffness &stiffness, unsigned int n,
                                const MatrixXd &guess) {
  const PhaseClock::Scope scope(assembler.clock, "eigenvalues");
  const Mesh &mesh = assembler.mesh;
  const Blend &b = stiffness.blend();
  if (mesh.n_all_unknowns == 0 || n == 0)
    return polished(a, b, MatrixXd(mesh.n_unknowns(), 0));
  assembler.assemble(a, numerator);

  const SystemMatrix &plain = stiffness.matrix();
  const bool is_delicate = stiffness.conditioning() >= Stiffness::Conditioning::delicate;
  const auto solve = [&](MatrixXd columns) {
    if (!is_delicate)
      return plain.approximate(std::move(columns));
    stiffness.solve_unknowns(columns);
    return columns;
  };
  const auto random = [&](Eigen::Index n_columns, unsigned int seed) -> MatrixXd {
    return plain.scale_or(1).cwiseSqrt().cwiseInverse().asDiagonal() *
           mesh.random_unknowns(n_columns, seed);
  };
  ModeSearch search{{mesh.ranks, [&](const MatrixXd &x) { return numerator.multiply(x); },
                     [&](const MatrixXd &x) { return stiffness.multiply(x); }, solve},
                    mesh.n_all_unknowns,
                    a.geometric != 0,
                    random};

  // The peaks of a spectrum are values of the shapes, and so have their errors and not the squares.
  if (a.geometric == 0 && !assembler.structure.model.spectrum_loads.empty())
    search.pencil.tolerance /= 100;

  if (is_delicate && search.is_small(n)) {
    // In a basis that parts the soft motions from the stiff ones, the cells give exact energies.
    const MatrixXd whole =
        search.dense([&](const MatrixXd &x) { return plain.multiply(x); }, mesh.n_unknowns());
    const SymmetricEigen parted(whole, whole.diagonal().asDiagonal());
    const Eigenpairs all =
        notable_pairs(polished(a, b, search.identity(mesh.n_unknowns()) * parted.vectors), n);
    return polished(a, b, mesh.unknowns_of(all.shapes));
  }
  if (!is_delicate && !plain.iterates()) {
    search.factorize_shifted = [&](double threshold) {
      if (!shifted)
        shifted.emplace(mesh, assembler.clock, "mumps", true);
      assembler.assemble(b.plus(-1 / threshold, a), *shifted);
      return shifted->factorize() ? shifted->n_negative_pivots() : std::nullopt;
    };
    search.times_shifted = [&](const MatrixXd &x) { return shifted->multiply(x); };
    search.solve_shifted = [&](const MatrixXd &x) { return shifted->approximate(x); };
  }
  return notable_pairs(polished(a, b, search.largest(n, mesh.unknowns_of(guess)).shapes), n);
}

Eigenpairs Eigensolver::polished(const Blend &a, const Blend &b, const MatrixXd &unknowns) const {
  const MatrixXd shapes = assembler.mesh.to_nodes(unknowns);
  const Eigen::Index n = shapes.cols();
  if (n == 0)
    return {{}, shapes, shapes};
  MatrixXd small(n, 2 * n);
  MatrixXd forces(shapes.rows(), n);
  for (Eigen::Index j = 0; j < n; ++j) {
    small.col(j) = shapes.transpose() * assembler.multiply(a, shapes.col(j));
    forces.col(j) = assembler.multiply(b, shapes.col(j));
  }
  small.rightCols(n) = shapes.transpose() * forces;
  assembler.mesh.ranks.sum(small);
  const SymmetricEigen ritz(small.leftCols(n), small.rightCols(n));
  const MatrixXd mixing = ritz.vectors.rowwise().reverse();
  Eigenpairs result{ritz.values.reverse(), shapes * mixing, forces * mixing};

  // The largest entry of a shape is positive.
  MatrixXd extremes(2, n);
  extremes << result.shapes.colwise().maxCoeff(), -result.shapes.colwise().minCoeff();
  assembler.mesh.ranks.max(extremes);
  for (Eigen::Index j = 0; j < n; ++j)
    if (extremes(1, j) > extremes(0, j)) {
      result.shapes.col(j) *= -1;
      result.forces.col(j) *= -1;
    }
  return result;
}

} // namespace gusset
