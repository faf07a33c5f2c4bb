#include "elements/members/tapered_beam.h"

#include "elements/members/carried_mass.h"
#include "elements/members/tapered_span.h"
#include "gusset/mechanics/cell_state.h"

namespace gusset {
namespace {

using Curve = TaperedSpan::Curve;
using Sample = TaperedSpan::Sample;

/// Stretching (component 0) or twisting (component 3).
class TaperedBar {
public:
  TaperedBar(const TaperedSpan &span, unsigned int component)
      : span(span), c(component), released{span.cell.released[0][c], span.cell.released[1][c]},
        unit(span.stretched(
            c, [](double) { return Dual(1); }, 0)),
        loaded(span.stretched(
            c, [&](double x) { return -span.loads_before(c, x)[0]; },
            c == 0 && span.loads.span != nullptr ? span.loads.span->strain : 0)) {}

  void add_end_forces(const LocalVector &motion, LocalVector &forces) const {
    forces[c] -= first_force(motion);
    forces[c + 6] += first_force(motion) - total_load();
  }

  void add_inertia(const LocalVector &motion, LocalVector &forces) const {
    const AnalysisSettings &settings = *span.cell.settings;
    for (std::size_t i = 0; i < span.samples.size() && !(released[0] && released[1]); ++i) {
      const auto &[k, share, x, weight, section] = span.samples[i];
      const Dual inertia = weight * span.cell.material->density *
                           (c == 0                   ? section.A
                            : settings.polar_inertia ? section.Iy + section.Iz
                                                     : section.J);
      const Dual far = released[0]   ? 1
                       : released[1] ? 0
                                     : ((1 - share) * unit.shift[k] + share * unit.shift[k + 1]) /
                                           unit.shift.back();
      const Dual moved = (1 - far) * motion[c] + far * motion[c + 6];
      forces[c] += inertia * (1 - far) * (lumps_mass(span.cell) ? motion[c] : moved);
      forces[c + 6] += inertia * far * (lumps_mass(span.cell) ? motion[c + 6] : moved);
    }
  }

  void set_displacement(const LocalVector &motion, PerComponent<Dual> &result) const {
    Curve curve = loaded;
    curve.add(first_force(motion), unit);
    result[c] = curve.shift[span.stop_place] +
                (released[0] ? motion[c + 6] - curve.shift.back() : motion[c]);
  }

private:
  Dual total_load() const { return span.loads_before(c, span.cell.length)[0]; }

  Dual first_force(const LocalVector &motion) const {
    return released[0]   ? 0
           : released[1] ? total_load()
                         : (motion[c + 6] - motion[c] - loaded.shift.back()) / unit.shift.back();
  }

  const TaperedSpan &span;
  unsigned int c;
  std::array<bool, 2> released;
  Curve unit;   ///< Under a unit force
  Curve loaded; ///< Under the loads, with no force at the first node
};

/// Bending in one plane, with the signs of `BendingAction`.
class TaperedPlane {
public:
  using Pair = std::array<Dual, 2>;

  TaperedPlane(const TaperedSpan &span, unsigned int across)
      : span(span), length(span.cell.length), across(across), about(6 - across),
        sign(across == 1 ? 1 : -1),
        total(load_before(length)), unit{span.bent(
                                             across,
                                             [&](double x) {
                                               return Pair{x / length - 1, 1 / length};
                                             },
                                             false),
                                         span.bent(
                                             across,
                                             [&](double x) {
                                               return Pair{x / length, 1 / length};
                                             },
                                             false)},
        loaded(span.bent(
            across, [&](double x) { return simple_span(x); }, true)),
        scale(1 / unit[0].turn[0]), joints(fixity_of(span.cell, about, scale), own_stiffness()) {}

  void add_end_forces(const LocalVector &motion, LocalVector &forces) const {
    add({-total[1] / length, total[1] / length - total[0]}, end_moments(motion), forces);
  }

  void add_geometric(const LocalVector &motion, LocalVector &forces) const {
    add_weighted(motion, forces, [](const Sample &) { return Pair{0, 1}; });
  }

