#include "plugin/commands/program/job.h"

#include "elements/ranks/message.h"
#include "elements/system/fingerprint.h"
#include "plugin/input/text/words.h"
#include "plugin/output/files/seal.h"
#include "plugin/output/results/checkpoint_file.h"
#include "plugin/run/frames/sizer.h"

#include <fmt/ostream.h>

#include <csignal>

namespace gusset {
namespace {

volatile std::sig_atomic_t stop_requested = 0;

/// While it lives, the first Ctrl-C asks the run to stop. The next one ends the process.
/// mpirun soon kills its ranks after a Ctrl-C, but it passes SIGUSR1 on.
class StopSignals {
public:
  StopSignals() {
    stop_requested = 0;
    struct sigaction action {};
    action.sa_handler = [](int) { stop_requested = 1; };
    action.sa_flags = SA_RESETHAND | SA_RESTART;
    for (std::size_t i = 0; i < signals.size(); ++i)
      sigaction(signals[i], &action, &previous[i]);
  }
  StopSignals(const StopSignals &) = delete;
  StopSignals &operator=(const StopSignals &) = delete;
  ~StopSignals() {
    for (std::size_t i = 0; i < signals.size(); ++i)
      sigaction(signals[i], &previous[i], nullptr);
  }

private:
  static constexpr std::array<int, 3> signals{SIGINT, SIGTERM, SIGUSR1};
  std::array<struct sigaction, 3> previous{};
};

class Optimization {
public:
  Optimization(const Arguments &arguments, Console &console)
      : job(arguments, console), console(console), problem(job.problem),
        checkpoint_path(job.folder / "checkpoint") {
    console.on_first_rank([&] {
      job.check_folder({"design.model", "design" + cycle_format().extensions[0], "history.csv"});
      if (problem.output.base_name.empty())
        problem.output.base_name = std::filesystem::path(problem.model.path).stem();
      if (problem.restart > 0)
        restart();
      drop_shortcuts_of_frame3dd();
      check_meshed_tapers();
      checkpoint.fingerprint = fingerprint_of(read_bytes(problem.model.path) + problem.signature);
      if (arguments.count("--fresh") == 0)
        resume(arguments.count("--resume") > 0);
      spare_foreign_checkpoint();
    });
    n_members = problem.model.model.members.size();
    is_resumed = !checkpoint.state.empty();
    message::broadcast(console.ranks(), n_members, is_resumed, problem.output.checkpoints);
  }

  void run() {
    const StopSignals signals;
    if (problem.output.verbosity > 0)
      console.out << "Cycle     Objective   Violation  Step\n";
    SizingResult sizing;
    problem.settings.optimizer.should_stop = [] { return stop_requested != 0; };

    const optimizer::Checkpoint resumed = std::move(checkpoint.state);
    Audience audience{false, [&](const Progress &progress) { return follow(progress); }};
    if (problem.output.checkpoints)
      audience.on_checkpoint = [&](optimizer::Checkpoint state) { save(std::move(state)); };
    std::shared_ptr<const Model> model = job.prepared_model();
    // Only what is pruned or moved is missing from the sized model.
    if (const DesignSettings &design = problem.settings.design;
        model != nullptr && !design.prune && !design.simplify && design.moves.empty())
      model = std::make_shared<const Model>(std::move(problem.model.model));
    try {
      problem.with_locations([&] {
        sizing = size_divided(std::move(model), problem.settings, audience, console.ranks(),
                              is_resumed ? &resumed : nullptr);
      });
    } catch (const std::invalid_argument &error) {
      if (!is_resumed)
        throw;
      throw InputError({checkpoint_path},
                       std::string(error.what()) + "; run with --fresh to start over");
    }
    if (is_resumed && !history.rows.empty())
      sizing.initial_objective = history.rows[0].objective;

    if (sizing.feasible)
      conclude(sizing);
    else
      fail(sizing);
  }

private:
  const ModelFormat &cycle_format() const {
    return *Registry<ModelFormat>::find(problem.model.format);
  }

