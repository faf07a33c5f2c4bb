#pragma once

#include "elements/analysis/design.h"
#include "elements/analysis/shaken_modes.h"
#include "elements/members/cell_inertia.h"
#include "elements/structure/added_masses.h"

namespace gusset {

/// The response of a structure to its spectra. A value that is linear in the motion has a peak in
/// each load case: the greater of those in the *systems*, of which there are two if members can go
/// slack. A loading adds the peaks of its cases, times the sizes of their factors and its own sign.
class Shaking {
public:
  /// A linear value in each of the shapes, by system. There is a column for each of several values.
  using ModalValues = std::vector<Eigen::MatrixXd>;

  /// What a loading adds to each value.
  Eigen::VectorXd peaks(const Loading &loading, const ModalValues &values) const;

  /// The same for all components of the nodal columns that `of` makes of each system.
  NodalVector nodal_peaks(const Loading &loading,
                          const std::function<Eigen::MatrixXd(const ShakenModes &)> &of) const;

  NodalVector displacements(const Loading &loading) const {
    return nodal_peaks(loading, [](const ShakenModes &modes) { return modes.shapes; });
  }

  /// `ShakenModes::peak_slopes` of what a loading adds to one value, for each system in which a
  /// case has its peak.
  std::map<unsigned int, Eigen::MatrixXd> peak_slopes(const Loading &loading,
                                                      const ModalValues &values) const;

  /// A cell's state in each of the shapes, by system. A member that could go slack acts both ways
  /// in a system that has it. The states have the elastic forces alone.
  using ModalStates = std::vector<std::vector<CellState>>;
  ModalStates modal_states(const Structure &structure, unsigned int cell,
                           const SectionProperties &section) const;

  /// Whether a cell's own inertia and its axial force add to the elastic forces of its states.
  bool is_loaded(const Cell &cell) const {
    return cell.element->bends() && cell.settings->assumptions == Assumptions::safe;
  }

  /// The internal forces at `x` in a cell's states, with those.
  ModalValues modal_forces(const Structure &structure, unsigned int cell, const ModalStates &states,
                           double x) const;

  /// To be called once the systems are set. It tabulates the internal forces of some cells. The
  /// masses must outlive this.
  void prepare(const Structure &structure, const AddedMasses &added_masses, const Design &design,
               const std::vector<unsigned int> &cells);

  /// What a loading adds to the internal forces at `x`, if the cell is tabulated. `state` is any of
  /// its own.
  std::optional<Vector6> force_peaks(const Loading &loading, unsigned int cell,
                                     const CellState &state, double x) const;

  std::vector<ShakenModes> systems;
  Eigen::VectorXd axial_forces; ///< By cell: those that stress the modes. Empty if none do.

private:
  /// `squares(system, case, term)` gives the squares of some peaks. Terms count the pairs of both.
  template <typename Peaks, typename Squares>
  Peaks combine(const Loading &loading, Peaks sum, const Squares &squares) const;

  /// The forces that a cell's axial force adds at its nodes, in one of its states.
  LocalVector geometric_forces(unsigned int cell, const CellState &state) const;

  /// For each of the six internal forces, a row for each state of a system: the force at either
  /// node, and if the cell is loaded the four coefficients of its acceleration.
  std::array<Eigen::MatrixXd, 6> force_terms(const Structure &structure, unsigned int cell,
                                             const ShakenModes &modes,
                                             const std::vector<CellState> &states) const;

  const AddedMasses *masses = nullptr;
  std::unordered_map<unsigned int, Cell> linear_cells;

  /// Along a cell, each force of each mode is a mix of the same few functions, by its
  /// `force_terms`. So by cell, and then by term: the covariances of those, side by side for the
  /// six forces.
  std::vector<std::vector<Eigen::MatrixXd>> force_squares;
};

/// The part of an acceleration of a cell's nodes that loads the cell. A floor takes that in plan
/// from its beams. The map is symmetric.
Vector12 borne_by(const Structure &structure, const Cell &cell, Vector12 acceleration);

} // namespace gusset
