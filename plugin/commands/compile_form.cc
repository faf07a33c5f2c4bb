#include "plugin/commands/program/command.h"

#include "elements/forms/jit/compiled_forms.h"
#include "plugin/input/forms/form_file.h"
#include "plugin/input/text/numbers.h"
#include "plugin/input/text/words.h"
#include "plugin/output/files/seal.h"

#include <fmt/ostream.h>

namespace gusset {
namespace {

namespace fs = std::filesystem;

const Command::Argument representation{"-r,--representation", "tensor (default) or quadrature",
                                       "NAME"};
const Command::Argument code_option{
    "-f", "precision=N, quadrature_order=N, quadrature_points=N, split or no-derivatives", "OPTION",
    true};
const Command::Argument force{"--force",
                              "Replace files that Gusset did not write, or that have been edited"};
const Command::Argument output{"-o,--output-directory", "Where to write; by default here", "DIR"};
const Command::Argument silent{"-s,--silent", "Print nothing but errors"};
const Command::Argument jit{"--jit", "Compile into the user's cache and load, in place of writing"};

[[noreturn]] void refuse(const std::string &cause) {
  throw Failure(exit_code::bad_input, "gusset compile-form: " + cause);
}

struct Settings {
  explicit Settings(const Arguments &arguments) {
    const std::string name = arguments.get(representation.name, "tensor");
    if (name == "quadrature")
      options.representation = forms::Representation::quadrature;
    else if (name != "tensor")
      refuse("unknown representation " + in_quotes(name) +
             suggestion(name, {"tensor", "quadrature"}));
    for (const std::string &option : arguments.all(code_option.name))
      set(option);
  }

  void set(const std::string &option) {
    const std::string key = option.substr(0, option.find('='));
    const auto number = [&] {
      const auto value = to_integer(option.substr(std::min(key.size() + 1, option.size())));
      if (!value)
        refuse(fmt::format("-f {0} needs a whole number, as in {0}=6", key));
      return static_cast<unsigned int>(std::clamp<std::int64_t>(*value, 0, 1'000'000));
    };
    if (key == "precision")
      options.precision = number();
    else if (key == "quadrature_order")
      options.quadrature_order = number();
    else if (key == "quadrature_points")
      options.quadrature_points = number();
    else if (option == "split")
      split = true;
    else if (option == "no-derivatives")
      options.derivatives = false;
    else
      refuse(
          fmt::format("unknown option -f {}; there are: {}", in_quotes(option), code_option.help));
  }

  forms::Options options;
  bool split = false;
};

/// Returns the paths of the files.
std::vector<std::string> write_code(const forms::FormFile &file, const Settings &settings,
                                    const fs::path &path, const fs::path &folder, bool is_forced) {
  const std::string name = forms::identifier(path.stem());
  const forms::Code code = forms::generate(file, settings.options, name, settings.split);
  std::vector<std::string> written;
  const auto write = [&](const char *extension, const std::string &text) {
    replace_sealed_file(written.emplace_back(folder / (name + extension)), "//", is_forced,
                        [&](std::ostream &out) { out << text; });
  };
  write(".h", code.header);
  if (settings.split)
    write(".cc", code.source);
  return written;
}

int compile_form(const Arguments &arguments, Console &console) {
  const Settings settings(arguments);
  const std::string path = arguments.get("FORM");
  const forms::FormFile file = read_form_file(TextFile(path));
  std::vector<std::string> results;
  const auto compile = [&] {
    results = in_form_file(path, [&] {
      if (arguments.count(jit.name) > 0)
        return std::vector{forms::CompiledForms(file, settings.options).library_path()};
      return write_code(file, settings, path, arguments.get(output.name, "."),
                        arguments.count(force.name) > 0);
    });
  };
  if (arguments.count(jit.name) > 0)
    console.on_each_rank(compile);
  else
    console.on_first_rank(compile);

  std::vector<std::string> names;
  for (const forms::Form &form : file.forms)
    names.push_back(form.name);
  if (arguments.count(silent.name) == 0)
    fmt::print(console.out, "The code of {} is in {}\n", fmt::join(names, ", "),
               fmt::join(results, " and "));
  return exit_code::done;
}

const Registration<Command> compile_form_registration(
    "compile-form", "Write C++ for the element tensors of a .form file",
    {{{"FORM", "The form file"}, representation, code_option, output, force, silent, jit},
     compile_form});

} // namespace
} // namespace gusset
