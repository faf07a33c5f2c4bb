#pragma once

#include "plugin/commands/program/command.h"
#include "plugin/output/results/run_record.h"

namespace gusset {

/// What `optimize`, `analyze` and `check-gradients` share: a problem, and a folder for results.
class Job {
public:
  static inline const Command::Argument problem_argument{"PROBLEM", "A parameter file, or a model"};
  static inline const Command::Argument output_argument{
      "--output", "The folder for results; by default results/NAME", "DIR"};
  static inline const Command::Argument set_argument{"--set", "Overrides a parameter",
                                                     "\"Subsection/Key=value\"", true};

  /// Reads the problem, warns of slips, and sets the threads. Only the first rank keeps the model.
  Job(const Arguments &arguments, Console &console);

  /// Readies the model for an analysis, and returns it on the first rank. It must stay as it is
  /// then.
  std::shared_ptr<const Model> prepared_model();

  /// The folder as it is now. For the first rank.
  ResultFolder results() const { return ResultFolder(folder, inputs); }

  /// Refuses at once a folder that cannot be written, or in which these files, or those that every
  /// run writes, would replace the user's. For the first rank.
  void check_folder(std::vector<std::string> names = {}) const;

  /// Writes all results, and only then replaces the earlier ones. A failing design takes the place
  /// of no feasible one, but goes into a subfolder. Returns where the results are.
  std::filesystem::path save(const RunRecord &record);

  Console &console;
  PhaseClock clock;
  std::set<std::string> inputs; ///< The files that the problem was read from
  ProblemFile problem;
  std::filesystem::path folder;

private:
  ProblemFile read(const Arguments &arguments);
};

/// The warnings of its reader, and the likely slips of a valid model.
std::vector<std::string> warnings_about(const ModelFile &file,
                                        const std::vector<Limit> &limits = {});

/// The closing summary, for an engineer.
void print_summary(const RunRecord &record, std::ostream &out);

/// Names each limit that is not met.
std::string describe_violations(const SizingResult &sizing);

} // namespace gusset