  std::string cycle_name(unsigned int cycle) const {
    return name_of_cycle(std::filesystem::path(problem.output.base_name).filename(), cycle,
                         cycle_format().extensions[0]);
  }

  /// Writes the results, removes what they outdate, and returns where they are.
  std::filesystem::path conclude(const SizingResult &sizing) {
    std::filesystem::path written;
    problem.with_locations([&] { written = job.save({problem, sizing.design, &sizing, history}); });
    console.on_first_rank([&] {
      std::error_code ignored;
      if (sizing.termination != optimizer::Termination::interrupted &&
          is_checkpoint(checkpoint_path))
        remove(checkpoint_path, ignored);
      if (written != job.folder)
        return;
      remove_earlier_cycles();
      const ResultFolder failed = job.results().for_failing_design();
      failed.remove_all_but({});
      if (!failed.design.files.empty())
        remove(failed.path, ignored);
    });
    return written;
  }

  [[noreturn]] void fail(const SizingResult &sizing) {
    std::string message = describe_violations(sizing);
    try {
      const std::filesystem::path written = conclude(sizing);
      message += fmt::format("\nThe nearest design, which FAILS its limits, is {}",
                             (written / "design.model").string());
      if (written != job.folder)
        message += fmt::format("\nThe results in {} itself are those of an earlier run",
                               job.folder.string());
    } catch (const UnstableStructure &error) {
      message += "\nThe nearest design is not written: " + printable(error.what());
    }
    throw Failure(exit_code::infeasible, message);
  }

  /// Once in a run. Those that it goes on from stay.
  void remove_earlier_cycles() {
    if (const std::optional<unsigned int> last = std::exchange(last_cycle_to_keep, std::nullopt))
      job.results().remove_cycles_after(*last);
  }

  void write_cycle(unsigned int cycle, Model design) {
    remove_earlier_cycles();
    job.results().check_replaceable(cycle_name(cycle));
    const ModelFile file{job.folder / cycle_name(cycle), "", std::move(design), {}, {},
                         problem.model.frame3dd};
    replace_sealed_file(file.path, model_comment, true,
                        [&](std::ostream &out) { cycle_format().write(file, out); });
  }

  void spare_foreign_checkpoint() {
    if (std::error_code ignored; !problem.output.checkpoints || !exists(checkpoint_path, ignored) ||
                                 is_checkpoint(checkpoint_path))
      return;
    problem.output.checkpoints = false;
    console.warn({checkpoint_path.string() +
                  " is no checkpoint of Gusset's, so it stays, and this run keeps none"});
  }

  /// Takes the members' sections from the design of a cycle, and all else from the problem.
  void restart() {
    if (!problem.settings.design.moves.empty())
      throw InputError(problem.locate(InvalidSetting("", "Restart", "")),
                       "a Restart takes no moves along; resume from the checkpoint instead");
    const ModelFile written = read_model(TextFile(job.folder / cycle_name(problem.restart)));
    last_cycle_to_keep = problem.restart;
    validate(written);
    Model &model = problem.model.model;
    if (written.model.members.size() != model.members.size())
      throw InputError(
          {written.path},
          "this design has other members than the model; name it as the Model instead");
    model.sections = written.model.sections;
    problem.model.lines.erase(ModelPart::sections);
    for (std::size_t m = 0; m < model.members.size(); ++m) {
      model.members[m].section = written.model.members[m].section;
      model.members[m].section_to = written.model.members[m].section_to;
    }
  }

  /// Nothing should be built from moments that are too small, unless that is asked for.
  void drop_shortcuts_of_frame3dd() {
    Model &model = problem.model.model;
    const auto is_open = [&](const char *key) {
      return problem.model.format == "frame3dd" && problem.locations.count({"Analysis", key}) == 0;
    };
    if (is_open("Assumptions") && problem.settings.optimizer.method != "thesis")
      model.analysis.assumptions = Assumptions::safe;
    if (is_open("Beam columns"))
      model.analysis.cubic_beams = false;
    if (!is_open("Joint zones") || std::none_of(model.nodes.begin(), model.nodes.end(),
                                                [](const Node &node) { return node.radius > 0; }))
      return;
    model.analysis.shortened_joints = false;
    console.warn({"node radii are sized as rigid offsets; Frame3DD only shortens the beams, and "
                  "gives other results"});
  }

