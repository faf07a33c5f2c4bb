#include "elements/analysis/eigensolver.h"

#include "elements/analysis/lanczos.h"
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

Eigen::VectorXd random_motion(const SystemMatrix &stiffness, std::minstd_rand &engine) {
  const Eigen::VectorXd &scale = stiffness.scale();
  Eigen::VectorXd motion(scale.size());
  for (Eigen::Index i = 0; i < motion.size(); ++i)
    motion[i] = (static_cast<double>(engine()) / std::minstd_rand::max() - 0.5) /
                std::sqrt(scale[i] > 0 ? scale[i] : scale.mean());
  return motion;
}

Pencil::Action product_with(const SystemMatrix &matrix) {
  return [&matrix](const auto &x) { return matrix.multiply(x); };
}

Pencil::Action solution_with(const SystemMatrix &matrix) {
  return [&matrix](const auto &x) -> Eigen::VectorXd {
    Eigen::MatrixXd column = x;
    matrix.solve(column);
    return column;
  };
}

bool is_delicate(const Stiffness &stiffness) {
  return stiffness.conditioning() >= Stiffness::Conditioning::delicate;
}

/// A lower bound, usually close, on the largest eigenvalue in size: a few power iterations.
double spectral_radius(const Pencil &pencil, Eigen::VectorXd motion) {
  double radius = 0;
  motion /= std::sqrt(motion.dot(pencil.times_b(motion)));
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

Eigenpairs Eigensolver::largest(const Blend &a, const Stiffness &stiffness, unsigned int n) {
  const PhaseClock::Scope scope(assembler.clock, "eigenvalues");
  const Eigen::Index size = assembler.mesh.n_unknowns();
  if (size == 0 || n == 0)
    return polished(a, a, Eigen::MatrixXd(assembler.structure.n_components(), 0));
  assembler.assemble(a, numerator);
  const Eigenpairs found =
      size <= 60 + 4 * Eigen::Index{n} ? dense(a, stiffness, n) : sparse(a, stiffness, n);
  return polished(a, stiffness.blend(), assembler.mesh.to_nodes(found.shapes));
}

Eigenpairs Eigensolver::dense(const Blend &a, const Stiffness &stiffness, unsigned int n) const {
  const Eigen::Index size = assembler.mesh.n_unknowns();
  Eigen::MatrixXd dense_a(size, size);
  Eigen::MatrixXd dense_b(size, size);
  for (Eigen::Index j = 0; j < size; ++j) {
    dense_a.col(j) = numerator.multiply(Eigen::VectorXd::Unit(size, j));
    dense_b.col(j) = stiffness.matrix().multiply(Eigen::VectorXd::Unit(size, j));
  }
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

Eigenpairs Eigensolver::sparse(const Blend &a, const Stiffness &stiffness, unsigned int n) {
  const Blend &b = stiffness.blend();
  const SystemMatrix &plain = stiffness.matrix();
  const Eigen::Index size = assembler.mesh.n_unknowns();
  std::minstd_rand engine;
  Pencil pencil{size, product_with(numerator), [&](const auto &x) { return stiffness.multiply(x); },
                solution_with(plain)};
  if (is_delicate(stiffness))
    pencil.solve_b = [&](const auto &x) -> Eigen::VectorXd {
      Eigen::MatrixXd column = x;
      stiffness.solve_unknowns(column);
      return column;
    };
  double unit = spectral_radius(pencil, random_motion(plain, engine));
  Eigenpairs found{{}, Eigen::MatrixXd(size, 0)};
  if (unit == 0)
    return found;
  const double floor = negligible * unit;

  // Members in tension give buckling problems negative eigenvalues, which may dwarf the wanted
  // ones. With B - A / pole in place of B, for a pole just above the spectrum, none of them does.
  double pole = 0;
  if (a.geometric != 0 && !is_delicate(stiffness)) {
    pole = 2 * unit;
    while (count_above(a, b, pole) > 0)
      pole *= 4;
    while (pole > floor && count_above(a, b, pole / 4) == 0)
      pole /= 4;
    if (pole <= floor)
      return found;
    pole *= 1.25;
    unit = pole;
    pencil.times_b = product_with(shifted);
    pencil.solve_b = solution_with(shifted);
  }

  Eigen::MatrixXd deflated(size, 0); // A times each known vector, over the root of its energy
  Eigen::Index n_missing = n;
  for (unsigned int round = 0; round < 20 + n; ++round) {
    if (pole > 0)
      count_above(a, b, pole);
    const auto times_a = [&](const auto &x) -> Eigen::VectorXd {
      return (numerator.multiply(x) - deflated * (deflated.transpose() * x)) / unit;
    };
    const Eigen::MatrixXd vectors = lanczos({size, times_a, pencil.times_b, pencil.solve_b},
                                            n_missing, random_motion(plain, engine));

    double latest = 0; // The largest eigenvalue of this round
    std::vector<std::pair<double, Eigen::VectorXd>> pairs;
    for (Eigen::Index j = 0; j < found.values.size(); ++j)
      pairs.emplace_back(found.values[j], found.shapes.col(j));
    for (Eigen::Index j = 0; j < vectors.cols(); ++j) {
      const Eigen::VectorXd force = unit * times_a(vectors.col(j));
      const double energy = force.dot(vectors.col(j));
      const double value = energy / vectors.col(j).dot(stiffness.multiply(vectors.col(j)));
      latest = std::max(latest, value);
      if (value <= floor)
        continue;
      pairs.emplace_back(value, vectors.col(j));
      deflated.conservativeResize(size, deflated.cols() + 1);
      deflated.rightCols<1>() = force / std::sqrt(energy);
    }
    std::stable_sort(pairs.begin(), pairs.end(),
                     [](const auto &x, const auto &y) { return x.first > y.first; });
    found = {Eigen::VectorXd(pairs.size()), Eigen::MatrixXd(size, pairs.size())};
    for (Eigen::Index j = 0; j < found.values.size(); ++j) {
      found.values[j] = pairs[j].first;
      found.shapes.col(j) = pairs[j].second;
    }

    // Copies of the last eigenvalue may be missing, since they change none of the n values.
    // The margin widens only if rounding keeps the count from agreeing.
    const double margin = round < 8 + n ? count_margin : 100 * count_margin;
    const double threshold =
        found.values.size() >= n ? found.values[n - 1] * (1 + margin) : 10 * floor;
    if (is_delicate(stiffness)) {
      if (round > 0 && vectors.cols() > 0 && latest <= threshold)
        return first_above(found, floor, n);
      n_missing = std::max<Eigen::Index>(1, n - found.values.size());
      continue;
    }
    const Eigen::Index missed =
        count_above(a, b, threshold) - (found.values.array() > threshold).count();
    if (missed <= 0)
      return first_above(found, floor, n);
    n_missing = std::min<Eigen::Index>(n, missed);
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
