#include "plugin/problem/sizing/sizing_problem.h"

#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
#include "plugin/problem/quantities/amount.h"
#include "plugin/problem/sizing/forecasts.h"
#include "plugin/problem/sizing/proportions.h"
#include "plugin/problem/sizing/varieties.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// About how many adjoints a cycle solves for.
constexpr double adjoints_of_cycle = 20;

std::string agreed_objective(const std::shared_ptr<const Model> &model,
                             const DesignSettings &settings, const Ranks &ranks) {
  std::string name;
  on_first_rank(ranks, [&] { name = objective_of(*model, settings); });
  ranks.broadcast(name);
  return name;
}

/// The optimizer turns back from a design that is too near to instability for its derivatives.
template <typename Work>
auto differentiating(const Work &work) {
  try {
    return work();
  } catch (const UnstableStructure &error) {
    std::throw_with_nested(optimizer::NoGradients(error.what()));
  }
}

} // namespace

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
  if (asked == "compliance" && !model.spectrum_loads.empty())
    throw InvalidSetting("Design", "Objective", "a response spectrum has no compliance");
  if (amount(asked, model) == 0)
    throw InvalidSetting("Design", "Objective",
                         "the members have no " + asked + "; give them one, or minimize volume");
  return asked;
}

SizingProblem::SizingProblem(const std::shared_ptr<const Model> &model,
                             const SizingSettings &settings, Variables::Stage stage,
                             const Ranks &ranks, PhaseClock &clock,
                             const std::vector<NodeMove> &moves)
    : divided(model, settings, moves, stage, ranks), variables(*divided.local),
      analysis(std::move(*divided.part), clock, settings.analysis.solver, adjoints_of_cycle),
      constraints(started_analysis(), settings.limits),
      objective(agreed_objective(model, settings.design, ranks)),
      layout(std::move(divided.order), divided.are_divided, all_constraints(settings.design)),
      sensitivities(analysis, !divided.are_divided),
      sparse(analysis, constraints, layout, sensitivities) {}

Analysis &SizingProblem::started_analysis() {
  if (divided.local_moves)
    mover.emplace(analysis.assembler, std::move(*divided.local_moves));
  if (!apply(variables.start))
    throw UnstableStructure("the nodes cannot be moved to their start");
  return analysis;
}

bool SizingProblem::apply(const Eigen::VectorXd &local) {
  if (mover && !mover->apply(local))
    return false;
  variables.apply(local, analysis.assembler.design);
  return true;
}

Eigen::VectorXd SizingProblem::sizes() const {
  return Eigen::VectorXd::NullaryExpr(
      static_cast<Eigen::Index>(layout.own_places.size()),
      [&](Eigen::Index i) { return mover && mover->is_shift(layout.own_places[i]) ? 0. : 1.; });
}

Eigen::VectorXd SizingProblem::shift_shares() const {
  if (!mover)
    return {};
  const auto [sums, total] =
      mover->shares(objective == "compliance" ? "volume" : objective, values);
  return layout.summed(sums) / layout.ranks.sum_of(total);
}

Order SizingProblem::all_constraints(const DesignSettings &settings) {
  lists = add_varieties(settings.varieties, variables, values, constraints);
  add_shape_constraints(variables, analysis.assembler.part.members, values, constraints);
  if (mover)
    mover->add_length_limits(constraints);
  return constraints.order();
}

std::vector<optimizer::Choice> SizingProblem::choices() const {
  std::vector<optimizer::Choice> found;
  for (const Variables::Unit &unit : variables.units) {
    if (!Variables::is_listed(unit))
      continue;
    const Eigen::Index place =
        layout.division.variable_place(layout.variables.keys[unit.first_variable]);
    if (place >= 0)
      found.emplace_back(Variables::choice_of(unit)).first_variable = place;
  }
  return found;
}

std::vector<optimizer::Forecast> SizingProblem::forecasts(bool are_exact) {
  const PhaseClock::Scope scope(analysis.assembler.clock, "responses");
  return constraints.has_code() ? forecast_checks(*this, last_constraints, are_exact)
                                : std::vector<optimizer::Forecast>();
}

std::vector<Eigen::Index> SizingProblem::worth_modelling(const Eigen::VectorXd &ratios,
                                                         double floor) const {
  std::vector<Eigen::Index> places;
  for (const Constraints::Block &block : constraints.blocks)
    for (Eigen::Index j = block.first;
         j < block.first + block.size() && block.quantity != "variety"; ++j)
      if (ratios[j] > floor &&
          !(block.is_code && Variables::is_listed(variables.units[unit_of(j)])))
        places.push_back(j);
  return constraints.has_code() ? leaders_among(*this, ratios, places) : places;
}

