#pragma once

#include "elements/analysis/analysis.h"
#include "elements/analysis/shifts.h"

namespace gusset {

/// The partial derivatives of a response, by the design at fixed displacements and by the
/// displacements at a fixed design. They are sums over the ranks, each of which adds the terms of
/// its own cells. Entries may repeat.
struct Partials {
  struct ByVariable {
    unsigned int variable;
    double value;
  };
  struct ByDisplacement {
    unsigned int state;     ///< An index in `Statics::states`
    unsigned int component; ///< An index in a `NodalVector`
    double value;
  };

  /// Of one peak in one system of a `Shaking`.
  struct ByModes {
    unsigned int system;
    Eigen::MatrixXd slopes; ///< As `ShakenModes::peak_slopes`; weighted but for the first column
    std::vector<ByDisplacement> by_motion;            ///< Of the value, weighted
    std::vector<ByDisplacement> by_acceleration = {}; ///< Likewise

    /// By the axial force that stresses the modes in one cell
    unsigned int cell = 0;
    double by_axial_force = 0;
  };

  /// By the eigenvalue of one of a loading's `SwayModes`.
  struct BySway {
    unsigned int loading;
    unsigned int mode;
    double value;
  };

  /// Adds those of a peak, from its slopes and the weighted partials of its value in the mix of the
  /// modes that their first column gives.
  void add_peak(unsigned int system, Eigen::MatrixXd slopes, double weight, Partials of_value);

  /// Adds the derivatives by the local motion of a cell.
  void add_motion(unsigned int state, const Cell &cell, const LocalVector &derivative,
                  double weight);

  /// Adds those by the motion of all nodes.
  void add_motion(unsigned int state, const NodalVector &derivative, double weight);

  std::vector<ByVariable> by_variable;
  std::vector<ByDisplacement> by_displacement;
  std::vector<ByModes> by_modes;
  std::vector<BySway> by_sway = {};
};

/// A state with the slopes of a design variable, at the same displacements.
inline CellState varied(const CellState &base, const Design::Variation &variation) {
  CellState state(base.cell, variation.section, base.loads, base.motion, base.second_order);
  state.drift = base.drift;
  return state;
}

/// Where a cell's state comes from. A mix of modes has no loading.
struct StateSource {
  unsigned int state;
  unsigned int cell;
  const Loading *loading;
};

/// Adds `weight` times the partials of a function of a cell's state `base`.
void add_cell_partials(const Assembler &assembler, const StateSource &source, CellState base,
                       const std::function<Dual(const CellState &)> &function, double weight,
                       Partials &partials);

/// Adds those of the work that a state's nodal loads and springs do on a motion of this rank's
/// nodes.
void add_nodal_work_partials(const Statics &statics, unsigned int state, const NodalVector &motion,
                             Partials &partials);

/// Adds the partials of the sum of a state's prestress times `weights`.
void add_prestress_partials(const Statics &statics, unsigned int state, const Prestress &weights,
                            Partials &partials);

/// Adds `weight` times the partials of entry (i, j) of the matrix whose eigenvalues are the
/// modes' mu, in the basis of the present shapes. The change of axial forces is included.
void add_mode_partials(const Statics &statics, const Modes &modes, Eigen::Index i, Eigen::Index j,
                       double weight, Partials &partials);

/// The work of a state's loads on its displacements. Collective.
double compliance(const Statics &statics, unsigned int state);

void add_compliance_partials(const Statics &statics, unsigned int state, double weight,
                             Partials &partials);

/// The derivative of a cell's mean axial force by its local motion.
LocalVector axial_force_derivative(const Cell &cell, const SectionProperties &section);

} // namespace gusset
