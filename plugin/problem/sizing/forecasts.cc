#include "plugin/problem/sizing/forecasts.h"

#include "elements/ranks/message.h"
#include "plugin/problem/codes/code_response.h"

#include <set>

namespace gusset {
namespace optimizer {

template <typename Visit>
void fields(Forecast &forecast, Visit &visit) {
  auto &[first_variable, ratio, ratios, key, held_gradient] = forecast;
  visit(first_variable, ratio, ratios, key, held_gradient);
}

} // namespace optimizer

namespace {

/// With gradients, the leader of each combination is asked too, if it is within this share of its
/// group's. A shift of the forces may bring it to the front.
constexpr double runner_up = 0.8;

class Forecaster {
public:
  Forecaster(const SizingProblem &problem, const Eigen::VectorXd &constraints)
      : problem(problem), variables(problem.variables), constraints(constraints),
        halo(problem.units()) {
    for (const Constraints::Block &block : problem.constraints.blocks)
      if (const auto *response = dynamic_cast<const CodeResponse *>(block.response.get())) {
        blocks.emplace_back(&block, response);
        n_clauses = std::max(n_clauses, static_cast<Eigen::Index>(response->n_clauses()));
      }
  }

  /// A row for each leader, on every rank.
  std::vector<optimizer::Forecast> with_gradients() const {
    const std::vector<Eigen::Index> chosen = leaders(true);
    std::vector<optimizer::Forecast> own(chosen.size());
    for_indices(
        chosen.size(),
        [&](std::size_t k) {
          const Eigen::Index j = chosen[k];
          own[k] = {place_of(variables.units[problem.unit_of(j)]), 1 + constraints[j],
                    ratios_by_option(j), problem.division().constraint_key(j), held_gradient(j)};
        },
        grain);
    std::vector<optimizer::Forecast> all;
    for (const std::vector<optimizer::Forecast> &some :
         message::from_each(problem.layout.ranks, own))
      all.insert(all.end(), some.begin(), some.end());
    std::sort(all.begin(), all.end(), [](const auto &a, const auto &b) { return a.key < b.key; });
    return all;
  }

  /// One row for each of this rank's choices: the greatest of its leaders.
  std::vector<optimizer::Forecast> merged() const {
    double width = 0;
    for (const Variables::Unit &unit : variables.units)
      width = std::max(width, static_cast<double>(n_options(unit)));
    Eigen::MatrixXd table = Eigen::MatrixXd::Constant(
        n_units(), 1 + std::lrint(problem.layout.ranks.max_of(width)), -1);
    const std::vector<Eigen::Index> chosen = leaders(false);
    std::vector<Eigen::RowVectorXd> ratios(chosen.size());
    for_indices(
        chosen.size(), [&](std::size_t k) { ratios[k] = ratios_by_option(chosen[k]); }, grain);
    for (std::size_t k = 0; k < chosen.size(); ++k) {
      auto row = table.row(problem.unit_of(chosen[k]));
      row[0] = std::max(row[0], 1 + constraints[chosen[k]]);
      row.segment(1, ratios[k].size()) = row.segment(1, ratios[k].size()).cwiseMax(ratios[k]);
    }
    halo.max(table);
    std::vector<optimizer::Forecast> found;
    for (Eigen::Index u = 0; u < n_units(); ++u)
      if (const Variables::Unit &unit = variables.units[u]; table(u, 0) >= 0 && place_of(unit) >= 0)
        found.push_back({place_of(unit), table(u, 0), table.row(u).segment(1, n_options(unit))});
    return found;
  }

private:
  /// A forecast checks every option, so a few are worth a thread.
  static constexpr std::size_t grain = 4;

  Eigen::Index n_units() const { return static_cast<Eigen::Index>(variables.units.size()); }

  static Eigen::Index n_options(const Variables::Unit &unit) {
    return static_cast<Eigen::Index>(unit.rules->catalog.size() +
                                     unit.rules->available_areas.size());
  }

  Eigen::Index place_of(const Variables::Unit &unit) const {
    return problem.division().variable_place(problem.layout.variables.keys[unit.first_variable]);
  }

