#include "elements/analysis/eigensolver.h"

#include "elements/numbers/symmetric_eigen.h"

#include <random>

namespace gusset {
namespace {

/// Moves the threshold of a count off an eigenvalue that it has hit.
constexpr double nudge = 1e-7;

/// How far above the last eigenvalue the count is taken: beyond the error of its value.
constexpr double count_margin = 1e-6;

/// Eigenvalues this far below the largest in size cannot be told from zero.
constexpr double negligible = 1e-11;

/// The random columns that a search starts with, beyond those that it wants.
constexpr Eigen::Index n_guards = 2;

Eigen::MatrixXd random_motions(const SystemMatrix &stiffness, Eigen::Index n,
                               std::minstd_rand &engine) {
  const Eigen::VectorXd &scale = stiffness.scale();
  const double mean = scale.mean();
  Eigen::MatrixXd motions(scale.size(), n);
  for (Eigen::Index j = 0; j < n; ++j)
    for (Eigen::Index i = 0; i < scale.size(); ++i)
      motions(i, j) = (static_cast<double>(engine()) / std::minstd_rand::max() - 0.5) /
                      std::sqrt(scale[i] > 0 ? scale[i] : mean);
  return motions;
}

Pencil::Action product_with(const SystemMatrix &matrix) {
  return [&matrix](const Eigen::MatrixXd &x) { return matrix.multiply(x); };
}

Pencil::Action solution_with(const SystemMatrix &matrix) {
  return [&matrix](Eigen::MatrixXd columns) {
    matrix.solve(columns);
    return columns;
  };
}

bool is_delicate(const Stiffness &stiffness) {
  return stiffness.conditioning() >= Stiffness::Conditioning::delicate;
}

/// A lower bound, usually close, on the largest eigenvalue in size: a few power iterations.
double spectral_radius(const Pencil &pencil, Eigen::VectorXd motion) {
  double radius = 0;
  motion /= std::sqrt(motion.dot(pencil.times_b(motion).col(0)));
  for (unsigned int step = 0; step < 4; ++step) {
    const Eigen::VectorXd force = pencil.times_a(motion);
    motion = pencil.solve_b(force);
    radius = std::sqrt(std::max(0., motion.dot(force)));
    if (radius == 0)
      break;
    motion /= radius;
  }
  return radius;
}

Eigenpairs first_above(const Eigenpairs &pairs, double floor, unsigned int n) {
  const auto kept = std::min<Eigen::Index>(n, (pairs.values.array() > floor).count());
  return {pairs.values.head(kept), pairs.shapes.leftCols(kept)};
}

} // namespace

Eigensolver::Eigensolver(const Assembler &assembler)
    : assembler(assembler), numerator(assembler.mesh, assembler.clock, "mumps"),
      shifted(assembler.mesh, assembler.clock, "mumps", true) {}

Eigenpairs Eigensolver::largest(const Blend &a, const Stiffness &stiffness, unsigned int n,
                                const Eigen::MatrixXd &guess) {
  const PhaseClock::Scope scope(assembler.clock, "eigenvalues");
  const Eigen::Index size = assembler.mesh.n_unknowns();
  if (size == 0 || n == 0)
    return polished(a, a, Eigen::MatrixXd(assembler.structure.n_components(), 0));
  assembler.assemble(a, numerator);
  const Eigenpairs found = size <= 60 + 4 * Eigen::Index{n}
                               ? dense(a, stiffness, n)
                               : sparse(a, stiffness, n, assembler.mesh.to_unknowns(guess));
  return polished(a, stiffness.blend(), assembler.mesh.to_nodes(found.shapes));
}

Eigenpairs Eigensolver::dense(const Blend &a, const Stiffness &stiffness, unsigned int n) const {
  const Eigen::Index size = assembler.mesh.n_unknowns();
  const Eigen::MatrixXd dense_a = numerator.multiply(Eigen::MatrixXd::Identity(size, size));
  const Eigen::MatrixXd dense_b =
      stiffness.matrix().multiply(Eigen::MatrixXd::Identity(size, size));
  Eigenpairs all;
  if (is_delicate(stiffness)) {
    // In a basis that parts the soft motions from the stiff ones, the cells give exact energies.
    const SymmetricEigen parted(dense_b, dense_b.diagonal().asDiagonal());
    all = polished(a, stiffness.blend(), assembler.mesh.to_nodes(parted.vectors));
    all.shapes = assembler.mesh.to_unknowns(all.shapes);
  } else {
    const SymmetricEigen ascending(dense_a, dense_b);
    all = {ascending.values.reverse(), ascending.vectors.rowwise().reverse()};
  }
  return first_above(all, negligible * all.values.cwiseAbs().maxCoeff(), n);
}

unsigned int Eigensolver::count_above(const Blend &a, const Blend &b, double threshold) {
  for (unsigned int attempt = 0; attempt < 3; ++attempt) {
    assembler.assemble(b.plus(-1 / (threshold * (1 + nudge * attempt)), a), shifted);
    if (shifted.factorize())
      return shifted.n_negative_pivots().value_or(0);
  }
  throw std::runtime_error("the check for missed modes met a singular matrix");
}

double Eigensolver::find_pole(const Blend &a, const Blend &b, double radius, double floor) {
  double pole = 2 * radius;
  while (count_above(a, b, pole) > 0)
    pole *= 4;
  while (pole > floor && count_above(a, b, pole / 4) == 0)
    pole /= 4;
  return pole > floor ? 1.25 * pole : 0;
}

Eigenpairs Eigensolver::sparse(const Blend &a, const Stiffness &stiffness, unsigned int n,
                               Eigen::MatrixXd guess) {
  const Blend &b = stiffness.blend();
  const SystemMatrix &plain = stiffness.matrix();
  std::minstd_rand engine;
  Pencil pencil{Ranks(MPI_COMM_SELF), product_with(numerator),
                [&](const Eigen::MatrixXd &x) { return stiffness.multiply(x); },
                solution_with(plain)};
  if (is_delicate(stiffness))
    pencil.solve_b = [&](Eigen::MatrixXd columns) {
      stiffness.solve_unknowns(columns);
      return columns;
    };

  // Members in tension give buckling problems negative eigenvalues, which may dwarf the wanted
  // ones. With B - A / pole in place of B, for a pole just above the spectrum, none of them does.
  double radius = 0;
  double pole = 0;
  if (a.geometric != 0)
    radius = spectral_radius(pencil, random_motions(plain, 1, engine));
  if (a.geometric != 0 && !is_delicate(stiffness)) {
    pole = radius > 0 ? find_pole(a, b, radius, negligible * radius) : 0;
    if (pole == 0)
      return {{}, Eigen::MatrixXd(guess.rows(), 0)};
    pencil.times_b = product_with(shifted);
    pencil.solve_b = solution_with(shifted);
  }

  Eigen::Index n_wanted = n;
  Eigen::Index n_known = 0;
  for (unsigned int round = 0; round < 20 + n; ++round) {
    if (pole > 0)
      count_above(a, b, pole);
    const Eigen::Index n_guessed = std::min(guess.cols(), n_wanted);
    Eigen::MatrixXd start(guess.rows(), n_wanted + n_guards);
    start << guess.leftCols(n_guessed), random_motions(plain, start.cols() - n_guessed, engine);
    Eigenpairs found = largest_eigenpairs(pencil, n_wanted, n_known, start);
    if (pole > 0)
      found.values = found.values.array() / (1 + found.values.array() / pole);
    guess = found.shapes;

    // Copies of the last eigenvalue may be missing, since they change none of the n values.
    // The margin widens only if rounding keeps the count from agreeing.
    const double floor =
        negligible * std::max(radius, found.values.size() > 0 ? found.values[0] : 0);
    const double margin = round < 8 + n ? count_margin : 100 * count_margin;
    const double threshold = found.values.size() >= n
                                 ? std::max(found.values[n - 1] * (1 + margin), 10 * floor)
                                 : 10 * floor;
    const Eigen::Index n_above = (found.values.array() > threshold).count();
    if (threshold == 0)
      return found;
    const Eigen::Index n_counted = is_delicate(stiffness) ? n_above : count_above(a, b, threshold);
    if (n_counted <= n_above && (!is_delicate(stiffness) || (round > 0 && n_above <= n_known)))
      return first_above(found, floor, n);
    n_wanted = std::max<Eigen::Index>(n, found.values.size() +
                                             std::clamp<Eigen::Index>(n_counted - n_above, 1, n));
    n_known = std::min(n_counted, n_wanted);
  }
  throw std::runtime_error("the eigensolver could not find all of the lowest modes");
}

Eigenpairs Eigensolver::polished(const Blend &a, const Blend &b,
                                 const Eigen::MatrixXd &shapes) const {
  if (shapes.cols() == 0)
    return {{}, shapes, shapes};
  Eigen::MatrixXd small_a(shapes.cols(), shapes.cols());
  Eigen::MatrixXd forces(shapes.rows(), shapes.cols());
  for (Eigen::Index j = 0; j < shapes.cols(); ++j) {
    small_a.col(j) = shapes.transpose() * assembler.multiply(a, shapes.col(j));
    forces.col(j) = assembler.multiply(b, shapes.col(j));
  }
  const SymmetricEigen ritz(small_a, shapes.transpose() * forces);
  const Eigen::MatrixXd mixing = ritz.vectors.rowwise().reverse();
  Eigenpairs result{ritz.values.reverse(), shapes * mixing, forces * mixing};
  for (Eigen::Index j = 0; j < shapes.cols(); ++j) {
    Eigen::Index largest = 0;
    result.shapes.col(j).cwiseAbs().maxCoeff(&largest);
    if (result.shapes(largest, j) < 0) {
      result.shapes.col(j) *= -1;
      result.forces.col(j) *= -1;
    }
  }
  return result;
}

} // namespace gusset
