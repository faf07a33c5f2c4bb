#include "plugin/commands/program/job.h"

namespace gusset {
namespace {

int analyze_command(const Arguments &arguments, Console &console) {
  Job job(arguments, console);
  console.on_first_rank([&] { job.check_folder(); });
  const ProblemFile &problem = job.problem;
  const std::shared_ptr<const Model> model = job.prepared_model();
  problem.with_locations([&] {
    const History none;
    const Results results{
        std::make_shared<Results::Data>(model, problem.settings.limits, problem.settings.analysis,
                                        console.ranks(), std::make_shared<PhaseClock>())};
    job.save({problem, results, nullptr, none});
  });
  return exit_code::done;
}

const Registration<Command> analyze_registration(
    "analyze", "Analyse a model as it is, and hold it against any limits",
    {{Job::problem_argument, Job::output_argument, Job::set_argument}, analyze_command});

} // namespace
} // namespace gusset
