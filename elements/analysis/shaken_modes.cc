#include "elements/analysis/shaken_modes.h"

#include "elements/structure/axes.h"

namespace gusset {
namespace {

/// Equal modes have no derivatives, but their sum has. So their omega^2 are kept this share apart.
constexpr double least_gap = 1e-7;

/// Modes within this share of omega^2 move as one, by any rule.
constexpr double same_square = 1e-5;

/// A mode with less than this share of the mass is left to the missing mass. Most of a building's
/// modes of single beams are, and each that is used costs a factorization for its derivatives.
constexpr double idle_share = 1e-6;

/// The modes that are left out have shorter periods than the last, so none has more than this.
Dual greatest_acceleration(const Model &model, const std::string &spectrum, Dual period) {
  Dual greatest = spectral_acceleration(model, spectrum, period);
  for (const SpectrumPoint &point : model.spectra)
    if (point.spectrum == spectrum && point.period < period.value &&
        point.acceleration > greatest.value)
      greatest = point.acceleration;
  return greatest;
}

/// Der Kiureghian's, for modes of equal damping, from the ratio of their omega^2.
Dual correlation_of(const SpectrumLoad &load, Dual ratio) {
  if (load.srss)
    return std::abs(ratio.value - 1) < same_square ? 1 : 0;
  const Dual r = sqrt(ratio);
  const Dual damped = 4 * square(load.damping) * r * (1 + r);
  return 2 * sqrt(r) * damped / (square(1 - ratio) + (1 + r) * damped);
}

} // namespace

Dual spectral_acceleration(const Model &model, const std::string &spectrum, Dual period) {
  const SpectrumPoint *before = nullptr;
  for (const SpectrumPoint &point : model.spectra) {
    if (point.spectrum != spectrum)
      continue;
    if (point.period >= period.value)
      return before == nullptr ? point.acceleration
                               : before->acceleration +
                                     (period - before->period) / (point.period - before->period) *
                                         (point.acceleration - before->acceleration);
    before = &point;
  }
  return before == nullptr ? 0 : before->acceleration;
}

void ShakenModes::take(const Model &model, Eigen::Index n_least, Eigen::Index n_most,
                       const std::vector<double> &masses) {
  Eigen::VectorXd &all = found.squares;
  for (Eigen::Index m = 1; m < all.size(); ++m)
    all[m] = std::max(all[m], (1 + least_gap) * all[m - 1]);

  // A row a mode, and a column for each load. Where no mass can move, none is missing.
  Eigen::MatrixXd shares(all.size(), masses.size());
  Eigen::RowVectorXd held(masses.size());
  for (Eigen::Index k = 0; k < shares.cols(); ++k) {
    const Eigen::Vector3d along = vector_of(model.spectrum_loads[k].direction).normalized();
    shares.col(k) = (found.participation * along).cwiseAbs2() * (masses[k] > 0 ? 1 / masses[k] : 0);
    held[k] = masses[k] > 0 ? 0 : 1;
  }

  const bool is_safe = model.analysis.assumptions == Assumptions::safe;
  used.clear();
  for (n_taken = 0; n_taken < std::min(n_most, all.size()) &&
                    (n_taken < n_least || (is_safe && held.minCoeff() < enough_mass));) {
    const Eigen::Index first = n_taken++;
    while (n_taken < all.size() && all[n_taken] < (1 + same_square) * all[n_taken - 1])
      ++n_taken;
    const Eigen::RowVectorXd own = shares.middleRows(first, n_taken - first).colwise().sum();
    held += own;
    for (Eigen::Index m = first; m < n_taken && (!is_safe || own.maxCoeff() > idle_share); ++m)
      used.push_back(m);
  }
}

void ShakenModes::shake(const Model &model, const Eigen::MatrixXd &static_shapes) {
  squares = found.squares(used);
  participation = found.participation(used, Eigen::all);
  const Eigen::Index n = n_modes();
  n_used = n + static_shapes.cols();
  shapes.resize(static_shapes.rows(), n_used);
  shapes.leftCols(n) = found.shapes(Eigen::all, used);
  shapes.rightCols(n_used - n) = static_shapes;

  shakes.clear();
  covariances.clear();
  for (const SpectrumLoad &load : model.spectrum_loads) {
    Shake &made = shakes.emplace_back();
    made.load_case = load.load_case;
    made.direction = vector_of(load.direction);
    made.amplitudes = made.per_participation = made.by_square = Eigen::VectorXd(n);
    made.correlation = made.correlation_slopes = Eigen::MatrixXd(n, n);
    for (Eigen::Index m = 0; m < n; ++m) {
      const Dual own(squares[m], 1);
      const Dual motion = spectral_acceleration(model, load.spectrum, 2 * pi / sqrt(own)) / own;
      const double share = participation.row(m).dot(made.direction);
      made.amplitudes[m] = share * motion.value;
      made.per_participation[m] = motion.value;
      made.by_square[m] = share * motion.slope;
      for (Eigen::Index j = 0; j < n; ++j) {
        const Dual rho = j == m ? 1 : correlation_of(load, own / squares[j]);
        made.correlation(m, j) = rho.value;
        made.correlation_slopes(m, j) = rho.slope;
      }
    }

    made.missing.setZero(n_used);
    if (n_used > n) {
      made.missing.head(n) = -(participation * made.direction).cwiseQuotient(squares);
      made.missing.tail<3>() = made.direction;
      made.missing_acceleration = greatest_acceleration(
          model, load.spectrum, n > 0 ? 2 * pi / sqrt(Dual(squares[n - 1], 1)) : 0);
    }
    Eigen::MatrixXd &covariance =
        covariances.try_emplace(load.load_case, Eigen::MatrixXd::Zero(n_used, n_used))
            .first->second;
    covariance.topLeftCorner(n, n) +=
        made.amplitudes.asDiagonal() * made.correlation * made.amplitudes.asDiagonal();
    covariance += square(made.missing_acceleration).value * made.missing * made.missing.transpose();
  }
}

Eigen::Matrix<double, Eigen::Dynamic, 5>
ShakenModes::peak_slopes(unsigned int load_case, const Eigen::VectorXd &values) const {
  Eigen::Matrix<double, Eigen::Dynamic, 5> slopes = Eigen::MatrixXd::Zero(n_used, 5);
  slopes.col(0) = covariances.at(load_case) * values;
  const Eigen::Index n = n_modes();
  const Eigen::VectorXd modal = values.head(n);
  auto by_square = slopes.col(1).head(n);
  for (const Shake &own : shakes) {
    if (own.load_case != load_case || n == 0)
      continue;
    const Eigen::VectorXd peaks = own.amplitudes.cwiseProduct(modal);
    const Eigen::VectorXd by_amplitude = modal.cwiseProduct(own.correlation * peaks);
    by_square += by_amplitude.cwiseProduct(own.by_square) +
                 peaks.cwiseProduct(own.correlation_slopes * peaks);

    const double missing = own.missing.dot(values);
    const Dual acceleration = own.missing_acceleration;
    const Eigen::VectorXd by_share =
        -square(acceleration).value * missing * modal.cwiseQuotient(squares);
    by_square += by_share.cwiseProduct(own.missing.head(n));
    by_square[n - 1] += acceleration.value * acceleration.slope * missing * missing;
    slopes.topRightCorner(n, 3) +=
        (by_amplitude.cwiseProduct(own.per_participation) + by_share) * own.direction.transpose();
  }
  return slopes / std::sqrt(values.dot(slopes.col(0)));
}

Vector12 ShakenModes::acceleration(Eigen::Index shape,
                                   const std::array<unsigned int, 2> &nodes) const {
  if (shape < n_modes())
    return squares[shape] * at_nodes_of(nodes, shapes.col(shape).data());
  return Vector12::Unit(shape - n_modes()) + Vector12::Unit(shape - n_modes() + 6);
}

} // namespace gusset
