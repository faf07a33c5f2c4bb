#include "elements/members/bar_action.h"

#include "elements/members/carried_mass.h"

#include <algorithm>

namespace gusset {

void BarAction::add_inertia(Dual inertia, const LocalVector &motion, LocalVector &forces) const {
  if (released(0) && released(1))
    return;
  // A released end moves with the other one.
  const unsigned int a = released(0) ? second : first;
  const unsigned int b = released(1) ? first : second;
  const double coupling = lumps_mass(cell) ? 0 : 1. / 6;
  forces[a] += inertia * ((0.5 - coupling) * motion[a] + coupling * motion[b]);
  forces[b] += inertia * ((0.5 - coupling) * motion[b] + coupling * motion[a]);
}

void BarAction::add_fixed_end(const CellLoads &loads, Dual area, LocalVector &forces) const {
  const double far_face = cell.length - cell.rigid[1];
  const auto span = loads.integrate(first, cell.rigid[0], far_face, area);
  Dual to_first;
  if (released(1))
    to_first = span[0];
  else if (!released(0))
    to_first = span[1] / flexible - rigidity * free_strain(loads);
  forces[first] -= to_first + loads.integrate(first, 0, cell.rigid[0], area)[0];
  forces[second] -= span[0] - to_first + loads.integrate(first, far_face, cell.length, area)[0];
}

Dual BarAction::displacement(const CellState &state, double x) const {
  const double near_face = state.face(0);
  const auto extension = [&](double to) {
    const Dual load = state.loads.integrate(first, near_face, to, state.section.gross_area())[1];
    return (internal_force(state, near_face) * (to - near_face) - load) / rigidity +
           free_strain(state.loads) * (to - near_face);
  };
  x = std::clamp(x, near_face, state.face(1));
  const Dual whole = extension(state.face(1));
  if (released(0))
    return state.motion[second] - whole + extension(x);
  if (released(1))
    return state.motion[first] + extension(x);
  // Nothing is missing unless the cell is shortened.
  const Dual missing = state.motion[second] - state.motion[first] - whole;
  return state.motion[first] + extension(x) + missing * ((x - near_face) / flexible);
}

} // namespace gusset