int SizingProblem::unit_of(Eigen::Index constraint) const {
  const Constraints::Block &block = constraints.block_of(constraint);
  const int member = block.response->place(constraint - block.first).member;
  return member < 0 ? -1 : static_cast<int>(variables.unit_of_member[member]);
}

Order SizingProblem::units() const {
  const Order &members = analysis.assembler.part.members;
  Order order(members.ranks, 0);
  for (const Variables::Unit &unit : variables.units) {
    order.keys.push_back(members.keys[unit.member]);
    order.owned.push_back(members.owned[unit.member]);
  }
  return order;
}

std::optional<optimizer::Evaluation> SizingProblem::evaluate(const Eigen::VectorXd &design) {
  const PhaseClock::Scope scope(analysis.assembler.clock, "responses");
  values = layout.with_ghosts(design);
  if (!apply(values)) {
    last_failure = "a member would shrink to nothing, or a panel be spoilt";
    return std::nullopt;
  }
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
    evaluation.objective_gradient = layout.summed(sensitivities.gradients(partials));
    return;
  }
  Eigen::VectorXd gradient = Eigen::VectorXd::Zero(values.size());
  for (const unsigned int m : analysis.assembler.part.members.own_places())
    evaluation.objective += amount_with_slopes(
        objective, analysis.assembler, m,
        [&](unsigned int variable, double slope) { gradient[variable] += slope; });
  evaluation.objective = layout.ranks.sum_of(evaluation.objective);
  evaluation.objective_gradient = layout.summed(gradient);
}

std::vector<SettingWarning> SizingProblem::idle_variables() const {
  if (objective == "compliance")
    return {};
  Eigen::VectorXd watched =
      Eigen::VectorXd::Zero(static_cast<Eigen::Index>(variables.units.size()));
  for (const Constraints::Block &block : constraints.blocks) {
    if (block.quantity == "variety" || block.quantity == "shape")
      continue;
    if (!block.response->is_local())
      return {}; // Every size has a part in it.
    for (Eigen::Index i = 0; i < block.size(); ++i)
      watched[variables.unit_of_member[block.response->place(i).member]] = 1;
  }
  const Order order = units();
  Halo(order).add_to_owners(watched);
  std::vector<unsigned int> idle;
  for (const unsigned int u : order.own_places())
    if (watched[u] == 0 && variables.units[u].n_variables > 0)
      idle.push_back(u);
  const double n_idle = layout.ranks.sum_of(static_cast<double>(idle.size()));

  Ranks::Claim first;
  if (!idle.empty()) {
    const Variables::Unit &unit = variables.units[idle[0]];
    const Member &member = analysis.model().members[unit.member];
    first.emplace(order.keys[idle[0]],
                  message::pack(unit.rules->subsection, member.group.empty()
                                                            ? fmt::format("member {}", member.id)
                                                            : "the group '" + member.group + "'"));
  }
  const std::optional<std::string> found = layout.ranks.foremost(first);
  if (!found)
    return {};
  std::string subsection;
  std::string name;
  message::unpack(*found, subsection, name);
  return {
      {subsection, fmt::format("no limit selects {}{}, so nothing checks the size that is chosen",
                               name, n_idle > 1 ? fmt::format(" or {} more", n_idle - 1) : "")}};
}

Eigen::MatrixXd SizingProblem::gradients(const std::vector<Eigen::Index> &chosen) {
  const PhaseClock::Scope scope(analysis.assembler.clock, "derivatives");
  std::vector<Partials> partials(chosen.size());
  for_indices(
      chosen.size(),
      [&](std::size_t k) {
        if (chosen[k] >= 0)
          constraints.add_partials(analysis, chosen[k], 1, partials[k]);
      },
      constraints.has_code() ? 8 : 512);
  return layout.summed(differentiating([&] { return sensitivities.gradients(partials); }));
}

Eigen::VectorXd SizingProblem::weighted_gradient(const std::vector<optimizer::Weight> &weights) {
  const PhaseClock::Scope scope(analysis.assembler.clock, "derivatives");
  std::vector<Partials> partials(1);
  for (const optimizer::Weight &weight : weights)
    constraints.add_partials(analysis, weight.constraint, weight.value, partials[0]);
  return layout.summed(differentiating([&] { return sensitivities.gradients(partials); }));
}

optimizer::RoughGradients SizingProblem::rough_gradients(const std::vector<Eigen::Index> &chosen) {
  const PhaseClock::Scope scope(analysis.assembler.clock, "derivatives");
  return differentiating(
      [&] { return sparse.rows(values(layout.own_places), last_constraints, chosen); });
}

} // namespace gusset
