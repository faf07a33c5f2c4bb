#include "plugin/output/results/run_record.h"

#include "elements/model/imperfections.h"
#include "elements/ranks/message.h"

namespace gusset {
namespace {

/// A column leans by less than this.
constexpr double upright = 0.02;

/// The greatest drift ratios of the columns between two levels.
struct Storey {
  std::array<double, 2> levels;
  std::vector<double> ratios; ///< Along x, y and z, for each loading

  template <typename Visit>
  friend void fields(Storey &storey, Visit &visit) {
    visit(storey.levels, storey.ratios);
  }
};

/// By their levels, to a millionth of the structure.
using Storeys = std::map<std::array<long, 2>, Storey>;

void add_storey(const Structure &structure, const Storey &more, Storeys &storeys) {
  const double step = 1e-6 * structure.extent;
  Storey &known =
      storeys
          .try_emplace({std::lrint(more.levels[0] / step), std::lrint(more.levels[1] / step)}, more)
          .first->second;
  for (std::size_t k = 0; k < more.ratios.size(); ++k)
    known.ratios[k] = std::max(known.ratios[k], more.ratios[k]);
}

Storey drifts_of(const Analysis &analysis, const std::array<unsigned int, 2> &nodes,
                 const Eigen::Vector3d &up) {
  const Structure &structure = analysis.assembler.structure;
  const auto [low, high] =
      std::minmax({up.dot(structure.positions[nodes[0]]), up.dot(structure.positions[nodes[1]])});
  const auto across = [&](const auto &columns) -> Eigen::MatrixXd {
    const Eigen::MatrixXd shift = columns.middleRows(first_component(nodes[1]), 3) -
                                  columns.middleRows(first_component(nodes[0]), 3);
    return (shift - up * up.transpose() * shift).transpose();
  };
  Shaking::ModalValues in_modes;
  for (const ShakenModes &modes : analysis.shaking.systems)
    in_modes.push_back(across(modes.shapes));

  Storey storey{{low, high}, {}};
  for (unsigned int i = 0; i < analysis.assembler.loadings.size(); ++i) {
    Eigen::Vector3d drift = across(analysis.statics.of(i).displacements).transpose();
    if (const Loading &loading = analysis.assembler.loadings[i]; loading.sign != 0)
      drift = drift.cwiseAbs() + analysis.shaking.peaks(loading, in_modes).cwiseAbs();
    for (const double along : drift)
      storey.ratios.push_back(std::abs(along) / (high - low));
  }
  return storey;
}

} // namespace

void write_storey_drifts(const RunRecord &record, SharedFolder &folder) {
  const Assembler &assembler = record.analysis().assembler;
  const Structure &structure = assembler.structure;
  if (record.spectra.empty() &&
      !record.ranks().any(record.ranks().is_first() && !record.model().diaphragms.empty()))
    return;

  const Eigen::Vector3d up = -Lean(structure.model, "").down;
  Storeys storeys;
  for (const unsigned int m : assembler.part.members.own_places())
    if (const Span &span = structure.spans().of(m); *structure.spans().pieces(span).begin() == m) {
      const Eigen::Vector3d chord =
          structure.positions[span.nodes[1]] - structure.positions[span.nodes[0]];
      if ((chord - chord.dot(up) * up).norm() < upright * chord.norm())
        add_storey(structure, drifts_of(record.analysis(), span.nodes, up), storeys);
    }
  std::vector<Storey> own;
  for (const auto &[key, storey] : storeys)
    own.push_back(storey);
  for (const std::vector<Storey> &some : message::from_each(record.ranks(), own))
    for (const Storey &storey : some)
      add_storey(structure, storey, storeys);

  folder.write_table("storey_drifts.csv", "case,from,to,drift_x,drift_y,drift_z", [&](Csv &csv) {
    for (std::size_t i = 0; i < assembler.loadings.size(); ++i)
      for (const auto &[key, storey] : storeys)
        csv.row(assembler.loadings[i].name, storey.levels, Eigen::Vector3d(&storey.ratios[3 * i]));
  });
}

} // namespace gusset
