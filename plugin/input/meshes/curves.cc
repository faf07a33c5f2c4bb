#include "plugin/input/meshes/curves.h"

#include "elements/model/spans.h"
#include "elements/model/tied_nodes.h"
#include "elements/structure/axes.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// The cosine of the sharpest bend that is a curve's own, and no corner: 45 degrees.
constexpr double least_cosine = 0.7;

/// A line of a curve. It runs with the curve if its end 0 comes `first`.
struct CurvePiece {
  unsigned int member;
  unsigned int first = 0;
};
using Curve = std::vector<CurvePiece>;

/// Chains the lines of each row of [mesh groups].
class CurveFinder {
public:
  CurveFinder(const LineMesh &mesh, const ModelFile &file)
      : mesh(mesh), model(file.model), rows(file.lines.at(ModelPart::members)), spans(model),
        is_joint(tied_nodes(model)), is_taken(mesh.lines.size()) {
    // A row of [supports] that names a group of lines holds all its nodes, and marks no joint.
    std::map<std::size_t, std::vector<unsigned int>> held_by_row;
    for (std::size_t i = 0; i < model.supports.size(); ++i)
      held_by_row[file.locate(ModelPart::supports, i).line].push_back(model.supports[i].node);
    for (const auto &held : held_by_row)
      if (std::none_of(mesh.line_sets.begin(), mesh.line_sets.end(), [&](const auto &set) {
            return mesh.node_sets.at(set.first) == held.second;
          }))
        for (const unsigned int node : held.second)
          is_joint[node] = true;
  }

  /// Those of several lines.
  std::vector<Curve> find() {
    std::vector<Curve> curves;
    for (unsigned int m = 0; m < is_taken.size(); ++m) {
      if (is_taken[m])
        continue;
      is_taken[m] = true;
      Curve curve{{m}};
      extend(curve, 0);
      std::reverse(curve.begin(), curve.end());
      extend(curve, 1);
      if (curve.size() > 1)
        curves.push_back(std::move(curve));
    }
    return curves;
  }

private:
  /// Adds lines beyond the last, towards the curve's start (0) or its end (1).
  void extend(Curve &curve, unsigned int side) {
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      const auto [member, first] = curve.back();
      const unsigned int node = model.members[member].nodes[first ^ side];
      for (const unsigned int other : spans.members_at(node))
        if (!has_grown && other < is_taken.size() && !is_taken[other] &&
            goes_on(member, node, other)) {
          is_taken[other] = has_grown = true;
          curve.push_back({other, model.members[other].nodes[side] == node ? 1U : 0U});
        }
    }
  }

  Eigen::Vector3d heading(unsigned int node, unsigned int member) const {
    const auto [from, to] = model.members[member].nodes;
    return (vector_of(model.nodes[from == node ? to : from].position) -
            vector_of(model.nodes[node].position))
        .normalized();
  }

  bool goes_on(unsigned int member, unsigned int node, unsigned int other) const {
    if (rows[member] != rows[other])
      return false;
    const Eigen::Vector3d arriving = -heading(node, member);
    const Eigen::Vector3d leaving = heading(node, other);
    const bool is_in_line = (arriving - leaving).norm() < greatest_kink;
    if (is_in_line && !model.members[member].span.empty())
      return true;
    const std::int64_t curve = mesh.lines[member].curve;
    return curve == mesh.lines[other].curve && spans.members_at(node).size() == 2 &&
           !is_joint[node] && (is_in_line || (curve != 0 && arriving.dot(leaving) > least_cosine));
  }

  /// As for spans.
  static constexpr double greatest_kink = 0.02;

  const LineMesh &mesh;
  const Model &model;
  const std::vector<unsigned int> &rows;
  const Spans spans;
  std::vector<bool> is_joint;
  std::vector<bool> is_taken;
};

/// Gives the lines of one curve what its row says of the whole.
class CurveJoiner {
public:
  CurveJoiner(ModelFile &file, const Curve &curve)
      : file(file), model(file.model), curve(curve), row(model.members[curve[0].member]) {}