  void add_inertia(const LocalVector &motion, LocalVector &forces) const {
    const Cell &cell = span.cell;
    const auto inertias = [&](const Sample &at) {
      const Dual rotary = !cell.settings->rotary_inertia ? 0
                          : across == 1                  ? at.section.Iz
                                                         : at.section.Iy;
      return Pair{cell.material->density * at.section.A, cell.material->density * rotary};
    };
    if (!lumps_mass(cell)) {
      add_weighted(motion, forces, inertias);
      return;
    }
    for (const Sample &at : span.samples)
      for (const unsigned int end : {0, 1}) {
        const double share = at.weight * (end == 0 ? 1 - at.x / length : at.x / length);
        forces[across + 6 * end] += share * inertias(at)[0] * motion[across + 6 * end];
        if (!cell.released[end][about])
          forces[about + 6 * end] += share * inertias(at)[1] * motion[about + 6 * end];
      }
  }

  void set_displacement(const LocalVector &motion, PerComponent<Dual> &result) const {
    const Curve curve = bent_by(motion);
    const std::size_t k = span.stop_place;
    result[across] = motion[across] + chord(motion) * span.places[k] + curve.shift[k];
    result[about] = sign * (chord(motion) + curve.turn[k]);
  }

  void set_internal_forces(const CellState &state, PerComponent<Dual> &result, double x) const {
    const double share = x / length;
    Dual moment =
        sign * (share * state.end_forces[about + 6] - (1 - share) * state.end_forces[about]) +
        simple_span(x)[0];
    if (state.second_order)
      moment += state.axial_force * bent_by(state.motion).shift[span.stop_place];
    result[across] = -state.end_forces[across] - load_before(x)[0];
    result[about] = sign * moment;
  }

private:
  Pair load_before(double x) const {
    const Pair sums = span.loads_before(across, x);
    return {sums[0], sums[1] - sign * span.loads_before(about, x)[0]};
  }

  /// The moment and the shear force of the loads, between hinges.
  Pair simple_span(double x) const {
    const Pair before = load_before(x);
    return {before[1] - x / length * total[1], before[0] - total[1] / length};
  }

  /// The inverse of the flexibility, in units of `scale`.
  EndJoints::Stiffness own_stiffness() const {
    const Dual mixed = scale * unit[0].turn.back();
    const Dual far = scale * unit[1].turn.back();
    const Dual inverse = 1 / (far - square(mixed));
    return {{far * inverse, inverse}, -mixed * inverse, inverse};
  }

  Dual chord(const LocalVector &motion) const {
    return (motion[across + 6] - motion[across]) / length;
  }

  Pair end_moments(const LocalVector &motion) const {
    return joints.moments(
        {scale * (sign * motion[about] - chord(motion) - loaded.turn[0]),
         scale * (sign * motion[about + 6] - chord(motion) - loaded.turn.back())});
  }

  Curve bent_by(const LocalVector &motion) const {
    const Pair moments = end_moments(motion);
    Curve curve = loaded;
    curve.add(moments[0], unit[0]);
    curve.add(moments[1], unit[1]);
    return curve;
  }

  /// Adds forces at the nodes, and moments on the end angles.
  void add(const Pair &at_nodes, const Pair &moments, LocalVector &forces) const {
    const Dual couple = (moments[0] + moments[1]) / length;
    forces[across] += at_nodes[0] + couple;
    forces[across + 6] += at_nodes[1] - couple;
    forces[about] += sign * moments[0];
    forces[about + 6] += sign * moments[1];
  }

