#include "plugin/commands/program/job.h"

#include "plugin/input/text/words.h"
#include "plugin/problem/quantities/amount.h"

#include <fmt/ostream.h>

namespace gusset {
namespace {

/// A smaller share of the objective is the rounding of a multiplier.
constexpr double least_saving = 1e-9;

std::string why_it_stopped(const SizingResult &sizing) {
  const std::string residual =
      sizing.residual ? fmt::format("; its optimality residual is {:.1e}", *sizing.residual) : "";
  switch (sizing.termination) {
  case optimizer::Termination::converged:
    return sizing.residual ? "it has converged" + residual
                           : "it has tried every lighter choice from the lists";
  case optimizer::Termination::searched:
    return "the search finds no lighter choice from the lists";
  case optimizer::Termination::stalled:
  case optimizer::Termination::infeasible:
    return "its steps gain no more, though it has not converged" + residual;
  case optimizer::Termination::cycle_limit:
    return "it reached its limit of cycles, and a longer run may gain more" + residual;
  case optimizer::Termination::interrupted:
    break;
  }
  return "it was interrupted; this is the best design so far";
}

void print_sizing(const SizingResult &sizing, std::ostream &out) {
  std::string name = sizing.objective_name;
  name[0] = static_cast<char>(std::toupper(name[0]));
  fmt::print(out, "\n{} {:.7g}, from {:.7g} at the start ({:+.1f}%), in {} analyses.\n", name,
             sizing.objective, sizing.initial_objective,
             100 * (sizing.objective / sizing.initial_objective - 1), sizing.analyses);
  if (!sizing.feasible) {
    out << "This is the nearest design that was found, and it FAILS its limits.\n";
    return;
  }
  fmt::print(out, "The run stopped because {}.\n", why_it_stopped(sizing));
  if (sizing.lower_bound && sizing.objective < 2 * *sizing.lower_bound)
    fmt::print(out, "It is at most {:.1f}% above the {} possible, which is at least {:.7g}.\n",
               std::ceil(1000 * (sizing.objective / *sizing.lower_bound - 1)) / 10,
               sizing.objective_name == "cost" ? "cheapest" : "lightest", *sizing.lower_bound);
  if (sizing.n_pruned > 0)
    fmt::print(out, "{} vanishing members were pruned.\n", sizing.n_pruned);
  if (sizing.continuous_objective == sizing.objective)
    fmt::print(out, "Continuous sizing found nothing better. The savings below are its own.\n");
  else if (sizing.continuous_objective)
    fmt::print(out,
               "The continuous optimum is {:.7g}, so the gap is {:+.2f}%. The savings below are "
               "its own.\n",
               *sizing.continuous_objective,
               100 * (sizing.objective / *sizing.continuous_objective - 1));
}

void print_limits(const RunRecord &record, std::ostream &out) {
  std::vector<LimitReport> limits = record.limits();
  if (limits.empty())
    return;
  if (record.sizing != nullptr)
    for (const auto &[name, saving] :
         {std::pair{"(minimum sizes)", record.sizing->saving_at_minimum},
          {"(maximum sizes)", record.sizing->saving_at_maximum}})
      if (saving > least_saving * record.sizing->objective)
        limits.push_back({name, "", 0, 0, 1, "", 0, saving});
  std::stable_sort(limits.begin(), limits.end(), [](const LimitReport &a, const LimitReport &b) {
    return std::pair(a.saving.value_or(0), a.utilization) >
           std::pair(b.saving.value_or(0), b.utilization);
  });

  std::size_t width = 5;
  for (const LimitReport &limit : limits)
    width = std::max(width, limit.name.size());
  const bool savings = record.sizing != nullptr;
  fmt::print(out, "\n  {:<{}}  {:>7}  {:>11}  {:>11}  {:>6}{}  Worst at\n", "Limit", width, "Used",
             "Value", "Bound", "Active", savings ? "  1% looser saves" : "");
  constexpr std::size_t most = 30;
  for (std::size_t i = 0; i < std::min(most, limits.size()); ++i) {
    const LimitReport &limit = limits[i];
    const std::string values =
        fmt::format("{:6.1f}%  {:11.5g}  {:11.5g}  {:6}", 100 * limit.utilization, limit.value,
                    limit.bound, limit.n_active);
    const std::string saving =
        limit.saving.value_or(0) > 0 ? fmt::format("{:.3g}", *limit.saving) : "-";
    const std::string line = fmt::format(
        "  {:<{}}  {:>41}{}  {}", limit.name, width, limit.quantity.empty() ? "" : values,
        savings ? fmt::format("  {:>15}", saving) : "", limit.place);
    out << printable(line.substr(0, line.find_last_not_of(' ') + 1)) << '\n';
  }
  if (limits.size() > most)
    fmt::print(out, "  and {} more in summary.json\n", limits.size() - most);
}

void print_analysis(const RunRecord &record, std::ostream &out) {
  const Model &model = record.model();
  const Assembler &assembler = record.analysis().assembler;
  fmt::print(out, "{} members, {} unknowns; mass {:.7g}, volume {:.7g}; {} order.\n",
             model.members.size(), assembler.mesh.n_all_unknowns, amount("mass", model),
             amount("volume", model), model.analysis.second_order ? "second" : "first");
  for (unsigned int i = 0; i < assembler.loadings.size(); ++i) {
    const auto &[largest, node] = record.largest_displacements[i];
    fmt::print(out, "Case {}: largest displacement {:.6g} at {}; out of balance by {:.1e}.\n",
               printable(assembler.loadings[i].name), largest, node,
               record.results.held().reactions[i].nodal_error);
  }
}

} // namespace

void print_summary(const RunRecord &record, std::ostream &out) {
  if (record.sizing != nullptr)
    print_sizing(*record.sizing, out);
  else
    print_analysis(record, out);
  if (record.model().analysis.assumptions == Assumptions::as_given)
    out << "Assumptions are as given: lengths, order, elements and modes are the model's own.\n";
  if (record.frequencies.size() > 0)
    fmt::print(out, "Frequencies: {:.6g}\n",
               fmt::join(record.frequencies.begin(), record.frequencies.end(), ", "));
  for (const LowestBuckling &modes : record.buckling)
    if (modes.factors.size() > 0)
      fmt::print(out, "Buckling factors of case {}: {:.6g}\n",
                 printable(record.analysis().assembler.loadings[modes.loading].name),
                 fmt::join(modes.factors.begin(), modes.factors.end(), ", "));
  for (const SpectrumSummary &row : record.spectra)
    fmt::print(
        out, "Case {}, along ({:g}): base shear {:.6g}; the modes hold {:.1f}% of the mass.\n",
        printable(row.load_case), fmt::join(row.direction.begin(), row.direction.end(), ", "),
        row.base_shear, 100 * row.mass_share);
  print_limits(record, out);
  if (record.sizing == nullptr &&
      record.results.assessment().max_violation > 1.1 * optimizer::feasibility_tolerance)
    out << "\nThe design does not meet all of its limits.\n";
  out << '\n';
}

std::string describe_violations(const SizingResult &sizing) {
  const bool interrupted = sizing.termination == optimizer::Termination::interrupted;
  std::string text = interrupted ? "gusset: the run was interrupted before it had a feasible design"
                                 : "gusset: no feasible design was found";
  std::size_t n_listed = 0;
  for (const LimitReport &limit : sizing.limits)
    if (limit.utilization > 1 + optimizer::feasibility_tolerance / 4 && n_listed++ < 20)
      text += fmt::format("{}\n  limit {}: {} is {:.7g}, against {:.7g}{}{}",
                          n_listed == 1 ? "; the nearest one does not meet" : "",
                          in_quotes(limit.name), limit.quantity, limit.value, limit.bound,
                          limit.place.empty() ? "" : ", at ", printable(limit.place));
  if (!interrupted && sizing.conflict.size() > 1)
    text += printable(fmt::format("{}", fmt::join(sizing.conflict, ", ")))
                .insert(0, "\n  these conflict: ");
  return text;
}

} // namespace gusset
