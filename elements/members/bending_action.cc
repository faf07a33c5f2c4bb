#include "elements/members/bending_action.h"

#include <algorithm>

namespace gusset {

BendingAction::BendingAction(const Cell &cell, const SectionProperties &section,
                             unsigned int across)
    : cell(cell), across(across), about(6 - across), sign(across == 1 ? 1 : -1),
      flexible(cell.length - cell.rigid[0] - cell.rigid[1]), area(section.gross_area()),
      second_moment(across == 1 ? section.Iz : section.Iy),
      rigidity(cell.material->E * second_moment),
      is_rigid(!cell.released[0][about] && !cell.released[1][about] &&
               cell.end_springs[0][about - 4].value == 0 &&
               cell.end_springs[1][about - 4].value == 0) {
  if (cell.settings->shear_deformation)
    shear_flexibility = 1 / (cell.material->G * (across == 1 ? section.Asy : section.Asz));
}

BendingAction::Deformation BendingAction::deformation(const LocalVector &motion,
                                                      double span) const {
  const Pair theta{sign * motion[about], sign * motion[about + 6]};
  const Pair faces{motion[across] + cell.rigid[0] * theta[0],
                   motion[across + 6] - cell.rigid[1] * theta[1]};
  const Dual chord = (faces[1] - faces[0]) / span;
  return {faces, chord, {theta[0] - chord, theta[1] - chord}};
}

void BendingAction::add(const Pair &at_faces, const Pair &moments, double span,
                        LocalVector &forces) const {
  const Dual couple = (moments[0] + moments[1]) / span;
  const Pair shear{at_faces[0] + couple, at_faces[1] - couple};
  forces[across] += shear[0];
  forces[across + 6] += shear[1];
  forces[about] += sign * (moments[0] + cell.rigid[0] * shear[0]);
  forces[about + 6] += sign * (moments[1] - cell.rigid[1] * shear[1]);
}

EndJoints BendingAction::joints(Dual phi, double span) const {
  const Dual own = (4 + phi) / (1 + phi);
  return {fixity_of(cell, about, rigidity / span),
          {{own, own}, (2 - phi) / (1 + phi), 12 / (1 + phi)}};
}

BendingAction::Pair BendingAction::elastic_moments(const Pair &angles, double span) const {
  const Dual phi = shear_ratio(span);
  if (!is_rigid)
    return joints(phi, span).moments({rigidity / span * angles[0], rigidity / span * angles[1]});
  const Dual double_curvature = 3 * rigidity / (span * (1 + phi)) * (angles[0] + angles[1]);
  const Dual single_curvature = rigidity / span * (angles[0] - angles[1]);
  return {double_curvature + single_curvature, double_curvature - single_curvature};
}

void BendingAction::add_elastic(const LocalVector &motion, LocalVector &forces) const {
  const double span = flexible - cell.shortening;
  add({}, elastic_moments(deformation(motion, span).angles, span), span, forces);
}

void BendingAction::add_slope_term(Dual weight, Dual phi, const LocalVector &motion,
                                   LocalVector &forces) const {
  const Deformation shape = deformation(motion, flexible);
  const Pair own = relaxed(shape.angles, phi);
  const Dual double_curvature = weight * flexible / (20 * square(1 + phi)) * (own[0] + own[1]);
  const Dual single_curvature = weight * (flexible / 12) * (own[0] - own[1]);
  add({},
      carried_over({double_curvature + single_curvature, double_curvature - single_curvature}, phi),
      flexible, forces);
  add_sway(weight, shape.chord, motion, forces);
}

void BendingAction::add_sway(Dual tension, Dual chord, const LocalVector &motion,
                             LocalVector &forces) const {
  add({-tension * chord, tension * chord}, {}, flexible, forces);
  forces[about] += tension * cell.rigid[0] * motion[about];
  forces[about + 6] += tension * cell.rigid[1] * motion[about + 6];
}

void BendingAction::add_geometric(const LocalVector &motion, LocalVector &forces) const {
  add_slope_term(1, shear_ratio(flexible - cell.shortening), motion, forces);
}

void BendingAction::add_inertia(const LocalVector &motion, LocalVector &forces) const {
  const Dual per_length = cell.material->density * area;
  const Dual rotary = cell.settings->rotary_inertia ? cell.material->density * second_moment : 0;
  if (lumps_mass(cell)) {
    for (const unsigned int end : {0, 1}) {
      forces[across + 6 * end] += per_length * (cell.length / 2) * motion[across + 6 * end];
      if (!cell.released[end][about])
        forces[about + 6 * end] += rotary * (cell.length / 2) * motion[about + 6 * end];
    }
    return;
  }

  // The deflection is the chord plus the cubic of the end angles.
  const Deformation shape = deformation(motion, flexible);
  const Pair &v = shape.faces;
  const Pair own = relaxed(shape.angles, 0);
  const Pair bow{own[0] * flexible, own[1] * flexible};
  const Dual mass = per_length * flexible;
  add({mass * (v[0] / 3 + v[1] / 6 + bow[0] / 20 - bow[1] / 30),
       mass * (v[0] / 6 + v[1] / 3 + bow[0] / 30 - bow[1] / 20)},
      carried_over({mass * flexible * (v[0] / 20 + v[1] / 30 + bow[0] / 105 - bow[1] / 140),
                    mass * flexible * (-v[0] / 30 - v[1] / 20 - bow[0] / 140 + bow[1] / 105)},
                   0),
      flexible, forces);
  add_slope_term(rotary, 0, motion, forces);

  for (const unsigned int end : {0, 1}) {
    const double lever = (end == 0 ? sign : -sign) * cell.rigid[end];
    const Dual zone = per_length * cell.rigid[end];
    const Dual shift = motion[across + 6 * end];
    const Dual swing = lever * motion[about + 6 * end];
    forces[across + 6 * end] += zone * (shift + swing / 2);
    forces[about + 6 * end] += zone * lever * (shift / 2 + swing / 3);
  }
}

void BendingAction::add_inertia(const CarriedMass &mass, const LocalVector &motion,
                                LocalVector &forces) const {
  const Deformation shape = deformation(motion, flexible);
  const Pair own = relaxed(shape.angles, 0);
  const std::array<Dual, 4> amounts{shape.faces[0], shape.faces[1], own[0], own[1]};
  std::array<Dual, 4> sums{};
  for (int i = 0; i < 4; ++i)
    for (int j = 0; j < 4; ++j)
      sums[i] += mass.products(i, j) * amounts[j];
  add({sums[0], sums[1]}, carried_over({sums[2], sums[3]}, 0), flexible, forces);
}

std::array<Dual, 4> BendingAction::cubic_at(const LocalVector &motion,
                                            const std::array<double, 4> &places) const {
  const Deformation shape = deformation(motion, flexible);
  const Pair own = relaxed(shape.angles, 0);
  std::array<Dual, 4> deflections;
  for (unsigned int i = 0; i < 4; ++i) {
    const double s = std::clamp((places[i] - cell.rigid[0]) / flexible, 0., 1.);
    deflections[i] = (1 - s) * shape.faces[0] + s * shape.faces[1] +
                     flexible * s * (1 - s) * ((1 - s) * own[0] - s * own[1]);
  }
  return deflections;
}

FlexibleSpan BendingAction::flexible_span() const {
  return {cell.rigid[0], flexible, across,           fixity_of(cell, about, rigidity / flexible),
          area,          rigidity, shear_flexibility};
}

BendingAction::Pair BendingAction::integrate(const CellLoads &loads, double start,
                                             double end) const {
  if (loads.empty())
    return {};
  const std::array<Dual, 4> sums = loads.integrate(across, start, end, area);
  return {sums[0], sums[1] - sign * loads.integrate(about, start, end, area)[0]};
}

void BendingAction::add_fixed_end(const CellLoads &loads, LocalVector &forces) const {
  add({}, ElasticCurve(flexible_span(), loads, 0, {}).end_moments(), flexible, forces);
  add_simple_span(loads, forces);
}

void BendingAction::add_stressed(const CellLoads &loads, const LocalVector &motion, Dual tension,
                                 LocalVector &forces) const {
  const Deformation shape = deformation(motion, flexible);
  const auto is_zero = [](Dual angle) { return angle.value == 0 && angle.slope == 0; };
  if (!loads.empty() || !is_zero(shape.angles[0]) || !is_zero(shape.angles[1]))
    add({}, ElasticCurve(flexible_span(), loads, tension, shape.angles).end_moments(), flexible,
        forces);
  add_sway(tension, shape.chord, motion, forces);
  if (!loads.empty())
    add_simple_span(loads, forces);

  // Shortening changes the elastic part alone.
  if (cell.shortening > 0) {
    add_elastic(motion, forces);
    add({}, elastic_moments({-shape.angles[0], -shape.angles[1]}, flexible), flexible, forces);
  }
}

void BendingAction::add_simple_span(const CellLoads &loads, LocalVector &forces) const {
  const double near_face = cell.rigid[0];
  const double far_face = near_face + flexible;
  const Pair span = integrate(loads, near_face, far_face);
  add({-span[1] / flexible, span[1] / flexible - span[0]}, {}, flexible, forces);

  // Loads on a rigid zone go straight to its node.
  const auto near_zone = integrate(loads, 0, near_face);
  forces[across] -= near_zone[0];
  forces[about] += sign * (near_zone[1] - near_zone[0] * near_face);
  const auto far_zone = integrate(loads, far_face, cell.length);
  forces[across + 6] -= far_zone[0];
  forces[about + 6] += sign * far_zone[1];
}

void BendingAction::internal_forces(const CellState &state, double x,
                                    PerComponent<Dual> &result) const {
  const auto load = integrate(state.loads, 0, x);
  // The line between the end moments, plus the moment of a simple span
  const double share = x / cell.length;
  Dual moment =
      sign * (share * state.end_forces[about + 6] - (1 - share) * state.end_forces[about]) +
      load[1] - share * integrate(state.loads, 0, cell.length)[1];
  if (state.second_order) {
    PerComponent<Dual> moved;
    displacement(state, x, moved);
    const Dual chord = (1 - share) * state.motion[across] + share * state.motion[across + 6];
    moment += state.axial_force * (moved[across] - chord);
  }
  result[across] = -state.end_forces[across] - load[0];
  result[about] = sign * moment;
}

void BendingAction::displacement(const CellState &state, double x,
                                 PerComponent<Dual> &result) const {
  if (x < state.face(0) || x > state.face(1)) {
    const unsigned int end = x < state.face(0) ? 0 : 1;
    result[about] = state.motion[about + 6 * end];
    result[across] =
        state.motion[across + 6 * end] + sign * (x - end * cell.length) * result[about];
    return;
  }
  const Deformation shape = deformation(state.motion, flexible);
  const double s = std::min(x - state.face(0), flexible);
  const ElasticCurve::Point bent =
      ElasticCurve(flexible_span(), state.loads, state.second_order ? state.axial_force : 0,
                   shape.angles)
          .at(s);
  result[across] = shape.faces[0] + shape.chord * s + bent.deflection;
  result[about] = sign * (shape.chord + bent.rotation);
}

} // namespace gusset
