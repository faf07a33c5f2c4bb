#include "plugin/output/results/run_record.h"

#include "elements/ranks/agreement.h"
#include "plugin/run/frames/pruning.h"

#include <fmt/format.h>

#include <sstream>

namespace gusset {
namespace {

/// Stages this rank's piece, and returns the name of the file that stands for all of them.
std::string write_pieces(const Mesh &mesh, const MeshFields &fields, const std::string &subfolder,
                         const std::string &stem, SharedFolder &folder) {
  std::vector<std::string> pieces;
  pieces.reserve(mesh.ranks.size);
  for (int rank = 0; rank < mesh.ranks.size; ++rank)
    pieces.push_back(mesh.ranks.size == 1 ? stem + ".vtu" : fmt::format("{}.{}.vtu", stem, rank));
  std::ostringstream joined;
  agree(mesh.ranks, [&] {
    folder.own->write(subfolder + pieces[mesh.ranks.rank],
                      [&](std::ostream &out) { mesh.write_vtu(fields, out, pieces, joined); });
  });
  if (mesh.ranks.size == 1)
    return subfolder + pieces[0];

  folder.write(subfolder + stem + ".pvtu", [&](std::ostream &out) { out << joined.str(); });
  return subfolder + stem + ".pvtu";
}

MeshFields design_fields(const RunRecord &record) {
  const Analysis &analysis = record.analysis();
  const std::vector<Member> &members = analysis.model().members;
  MeshFields fields;
  const auto add = [&](const std::string &name, const auto &value_of) {
    std::vector<double> &values = fields.by_member.emplace_back(name, members.size()).second;
    for (unsigned int m = 0; m < members.size(); ++m)
      values[m] = value_of(m);
  };
  add("area", [&](unsigned int m) { return analysis.assembler.design.sections[m].A.value; });
  if (!record.results.assessment().limits.empty())
    add("utilization",
        [&](unsigned int m) { return record.results.held().member_reports[m].utilization; });
  if (record.ranks().any(std::any_of(members.begin(), members.end(),
                                     [](const Member &member) { return member.width > 0; })))
    add("thickness", [&](unsigned int m) {
      return members[m].width > 0
                 ? 2 * analysis.assembler.design.sections[m].A.value / members[m].width
                 : 0;
    });

  for (unsigned int i = 0; i < analysis.assembler.loadings.size(); ++i) {
    const std::string &name = analysis.assembler.loadings[i].name;
    add("force_" + name, [&](unsigned int m) {
      double x = analysis.model().length(members[m]) / 2;
      const CellEnvelope at = record.results.held().envelope_at(i, m, x);
      return at.is_shaken() ? at.internal_forces(x)[0] : at.state.axial_force.value;
    });
    fields.translations.emplace_back("displacement_" + name,
                                     record.results.held().displacements(i));
  }
  const auto on_mesh = [&](const auto &shape) {
    return translations_on(analysis.assembler.structure, record.modal_assembler(), shape.data());
  };
  for (Eigen::Index i = 0; i < record.mode_shapes.cols(); ++i)
    fields.translations.emplace_back(fmt::format("mode_{}", i + 1),
                                     on_mesh(record.mode_shapes.col(i)));
  for (const LowestBuckling &modes : record.buckling)
    for (Eigen::Index i = 0; i < modes.shapes.cols(); ++i)
      fields.translations.emplace_back(
          fmt::format("buckling_{}_{}", analysis.assembler.loadings[modes.loading].name, i + 1),
          on_mesh(modes.shapes.col(i)));
  return fields;
}

/// The areas of some cycles and then of the final design, on all members that were given.
void write_series(const RunRecord &record, SharedFolder &folder) {
  const Assembler &last = record.analysis().assembler;

  std::optional<Assembler> unpruned;
  if (record.sizing != nullptr && record.sizing->n_pruned > 0)
    unpruned.emplace(Part(borrowed(record.unpruned_model()), record.ranks()), last.clock);
  const Mesh &mesh = unpruned ? unpruned->mesh : last.mesh;

  std::string series;
  const auto add = [&](unsigned int time, const std::string &stem,
                       const std::vector<double> &areas) {
    const Eigen::VectorXd own = mesh.part.members.scatter(
        Eigen::VectorXd::Map(areas.data(), static_cast<Eigen::Index>(areas.size())));
    const MeshFields fields{{{"area", {own.begin(), own.end()}}}, {}};
    series += fmt::format("    <DataSet timestep=\"{}\" file=\"{}\"/>\n", time,
                          write_pieces(mesh, fields, "series/", stem, folder));
  };
  const std::vector<History::Frame> &frames = record.history.frames;
  const std::size_t n_wanted =
      std::clamp<std::size_t>(500'000 / mesh.part.totals.n_members, 2, 200);
  const std::size_t stride = (frames.size() + n_wanted - 1) / n_wanted;
  for (std::size_t f = 0; f < frames.size(); f += stride)
    add(frames[f].cycle, fmt::format("cycle_{:04}", frames[f].cycle),
        {frames[f].areas.begin(), frames[f].areas.end()});
  const auto area_of = [&](unsigned int m) {
    return record.model().sections[record.model().members[m].section].properties().A.value;
  };
  add(record.history.rows.back().cycle + 1, "final",
      record.ranks().is_first() ? areas_after_pruning(ids_of(record.unpruned_model().members),
                                                      record.model().members, area_of)
                                : std::vector<double>());

  folder.write("series.pvd", [&](std::ostream &out) {
    out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  "
           "<Collection>\n"
        << series << "  </Collection>\n</VTKFile>\n";
  });
}

} // namespace

void write_paraview(const RunRecord &record, SharedFolder &folder) {
  write_pieces(record.analysis().assembler.mesh, design_fields(record), "", "design", folder);
  if (!record.history.frames.empty())
    write_series(record, folder);
}

} // namespace gusset
