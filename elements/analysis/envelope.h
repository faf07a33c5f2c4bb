#pragma once

#include "elements/analysis/partials.h"

namespace gusset {

/// A cell under a loading: its static state, and the peaks that any spectra add with their sign.
class CellEnvelope {
public:
  /// A function of a state that is linear in its motion.
  using Linear = std::function<Dual(const CellState &)>;

  CellEnvelope(const Structure &structure, unsigned int cell, const SectionProperties &section,
               const Loading &loading, const NodalVector &displacements, const Shaking &shaking)
      : state(cell_state(structure, cell, section, loading, displacements,
                         structure.model.analysis.second_order)),
        cell(cell), structure(structure), loading(loading), shaking(shaking) {}

  /// With one of `Statics::states` in place of the loading's own.
  CellEnvelope(const Analysis &analysis, unsigned int loading, unsigned int cell,
               unsigned int equilibrium)
      : state(analysis.statics.cell_state(equilibrium, cell, analysis.assembler.section(cell))),
        cell(cell), equilibrium(equilibrium), structure(analysis.assembler.structure),
        loading(analysis.assembler.loadings[loading]), shaking(analysis.shaking) {}

  CellEnvelope(const Analysis &analysis, unsigned int loading, unsigned int cell)
      : CellEnvelope(analysis, loading, cell, analysis.statics.state_of(loading)) {}

  bool is_shaken() const { return loading.sign != 0; }

  /// What spectra add to a value.
  double peak(const Linear &value) const;

  /// A function of what spectra add to the internal forces.
  using OfForces = std::function<Dual(const PerComponent<Dual> &)>;

  /// What they add at `x` for a check. The axial force takes the loading's sign. Each of the others
  /// takes that which raises `demand`, or without one its own size.
  PerComponent<Dual> adverse_forces(double x, const OfForces &demand = {}) const;

  /// With the peaks.
  PerComponent<double> internal_forces(double x) const;
  PerComponent<double> displacement(double x) const;
  PerComponent<double> end_forces(unsigned int end) const;

  /// Adds `weight` times the partials of a function of the static state.
  void add_partials(const Analysis &analysis,
                    const std::function<Dual(const CellState &)> &function, double weight,
                    Partials &partials) const {
    add_cell_partials(analysis.assembler,
                      {equilibrium, cell, analysis.statics.states[equilibrium].loading}, state,
                      function, weight, partials);
  }

  /// Adds `weight` times the partials of a peak.
  void add_peak_partials(const Assembler &assembler, const Linear &value, double weight,
                         Partials &partials) const;

  /// The same for a function of the adverse forces that are `added` at `x`, through those alone.
  void add_adverse_partials(const Assembler &assembler, double x, PerComponent<Dual> added,
                            const OfForces &function, double weight, Partials &partials) const;

  const CellState state;
  const unsigned int cell;

private:
  Vector6 force_peaks(double x) const;

  const Shaking::ModalStates &modal_states() const;

  /// Adds a peak with the `slopes` of one system, and returns the mix of the modes that they give.
  CellState add_mix_partials(const Assembler &assembler, unsigned int system,
                             const Eigen::MatrixXd &slopes, const Linear &value, double weight,
                             Partials &partials) const;

  /// `of` gives an array of `Dual`.
  template <typename Of>
  Shaking::ModalValues in_modes(const Of &of) const;

  unsigned int equilibrium = 0; ///< In `Statics::states`, if there is an analysis
  const Structure &structure;
  const Loading &loading;
  const Shaking &shaking;
  mutable Shaking::ModalStates modes; ///< Made on first use
};

} // namespace gusset
