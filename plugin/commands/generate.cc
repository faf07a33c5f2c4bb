#include "plugin/commands/program/command.h"

#include "plugin/input/generators/generator.h"
#include "plugin/input/models/model_file.h"
#include "plugin/input/text/words.h"
#include "plugin/output/files/seal.h"

#include <fmt/ostream.h>

namespace gusset {
namespace {

void print_help(const std::vector<std::string> &kinds, std::ostream &out) {
  out << "Usage: gusset generate KIND [--output MODEL] [--force] [--OPTION VALUE]...\n\n"
         "Writes a model, to standard output by default. Default values are in N, m and kg.\n"
         "--force replaces a file that Gusset did not write, or that has been edited.\n";
  for (const std::string &kind : kinds) {
    const auto &record = Registry<GeneratorFactory>::records().at(kind);
    const std::unique_ptr<Generator> generator = record.entry();
    Subsection options;
    generator->declare(options);
    fmt::print(out, "\n{}: {}\n", kind, record.description);
    for (const Parameter &option : options.parameters)
      fmt::print(out, "  --{:<14} {:<11} {}\n", option.name, option.default_text,
                 option.description);
  }
}

/// Takes `--name value` and `--name=value`.
void parse_options(const std::vector<std::string> &words, const Subsection &options) {
  std::vector<std::string> known;
  for (const Parameter &option : options.parameters)
    known.push_back("--" + option.name);
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string name = words[i].substr(0, words[i].find('='));
    const auto found = std::find(known.begin(), known.end(), name);
    if (found == known.end())
      throw std::invalid_argument("unknown option " + in_quotes(name) + suggestion(name, known));
    if (name == words[i] && i + 1 == words.size())
      throw std::invalid_argument(name + " needs a value");
    try {
      options.parameters[found - known.begin()].parse(
          name == words[i] ? words[++i] : words[i].substr(name.size() + 1));
    } catch (const std::invalid_argument &error) {
      throw std::invalid_argument(name + ": " + error.what());
    }
  }
}

int generate(const Arguments &arguments, Console &console) {
  std::vector<std::string> words = arguments.all("");
  const auto forces = std::remove(words.begin(), words.end(), "--force");
  const bool is_forced = forces != words.end();
  words.erase(forces, words.end());
  const std::vector<std::string> kinds = Registry<GeneratorFactory>::names();
  const GeneratorFactory *factory =
      words.empty() ? nullptr : Registry<GeneratorFactory>::find(words[0]);
  if (std::any_of(words.begin(), words.end(),
                  [](const auto &word) { return word == "--help" || word == "-h"; })) {
    print_help(factory != nullptr ? std::vector{words[0]} : kinds, console.out);
    return exit_code::done;
  }

  std::string path;
  ModelFile file;
  try {
    if (factory == nullptr)
      throw std::invalid_argument("name the kind of model" +
                                  suggestion(words.empty() ? "" : words[0], kinds));
    const std::unique_ptr<Generator> generator = (*factory)();
    Subsection options;
    generator->declare(options);
    options.add("output", "", path);
    parse_options(words, options);
    file.model = generator->generate();
    console.warn(generator->warnings());
  } catch (const std::invalid_argument &error) {
    throw Failure(exit_code::bad_input, std::string("gusset generate: ") + error.what());
  }

  const ModelFormat &format = format_for(path.empty() ? "standard output.model" : path);
  console.on_first_rank([&] {
    const Writer write = [&](std::ostream &out) {
      if (const Losses losses = format.write(file, out); !losses.harmful.empty())
        throw InputError({path}, fmt::format("cannot hold: {}", fmt::join(losses.harmful, "; ")));
    };
    if (path.empty())
      write(console.out);
    else
      replace_sealed_file(path, model_comment, is_forced, write);
  });
  return exit_code::done;
}

const Registration<Command>
    generate_registration("generate", "Write a ground structure, frame, space grid or plate",
                          {{}, generate});

} // namespace
} // namespace gusset
