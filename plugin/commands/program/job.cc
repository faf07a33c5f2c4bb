#include "plugin/commands/program/job.h"

#include "elements/model/validation.h"
#include "elements/system/fingerprint.h"
#include "elements/system/gather.h"
#include "plugin/input/forms/form_elements.h"
#include "plugin/input/text/words.h"
#include "plugin/output/files/csv.h"
#include "plugin/output/report/report.h"

#include <fmt/ostream.h>

namespace gusset {
namespace {

void write_history(const History &history, std::ostream &out) {
  Csv csv(out, "cycle,objective,max_violation,start,stage,step");
  for (const History::Row &row : history.rows)
    csv.row(row.cycle, row.objective, row.max_violation, row.start + 1, row.stage, row.step);
}

/// Stages a copy of each form file of a model, and names the copies in it, so that the folder of
/// results can be moved.
void take_forms_along(Model &model, StagedFolder &staged) {
  std::map<std::string, std::string> copies;
  for (Member &member : model.members) {
    const std::string file = form_file_of(member.element);
    if (file.empty())
      continue;
    auto copy = copies.find(file);
    if (copy == copies.end()) {
      // With its content in its name, a copy never takes the place of another form.
      const std::string bytes = read_bytes(file);
      const std::string stem = std::filesystem::path(file).stem();
      const std::string mark = "." + fingerprint_of(bytes).substr(0, 8);
      copy =
          copies.emplace(file, "forms/" + stem.substr(0, stem.rfind(mark)) + mark + ".form").first;
      staged.write(copy->second, [&](std::ostream &out) { out << bytes; });
    }
    member.element.replace(0, file.size(), copy->second);
  }
}

/// Whether a run has read this file as its model, or as one of its forms.
bool is_input(const ModelFile &model, const std::filesystem::path &file) {
  std::set<std::string> inputs{model.path};
  for (std::size_t m = 0; file.extension() == ".form" && m < model.model.members.size(); ++m)
    inputs.insert(form_file_of(model.model.members[m].element));
  std::error_code ignored;
  return std::any_of(inputs.begin(), inputs.end(),
                     [&](const std::string &input) { return equivalent(file, input, ignored); });
}

/// The design as a model, and also in the format that it came in.
void write_design(const RunRecord &record, StagedFolder &staged) {
  ModelFile design;
  design.model = record.model();
  design.frame3dd = record.problem.model.frame3dd;
  const auto write = [&](const std::string &name) {
    const ModelFormat &format = *Registry<ModelFormat>::find(name);
    staged.write("design" + format.extensions[0],
                 [&](std::ostream &out) { format.write(design, out); });
  };
  if (record.problem.model.format != "model")
    write(record.problem.model.format);
  take_forms_along(design.model, staged);
  write("model");
}

std::set<std::string> files_of_all_ranks(const StagedFolder &staged, const Ranks &ranks) {
  const std::string own = fmt::format("{}\n", fmt::join(staged.names, "\n"));
  const std::vector<char> all = gather(ranks, std::vector(own.begin(), own.end()));
  const std::vector<std::string_view> names = split({all.data(), all.size()}, "\n");
  return {names.begin(), names.end()};
}

} // namespace

std::vector<std::string> warnings_about(const ModelFile &file) {
  std::vector<std::string> warnings = file.warnings;
  for (const ModelWarning &slip : find_slips(file.model))
    warnings.push_back(file.locate(slip.part, slip.index).describe(slip.message));
  return warnings;
}

Job::Job(const Arguments &arguments, Console &console)
    : console(console), problem(read(arguments)),
      folder(arguments.get("--output", "results" / std::filesystem::path(problem.path).stem())) {
  console.warn(warnings_about(problem.model));
  set_threads(console.ranks(), problem.threads);
}

ProblemFile Job::read(const Arguments &arguments) {
  const PhaseClock::Scope scope(clock, "input");
  return {arguments.get("PROBLEM"), arguments.all("--set")};
}

/// The ranks take the kinds of files in turn, the slowest first.
void Job::stage_results(const RunRecord &record, const std::vector<std::string> &doubts,
                        StagedFolder &staged) const {
  const BeamPeaks peaks(record.results.held());
  const Ranks &ranks = console.ranks();
  const auto is_own = [&](int turn) { return turn % ranks.size == ranks.rank; };
  console.on_each_rank([&] {
    if (is_own(0) && problem.output.report)
      report::write(record, peaks, doubts, staged);
    if (is_own(1))
      write_member_tables(record, peaks, staged);
    if (is_own(2))
      write_node_tables(record, staged);
    if (is_own(3) && record.sizing != nullptr) {
      staged.write("history.csv", [&](std::ostream &out) { write_history(record.history, out); });
      write_design(record, staged);
    }
  });
}

void Job::save(const RunRecord &record) {
  PhaseClock &run_clock = *record.results.held().clock;
  const PhaseClock::Scope scope(run_clock, "output");
  std::optional<StagedFolder> staged;
  console.on_each_rank([&] { staged.emplace(folder); });
  if (problem.output.paraview)
    write_paraview(record, *staged);

  const std::vector<std::string> doubts = doubts_about(record);
  stage_results(record, doubts, *staged);
  const std::set<std::string> files = files_of_all_ranks(*staged, console.ranks());
  std::set<std::string> stale;
  std::map<std::string, double> seconds;
  console.on_first_rank([&] {
    seconds = run_clock.seconds();
    seconds["input"] = clock.seconds().at("input");
    staged->write("summary.json",
                  [&](std::ostream &out) { write_summary(record, seconds, files, out); });
    for (const std::string &name : files_of_summary(folder))
      if (files.count(name) == 0)
        stale.insert(name);
  });
  console.on_each_rank([&] { staged->commit(); });
  // What an earlier run wrote and this one did not would pass for part of this result.
  for (const std::string &name : stale)
    if (std::error_code error; !is_input(problem.model, folder / name))
      remove(folder / name, error);

  console.warn(doubts);
  print_summary(record, console.out);
  if (problem.output.verbosity > 1)
    for (const auto &[phase, time] : seconds)
      fmt::print(console.out, "  {:<14}{:9.3f} s\n", phase, time);
  console.out << "Results are in " << folder.string() << '\n';
}

} // namespace gusset
