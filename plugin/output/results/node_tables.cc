#include "plugin/output/files/csv.h"
#include "plugin/output/results/extremes.h"
#include "plugin/output/results/run_record.h"

#include <fmt/format.h>

namespace gusset {
namespace {

std::vector<unsigned int> supported_nodes(const Model &model) {
  std::set<unsigned int> nodes;
  for (const Support &support : model.supports)
    nodes.insert(support.node);
  return {nodes.begin(), nodes.end()};
}

std::vector<unsigned int> all_nodes(const Model &model) {
  std::vector<unsigned int> nodes(model.nodes.size());
  for (unsigned int n = 0; n < nodes.size(); ++n)
    nodes[n] = n;
  return nodes;
}

/// Writes a nodal vector of each loading, and its envelope.
void write_by_case(const RunRecord &record, StagedFolder &folder, const std::string &name,
                   const PerComponent<const char *> &columns,
                   const std::vector<unsigned int> &nodes,
                   const std::function<const NodalVector &(unsigned int)> &values_of_loading) {
  const std::vector<Loading> &loadings = record.analysis().assembler.loadings;
  folder.write(name + "s.csv", [&](std::ostream &out) {
    Csv csv(out, fmt::format("case,node,{}", fmt::join(columns, ",")));
    for (unsigned int i = 0; i < loadings.size(); ++i)
      for (const unsigned int n : nodes)
        csv.row(loadings[i].name, record.model().nodes[n].id,
                values_of_loading(i).segment<6>(first_component(n)));
  });

  const auto range = enveloped_loadings(record.analysis());
  if (loadings.size() < 2)
    return;
  folder.write(name + "_envelope.csv", [&](std::ostream &out) {
    Csv csv(out, "node,component,min,min_case,max,max_case");
    for (const unsigned int n : nodes)
      for (unsigned int c = 0; c < 6; ++c) {
        Extremes<unsigned int> found;
        for (unsigned int i = range.first; i < range.second; ++i)
          found.add(values_of_loading(i)[first_component(n) + c], i);
        if (found.least != 0 || found.greatest != 0)
          csv.row(record.model().nodes[n].id, columns[c], found.least,
                  loadings[found.least_at].name, found.greatest, loadings[found.greatest_at].name);
      }
  });
}

void write_modes(const RunRecord &record, StagedFolder &folder) {
  folder.write("frequencies.csv", [&](std::ostream &out) {
    Csv csv(out, "mode,frequency,participation_x,participation_y,participation_z");
    for (Eigen::Index i = 0; i < record.frequencies.size(); ++i)
      csv.row(i + 1, record.frequencies[i], record.participation.row(i));
  });
  if (record.frequencies.size() > 0)
    folder.write("mode_shapes.csv", [&](std::ostream &out) {
      Csv csv(out, "mode,node,ux,uy,uz,rx,ry,rz");
      for (Eigen::Index i = 0; i < record.frequencies.size(); ++i)
        for (const unsigned int n : all_nodes(record.model()))
          csv.row(i + 1, record.model().nodes[n].id,
                  record.mode_shapes.col(i).segment<6>(first_component(n)));
    });
  if (!record.buckling.empty())
    folder.write("buckling.csv", [&](std::ostream &out) {
      Csv csv(out, "case,mode,factor");
      for (const RunRecord::Buckling &modes : record.buckling)
        for (Eigen::Index i = 0; i < modes.factors.size(); ++i)
          csv.row(record.analysis().assembler.loadings[modes.loading].name, i + 1,
                  modes.factors[i]);
    });
}

void write_condensed(const RunRecord &record, StagedFolder &folder, const char *name,
                     const Eigen::MatrixXd &matrix) {
  if (matrix.size() == 0)
    return;
  std::vector<std::string> labels;
  for (const Eigen::Index i : record.condensed_components)
    labels.push_back(fmt::format("{} {}", motion_names[i % 6], record.model().nodes[i / 6].id));
  folder.write(name, [&](std::ostream &out) {
    Csv csv(out, fmt::format("component,{}", fmt::join(labels, ",")));
    for (Eigen::Index i = 0; i < matrix.rows(); ++i)
      csv.row(labels[i], matrix.row(i));
  });
}

/// A node has the volume of the half strips around it over their area, so no material is gained or
/// lost.
void write_thickness(const RunRecord &record, StagedFolder &folder) {
  const Model &model = record.model();
  std::map<unsigned int, std::pair<double, double>> sums;
  for (std::size_t m = 0; m < model.members.size(); ++m)
    for (const unsigned int node : model.members[m].nodes)
      if (const Member &member = model.members[m]; member.width > 0) {
        sums[node].first +=
            record.analysis().assembler.design.sections[m].A.value * model.length(member) / 2;
        sums[node].second += member.width * model.length(member) / 4;
      }
  if (!sums.empty())
    folder.write("thickness.csv", [&](std::ostream &out) {
      Csv csv(out, "node,x,y,z,plate_area,thickness");
      for (const auto &[node, sum] : sums)
        csv.row(model.nodes[node].id, model.nodes[node].position, sum.second,
                sum.first / sum.second);
    });
}

} // namespace

void write_node_tables(const RunRecord &record, StagedFolder &folder) {
  const Results::Data &results = record.results.held();
  write_by_case(record, folder, "displacement", motion_names, all_nodes(record.model()),
                [&](unsigned int i) -> const NodalVector & {
                  return results.analysis.statics.of(i).displacements;
                });
  write_by_case(record, folder, "reaction", action_names, supported_nodes(record.model()),
                [&](unsigned int i) -> const NodalVector & { return results.reactions[i].values; });
  write_modes(record, folder);
  write_condensed(record, folder, "condensed_stiffness.csv", record.condensed_stiffness);
  write_condensed(record, folder, "condensed_mass.csv", record.condensed_mass);
  write_thickness(record, folder);
}

} // namespace gusset
