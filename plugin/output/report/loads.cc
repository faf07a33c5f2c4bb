#include "plugin/output/report/content.h"

namespace gusset::report {
namespace {

/// Rows of vectors, of which only so many can be drawn.
class Arrows {
public:
  /// A load at a point, unless it is zero.
  void add(const Eigen::Vector3d &point, const Eigen::Vector3d &load) {
    if (!load.isZero(0))
      rows.push_back({point, load});
  }

  Json json() const {
    constexpr std::size_t most = 2000;
    const std::size_t stride = (rows.size() + most - 1) / most;
    std::vector<double> values;
    for (std::size_t i = 0; i < rows.size(); i += stride)
      for (const Eigen::Vector3d &vector : rows[i])
        append(vector, values);
    return {{"count", rows.size()}, {"rows", pack_reals(values)}};
  }

  std::vector<std::vector<Eigen::Vector3d>> rows;
};

/// The start of each line load and its intensity there, and then the same of its end.
Arrows line_arrows(const Outline &outline, const std::string &load_case) {
  const Structure &structure = outline.structure;
  const std::vector<double> factors = structure.model.case_factors(load_case);
  Arrows lines;
  for (const LineLoad &load : structure.model.line_loads) {
    if (factors[load.load_case] == 0 || (load.at_start == Triple{} && load.at_end == Triple{}))
      continue;
    const Cell &cell = structure.cells[structure.first_cell[load.member]];
    std::vector<Eigen::Vector3d> &row = lines.rows.emplace_back();
    const auto add = [&](double x, const Triple &intensity) {
      const Eigen::Vector3d given = factors[load.load_case] * Eigen::Vector3d(intensity.data());
      row.emplace_back(structure.positions[cell.nodes[0]] - outline.centre +
                       x * cell.axes.row(0).transpose());
      row.push_back(load.global_axes ? given : cell.axes.transpose() * given);
    };
    add(load.start, load.at_start);
    add(load.end.value_or(structure.model.length(structure.model.members[load.member])),
        load.at_end);
  }
  return lines;
}

} // namespace

Json describe_loads(const Outline &outline, unsigned int loading) {
  const Structure &structure = outline.structure;
  const Loading &loads = outline.record.analysis().assembler.loadings[loading];
  Arrows forces;
  Arrows moments;

  for (unsigned int n = 0; n < structure.n_nodes(); ++n) {
    const Eigen::Vector3d point = structure.positions[n] - outline.centre;
    forces.add(point, loads.nodal_loads.segment<3>(first_component(n)));
    moments.add(point, loads.nodal_loads.segment<3>(first_component(n) + 3));
  }

  std::set<unsigned int> strained;
  for (unsigned int c = 0; c < structure.cells.size(); ++c) {
    const SpanLoads *span = loads.on(structure, c).span;
    if (span == nullptr)
      continue;
    const Cell &cell = structure.cells[c];
    const Eigen::Matrix3d to_global = cell.axes.transpose();
    const auto at = [&](double x) -> Eigen::Vector3d {
      return structure.positions[cell.nodes[0]] - outline.centre + x * to_global.col(0);
    };
    for (const SpanLoads::Point &point : span->points) {
      forces.add(at(point.position), to_global * Eigen::Vector3d(point.values.data()));
      moments.add(at(point.position), to_global * Eigen::Vector3d(point.values.data() + 3));
    }

    if (span->strain != 0 || span->curvature != std::array<double, 2>{})
      strained.insert(cell.member);
  }
  return {{"forces", forces.json()},
          {"moments", moments.json()},
          {"lines", line_arrows(outline, loads.name).json()},
          {"self_weight", !loads.gravity.isZero(0)},
          {"n_strained", strained.size()},
          {"supports_move", loads.prescribed.size() > 0}};
}

} // namespace gusset::report
