#pragma once

#include "elements/analysis/blend.h"

#include <map>

namespace gusset {

/// The acceleration of one of a model's spectra. Beyond its ends it keeps their values.
Dual spectral_acceleration(const Model &model, const std::string &spectrum, Dual period);

/// A spectrum takes at least so many modes, unless the model asks for some. With safe assumptions
/// it goes on until they hold the share of the mass that design codes ask for, or up to the most.
constexpr unsigned int default_shaken_modes = 12;
constexpr unsigned int most_shaken_modes = 200;
constexpr double enough_mass = 0.9;

class Stiffness;

/// The modes of a structure that is linear, and their peaks under a model's spectra.
///
/// The *missing mass*, which the used modes do not hold, responds as if it were static. Along a
/// unit translation r that is K^-1 M r, less each mode x times x' M r / omega^2. So the static
/// responses to the three translations stand beside the modes, and the covariances make the
/// difference.
struct ShakenModes {
  /// One of `Model::spectrum_loads`.
  struct Shake {
    unsigned int load_case;
    Eigen::Vector3d direction;
    Eigen::VectorXd amplitudes;         ///< The peak of each mode
    Eigen::VectorXd per_participation;  ///< Over its participation along the direction
    Eigen::VectorXd by_square;          ///< Its derivative by the mode's omega^2
    Eigen::MatrixXd correlation;        ///< Of the modes
    Eigen::MatrixXd correlation_slopes; ///< By the omega^2 of the row

    /// The mix of the `shapes` in which the missing mass responds to a unit acceleration.
    Eigen::VectorXd missing;

    /// The greatest of the spectrum up to the period of the last mode, with its slope by that
    /// mode's omega^2. Zero if no mass is added.
    Dual missing_acceleration;
  };

  /// The lowest modes.
  struct Found {
    Eigen::VectorXd squares;       ///< omega^2
    Eigen::MatrixXd shapes;        ///< Nodal columns of unit mass
    Eigen::MatrixXd participation; ///< A row a mode: along x, y and z
  };

  /// Chooses among the modes that are found. `masses` can move along each spectrum load.
  void take(const Model &model, Eigen::Index n_least, Eigen::Index n_most,
            const std::vector<double> &masses);

  /// Sets the rest. `static_shapes` are the three columns K^-1 M r, or none to add no missing mass.
  void shake(const Model &model, const Eigen::MatrixXd &static_shapes);

  /// The derivatives of a case's peak of some values in the `shapes`: by those, by the modes'
  /// omega^2, and by their participations along x, y and z. A row a shape.
  Eigen::Matrix<double, Eigen::Dynamic, 5> peak_slopes(unsigned int load_case,
                                                       const Eigen::VectorXd &values) const;

  Eigen::Index n_modes() const { return squares.size(); }

  /// The acceleration that goes with one of the `shapes`, at two nodes.
  Vector12 acceleration(Eigen::Index shape, const std::array<unsigned int, 2> &nodes) const;

  const Stiffness *factors = nullptr;
  Blend stiffness; ///< That which is factorized
  Slack slack;

  Found found;
  Eigen::Index n_taken = 0; ///< The rest are kept for derivatives alone

  /// Those of the modes taken that the ground sets in motion, and their omega^2 and participations.
  std::vector<Eigen::Index> used;
  Eigen::VectorXd squares;
  Eigen::MatrixXd participation;

  Eigen::MatrixXd shapes;  ///< The used modes, and then any static responses
  Eigen::Index n_used = 0; ///< The number of both

  std::vector<Shake> shakes;

  /// By load case: the matrix whose form in the modal values is the square of their peak.
  std::map<unsigned int, Eigen::MatrixXd> covariances;
};

} // namespace gusset
