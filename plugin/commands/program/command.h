#pragma once

#include "elements/ranks/ranks.h"
#include "gusset/registry.h"

#include <optional>
#include <ostream>
#include <stdexcept>

namespace gusset {

namespace exit_code {
constexpr int done = 0;
constexpr int internal_error = 1;
constexpr int bad_input = 2;
constexpr int unstable = 3;
constexpr int infeasible = 4;
} // namespace exit_code

/// Ends the program with a message and an exit code.
class Failure : public std::runtime_error {
public:
  Failure(int code, const std::string &message) : std::runtime_error(message), code(code) {}

  /// The failure that the exception being handled stands for.
  static Failure current();

  int code;
};

/// What a command may use of the process. Only the first rank's streams print.
class Console {
public:
  Console(std::ostream &out, std::ostream &errors);

  /// All ranks. The first call starts MPI, unless it runs already.
  const Ranks &ranks();

  /// Runs `work` on the first rank only. If it fails there, it fails on all.
  void on_first_rank(const std::function<void()> &work);

  /// Runs `work`, which must not communicate, on all ranks. If it fails on any, it fails on all.
  void on_each_rank(const std::function<void()> &work);

  /// Prints warnings, but only the first few of many.
  void warn(const std::vector<std::string> &warnings);

  std::ostream out;
  std::ostream errors;

private:
  std::optional<Ranks> world;
};

/// The values given for each positional argument and option, by name. A flag has an empty one.
struct Arguments : std::map<std::string, std::vector<std::string>> {
  std::vector<std::string> all(const std::string &name) const {
    return count(name) > 0 ? at(name) : std::vector<std::string>();
  }
  std::string get(const std::string &name, const std::string &fallback = "") const {
    return count(name) > 0 ? at(name).back() : fallback;
  }
};

/// A subcommand of `gusset`. Register one with `Registration<Command>`.
struct Command {
  struct Argument {
    std::string name; ///< "PROBLEM" for a required positional argument, or "--output"
    std::string help;
    std::string value = {}; ///< Names the option's value; empty for a flag
    bool repeats = false;
  };

  /// None: the command reads its own command line, from `Arguments::all("")`.
  std::vector<Argument> arguments;

  /// Returns the exit code.
  int (*run)(const Arguments &, Console &);
};

/// Runs a command line, which starts with the program's name. Throws what `Failure::current` knows.
int run_command_line(std::vector<std::string> words, Console &console);

} // namespace gusset
