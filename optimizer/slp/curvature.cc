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

} // namespace

void Curvature::learn(const VectorXd &step, const VectorXd &change, const VectorXd &shares) {
  if (step.isZero(1e-9))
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
  MatrixXd &added = program.stiffening = MatrixXd::Zero(shares.size(), n_secants);
  MatrixXd &removed = program.flattening = added;

  // The BFGS update, damped as Powell has it, so that the estimate stays positive definite
  for (Index k = 0; k < n_secants; ++k) {
    const Secant &secant = secants[k];
    const VectorXd expected = diagonal * secant.step + added * (added.transpose() * secant.step) -
                              removed * (removed.transpose() * secant.step);
    const double estimate = secant.step.dot(expected);
    if (!(estimate > least_curvature * secant.step.squaredNorm()))
      continue;
    const double measured = secant.step.dot(secant.change);
    const double trust =
        measured >= damping * estimate ? 1 : (1 - damping) * estimate / (estimate - measured);
    VectorXd change = trust * secant.change + (1 - trust) * expected;
    if (change.squaredNorm() > steepest * secant.step.dot(change))
      change = std::max(measured / estimate, damping) * expected;
    added.col(k) = change / std::sqrt(secant.step.dot(change));
    removed.col(k) = expected / std::sqrt(estimate);
  }
  added = shares.cwiseSqrt().asDiagonal() * added;
  removed = shares.cwiseSqrt().asDiagonal() * removed;
}

void Curvature::save(Checkpoint &checkpoint) const {
  VectorXd &values = checkpoint["secants"];
  for (const Secant &secant : secants) {
    values.conservativeResize(values.size() + 2 * secant.step.size());
    values.tail(2 * secant.step.size()) << secant.step, secant.change;
  }
}

void Curvature::restore(const Checkpoint &checkpoint, Index n_variables) {
  const VectorXd values = saved_or(checkpoint, "secants", {});
  for (Index i = 0; i + 2 * n_variables <= values.size(); i += 2 * n_variables)
    secants.push_back(
        {values.segment(i, n_variables), values.segment(i + n_variables, n_variables)});
}

} // namespace gusset::optimizer
