#pragma once

#include "elements/analysis/partials.h"
#include "plugin/problem/quantities/straight_runs.h"

namespace gusset {

/// The straight line from which a stretch of a run deflects: a chord through two stations, or the
/// tangent at one. It moves with the nodes there.
class Baseline {
public:
  /// The chord between two stations.
  Baseline(const Structure &structure, const StraightRun &run, unsigned int first,
           unsigned int last);

  /// That of a cantilever.
  Baseline(const Structure &structure, const StraightRun &run,
           const StraightRun::Cantilever &cantilever);

  /// The translation of the point that is abreast of a position.
  Eigen::Vector3d motion(const NodalVector &displacements, const Eigen::Vector3d &position) const;

  /// Adds the partials of `weights` times that motion, by the displacements of a state.
  void add_motion_partials(unsigned int state, const Eigen::Vector3d &position,
                           const Eigen::Vector3d &weights, Partials &partials) const;

  /// Adds those of `weights` times that motion, plus `by_length` times the length, by the variables
  /// that move nodes. The position keeps its share of the piece that it is on.
  void add_shift_partials(const Design &design, const NodalVector &displacements,
                          unsigned int piece, const Eigen::Vector3d &position,
                          const Eigen::Vector3d &weights, double by_length,
                          Partials &partials) const;

  std::array<unsigned int, 2> stretch; ///< Its stations, ascending
  double length;                       ///< Of the stretch
  bool is_for_sag = false;             ///< Whether only the distance in the vertical plane counts

private:
  /// Takes the six components of each node to the motion.
  using Shares = std::array<Eigen::Matrix<double, 3, 6>, 2>;
  Shares shares_at(const Eigen::Vector3d &position) const;

  unsigned int node_at(unsigned int station, bool looks_ahead) const;

  const Structure *structure;
  const StraightRun *run;
  std::array<unsigned int, 2> anchors; ///< Stations; the same twice for a root
  std::array<unsigned int, 2> nodes;
  bool turns = false; ///< Whether it follows the rotation of a root
};

} // namespace gusset
