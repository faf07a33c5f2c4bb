#include "plugin/commands/program/command.h"

#include "plugin/input/text/words.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <filesystem>

namespace gusset {
namespace {

void add_arguments(CLI::App &app, const Command &command, Arguments &given) {
  for (const Command::Argument &argument : command.arguments) {
    const auto store = [&given, name = argument.name](const CLI::results_t &values) {
      given[name] = values;
      return true;
    };
    const bool positional = argument.name[0] != '-';
    if (!positional && argument.value.empty()) {
      app.add_flag_callback(
          argument.name, [store] { store({""}); }, argument.help);
      continue;
    }
    CLI::Option *option = app.add_option(argument.name, store, argument.help);
    option->type_name(argument.value)->required(positional);
    if (argument.repeats)
      option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }
}

} // namespace

int run_command_line(std::vector<std::string> words, Console &console) {
  // Through a link named after a command, the program is that command.
  const std::string called = std::filesystem::path(words.at(0)).filename();
  if (Registry<Command>::find(called) != nullptr)
    words.insert(words.begin() + 1, called);
  words.erase(words.begin());

  Arguments given;
  const Command *command = words.empty() ? nullptr : Registry<Command>::find(words[0]);
  if (command != nullptr && command->arguments.empty()) {
    given[""].assign(words.begin() + 1, words.end());
    return command->run(given, console);
  }
  if (command == nullptr && !words.empty() && words[0][0] != '-')
    throw Failure(exit_code::bad_input, "gusset: unknown command " + in_quotes(words[0]) +
                                            suggestion(words[0], Registry<Command>::names()));

  CLI::App app("Gusset sizes trusses, frames and grids for least weight.", "gusset");
  app.set_version_flag("--version", "gusset " GUSSET_VERSION);
  app.require_subcommand(1);
  app.footer("Exit codes: 0 done, 1 internal error, 2 bad input, 3 unstable structure, 4 no "
             "feasible design.");
  for (const auto &[name, record] : Registry<Command>::records())
    add_arguments(*app.add_subcommand(name, record.description), record.entry, given);
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::Success &request) {
    return app.exit(request, console.out, console.errors);
  } catch (const CLI::ParseError &error) {
    throw Failure(exit_code::bad_input,
                  "gusset: " + printable(error.what()) + "; see gusset --help");
  }
  return Registry<Command>::find(app.get_subcommands().at(0)->get_name())->run(given, console);
}

} // namespace gusset
