#include "plugin/problem/bounds/stiffness_bound.h"

namespace gusset {
namespace {

double greatest_compliance(const SizingProblem &problem, unsigned int loading) {
  const Assembler &assembler = problem.analysis.assembler;
  const NodalVector &loads = assembler.loadings[loading].nodal_loads;
  NodalVector works = NodalVector::Zero(loads.size());
  for (Eigen::Index i = 0; i < loads.size(); ++i)
    if (loads[i] != 0 && (assembler.freedoms.axes(i / 6) != nullptr ||
                          assembler.freedoms.state(i / 6, i % 6) != Freedoms::State::fixed))
      works[i] = HUGE_VAL;

  double least = HUGE_VAL;
  for (const Constraints::Block &block : problem.constraints.blocks) {
    const double limit = block.given.sense * block.given.limit * (1 + limit_slack);
    if (block.loading != static_cast<int>(loading) || limit <= 0)
      continue;
    if (block.quantity == "compliance" && block.given.sense > 0)
      least = std::min(least, limit);
    for (std::size_t k = 0; block.quantity == "displacement" && k < block.response->size(); ++k)
      if (const Place place = block.response->place(k); place.node >= 0)
        if (const Eigen::Index i = first_component(place.node) + place.component;
            block.given.sense * loads[i] > 0)
          works[i] = std::min(works[i], std::abs(loads[i]) * limit);
  }
  return std::min(least, assembler.mesh.ranks.sum_of(works.sum()));
}

} // namespace

std::optional<Certificate> certify_stiffness(const SizingProblem &problem,
                                             const ExtremeSections &sections,
                                             unsigned int loading) {
  const Assembler &assembler = problem.analysis.assembler;
  const Model &model = assembler.structure.model;
  const Loading &applied = assembler.loadings[loading];
  const Ranks &ranks = assembler.mesh.ranks;
  if (ranks.any(!applied.gravity.isZero(0) || !applied.span_loads.empty() ||
                applied.prescribed.size() > 0 ||
                std::any_of(model.members.begin(), model.members.end(),
                            [](const Member &member) { return member.element != "truss"; })))
    return std::nullopt;
  const NodalVector &motion = problem.analysis.statics.of(loading).displacements;
  const double energy = square(ranks.sum_of(applied.nodal_loads.dot(motion))).value /
                        greatest_compliance(problem, loading);
  if (!(energy > 0 && std::isfinite(energy)))
    return std::nullopt;

  Certificate certificate(sections);
  certificate.demand = ranks.is_first() ? 1 : 0;
  for (const auto &[node, spring] : assembler.freedoms.springs) {
    const Vector6 own = motion.segment<6>(first_component(node));
    certificate.demand -= own.dot(spring * own) / energy;
  }
  for (const unsigned int c : assembler.mesh.owned_cells) {
    const Cell &cell = assembler.structure.cells[c];
    const LocalVector local = to_local(cell, motion.data());
    const unsigned int u = problem.variables.unit_of_member[cell.member];
    for (std::size_t k = 0; k < sections.size(u); ++k)
      if (const SectionProperties section = sections.section(cell.member, k); section.A.value > 0)
        certificate.capacities[u][k] +=
            dot(local, assembler.cell_forces({1}, c, section, local)).value / energy;
  }
  return certificate;
}

} // namespace gusset