  /// The members of a group share one size, which would make a saw of a taper in several lines.
  void check_meshed_tapers() const {
    const DesignSettings &design = problem.settings.design;
    for (const std::string &group : problem.model.groups_of_meshed_tapers) {
      const auto own = design.groups.find(group);
      const bool has_own = own != design.groups.end() && !own->second.variables.empty();
      if (!group.empty() && (has_own ? own->second : design.all).variables != "fixed")
        throw InputError({problem.model.path},
                         fmt::format("the group {} tapers along a curve of several lines, so it "
                                     "cannot be sized as one; mesh the curve as one line and set "
                                     "Subdivisions, or set Variables = fixed for the group",
                                     in_quotes(group)));
    }
  }

  void resume(bool required) {
    if (std::error_code ignored; !required && !exists(checkpoint_path, ignored))
      return;
    CheckpointFile found = CheckpointFile::read(checkpoint_path);
    if (found.fingerprint != checkpoint.fingerprint) {
      if (required)
        throw InputError({checkpoint_path},
                         "the checkpoint is of another model, or of other settings");
      console.warn(
          {checkpoint_path.string() + " is of another problem, so this run starts afresh"});
      return;
    }
    checkpoint = std::move(found);
    history.rows = checkpoint.rows;
    const unsigned int cycle = history.rows.empty() ? 0 : history.rows.back().cycle;
    if (problem.output.design_every > 0)
      last_cycle_to_keep = problem.restart + cycle;
    fmt::print(console.out, "Resuming after cycle {}.\n", cycle);
  }

  void save(optimizer::Checkpoint state) {
    console.on_first_rank([&] {
      CheckpointFile{checkpoint.fingerprint, std::move(state), history.rows}.write(checkpoint_path);
    });
  }

  bool follow(const Progress &progress) {
    history.record(progress, n_members);
    const unsigned int cycle = problem.restart + progress.cycle;
    if (const unsigned int n = problem.output.design_every;
        n > 0 && progress.cycle > 0 && cycle % n == 0) {
      Model design = progress.model();
      console.on_first_rank([&] { write_cycle(cycle, std::move(design)); });
    }
    if (problem.output.verbosity > 0)
      print(progress);
    return stop_requested == 0;
  }

  void print(const Progress &progress) const {
    std::string note = progress.step;
    if (std::string_view(progress.stage) != "sizing")
      note += fmt::format(", {}", progress.stage);
    else if (problem.settings.optimizer.starts > 1)
      note += fmt::format(", start {}", progress.start + 1);
    if (problem.output.lp_verbosity)
      note += fmt::format(", {} LP iterations", progress.lp_iterations);
    const std::string figures =
        fmt::format("{:12.7g}  {:10.2e}", progress.objective, progress.max_violation);
    fmt::print(console.out, "{:5}  {:>24}  {}\n", problem.restart + progress.cycle,
               std::isnan(progress.objective) ? "" : figures, note);
    console.out.flush();
  }

  Job job;
  Console &console;
  ProblemFile &problem;
  std::filesystem::path checkpoint_path;
  CheckpointFile checkpoint; ///< On the first rank
  History history;
  std::size_t n_members = 0;
  bool is_resumed = false;
  std::optional<unsigned int> last_cycle_to_keep = 0; ///< Empty once the later ones are removed
};

const Registration<Command> optimize_registration(
    "optimize", "Size the members for the least weight",
    {{Job::problem_argument,
      Job::output_argument,
      Job::set_argument,
      {"--resume",
       "Fail unless the folder has a checkpoint to go on from; one that fits is used anyway"},
      {"--fresh", "Ignore a checkpoint in the folder"}},
     [](const Arguments &arguments, Console &console) {
       Optimization(arguments, console).run();
       return exit_code::done;
     }});

} // namespace
} // namespace gusset
