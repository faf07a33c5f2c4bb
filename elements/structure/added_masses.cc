#include "elements/structure/added_masses.h"

#include "elements/structure/axes.h"
#include "elements/structure/loading.h"

namespace gusset {

void add_carried(const Cell &cell, const SpanLoads &loads, const MassSource &source,
                 CarriedMass &mass) {
  const Eigen::Vector3d local = cell.axes * mass_per_force(source);
  for (const SpanLoads::Point &point : loads.points)
    mass.add_point(cell, point.position, local.dot(Eigen::Vector3d(point.values.data())));
  for (const SpanLoads::Line &line : loads.lines)
    mass.add_line(cell, {line.start, line.end}, {local.dot(line.at_start), local.dot(line.at_end)});
}

AddedMasses::AddedMasses(const Structure &structure) : at_nodes(structure.model.masses) {
  for (unsigned int c = 0; c < structure.cells.size(); ++c) {
    const Cell &cell = structure.cells[c];
    if (const Member &member = structure.model.members[cell.member];
        member.extra_mass > 0 && structure.spreads_extra_mass(*cell.element)) {
      const double per_length = member.extra_mass / structure.model.length(member);
      on_cells[c].add_line(cell, {0, cell.length}, {per_length, per_length});
    }
  }
  for (const MassSource &source : structure.model.mass_sources) {
    std::vector<double> factors(structure.model.load_cases.size());
    factors[source.load_case] = 1;
    const Loading &loads = sources.emplace_back(loading_of(structure, factors));
    for (unsigned int node = 0; node < structure.n_nodes(); ++node)
      if (const double mass =
              mass_per_force(source).dot(loads.nodal_loads.segment<3>(first_component(node)));
          mass > 0)
        at_nodes.push_back({node, mass});
    for (const auto &[c, span] : loads.span_loads)
      add_carried(structure.cells[c], span, source, on_cells[c]);
  }
}

} // namespace gusset