  /// Adds the gradient of half the integral of a v^2 + b (dv/dx)^2, for the `weights` a and b.
  void add_weighted(const LocalVector &motion, LocalVector &forces,
                    const std::function<Pair(const Sample &)> &weights) const {
    const Curve curve = bent_by(motion);
    Pair at_nodes;
    Pair on_moments;
    for (const Sample &at : span.samples) {
      const Pair own = span.deflection_at(curve, at);
      const Pair weight = weights(at);
      const Dual force = at.weight * weight[0] * (motion[across] + chord(motion) * at.x + own[0]);
      const Dual couple = at.weight * weight[1] * (chord(motion) + own[1]);
      at_nodes[0] += force * (1 - at.x / length) - couple / length;
      at_nodes[1] += force * (at.x / length) + couple / length;
      for (const unsigned int end : {0, 1}) {
        const Pair shape = span.deflection_at(unit[end], at);
        on_moments[end] += scale * (force * shape[0] + couple * shape[1]);
      }
    }
    add(at_nodes, joints.moments(on_moments), forces);
  }

  const TaperedSpan &span;
  double length;
  unsigned int across;
  unsigned int about;
  double sign;
  Pair total;
  std::array<Curve, 2> unit; ///< Between hinges, under a unit moment at either end
  Curve loaded;              ///< Likewise, under the loads
  Dual scale;                ///< A stiffness that stands for E I / L
  EndJoints joints;
};

class TaperedBeam : public Element {
public:
  bool bends() const override { return true; }

  LocalVector elastic_forces(const Cell &cell, const SectionProperties &section,
                             const LocalVector &motion) const override {
    return end_forces(cell, section, {}, motion);
  }

  LocalVector fixed_end_forces(const Cell &cell, const SectionProperties &section,
                               const CellLoads &loads) const override {
    return end_forces(cell, section, loads, {});
  }

  LocalVector geometric_forces(const Cell &cell, const SectionProperties &section,
                               const LocalVector &motion) const override {
    const TaperedSpan span(cell, *section.taper, {});
    LocalVector forces{};
    for (unsigned int across = 1; across < (cell.planar ? 2U : 3U); ++across)
      TaperedPlane(span, across).add_geometric(motion, forces);
    if (cell.settings->torsional_buckling && !cell.planar && !cell.released[0][3] &&
        !cell.released[1][3]) {
      const SectionProperties middle = section.taper->at(cell.start + cell.length / 2);
      forces[9] = (cell.settings->polar_inertia ? middle.Iy + middle.Iz : middle.J) / middle.A *
                  (motion[9] - motion[3]) / cell.length;
      forces[3] = -forces[9];
    }
    return forces;
  }

  LocalVector inertia_forces(const Cell &cell, const SectionProperties &section,
                             const LocalVector &motion) const override {
    LocalVector forces{};
    for_each_action({cell, *section.taper, {}},
                    [&](const auto &action) { action.add_inertia(motion, forces); });
    return forces;
  }

  PerComponent<Dual> internal_forces(const CellState &state, double x) const override {
    const TaperedSpan span(state.cell, *state.section.taper, state.loads, x);
    PerComponent<Dual> result{};
    for (unsigned int k = 0; k < (state.cell.planar ? 1U : 2U); ++k) {
      const unsigned int c = 3 * k;
      result[c] = -state.end_forces[c] - span.loads_before(c, x)[0];
      TaperedPlane(span, 1 + k).set_internal_forces(state, result, x);
    }
    return result;
  }

  PerComponent<Dual> displacement(const CellState &state, double x) const override {
    PerComponent<Dual> result{};
    for_each_action({state.cell, *state.section.taper, state.loads, x},
                    [&](const auto &action) { action.set_displacement(state.motion, result); });
    return result;
  }

private:
  static LocalVector end_forces(const Cell &cell, const SectionProperties &section,
                                const CellLoads &loads, const LocalVector &motion) {
    LocalVector forces{};
    for_each_action({cell, *section.taper, loads},
                    [&](const auto &action) { action.add_end_forces(motion, forces); });
    return forces;
  }

  template <typename Visit>
  static void for_each_action(const TaperedSpan &span, const Visit &visit) {
    for (unsigned int k = 0; k < (span.cell.planar ? 1U : 2U); ++k) {
      visit(TaperedBar(span, 3 * k));
      visit(TaperedPlane(span, 1 + k));
    }
  }
};

} // namespace

const Element &tapered_beam() {
  static const TaperedBeam element;
  return element;
}

} // namespace gusset
