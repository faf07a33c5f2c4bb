#include "plugin/output/files/csv.h"
#include "plugin/output/results/extremes.h"
#include "plugin/output/results/run_record.h"

#include <fmt/format.h>

namespace gusset {
namespace {

class MemberTables {
public:
  MemberTables(const RunRecord &record, const BeamPeaks &peaks)
      : record(record), results(record.results.held()), model(record.model()),
        assembler(record.analysis().assembler), loadings(assembler.loadings), peaks(peaks) {}

  void write(StagedFolder &folder) const {
    folder.write("members.csv", [&](std::ostream &out) { write_members(out); });
    folder.write("end_forces.csv", [&](std::ostream &out) { write_end_forces(out); });
    if (loadings.size() > 1)
      folder.write("member_envelope.csv", [&](std::ostream &out) { write_envelope(out); });
    if (peaks.beams.empty())
      return;
    folder.write("peaks.csv", [&](std::ostream &out) { write_peaks(out); });
    if (record.problem.output.stations > 1)
      folder.write("internal_forces.csv", [&](std::ostream &out) { write_stations(out); });
  }

private:
  void write_members(std::ostream &out) const {
    Csv csv(out, "id,area,utilization,limit,case,group,section,length,mass");
    for (std::size_t m = 0; m < model.members.size(); ++m) {
      const Member &member = model.members[m];
      const MemberReport &report = results.assessment.members[m];
      const double area = assembler.design.sections[m].A.value;
      csv.row(member.id, area, report.limit < 0 ? std::nan("") : report.utilization,
              report.limit < 0 ? "" : results.assessment.limits[report.limit].name,
              report.loading < 0 ? "" : loadings[report.loading].name, member.group,
              model.sections[member.section].name, model.length(member),
              model.materials[member.material].density * area * model.length(member));
    }
  }

  void write_end_forces(std::ostream &out) const {
    Csv csv(out, "case,member,node,fx,fy,fz,mx,my,mz");
    for (unsigned int i = 0; i < loadings.size(); ++i)
      for (unsigned int m = 0; m < model.members.size(); ++m)
        for (const unsigned int end : {0, 1}) {
          double x = end * model.length(model.members[m]);
          const LocalVector forces = results.state_at(i, m, x).end_forces;
          PerComponent<double> values{};
          for (unsigned int c = 0; c < 6; ++c)
            values[c] = forces[6 * end + c].value;
          csv.row(loadings[i].name, model.members[m].id,
                  model.nodes[model.members[m].nodes[end]].id, values);
        }
  }

  void write_stations(std::ostream &out) const {
    Csv csv(out, fmt::format("case,member,x,{}", fmt::join(along_member_names, ",")));
    const unsigned int n = record.problem.output.stations;
    for (unsigned int i = 0; i < loadings.size(); ++i)
      for (const unsigned int m : peaks.beams)
        for (unsigned int k = 0; k < n; ++k) {
          const double position = model.length(model.members[m]) * k / (n - 1);
          double x = position;
          const CellState state = results.state_at(i, m, x);
          csv.row(loadings[i].name, model.members[m].id, position, values_along(state, x));
        }
  }

  void write_peaks(std::ostream &out) const {
    Csv csv(out, "case,member,quantity,min,min_x,max,max_x");
    for (unsigned int i = 0; i < loadings.size(); ++i)
      for (const unsigned int m : peaks.beams)
        for (unsigned int q = 0; q < along_member_names.size(); ++q)
          if (const Extremes<double> &peak = peaks.of(i, m)[q];
              peak.least != 0 || peak.greatest != 0)
            csv.row(loadings[i].name, model.members[m].id, along_member_names[q], peak.least,
                    peak.least_at, peak.greatest, peak.greatest_at);
  }

  void write_envelope(std::ostream &out) const {
    Csv csv(out, "member,quantity,min,min_case,max,max_case");
    const auto [first, last] = enveloped_loadings(record.analysis());
    for (unsigned int m = 0; m < model.members.size(); ++m)
      for (unsigned int q = 0; q < (assembler.structure.bends(m) ? 6U : 1U); ++q) {
        Extremes<unsigned int> found;
        for (unsigned int i = first; i < last; ++i) {
          const Extremes<double> peak =
              assembler.structure.bends(m) ? peaks.of(i, m)[q] : axial_peak(i, m);
          found.add(peak.least, i);
          found.add(peak.greatest, i);
        }
        if (q == 0 || found.least != 0 || found.greatest != 0)
          csv.row(model.members[m].id, along_member_names[q], found.least,
                  loadings[found.least_at].name, found.greatest, loadings[found.greatest_at].name);
      }
  }

  Extremes<double> axial_peak(unsigned int loading, unsigned int m) const {
    double x = 0;
    const CellState state = results.state_at(loading, m, x);
    if (!state.loads.empty())
      return member_peaks(results, loading, m)[0];
    return {state.axial_force.value, state.axial_force.value};
  }

  const RunRecord &record;
  const Results::Data &results;
  const Model &model;
  const Assembler &assembler;
  const std::vector<Loading> &loadings;
  const BeamPeaks &peaks;
};

} // namespace

void write_member_tables(const RunRecord &record, const BeamPeaks &peaks, StagedFolder &folder) {
  MemberTables(record, peaks).write(folder);
}

} // namespace gusset
