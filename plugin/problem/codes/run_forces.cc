#include "plugin/problem/codes/run_forces.h"

#include "elements/members/turned_shear.h"

namespace gusset {
namespace {

/// The forces of a beam that stayed straight between its nodes.
PerComponent<Dual> without_bow(const CellState &state, double x, const PerComponent<Dual> &added) {
  if (state.moved == nullptr) {
    CellState straight(state, state.section);
    straight.second_order = false;
    return straight.internal_forces(x, added);
  }
  PerComponent<Dual> forces = state.internal_forces(x, added);
  const PerComponent<Dual> motion = state.displacement(x);
  const double share = x / state.cell.length;
  const auto bow = [&](unsigned int i) {
    return state.axial_force *
           (motion[i] - (1 - share) * state.motion[i] - share * state.motion[i + 6]);
  };
  forces[5] -= bow(1);
  forces[4] += bow(2);
  return forces;
}

bool sags(const CellState &state) {
  return state.cell.only != Only::tension &&
         state.loads.weight.tail<2>().norm() > 1e-12 * state.loads.weight.norm();
}

/// That of a simple span. Tension takes its share of the weight as a string would.
void add_sag(const CellState &state, double x, SectionForces &forces) {
  const Cell &cell = state.cell;
  const Eigen::Vector3d gravity = cell.axes.transpose() * state.loads.weight;
  const Dual length = state.stretched(cell.length);
  const double share = x / cell.length;
  const auto weight = [&](unsigned int axis, Dual second_moment) {
    Dual per_volume;
    for (unsigned int i = 0; i < 3; ++i)
      per_volume += state.axis(axis, i) * gravity[i];
    const Dual euler_load = square(pi / length) * cell.material->E * second_moment;
    return per_volume * state.section.gross_area() * length /
           (1 + ratio_or_zero(max(state.axial_force, 0), euler_load));
  };
  const Dual along_y = weight(1, state.section.Iz);
  const Dual along_z = weight(2, state.section.Iy);
  forces.Vy += along_y * (0.5 - share);
  forces.Vz += along_z * (0.5 - share);
  forces.Mz -= along_y * length * (share * (1 - share) / 2);
  forces.My += along_z * length * (share * (1 - share) / 2);
}

} // namespace

RunForces::RunForces(const Analysis &analysis, unsigned int loading, unsigned int state,
                     const std::vector<RunPiece> &pieces)
    : is_safe(!analysis.assembler.structure.holds.empty()) {
  const Structure &structure = analysis.assembler.structure;
  Place place{0, 1, {1, 1}, 0};
  for (const auto &[m, first_end] : pieces) {
    const unsigned int first = structure.first_cell[m];
    const unsigned int n = structure.first_cell[m + 1] - first;
    place.sense = first_end == 0 ? 1 : -1;
    for (const unsigned int i : {0, 1})
      if (!cells.empty())
        place.signs[i] =
            std::copysign(1., place.signs[i] * cells.back().state.cell.axes.row(i + 1).dot(
                                                   structure.cells[first].axes.row(i + 1)));
    if (!is_safe || !structure.holds[m][first_end].is_bare)
      place.bay = cells.size();
    for (unsigned int k = 0; k < n; ++k) {
      places.push_back(place);
      place.start +=
          cells.emplace_back(analysis, loading, first + (first_end == 0 ? k : n - 1 - k), state)
              .state.cell.length;
    }
  }
  for (const CellEnvelope &cell : cells)
    states.push_back(&cell.state);
  if (is_safe && states[0]->second_order)
    bows.resize(cells.size());
  for (unsigned int bay = 0; bay < bows.size();)
    bay = measure_bow(bay);
}

unsigned int RunForces::measure_bow(unsigned int bay) {
  unsigned int end = bay;
  while (end < cells.size() && places[end].bay == bay)
    ++end;
  const double length = places[end - 1].start + states[end - 1]->cell.length - places[bay].start;
  for (const unsigned int i : {0, 1}) {
    const auto p_delta = [&](unsigned int c) {
      return places[c].sense * places[c].signs[i] * states[c]->axial_force *
             (states[c]->motion[i + 7] - states[c]->motion[i + 1]);
    };
    Dual total;
    for (unsigned int c = bay; c < end; ++c)
      total += p_delta(c);
    Dual offset;
    for (unsigned int c = bay; c < end; ++c) {
      const unsigned int first = places[c].sense > 0 ? 0 : 1;
      bows[c].at_ends[first][i] = places[c].signs[i] * offset;
      offset += p_delta(c) - total * (states[c]->cell.length / length);
      bows[c].at_ends[1 - first][i] = places[c].signs[i] * offset;
      bows[c].of_chord[i] =
          places[c].sense * places[c].signs[i] * total / states[bay]->stretched(length);
    }
  }
  return end;
}

SectionForces RunForces::at(unsigned int cell, double x, const PerComponent<Dual> &added) const {
  const CellState &state = *states[cell];
  const Element &element = *state.cell.element;
  if (bows.empty() || !element.bends() || element.has_interior_peaks()) {
    const PerComponent<Dual> forces = state.internal_forces(x, added);
    const auto [Vy, Vz] = turned_shear(state, x, forces);
    SectionForces found{forces[0], Vy, Vz, forces[4], forces[5], is_safe ? forces[3] : 0};
    if (is_safe && !element.bends() && sags(state))
      add_sag(state, x, found);
    return found;
  }
  const PerComponent<Dual> forces = without_bow(state, x, added);
  const Bow &bow = bows[cell];
  const double share = x / state.cell.length;
  const auto offset = [&](unsigned int i) {
    return (1 - share) * bow.at_ends[0][i] + share * bow.at_ends[1][i];
  };
  return {forces[0],
          forces[1] - bow.of_chord[0],
          forces[2] - bow.of_chord[1],
          forces[4] + offset(1),
          forces[5] - offset(0),
          forces[3]};
}

bool RunForces::are_curved(unsigned int cell) const {
  const CellState &state = *states[cell];
  const Element &element = *state.cell.element;
  return (state.loads.span != nullptr && !state.loads.span->lines.empty()) ||
         element.has_interior_peaks() || (element.bends() && state.second_order && !is_safe) ||
         (element.bends() && is_safe && cells[cell].is_shaken()) ||
         ((element.bends() || is_safe) && sags(state));
}

std::pair<unsigned int, double> RunForces::locate(double distance) const {
  const auto after = std::upper_bound(places.begin() + 1, places.end(), distance,
                                      [](double x, const Place &place) { return x < place.start; });
  const unsigned int c = after - places.begin() - 1;
  const CellState &state = *states[c];
  const double along = distance - places[c].start;
  return {c, std::clamp(places[c].sense > 0 ? along : state.cell.length - along, state.face(0),
                        state.face(1))};
}

std::pair<unsigned int, unsigned int> RunForces::take_from(unsigned int cell,
                                                           const CellState &state) {
  states[cell] = &state;
  return bows.empty() ? std::pair(cell, cell + 1)
                      : std::pair(places[cell].bay, measure_bow(places[cell].bay));
}

} // namespace gusset
