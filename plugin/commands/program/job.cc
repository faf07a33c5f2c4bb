#include "plugin/commands/program/job.h"

#include "elements/model/validation.h"
#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
#include "plugin/input/forms/form_elements.h"
#include "plugin/input/models/analysis_size.h"
#include "plugin/input/text/words.h"
#include "plugin/output/report/report.h"
#include "plugin/output/results/code_checks.h"
#include "plugin/problem/quantities/review.h"

#include <fmt/ostream.h>

namespace gusset {
namespace {

void write_history(const History &history, SharedFolder &folder) {
  folder.write_table(
      "history.csv", "cycle,objective,max_violation,start,stage,step", [&](Csv &csv) {
        for (const History::Row &row : history.rows)
          csv.row(row.cycle, row.objective, row.max_violation, row.start + 1, row.stage, row.step);
      });
}

void write_moves(const SizingResult &sizing, SharedFolder &folder) {
  if (!sizing.moves.empty())
    folder.write_table("moves.csv", "move,value", [&](Csv &csv) {
      for (const auto &[name, value] : sizing.moves)
        csv.row(name, value);
    });
}

/// The other ranks register the forms that the first has met in its model.
void share_forms(const Model &model, const Ranks &ranks) {
  if (ranks.size == 1)
    return;
  std::set<std::string_view> elements;
  for (const Member &member : model.members)
    elements.insert(member.element);
  std::vector<std::string> names(elements.begin(), elements.end());
  message::broadcast(ranks, names);
  agree(ranks, [&] {
    for (const std::string &name : names)
      if (!ranks.is_first())
        named_form_element(name, "");
  });
}

} // namespace

std::vector<std::string> warnings_about(const ModelFile &file, const std::vector<Limit> &limits) {
  std::vector<std::string> warnings = file.warnings;
  for (const auto &found : {find_unused_cases(file.model, limits), find_slips(file.model)})
    for (const ModelWarning &slip : found)
      warnings.push_back(file.locate(slip.part, slip.index).describe(slip.message));
  return warnings;
}

Job::Job(const Arguments &arguments, Console &console)
    : console(console), problem(read(arguments)),
      folder(arguments.get("--output", "results" / std::filesystem::path(problem.path).stem())) {
  console.on_first_rank([&] {
    problem.with_locations([&] {
      check_analysis_size(problem.model.model, problem.settings.limits, console.ranks().size);
    });
    console.warn(warnings_about(problem.model, problem.settings.limits));
  });
  share_forms(problem.model.model, console.ranks());
  set_threads(console.ranks(), problem.threads);
}

ProblemFile Job::read(const Arguments &arguments) {
  const PhaseClock::Scope scope(clock, "input");
  std::optional<ProblemFile> found;
  const Ranks &ranks = console.ranks();
  agree(ranks, [&] {
    inputs = files_read_by(
        [&] { found.emplace(arguments.get("PROBLEM"), arguments.all("--set"), ranks.is_first()); });
  });
  return std::move(*found);
}

std::shared_ptr<const Model> Job::prepared_model() {
  console.on_first_rank([&] {
    problem.with_locations([&] { prepare(problem.model.model, problem.settings.analysis); });
  });
  return console.ranks().is_first() ? borrowed(problem.model.model) : nullptr;
}

void Job::check_folder(std::vector<std::string> names) const {
  check_writable(folder);
  names.insert(names.end(), {"summary.json", "members.csv"});
  if (!problem.model.model.load_cases.empty())
    names.insert(names.end(), {"displacements.csv", "reactions.csv", "end_forces.csv"});
  if (problem.output.report)
    names.insert(names.end(), {"report.html", "report.json", "design.svg"});
  const ResultFolder found = results();
  for (const std::string &name : names)
    found.check_replaceable(name);
}

std::filesystem::path Job::save(const RunRecord &record) {
  PhaseClock &run_clock = *record.results.held().clock;
  const PhaseClock::Scope scope(run_clock, "output");
  std::optional<ResultFolder> earlier; // On the first rank
  std::string target;
  console.on_first_rank([&] {
    earlier = results();
    if (record.sizing != nullptr && !record.sizing->feasible && earlier->design.is_feasible)
      earlier = earlier->for_failing_design();
    target = earlier->path;
  });
  message::broadcast(console.ranks(), target);

  SharedFolder staged(console.ranks(), target);
  if (problem.output.paraview)
    write_paraview(record, staged);
  const BeamPeaks peaks(record.results.held());
  const std::vector<std::string> doubts = doubts_about(record, peaks);
  write_member_tables(record, peaks, staged);
  write_node_tables(record, staged);
  write_spectra(record.spectra, staged);
  write_storey_drifts(record, staged);
  CodeChecks(record).write(staged);
  if (problem.output.report)
    report::write(record, peaks, doubts, staged);
  if (record.sizing != nullptr) {
    write_history(record.history, staged);
    write_moves(*record.sizing, staged);
    console.on_first_rank([&] { write_design(record, *staged.own); });
  }

  const std::set<std::string> files = staged.names();
  const ResultFolder::Design kept =
      earlier && record.sizing == nullptr ? earlier->design : ResultFolder::Design();
  std::map<std::string, double> seconds;
  console.on_first_rank([&] {
    seconds = run_clock.seconds();
    seconds["input"] = clock.seconds().at("input");
    staged.own->write("summary.json",
                      [&](std::ostream &out) { write_summary(record, seconds, files, kept, out); });
    std::set<std::string> staying = kept.files;
    staying.insert(files.begin(), files.end());
    staying.insert("summary.json");
    for (const std::string &name : staying)
      if (kept.files.count(name) == 0)
        earlier->check_replaceable(name, staged.own->staged(name));
    // What an earlier run wrote and this one did not would pass for part of this result.
    earlier->remove_all_but(staying);
  });
  staged.commit();

  console.warn(doubts);
  console.on_first_rank([&] { print_summary(record, console.out); });
  if (problem.output.verbosity > 1)
    for (const auto &[phase, time] : seconds)
      fmt::print(console.out, "  {:<14}{:9.3f} s\n", phase, time);
  console.out << "Results are in " << target << '\n';
  if (std::error_code ignored; kept.files.count("design.model") > 0 &&
                               exists(folder / "design.model", ignored) &&
                               !equivalent(folder / "design.model", problem.model.path, ignored))
    fmt::print(console.out, "They are of {}, and not of the sized design {}, which is kept.\n",
               problem.model.path, (folder / "design.model").string());
  return target;
}

} // namespace gusset
