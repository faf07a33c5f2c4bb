#include "elements/members/bar_action.h"
#include "elements/members/bending_action.h"

namespace gusset {
namespace {

/// Stretching, twisting and bending in two planes, which do not interact to first order.
class Beam : public Element {
public:
  bool bends() const override { return true; }
  bool is_divisible() const override { return true; }

  LocalVector elastic_forces(const Cell &cell, const SectionProperties &section,
                             const LocalVector &motion) const override {
    LocalVector forces{};
    for_each_action(cell, section, [&](const auto &action) { action.add_elastic(motion, forces); });
    return forces;
  }

  LocalVector geometric_forces(const Cell &cell, const SectionProperties &section,
                               const LocalVector &motion) const override {
    LocalVector forces{};
    for_each_plane(cell, section, [&](const auto &plane) { plane.add_geometric(motion, forces); });
    add_twist_under(1, cell, section, motion, forces);
    return forces;
  }

  LocalVector inertia_forces(const Cell &cell, const SectionProperties &section,
                             const LocalVector &motion) const override {
    LocalVector forces{};
    const double per_area = cell.material->density * cell.length;
    for_each_bar(cell, section, [&](const BarAction &bar, unsigned int component) {
      bar.add_inertia(per_area *
                          (component == 0 ? section.gross_area() : polar_moment(cell, section)),
                      motion, forces);
    });
    for_each_plane(cell, section, [&](const auto &plane) { plane.add_inertia(motion, forces); });
    return forces;
  }

  LocalVector fixed_end_forces(const Cell &cell, const SectionProperties &section,
                               const CellLoads &loads) const override {
    LocalVector forces{};
    for_each_bar(cell, section, [&](const BarAction &bar, unsigned int /*component*/) {
      bar.add_fixed_end(loads, section.gross_area(), forces);
    });
    for_each_plane(cell, section, [&](const auto &plane) { plane.add_fixed_end(loads, forces); });
    return forces;
  }

  LocalVector stressed_forces(const Cell &cell, const SectionProperties &section,
                              const CellLoads &loads, const LocalVector &motion,
                              Dual tension) const override {
    if (!is_beam_column(cell))
      return Element::stressed_forces(cell, section, loads, motion, tension);
    LocalVector forces{};
    for_each_bar(cell, section, [&](const BarAction &bar, unsigned int /*component*/) {
      bar.add_elastic(motion, forces);
      if (!loads.empty())
        bar.add_fixed_end(loads, section.gross_area(), forces);
    });
    for_each_plane(cell, section,
                   [&](const auto &plane) { plane.add_stressed(loads, motion, tension, forces); });
    add_twist_under(tension, cell, section, motion, forces);
    return forces;
  }

  bool is_beam_column(const Cell &cell) const override { return !cell.settings->cubic_beams; }

  bool buckles_within(const Cell &cell, const SectionProperties &section,
                      double tension) const override {
    bool buckles = false;
    for_each_plane(cell, section, [&](const auto &plane) {
      buckles = buckles || plane.flexible_span().buckles_under(tension);
    });
    return buckles;
  }

  PerComponent<Dual> internal_forces(const CellState &state, double x) const override {
    PerComponent<Dual> result{};
    for_each_bar(state.cell, state.section, [&](const BarAction &bar, unsigned int component) {
      result[component] = bar.internal_force(state, x);
    });
    for_each_plane(state.cell, state.section,
                   [&](const auto &plane) { plane.internal_forces(state, x, result); });
    return result;
  }

  PerComponent<Dual> displacement(const CellState &state, double x) const override {
    PerComponent<Dual> result{};
    for_each_bar(state.cell, state.section, [&](const BarAction &bar, unsigned int component) {
      result[component] = bar.displacement(state, x);
    });
    for_each_plane(state.cell, state.section,
                   [&](const auto &plane) { plane.displacement(state, x, result); });
    return result;
  }

private:
  static Dual polar_moment(const Cell &cell, const SectionProperties &section) {
    return cell.settings->polar_inertia ? section.Iy + section.Iz : section.J;
  }

  static void add_twist_under(Dual tension, const Cell &cell, const SectionProperties &section,
                              const LocalVector &motion, LocalVector &forces) {
    if (cell.settings->torsional_buckling && !cell.planar)
      BarAction(cell, 3, tension * polar_moment(cell, section) / section.A)
          .add_elastic(motion, forces);
  }

  template <typename Visit>
  static void for_each_bar(const Cell &cell, const SectionProperties &section, const Visit &visit) {
    visit(BarAction(cell, 0, cell.material->E * section.A), 0);
    if (!cell.planar)
      visit(BarAction(cell, 3, cell.material->G * section.J), 3);
  }

  template <typename Visit>
  static void for_each_plane(const Cell &cell, const SectionProperties &section,
                             const Visit &visit) {
    visit(BendingAction(cell, section, 1));
    if (!cell.planar)
      visit(BendingAction(cell, section, 2));
  }

  template <typename Visit>
  static void for_each_action(const Cell &cell, const SectionProperties &section,
                              const Visit &visit) {
    for_each_bar(cell, section, [&](const BarAction &bar, unsigned int) { visit(bar); });
    for_each_plane(cell, section, visit);
  }
};

const ElementRegistration
    beam_registration("beam",
                      "A prismatic beam: Euler-Bernoulli, or Timoshenko with shear deformation.",
                      std::make_shared<Beam>());

} // namespace
} // namespace gusset
