#include "elements/numbers/band_pencil.h"

#include <cmath>
#include <utility>

namespace gusset {
namespace {

using Band = BandPencil::Band;

Eigen::Index reach_below(const Band &band, Eigen::Index column) {
  return std::min<Eigen::Index>(8, band.cols() - column);
}

/// To L D L^T, with the inverse of D on the diagonal. False unless the matrix is positive definite.
bool factorize_band(Band &band) {
  for (Eigen::Index j = 0; j < band.cols(); ++j) {
    if (!(band(0, j) > 0))
      return false;
    band(0, j) = 1 / band(0, j);
    for (Eigen::Index k = 1, n = reach_below(band, j); k < n; ++k) {
      const double multiplier = band(k, j) * band(0, j);
      for (Eigen::Index i = k; i < n; ++i)
        band(i - k, j + k) -= multiplier * band(i, j);
      band(k, j) = multiplier;
    }
  }
  return true;
}

void solve_band(const Band &factors, Eigen::VectorXd &x) {
  for (Eigen::Index j = 0; j < x.size(); ++j)
    for (Eigen::Index k = 1, n = reach_below(factors, j); k < n; ++k)
      x[j + k] -= factors(k, j) * x[j];
  for (Eigen::Index j = x.size(); j-- > 0;) {
    double sum = x[j] * factors(0, j);
    for (Eigen::Index k = reach_below(factors, j); --k > 0;)
      sum -= factors(k, j) * x[j + k];
    x[j] = sum;
  }
}

void multiply_band(const Band &band, const Eigen::VectorXd &x, Eigen::VectorXd &product) {
  product.setZero(x.size());
  for (Eigen::Index j = 0; j < x.size(); ++j) {
    double sum = band(0, j) * x[j];
    for (Eigen::Index k = 1, n = reach_below(band, j); k < n; ++k) {
      sum += band(k, j) * x[j + k];
      product[j + k] += band(k, j) * x[j];
    }
    product[j] += sum;
  }
}

} // namespace

Eigen::VectorXd BandPencil::lowest_mode(double guess) const {
  constexpr double settled = 1e-11;
  Eigen::VectorXd mode = Eigen::VectorXd::NullaryExpr(K.cols(), [](Eigen::Index i) {
    return i % 2 == 0 ? 1 + static_cast<double>(i * 5 % 11) / 4 : 0;
  });
  Eigen::VectorXd loads;
  Eigen::VectorXd next;
  multiply_band(G, mode, loads);
  Band factors;
  double low = 0;
  double high = HUGE_VAL;
  double shift = guess;
  for (unsigned int round = 0; round < 200 && shift < 1e6 * guess; ++round) {
    factors = K - shift * G;
    if (!factorize_band(factors)) {
      high = shift;
      shift = (low + high) / 2;
      continue;
    }
    low = shift;
    double quotient = 0; // Rayleigh's, which is no less than the factor if it is positive
    for (unsigned int step = 0; step < 3; ++step) {
      mode = loads;
      solve_band(factors, mode);
      multiply_band(G, mode, next);
      const double previous = std::exchange(quotient, shift + mode.dot(loads) / mode.dot(next));
      loads = next / mode.norm();
      if (std::abs(quotient - previous) < settled * quotient && quotient < 1.25 * low &&
          quotient > 0.99 * low)
        return mode.normalized();
    }
    const bool is_bound = quotient > low && quotient < std::min(high, 3 * low);
    high = is_bound ? quotient : high;
    if (high - low < settled * low)
      return mode.normalized();
    shift = is_bound ? high - (high - low) / 64 : std::min(2 * low, (low + high) / 2);
  }
  return {};
}

} // namespace gusset
