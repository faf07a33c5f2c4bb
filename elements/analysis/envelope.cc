#include "elements/analysis/envelope.h"

#include "elements/analysis/inertial_partials.h"

namespace gusset {

const Shaking::ModalStates &CellEnvelope::modal_states() const {
  if (modes.empty())
    modes = shaking.modal_states(structure, cell, state.section);
  return modes;
}

template <typename Of>
Shaking::ModalValues CellEnvelope::in_modes(const Of &of) const {
  Shaking::ModalValues values;
  for (const std::vector<CellState> &states : modal_states()) {
    Eigen::MatrixXd &rows =
        values.emplace_back(states.size(), std::tuple_size_v<decltype(of(state))>);
    for (Eigen::Index m = 0; m < rows.rows(); ++m) {
      const auto row = of(states[m]);
      for (Eigen::Index k = 0; k < rows.cols(); ++k)
        rows(m, k) = row[k].value;
    }
  }
  return values;
}

double CellEnvelope::peak(const Linear &value) const {
  return is_shaken() ? shaking.peaks(loading, in_modes([&](const CellState &mode) {
                                       return std::array{value(mode)};
                                     }))[0]
                     : 0;
}

Vector6 CellEnvelope::force_peaks(double x) const {
  if (!is_shaken())
    return Vector6::Zero();
  if (const std::optional<Vector6> known = shaking.force_peaks(loading, cell, state, x))
    return *known;
  return shaking.peaks(loading, shaking.modal_forces(structure, cell, modal_states(), x));
}

PerComponent<Dual> CellEnvelope::adverse_forces(double x, const OfForces &demand) const {
  if (!is_shaken())
    return {};
  const Vector6 peaks = force_peaks(x);
  const PerComponent<Dual> still = demand ? PerComponent<Dual>{} : state.internal_forces(x);
  PerComponent<Dual> added{peaks[0]};
  for (unsigned int k = 1; k < 6; ++k) {
    PerComponent<Dual> seeded{peaks[0]};
    seeded[k].slope = 1;
    if (peaks[k] != 0)
      added[k] = (demand ? demand(seeded).slope : still[k].value) < 0 ? -std::abs(peaks[k])
                                                                      : std::abs(peaks[k]);
  }
  return added;
}

PerComponent<double> CellEnvelope::internal_forces(double x) const {
  PerComponent<Dual> added;
  std::copy_n(force_peaks(x).data(), 6, added.begin());
  return values_of(state.internal_forces(x, added));
}

PerComponent<double> CellEnvelope::displacement(double x) const {
  PerComponent<double> values = values_of(state.displacement(x));
  if (is_shaken())
    Vector6::Map(values.data()) += shaking.peaks(
        loading, in_modes([&](const CellState &mode) { return mode.displacement(x); }));
  return values;
}

PerComponent<double> CellEnvelope::end_forces(unsigned int end) const {
  const Vector6 peaks = force_peaks(end * state.cell.length);
  PerComponent<double> values{};
  for (unsigned int k = 0; k < 6; ++k)
    values[k] = state.end_forces[6 * end + k].value + peaks[k];

  // What would strain a member in the wrong sense stops where it goes slack.
  if (const int sense = static_cast<int>(state.cell.only) * (end == 0 ? -1 : 1);
      sense * peaks[0] < 0)
    values[0] = state.end_forces[6L * end].value -
                sense * std::min(std::abs(peaks[0]), abs(state.axial_force).value);
  return values;
}

// A peak changes as its value does in one mix of the modes, so that mix is differentiated.
CellState CellEnvelope::add_mix_partials(const Assembler &assembler, unsigned int system,
                                         const Eigen::MatrixXd &slopes, const Linear &value,
                                         double weight, Partials &partials) const {
  const std::vector<CellState> &states = modal_states()[system];
  LocalVector motion{};
  std::array<Dual, 3> drift{};
  for (Eigen::Index m = 0; m < slopes.rows(); ++m) {
    for (unsigned int i = 0; i < 12; ++i)
      motion[i] += slopes(m, 0) * states[m].motion[i];
    for (unsigned int i = 0; i < 3; ++i)
      drift[i] += slopes(m, 0) * states[m].drift[i];
  }
  CellState mix(states[0].cell, state.section, {}, motion, false);
  mix.drift = drift;

  Partials own;
  add_cell_partials(assembler, {0, cell, nullptr}, mix, value, weight, own);
  partials.add_peak(system, slopes, weight, std::move(own));
  return mix;
}

void CellEnvelope::add_peak_partials(const Assembler &assembler, const Linear &value, double weight,
                                     Partials &partials) const {
  if (!is_shaken() || weight == 0)
    return;
  const Shaking::ModalValues values =
      in_modes([&](const CellState &mode) { return std::array{value(mode)}; });
  for (const auto &[system, slopes] : shaking.peak_slopes(loading, values))
    add_mix_partials(assembler, system, slopes, value, weight, partials);
}

void CellEnvelope::add_adverse_partials(const Assembler &assembler, double x,
                                        PerComponent<Dual> added, const OfForces &function,
                                        double weight, Partials &partials) const {
  Shaking::ModalValues forces;
  for (unsigned int k = 0; k < 6; ++k) {
    if (added[k].value == 0)
      continue;
    added[k].slope = loading.sign * std::copysign(1, added[k].value);
    const double own_weight = weight * function(added).slope;
    added[k].slope = 0;
    if (own_weight == 0)
      continue;
    if (forces.empty())
      forces = shaking.modal_forces(structure, cell, modal_states(), x);
    Shaking::ModalValues values;
    for (const Eigen::MatrixXd &all : forces)
      values.emplace_back(all.col(k));
    for (const auto &[system, slopes] : shaking.peak_slopes(loading, values)) {
      const CellState mix = add_mix_partials(
          assembler, system, slopes,
          [&](const CellState &mode) { return mode.internal_forces(x)[k]; }, own_weight, partials);
      if (shaking.is_loaded(state.cell))
        add_inertial_partials(assembler, shaking, {cell, x, k}, mix.motion, own_weight, partials);
    }
  }
}

} // namespace gusset