  void join() {
    for (std::size_t k = 0; k < curve.size(); ++k)
      for (const unsigned int side : {0, 1}) {
        Member &member = model.members[curve[k].member];
        const unsigned int end = curve[k].first ^ side;
        const bool is_inner = k + side != 0 && k + side != curve.size();
        member.released[end] = is_inner ? PerComponent<bool>{} : row.released[side];
        member.end_springs[end] = is_inner ? std::array<double, 2>{} : row.end_springs[side];
        member.offsets[end] = is_inner ? inner_offset(member.nodes[end]) : row.offsets[side];
      }

    std::vector<double> distances{0};
    for (const CurvePiece &piece : curve)
      distances.push_back(distances.back() + model.length(model.members[piece.member]));
    unsigned int section = row.section;
    for (std::size_t k = 0; k < curve.size(); ++k) {
      Member &member = model.members[curve[k].member];
      member.extra_mass *= (distances[k + 1] - distances[k]) / distances.back();
      if (!tapers())
        continue;
      std::array sections{section, *row.section_to};
      if (k + 1 < curve.size())
        section = sections[1] = add_section(distances[k + 1] / distances.back(),
                                            model.nodes[member.nodes[curve[k].first ^ 1]].id);
      member.section = sections[curve[k].first];
      member.section_to = sections[curve[k].first ^ 1];
    }
    if (tapers())
      file.groups_of_meshed_tapers.insert(row.group);
  }

private:
  /// Validation refuses the other tapers.
  bool tapers() const {
    if (!row.section_to || *row.section_to == row.section)
      return false;
    const Section &from = model.sections[row.section];
    const Section &to = model.sections[*row.section_to];
    return !from.shape.empty() && from.shape == to.shape && !from.is_tabulated && !to.is_tabulated;
  }

  unsigned int add_section(double share, Id node) {
    Section section = model.sections[row.section];
    const Section &last = model.sections[*row.section_to];
    for (std::size_t i = 0; i < section.dimensions.size(); ++i)
      section.dimensions[i] += share * (last.dimensions[i] - section.dimensions[i]);
    section.name = fmt::format("{}~{}.{}", section.name, row.id, node);
    file.note(ModelPart::sections, file.locate(ModelPart::members, curve[0].member).line);
    model.sections.push_back(std::move(section));
    return model.sections.size() - 1;
  }

  /// Across the chord an offset goes linearly from end to end. Along it, it only shortens the ends.
  Triple inner_offset(unsigned int node) const {
    if (row.offsets[0] == row.offsets[1])
      return row.offsets[0];
    const auto place_of = [&](const CurvePiece &piece, unsigned int side) -> Eigen::Vector3d {
      return vector_of(model.nodes[model.members[piece.member].nodes[piece.first ^ side]].position);
    };
    const Eigen::Vector3d start = place_of(curve.front(), 0);
    const Eigen::Vector3d chord = place_of(curve.back(), 1) - start;
    const Eigen::Vector3d along = chord.normalized();
    const Eigen::Vector3d first = vector_of(row.offsets[0]);
    const Eigen::Vector3d change = vector_of(row.offsets[1]) - first;
    const double share = along.dot(vector_of(model.nodes[node].position) - start - first) /
                         along.dot(chord + change);
    Eigen::Vector3d offset = first + share * change;
    offset -= along.dot(offset) * along;
    return {offset[0], offset[1], offset[2]};
  }

  ModelFile &file;
  Model &model;
  const Curve &curve;
  const Member row;
};

/// A row that names a group of lines has become a load on each of them.
template <typename Load, typename HasPlace>
void refuse_repeated(const ModelFile &file, ModelPart part, const std::vector<Load> &loads,
                     const std::map<unsigned int, const Curve *> &curve_of_member,
                     const HasPlace &has_place) {
  std::set<std::pair<std::size_t, const Curve *>> loaded;
  for (std::size_t i = 0; i < loads.size(); ++i)
    if (const auto curve = curve_of_member.find(loads[i].member);
        curve != curve_of_member.end() && has_place(loads[i]) &&
        !loaded.emplace(file.locate(part, i).line, curve->second).second)
      throw InputError(
          file.locate(part, i),
          fmt::format("this load has a place along its member, and would be repeated on each of "
                      "the {} lines of a curve; name the lines by their ids, such as {}",
                      curve->second->size(), file.model.members[loads[i].member].id));
}

} // namespace

void join_curves(const LineMesh &mesh, ModelFile &file) {
  if (mesh.lines.empty())
    return;
  const std::vector<Curve> curves = CurveFinder(mesh, file).find();
  std::map<unsigned int, const Curve *> curve_of_member;
  for (const Curve &curve : curves) {
    CurveJoiner(file, curve).join();
    for (const CurvePiece &piece : curve)
      curve_of_member[piece.member] = &curve;
  }

  const Model &model = file.model;
  refuse_repeated(file, ModelPart::point_loads, model.point_loads, curve_of_member,
                  [](const PointLoad & /*load*/) { return true; });
  refuse_repeated(file, ModelPart::line_loads, model.line_loads, curve_of_member,
                  [](const LineLoad &load) {
                    return load.start != 0 || load.end || load.at_start != load.at_end;
                  });
  refuse_repeated(
      file, ModelPart::thermal_loads, model.thermal_loads, curve_of_member,
      [](const ThermalLoad &load) { return load.gradient_at_end[0] || load.gradient_at_end[1]; });
}

} // namespace gusset