  /// The governing constraints of this rank's members and combinations that lead their unit.
  std::vector<Eigen::Index> leaders(bool by_block_too) const {
    const auto n_columns = n_clauses + static_cast<Eigen::Index>(by_block_too ? blocks.size() : 0);
    Eigen::MatrixXd highest = Eigen::MatrixXd::Constant(n_units(), n_columns, -2);
    Eigen::MatrixX<Eigen::Index> leader(n_units(), n_columns);
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      const auto &[block, response] = blocks[b];
      const auto n = static_cast<Eigen::Index>(response->n_clauses());
      for (Eigen::Index first = block->first; first < block->first + block->size(); first += n) {
        const unsigned int u =
            variables.unit_of_member[response->members[(first - block->first) / n]];
        Eigen::Index governing = 0;
        const double worst = constraints.segment(first, n).maxCoeff(&governing);
        const auto offer = [&](Eigen::Index column, double value) {
          if (value > highest(u, column)) {
            highest(u, column) = value;
            leader(u, column) = first + governing;
          }
        };
        // The first clause is the same for the whole unit, so its column is for the worst of all.
        for (Eigen::Index clause = 0; clause < n; ++clause)
          offer(clause, clause == 0 ? worst : constraints[first + clause]);
        if (by_block_too)
          offer(n_clauses + static_cast<Eigen::Index>(b), worst);
      }
    }
    Eigen::MatrixXd overall = highest;
    halo.max(overall);
    std::set<Eigen::Index> found;
    for (Eigen::Index u = 0; u < n_units(); ++u)
      for (Eigen::Index column = 0; column < n_columns && Variables::is_listed(variables.units[u]);
           ++column) {
        const double share = column < n_clauses ? 1e-3 : runner_up;
        const double ratio = 1 + highest(u, column);
        if (highest(u, column) == overall(u, column) && ratio >= 0 &&
            (column == 0 || ratio > share * (1 + overall(u, 0))))
          found.insert(leader(u, column));
      }
    return {found.begin(), found.end()};
  }

  /// By the variables of its own unit, with the forces held.
  Eigen::VectorXd held_gradient(Eigen::Index constraint) const {
    const Variables::Unit &unit = variables.units[problem.unit_of(constraint)];
    const Constraints::Block &block = problem.constraints.block_of(constraint);
    Partials partials;
    block.response->add_frozen_partials(problem.analysis, constraint - block.first,
                                        1 / block.given.limit, partials);
    Eigen::VectorXd held = Eigen::VectorXd::Zero(unit.n_variables);
    for (const auto &[variable, value] : partials.by_variable)
      held[variable - unit.first_variable] = value;
    return held;
  }

  Eigen::VectorXd ratios_by_option(Eigen::Index constraint) const {
    const Constraints::Block &block = problem.constraints.block_of(constraint);
    const auto &response = static_cast<const CodeResponse &>(*block.response);
    const unsigned int m = response.place(constraint - block.first).member;
    const Variables::Unit &unit = variables.units[problem.unit_of(constraint)];
    const Rules &rules = *unit.rules;
    const CodeResponse::Calculation calculation =
        response.governing(problem.analysis, constraint - block.first);
    const SteelMember member = calculation.member(problem.analysis.assembler.design.sections[m]);
    Eigen::VectorXd ratios(n_options(unit));
    for (Eigen::Index o = 0; o < ratios.size(); ++o) {
      const Section scaled = rules.catalog.empty()
                                 ? variables.base_section(m).resized(rules.available_areas[o])
                                 : Section();
      ratios[o] =
          (rules.catalog.empty()
               ? response.check(calculation, member, scaled.properties(), Profile(scaled))
               : response.check(calculation, member, rules.listed[o], Profile(rules.catalog[o])))
              .greatest();
    }
    return ratios / block.given.limit;
  }

  const SizingProblem &problem;
  const Variables &variables;
  const Eigen::VectorXd &constraints;
  Halo halo;
  std::vector<std::pair<const Constraints::Block *, const CodeResponse *>> blocks;
  Eigen::Index n_clauses = 0;
};

} // namespace

std::vector<optimizer::Forecast>
forecast_checks(const SizingProblem &problem, const Eigen::VectorXd &constraints, bool are_exact) {
  const Forecaster forecaster(problem, constraints);
  return are_exact ? forecaster.with_gradients() : forecaster.merged();
}

std::vector<Eigen::Index> leaders_among(const SizingProblem &problem,
                                        const Eigen::VectorXd &constraints,
                                        const std::vector<Eigen::Index> &places) {
  const std::vector<Constraints::Block> &blocks = problem.constraints.blocks;
  const Order units = problem.units();
  Eigen::MatrixXd highest = Eigen::MatrixXd::Constant(static_cast<Eigen::Index>(units.size()),
                                                      static_cast<Eigen::Index>(blocks.size()), -1);
  const auto entry_of = [&](Eigen::Index j) -> double * {
    const Constraints::Block &block = problem.constraints.block_of(j);
    return block.response->is_local() && !block.is_code &&
                   Variables::is_listed(problem.variables.units[problem.unit_of(j)])
               ? &highest(problem.unit_of(j), &block - blocks.data())
               : nullptr;
  };
  for (const Eigen::Index j : places)
    if (double *entry = entry_of(j))
      *entry = std::max(*entry, constraints[j]);
  Halo(units).max(highest);
  std::vector<Eigen::Index> found;
  for (const Eigen::Index j : places)
    if (double *entry = entry_of(j); entry == nullptr || *entry == constraints[j]) {
      found.push_back(j);
      if (entry != nullptr)
        *entry = HUGE_VAL;
    }
  return found;
}

} // namespace gusset
