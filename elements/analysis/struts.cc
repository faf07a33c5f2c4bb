#include "elements/analysis/struts.h"

#include "elements/ranks/message.h"

namespace gusset {

Dual Strut::eigenvalue(const Model &model, const CellState &state) const {
  const Member &member = model.members[state.cell.member];
  const Dual length = member.buckling_lengths[axis]
                          ? *member.buckling_lengths[axis]
                          : member.length_factors[axis] * state.stretched(state.cell.length);
  return -state.axial_force / (square(pi / length) * state.cell.material->E *
                               (axis == 0 ? state.section.Iy : state.section.Iz));
}

std::vector<Strut> struts_of(const Assembler &assembler) {
  const Model &model = assembler.structure.model;
  std::vector<Strut> struts;
  for (const unsigned int c : assembler.mesh.owned_cells)
    if (const Member &member = model.members[assembler.structure.cells[c].member];
        model.analysis.assumptions == Assumptions::safe &&
        !assembler.structure.cells[c].element->bends() && member.only != Only::tension) {
      if (!model.planar && assembler.section(c).Iy.value > 0)
        struts.push_back({c, 0});
      if (assembler.section(c).Iz.value > 0)
        struts.push_back({c, 1});
    }
  return struts;
}

LowestBuckling::LowestBuckling(Analysis &analysis, unsigned int loading, unsigned int n)
    : loading(loading) {
  const Assembler &assembler = analysis.assembler;
  const Modes &modes = analysis.buckling(loading, n);
  const double least_force =
      1e-9 * assembler.mesh.ranks.max_of(
                 analysis.statics.prestress(loading).axial.lpNorm<Eigen::Infinity>());
  using Found = std::vector<std::pair<double, Id>>; // Factors, and the ids of their members
  const auto keep_lowest = [&](Found &found) {
    std::sort(found.begin(), found.end());
    found.resize(std::min<std::size_t>(n, found.size()));
  };
  Found own;
  for (const Strut &strut : struts_of(assembler))
    if (const CellState state =
            analysis.statics.cell_state(loading, strut.cell, assembler.section(strut.cell));
        - state.axial_force.value > least_force)
      own.emplace_back(1 / strut.eigenvalue(analysis.model(), state).value,
                       analysis.model().members[state.cell.member].id);
  keep_lowest(own);
  Found all;
  for (const Found &some : message::from_each(assembler.mesh.ranks, own))
    all.insert(all.end(), some.begin(), some.end());
  keep_lowest(all);

  factors.resize(
      std::min<Eigen::Index>(n, modes.values.size() + static_cast<Eigen::Index>(all.size())));
  shapes.setZero(assembler.structure.n_components(), factors.size());
  auto strut = all.begin();
  for (Eigen::Index i = 0, mode = 0; i < factors.size(); ++i)
    if (strut != all.end() &&
        (mode == modes.values.size() || strut->first < modes.buckling_factor(mode))) {
      factors[i] = strut->first;
      struts.emplace_back(strut++->second);
    } else {
      factors[i] = modes.buckling_factor(mode);
      shapes.col(i) = modes.shapes.col(mode++);
      struts.emplace_back();
    }
}

} // namespace gusset
