#include "elements/analysis/shifts.h"

namespace gusset {
namespace {

/// How the slopes of a cell's loads are reckoned.
struct Reckoning {
  int line_power; ///< Of the growth. A force has one less, and a moment two.
  double turn;    ///< 0 in the axes that turn with the cell, and 1 in those that it had
};

constexpr Reckoning on_similar_cell{-1, 0};

/// What the cell as it is would have to bear for the same change of its forces.
constexpr Reckoning on_same_cell{1, 1};

SpanLoads load_slopes(const Structure &structure, unsigned int c, const Loading &loading,
                      const Shift &shift, const Reckoning &reckoning) {
  const SpanLoads *given = loading.on(structure, c).span;
  SpanLoads slopes = given != nullptr ? *given : SpanLoads();
  const auto differentiate = [&](Eigen::Ref<Eigen::Vector3d> load, int power, bool is_global) {
    load = (power * shift.stretch * load +
            (reckoning.turn - (is_global ? 1 : 0)) * shift.spin.cross(load))
               .eval();
  };
  for (SpanLoads::Line &line : slopes.lines) {
    differentiate(line.at_start, reckoning.line_power, line.is_global);
    differentiate(line.at_end, reckoning.line_power, line.is_global);
  }
  for (SpanLoads::Point &point : slopes.points)
    for (const int block : {0, 1})
      differentiate(Eigen::Vector3d::Map(point.values.data() + 3L * block),
                    reckoning.line_power - 1 - block, point.is_global);
  slopes.strain = 0;
  for (const unsigned int i : {0, 1}) {
    slopes.curvature[i] *= shift.stretch;
    slopes.curvature_slope[i] *= shift.stretch;
  }
  for (const LineLoad &line : shift.lines)
    if (const double factor = loading.factors[line.load_case]; factor != 0)
      add_line_load(structure, structure.cells[c], line, factor,
                    [&]() -> SpanLoads & { return slopes; });
  return slopes;
}

} // namespace

SpanLoads similar_load_slopes(const Structure &structure, unsigned int cell, const Loading *loading,
                              const Shift &shift) {
  return loading != nullptr ? load_slopes(structure, cell, *loading, shift, on_similar_cell)
                            : SpanLoads();
}

CarriedMass carried_mass_slope(const Assembler &assembler, unsigned int c, const Shift &shift) {
  const Structure &structure = assembler.structure;
  CarriedMass more;
  for (std::size_t s = 0; s < structure.model.mass_sources.size(); ++s)
    add_carried(structure.cells[c],
                load_slopes(structure, c, assembler.added_masses.sources[s], shift, on_same_cell),
                structure.model.mass_sources[s], more);
  return more;
}

Vector12 shifted_forces(const Assembler &assembler, const Blend &blend, unsigned int c,
                        const Shift &shift, const LocalVector &motion) {
  const Structure &structure = assembler.structure;
  const Cell &cell = structure.cells[c];
  const SimilarCell similar(cell, assembler.section(c), shift.stretch);
  const LocalVector scaled = shift.grown(shift.turned(motion), -1, 0);
  LocalVector sum{};
  const auto add = [&](double factor, const LocalVector &forces, int power) {
    const LocalVector grown = shift.grown(forces, power, power + 1);
    for (unsigned int i = 0; i < 12; ++i)
      sum[i] += factor * grown[i];
  };

  const bool is_slack = blend.slack != nullptr && (*blend.slack)[cell.member];
  if (blend.elastic != 0)
    add((is_slack ? blend.slack_share : 1) * blend.elastic,
        cell.element->elastic_forces(similar.cell, similar.section, scaled), 2);
  if (blend.geometric != 0)
    add(blend.geometric * blend.prestress->axial[c],
        cell.element->geometric_forces(similar.cell, similar.section, scaled), 0);
  if (blend.mass != 0) {
    add(blend.mass, cell.element->inertia_forces(similar.cell, similar.section, scaled), 4);
    LocalVector carried{};
    assembler.add_carried_inertia(c, similar.cell, similar.section, 1, scaled, carried);
    add(blend.mass, carried, 1);
  }
  Vector12 slopes = to_global(cell, shift.turned(sum, -1), &Dual::slope);

  if (blend.mass != 0 && !structure.model.mass_sources.empty()) {
    LocalVector forces{};
    carried_mass_slope(assembler, c, shift)
        .add_inertia(cell, assembler.section(c), blend.mass, motion, forces);
    slopes += to_global(cell, forces);
  }
  return slopes;
}

void for_nodal_load_slopes(const Assembler &assembler, const Loading &loading,
                           const std::vector<unsigned int> &cells, const NodalSlope &visit) {
  const Structure &structure = assembler.structure;
  for (const auto &[variable, load] : assembler.design.nodal_slopes) {
    Vector6 slope = loading.factors[load.load_case] * Vector6(load.values.data());
    slope.head<3>() += loading.sway * slope.head<3>();
    visit(variable, load.node, slope);
  }
  if (loading.sway.isZero(0))
    return;
  for (const unsigned int c : cells)
    for (const Shift &shift : assembler.design.shifts_of(structure.cells[c].member)) {
      const Cell &cell = structure.cells[c];
      const std::array<Eigen::Vector3d, 2> forces = sway_forces(
          structure, cell, load_slopes(structure, c, loading, shift, on_same_cell), loading.sway);
      for (const unsigned int end : {0, 1})
        visit(shift.variable, sway_nodes(structure, cell)[end],
              (Vector6() << forces[end], 0, 0, 0).finished());
    }
}

void for_nodal_mass_slopes(const Assembler &assembler, const double *motion,
                           const NodalSlope &visit) {
  for (const MassSource &source : assembler.structure.model.mass_sources)
    for (const auto &[variable, load] : assembler.design.nodal_slopes)
      if (load.load_case == source.load_case) {
        Vector6 slope = Vector6::Zero();
        slope.head<3>() = mass_per_force(source).dot(Eigen::Vector3d(load.values.data())) *
                          Eigen::Vector3d(motion + first_component(load.node));
        visit(variable, load.node, slope);
      }
}

} // namespace gusset
