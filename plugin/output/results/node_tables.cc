#include "plugin/output/results/extremes.h"
#include "plugin/output/results/run_record.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// By node of the structure, those inside members included.
using NodeFlags = std::vector<bool>;

NodeFlags supported_nodes(const RunRecord &record) {
  NodeFlags flags(record.part().nodes.size());
  for (const Support &support : record.analysis().model().supports)
    flags[support.node] = true;
  return flags;
}

NodeFlags given_nodes(const RunRecord &record) {
  NodeFlags flags(record.analysis().model().nodes.size(), true);
  flags.resize(record.part().nodes.size());
  return flags;
}

/// `rows(pass, node, id, csv)` makes the rows of each of some nodes.
template <typename Rows>
void write_by_node(const RunRecord &record, SharedFolder &folder, const std::string &name,
                   const std::string &header, const NodeFlags &nodes, std::size_t n_passes,
                   const Rows &rows) {
  folder.write_table(name, header, record.part().nodes, n_passes,
                     [&](unsigned int pass, unsigned int n, Csv &csv) {
                       if (nodes[n])
                         rows(pass, n, record.analysis().model().nodes[n].id, csv);
                     });
}

/// Writes a nodal vector of each loading, and its envelope.
void write_by_case(const RunRecord &record, SharedFolder &folder, const std::string &name,
                   const PerComponent<const char *> &columns, const NodeFlags &nodes,
                   const std::function<const NodalVector &(unsigned int)> &values_of_loading) {
  const std::vector<Loading> &loadings = record.analysis().assembler.loadings;
  write_by_node(
      record, folder, name + "s.csv", fmt::format("case,node,{}", fmt::join(columns, ",")), nodes,
      loadings.size(), [&](unsigned int i, unsigned int n, Id id, Csv &csv) {
        csv.row(loadings[i].name, id, values_of_loading(i).segment<6>(first_component(n)));
      });

  const auto range = enveloped_loadings(record.analysis());
  if (loadings.size() < 2)
    return;
  write_by_node(record, folder, name + "_envelope.csv", "node,component,min,min_case,max,max_case",
                nodes, 1, [&](unsigned int /*pass*/, unsigned int n, Id id, Csv &csv) {
                  for (unsigned int c = 0; c < 6; ++c) {
                    Extremes<unsigned int> found;
                    for (unsigned int i = range.first; i < range.second; ++i)
                      found.add(values_of_loading(i)[first_component(n) + c], i);
                    if (found.least != 0 || found.greatest != 0)
                      csv.row(id, columns[c], found.least, loadings[found.least_at].name,
                              found.greatest, loadings[found.greatest_at].name);
                  }
                });
}

void write_modes(const RunRecord &record, SharedFolder &folder) {
  folder.write_table("frequencies.csv",
                     "mode,frequency,participation_x,participation_y,participation_z",
                     [&](Csv &csv) {
                       for (Eigen::Index i = 0; i < record.frequencies.size(); ++i)
                         csv.row(i + 1, record.frequencies[i], record.participation.row(i));
                     });
  if (record.frequencies.size() > 0)
    write_by_node(record, folder, "mode_shapes.csv", "mode,node,ux,uy,uz,rx,ry,rz",
                  given_nodes(record), record.frequencies.size(),
                  [&](unsigned int i, unsigned int n, Id id, Csv &csv) {
                    csv.row(i + 1, id, record.mode_shapes.col(i).segment<6>(first_component(n)));
                  });
  if (!record.buckling.empty())
    folder.write_table("buckling.csv", "case,mode,factor,member", [&](Csv &csv) {
      for (const LowestBuckling &modes : record.buckling)
        for (Eigen::Index i = 0; i < modes.factors.size(); ++i)
          csv.row(record.analysis().assembler.loadings[modes.loading].name, i + 1, modes.factors[i],
                  modes.struts[i] ? std::to_string(*modes.struts[i]) : "");
    });
}

void write_condensed(const RunRecord &record, SharedFolder &folder, const char *name,
                     const Eigen::MatrixXd &matrix) {
  if (!folder.ranks.any(matrix.size() > 0))
    return;
  std::vector<std::string> labels;
  for (const Eigen::Index i : record.condensed_components)
    labels.push_back(fmt::format("{} {}", motion_names[i % 6], record.model().nodes[i / 6].id));
  folder.write_table(name, fmt::format("component,{}", fmt::join(labels, ",")), [&](Csv &csv) {
    for (Eigen::Index i = 0; i < matrix.rows(); ++i)
      csv.row(labels[i], matrix.row(i));
  });
}

/// A node has the volume of the half strips around it over their area, so no material is gained or
/// lost.
void write_thickness(const RunRecord &record, SharedFolder &folder) {
  const Model &model = record.analysis().model();
  std::map<unsigned int, std::pair<double, double>> sums;
  NodeFlags is_on_plate(record.part().nodes.size());
  for (std::size_t m = 0; m < model.members.size(); ++m)
    for (const unsigned int node : model.members[m].nodes)
      if (const Member &member = model.members[m]; member.width > 0) {
        sums[node].first +=
            record.analysis().assembler.design.sections[m].A.value * model.length(member) / 2;
        sums[node].second += member.width * model.length(member) / 4;
        is_on_plate[node] = true;
      }
  if (folder.ranks.any(!sums.empty()))
    write_by_node(record, folder, "thickness.csv", "node,x,y,z,plate_area,thickness", is_on_plate,
                  1, [&](unsigned int /*pass*/, unsigned int n, Id id, Csv &csv) {
                    csv.row(id, model.nodes[n].position, sums[n].second,
                            sums[n].first / sums[n].second);
                  });
}

} // namespace

void write_node_tables(const RunRecord &record, SharedFolder &folder) {
  const Results::Data &results = record.results.held();
  write_by_case(record, folder, "displacement", motion_names, given_nodes(record),
                [&](unsigned int i) -> const NodalVector & { return results.displacements(i); });
  write_by_case(record, folder, "reaction", action_names, supported_nodes(record),
                [&](unsigned int i) -> const NodalVector & { return results.reactions[i].values; });
  write_modes(record, folder);
  write_condensed(record, folder, "condensed_stiffness.csv", record.condensed_stiffness);
  write_condensed(record, folder, "condensed_mass.csv", record.condensed_mass);
  write_thickness(record, folder);
}

} // namespace gusset
