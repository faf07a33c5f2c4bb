#include "elements/solvers/mode_search.h"

#include "elements/numbers/symmetric_eigen.h"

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

/// A lower bound, usually close, on the largest eigenvalue in size: a few power iterations.
double spectral_radius(const Pencil &pencil, Eigen::MatrixXd motion) {
  const auto root_of = [&](const Eigen::MatrixXd &force) {
    return std::sqrt(std::max(0., pencil.ranks.sum_of(motion.cwiseProduct(force).sum())));
  };
  double radius = root_of(pencil.times_b(motion));
  for (unsigned int step = 0; step < 4 && radius > 0; ++step) {
    const Eigen::MatrixXd force = pencil.times_a(motion / radius);
    motion = pencil.solve_b(force);
    radius = root_of(force);
  }
  return radius;
}

Eigenpairs first_above(const Eigenpairs &pairs, double floor, unsigned int n) {
  const auto kept = std::min<Eigen::Index>(n, (pairs.values.array() > floor).count());
  return {pairs.values.head(kept), pairs.shapes.leftCols(kept), pairs.forces.leftCols(kept)};
}

unsigned int count_above(const ModeSearch &search, double threshold) {
  for (unsigned int attempt = 0; attempt < 3; ++attempt)
    if (const auto count = search.factorize_shifted(threshold * (1 + nudge * attempt)))
      return *count;
  throw std::runtime_error("the check for missed modes met a singular matrix");
}

/// A value just above the spectrum, or zero if all of that is negligible.
double find_pole(const ModeSearch &search, double radius) {
  double pole = 2 * radius;
  while (pole > 0 && count_above(search, pole) > 0)
    pole *= 4;
  while (pole > negligible * radius && count_above(search, pole / 4) == 0)
    pole /= 4;
  return pole > negligible * radius ? 1.25 * pole : 0;
}

} // namespace

Eigenpairs notable_pairs(const Eigenpairs &pairs, unsigned int n) {
  return first_above(pairs, negligible * pairs.values.lpNorm<Eigen::Infinity>(), n);
}

Eigen::MatrixXd ModeSearch::identity(Eigen::Index n_rows) const {
  return Eigen::MatrixXd::Identity(size, size)
      .middleRows(pencil.ranks.sum_before(static_cast<int>(n_rows)), n_rows);
}

Eigen::MatrixXd ModeSearch::dense(const Pencil::Action &times, Eigen::Index n_rows) const {
  const Eigen::MatrixXd units = identity(n_rows);
  Eigen::MatrixXd whole = units.transpose() * times(units);
  pencil.ranks.sum(whole);
  return whole;
}

Eigenpairs ModeSearch::largest(unsigned int n, Eigen::MatrixXd guess) const {
  const Eigen::Index n_rows = guess.rows();
  if (is_small(n)) {
    const SymmetricEigen ascending(dense(pencil.times_a, n_rows), dense(pencil.times_b, n_rows));
    const Eigen::MatrixXd shapes = identity(n_rows) * ascending.vectors.rowwise().reverse();
    return notable_pairs({ascending.values.reverse(), shapes, pencil.times_b(shapes)}, n);
  }

  // Members in tension give buckling problems negative eigenvalues, which may dwarf the wanted
  // ones. With B - A / pole in place of B, for a pole just above the spectrum, none of them does.
  const double radius = is_indefinite ? spectral_radius(pencil, random(1, 1)) : 0;
  const double pole = is_indefinite && factorize_shifted ? find_pole(*this, radius) : HUGE_VAL;
  if (pole == 0)
    return {{}, guess.leftCols(0), guess.leftCols(0)};
  const Pencil searched = std::isinf(pole)
                              ? pencil
                              : Pencil{pencil.ranks, pencil.times_a, times_shifted, solve_shifted};

  Eigen::Index n_wanted = n;
  Eigen::Index n_known = 0;
  for (unsigned int round = 0, seed = 2; round < 20 + n; ++round, seed += n_wanted + n_guards) {
    if (std::isfinite(pole))
      count_above(*this, pole);
    const Eigen::Index n_guessed = std::min(guess.cols(), n_wanted);
    Eigen::MatrixXd start(n_rows, n_wanted + n_guards);
    start.leftCols(n_guessed) = guess.leftCols(n_guessed);
    start.rightCols(start.cols() - n_guessed) = random(start.cols() - n_guessed, seed);
    Eigenpairs found = largest_eigenpairs(searched, n_wanted, n_known, start);
    if (std::isfinite(pole)) {
      const Eigen::VectorXd energies = 1 + found.values.array() / pole;
      found.values.array() /= energies.array();
      found.shapes *= energies.cwiseSqrt().cwiseInverse().asDiagonal();
      found.forces = pencil.times_b(found.shapes);
    }
    guess = found.shapes;

    // Copies of the last eigenvalue may be missing, since they change none of the n values.
    // The margin widens only if rounding keeps the count from agreeing.
    const double floor = negligible * std::max(radius, found.values.lpNorm<Eigen::Infinity>());
    const double margin = round < 8 + n ? count_margin : 100 * count_margin;
    const double threshold =
        std::max(10 * floor, found.values.size() >= n ? found.values[n - 1] * (1 + margin) : 0);
    if (threshold == 0)
      return found;
    const Eigen::Index n_above = (found.values.array() > threshold).count();
    const Eigen::Index n_counted = factorize_shifted ? count_above(*this, threshold) : n_above;
    if (factorize_shifted ? n_counted <= n_above : round > 0 && n_above <= n_known)
      return first_above(found, floor, n);
    n_wanted = std::max<Eigen::Index>(n, found.values.size() +
                                             std::clamp<Eigen::Index>(n_counted - n_above, 1, n));
    n_known = std::min(n_counted, n_wanted);
  }
  throw std::runtime_error("the eigensolver could not find all of the lowest modes");
}

} // namespace gusset
