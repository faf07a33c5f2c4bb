#include "plugin/output/results/run_record.h"
#include "plugin/problem/quantities/amount.h"
#include "plugin/problem/sizing/sizing_problem.h"

#include <nlohmann/json.hpp>

#include <ostream>

namespace gusset {
namespace {

constexpr int results_version = 1;

using Json = nlohmann::ordered_json;

const char *name_of(optimizer::Termination termination) {
  return std::array{"converged", "stalled", "cycle limit", "interrupted", "infeasible", "searched"}
      [static_cast<int>(termination)];
}

Json json_of(const LimitReport &limit) {
  return {{"name", limit.name},
          {"quantity", limit.quantity},
          {"value", limit.value},
          {"bound", limit.bound},
          {"utilization", limit.utilization},
          {"place", limit.place},
          {"active", limit.n_active},
          {"saving_per_percent", limit.saving ? Json(*limit.saving) : Json()}};
}

void add_sizing(const SizingResult &sizing, Json &summary) {
  summary["objective_name"] = sizing.objective_name;
  summary["objective"] = sizing.objective;
  summary["initial_objective"] = sizing.initial_objective;
  summary["cycles"] = sizing.cycles;
  summary["analyses"] = sizing.analyses;
  summary["termination"] = name_of(sizing.termination);
  summary["kkt_residual"] = sizing.residual ? Json(*sizing.residual) : Json();
  summary["lower_bound"] = sizing.lower_bound ? Json(*sizing.lower_bound) : Json();
  summary["variables"] = sizing.n_variables;
  summary["pruned_members"] = sizing.n_pruned;
  summary["saving_per_percent_of_minimum"] = sizing.saving_at_minimum;
  summary["saving_per_percent_of_maximum"] = sizing.saving_at_maximum;
  if (sizing.continuous_objective) {
    summary["continuous_objective"] = *sizing.continuous_objective;
    summary["discrete_gap"] = sizing.objective / *sizing.continuous_objective - 1;
  }
}

void add_analysis(const RunRecord &record, Json &summary) {
  const std::string name = objective_of(record.model(), record.problem.settings.design);
  summary["objective_name"] = name;
  summary["objective"] =
      name == "compliance" ? record.total_compliance : amount(name, record.model());
  summary["lower_bound"] = nullptr;
  summary["cycles"] = 0;
  summary["analyses"] = 1;
}

} // namespace

void write_summary(const RunRecord &record, const std::map<std::string, double> &seconds,
                   const std::set<std::string> &files, const ResultFolder::Design &kept,
                   std::ostream &out) {
  Json summary{
      {"format_version", results_version}, {"gusset", GUSSET_VERSION}, {"status", record.status()}};
  if (record.sizing != nullptr)
    add_sizing(*record.sizing, summary);
  else
    add_analysis(record, summary);
  summary["assumptions"] =
      record.model().analysis.assumptions == Assumptions::safe ? "safe" : "as given";
  summary["max_violation"] = record.results.assessment().max_violation;
  summary["mass"] = amount("mass", record.model());
  summary["volume"] = amount("volume", record.model());
  summary["limits"] = Json::array();
  for (const LimitReport &limit : record.limits())
    summary["limits"].push_back(json_of(limit));

  const Assembler &assembler = record.analysis().assembler;
  summary["equilibrium"] = Json::array();
  for (std::size_t i = 0; i < assembler.loadings.size(); ++i) {
    const Reactions &reactions = record.results.held().reactions[i];
    summary["equilibrium"].push_back({{"case", assembler.loadings[i].name},
                                      {"nodal_error", reactions.nodal_error},
                                      {"overall_error", reactions.overall_error}});
  }
  for (const SpectrumSummary &row : record.spectra)
    summary["spectra"].push_back(
        {{"case", row.load_case},
         {"direction", {row.direction[0], row.direction[1], row.direction[2]}},
         {"mass_share", row.mass_share},
         {"base_shear", row.base_shear}});
  summary["members"] = record.model().members.size();
  summary["unknowns"] = assembler.mesh.n_all_unknowns;
  summary["ranks"] = assembler.mesh.ranks.size;
  summary["seconds"] = seconds;
  summary["files"] = files;
  if (!kept.files.empty())
    summary["kept_design"] = {{"files", kept.files}, {"feasible", kept.is_feasible}};
  out << summary.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

} // namespace gusset
