#include "optimizer/slp/curvature.h"

namespace gusset::optimizer {
namespace {

constexpr std::size_t most_secants = 12;

/// The curvature of a statically determinate structure, per unit of a variable's share.
constexpr double diagonal = 2;

/// Keeps the estimate definite against rounding, however flat it has become.
constexpr double least_curvature = 1e-6;

/// One secant flattens the estimate along its step to no less than this fraction.
constexpr double damping = 0.2;

/// A secant that would add more curvature than this has crossed a kink, and only sets the scale.
constexpr double steepest = 1e3;

std::string secant_name(std::size_t number, const char *part) {
  return "secant " + std::to_string(number) + ' ' + part;
}

} // namespace

void Curvature::learn(const VectorXd &step, const VectorXd &change, const VectorXd &shares) {
  if (!team.any(!step.isZero(1e-9)))
    return;
  secants.push_back(
      {shares.cwiseSqrt().cwiseProduct(step), change.cwiseQuotient(shares.cwiseSqrt())});
  // A variable that rests on a bound tells nothing.
  for (Index i = 0; i < step.size(); ++i)
    if (std::abs(step[i]) < 1e-12)
      secants.back().change[i] = 0;
  if (secants.size() > most_secants)
    secants.pop_front();
}

void Curvature::apply(const VectorXd &shares, bool coupled, LinearProgram &program) const {
  program.curvature = (diagonal + least_curvature) * shares;
  const Index n_secants = coupled ? static_cast<Index>(secants.size()) : 0;
  MatrixXd basis(shares.size(), 2 * n_secants);
  for (Index k = 0; k < n_secants; ++k)
    basis.middleCols<2>(2 * k) << secants[k].step, secants[k].change;
  MatrixXd products = basis.transpose() * basis;
  if (n_secants > 0)
    team.sum(products);
  const auto dot = [&](const VectorXd &a, const VectorXd &b) { return a.dot(products * b); };

  // The BFGS update, damped as Powell has it, so that the estimate stays positive definite. Its
  // vectors are combinations of the basis.
  MatrixXd added = MatrixXd::Zero(2 * n_secants, n_secants);
  MatrixXd removed = added;
  for (Index k = 0; k < n_secants; ++k) {
    const VectorXd step = VectorXd::Unit(2 * n_secants, 2 * k);
    const VectorXd found = VectorXd::Unit(2 * n_secants, 2 * k + 1);
    const VectorXd expected = diagonal * step + added * (added.transpose() * products.col(2 * k)) -
                              removed * (removed.transpose() * products.col(2 * k));
    const double estimate = dot(step, expected);
    if (!(estimate > least_curvature * dot(step, step)))
      continue;
    const double measured = dot(step, found);
    const double trust =
        measured >= damping * estimate ? 1 : (1 - damping) * estimate / (estimate - measured);
    VectorXd change = trust * found + (1 - trust) * expected;
    if (dot(change, change) > steepest * dot(step, change))
      change = std::max(measured / estimate, damping) * expected;
    added.col(k) = change / std::sqrt(dot(step, change));
    removed.col(k) = expected / std::sqrt(estimate);
  }
  basis = shares.cwiseSqrt().asDiagonal() * basis;
  program.stiffening = basis * added;
  program.flattening = basis * removed;
}

void Curvature::save(Checkpoint &checkpoint) const {
  for (std::size_t k = 0; k < secants.size(); ++k) {
    checkpoint[secant_name(k, "step")] = secants[k].step;
    checkpoint[secant_name(k, "change")] = secants[k].change;
  }
}

void Curvature::restore(const Checkpoint &checkpoint, Index n_variables) {
  for (std::size_t k = 0; checkpoint.count(secant_name(k, "step")) > 0; ++k)
    secants.push_back({saved(checkpoint, secant_name(k, "step"), n_variables),
                       saved(checkpoint, secant_name(k, "change"), n_variables)});
}

} // namespace gusset::optimizer
