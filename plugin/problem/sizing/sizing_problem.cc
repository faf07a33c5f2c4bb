#include "plugin/problem/sizing/sizing_problem.h"

#include "elements/model/validation.h"
#include "plugin/problem/quantities/amount.h"
#include "plugin/problem/sizing/proportions.h"

#include <fmt/format.h>

namespace gusset {

std::string objective_of(const Model &model, const DesignSettings &settings) {
  const std::string &asked = settings.objective;
  if (asked == "automatic")
    return std::all_of(
               model.members.begin(), model.members.end(),
               [&](const Member &member) { return model.materials[member.material].density > 0; })
               ? "mass"
               : "volume";
  if (asked != "mass" && asked != "volume" && asked != "cost" && asked != "compliance")
    throw InvalidSetting("Design", "Objective",
                         "the objective is mass, volume, cost or compliance");
  if (amount(asked, model) == 0)
    throw InvalidSetting("Design", "Objective",
                         "the members have no " + asked + "; give them one, or minimize volume");
  return asked;
}

SizingProblem::SizingProblem(Model model, const SizingSettings &settings, Variables::Stage stage,
                             const Ranks &ranks, PhaseClock &clock)
    : analysis(std::move(model), ranks, clock, settings.analysis.solver),
      variables(analysis.model(), settings.design, stage),
      constraints(started_analysis(), settings.limits),
      objective(objective_of(analysis.model(), settings.design)), sensitivities(analysis.statics),
      sparse(analysis, constraints, sensitivities) {
  add_shape_constraints(variables, values, constraints);
  for (const Member &member : analysis.model().members)
    amounts_per_area.push_back(amount_per_area(objective, analysis.model(), member));
}

const Analysis &SizingProblem::started_analysis() {
  const auto listed =
      std::find_if(variables.units.begin(), variables.units.end(),
                   [](const Variables::Unit &unit) { return !unit.rules->catalog.empty(); });
  if (listed != variables.units.end())
    try {
      validate(variables.sized_model(variables.start));
    } catch (const InvalidModel &error) {
      listed->rules->refuse("Catalog", std::string("a catalog lacks a property: ") + error.what());
    }
  variables.apply(variables.start, analysis.assembler.design);
  return analysis;
}

std::optional<optimizer::Evaluation> SizingProblem::evaluate(const Eigen::VectorXd &design) {
  const PhaseClock::Scope scope(analysis.assembler.clock, "responses");
  values = design;
  variables.apply(values, analysis.assembler.design);
  sensitivities.reset();
  const bool is_first = !std::exchange(has_been_analysed, true);
  try {
    analysis.solve();
    optimizer::Evaluation evaluation;
    evaluation.constraints = last_constraints = constraints.evaluate(analysis);
    evaluation.clusters = constraints.clusters();
    set_objective(evaluation);
    return evaluation;
  } catch (const BuckledStructure &error) {
    last_failure = error.what();
  } catch (const UnstableStructure &error) {
    if (is_first)
      throw;
    last_failure = error.what();
  }
  return std::nullopt;
}

void SizingProblem::set_objective(optimizer::Evaluation &evaluation) {
  if (objective == "compliance") {
    std::vector<Partials> partials(1);
    for (unsigned int i = 0; i < analysis.assembler.loadings.size(); ++i) {
      evaluation.objective += compliance(analysis.statics, analysis.statics.state_of(i));
      add_compliance_partials(analysis.statics, analysis.statics.state_of(i), 1, partials[0]);
    }
    if (!(evaluation.objective > 0))
      throw InvalidSetting("Design", "Objective",
                           "the loads do no work, so there is no compliance to minimize");
    evaluation.objective_gradient = sensitivities.gradients(partials);
    return;
  }
  const Design &design = analysis.assembler.design;
  evaluation.objective_gradient.setZero(values.size());
  for (unsigned int m = 0; m < amounts_per_area.size(); ++m) {
    evaluation.objective += amounts_per_area[m] * design.sections[m].A.value;
    for (const Design::Variation &variation : design.of(m))
      evaluation.objective_gradient[variation.variable] +=
          amounts_per_area[m] * variation.section.A.slope;
  }
}

std::vector<SettingWarning> SizingProblem::idle_variables() const {
  std::vector<bool> watched(variables.units.size(), objective == "compliance");
  for (const Constraints::Block &block : constraints.blocks) {
    if (!block.response->is_local())
      return {}; // Every size has a part in it.
    for (std::size_t i = 0; block.quantity != "shape" && i < block.response->size(); ++i)
      watched[variables.unit_of_member[block.response->place(i).member]] = true;
  }
  std::vector<const Variables::Unit *> idle;
  for (std::size_t u = 0; u < watched.size(); ++u)
    if (!watched[u] && variables.units[u].n_variables > 0)
      idle.push_back(&variables.units[u]);
  if (idle.empty())
    return {};
  const Member &member = analysis.model().members[idle[0]->member];
  return {{idle[0]->rules->subsection,
           fmt::format("no limit selects {}{}, so nothing checks the size that is chosen",
                       member.group.empty() ? fmt::format("member {}", member.id)
                                            : "the group '" + member.group + "'",
                       idle.size() > 1 ? fmt::format(" or {} more", idle.size() - 1) : "")}};
}

Eigen::MatrixXd SizingProblem::gradients(const std::vector<Eigen::Index> &chosen) {
  const PhaseClock::Scope scope(analysis.assembler.clock, "derivatives");
  std::vector<Partials> partials(chosen.size());
  for (std::size_t k = 0; k < chosen.size(); ++k)
    constraints.add_partials(analysis, chosen[k], 1, partials[k]);
  return sensitivities.gradients(partials);
}

Eigen::VectorXd SizingProblem::weighted_gradient(const std::vector<optimizer::Weight> &weights) {
  const PhaseClock::Scope scope(analysis.assembler.clock, "derivatives");
  std::vector<Partials> partials(1);
  for (const optimizer::Weight &weight : weights)
    constraints.add_partials(analysis, weight.constraint, weight.value, partials[0]);
  return sensitivities.gradients(partials);
}

optimizer::SparseRows SizingProblem::sparse_gradients(const std::vector<Eigen::Index> &chosen) {
  const PhaseClock::Scope scope(analysis.assembler.clock, "derivatives");
  return sparse.rows(values, last_constraints, chosen);
}

} // namespace gusset
