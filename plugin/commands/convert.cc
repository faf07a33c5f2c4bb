#include "plugin/commands/program/command.h"

#include "plugin/input/models/model_file.h"
#include "plugin/output/files/seal.h"

#include <fmt/ostream.h>

namespace gusset {
namespace {

int convert(const Arguments &arguments, Console &console) {
  const std::string target = arguments.get("TO");
  const ModelFormat &format = format_for(target);
  ModelFile file = read_model(TextFile(arguments.get("FROM")));
  validate(file);
  console.warn(file.warnings);
  if (std::error_code ignored; std::filesystem::equivalent(file.path, target, ignored))
    throw InputError({target},
                     "is the file to be read; converting it in place would lose its comments");

  file.path = target;
  Losses losses;
  console.on_first_rank([&] {
    replace_sealed_file(
        target, model_comment, arguments.count("--force") > 0, [&](std::ostream &out) {
          losses = format.write(file, out);
          if (!losses.harmful.empty() && arguments.count("--strict") > 0)
            throw InputError({target},
                             fmt::format("cannot hold: {}", fmt::join(losses.harmful, "; ")));
        });
  });
  if (file.format == "frame3dd" && &format == Registry<ModelFormat>::find("model"))
    fmt::print(console.errors,
               "note: {} gives Frame3DD's answers; before you design with it, remove assumptions, "
               "joint_zones and beam_columns from its [analysis] table\n",
               target);
  if (!losses.harmless.empty())
    fmt::print(console.errors, "note: {} cannot hold: {}\n", target,
               fmt::join(losses.harmless, "; "));
  if (!losses.harmful.empty())
    console.warn({fmt::format("{} will give other results, since it cannot hold: {}", target,
                              fmt::join(losses.harmful, "; "))});
  return exit_code::done;
}

const Registration<Command> convert_registration(
    "convert", "Convert a model between .model, .3dd and .osi",
    {{{"FROM", "The model to read"},
      {"TO", "The file to write; its extension gives the format"},
      {"--strict", "Write nothing if the results would change"},
      {"--force", "Replace a file that Gusset did not write, or that has been edited"}},
     convert});

} // namespace
} // namespace gusset
