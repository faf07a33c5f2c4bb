#include "plugin/commands/program/command.h"

#include "gusset/model/shape.h"
#include "gusset/sizing/quantity.h"
#include "plugin/input/problems/handler.h"
#include "plugin/input/problems/problem_file.h"

#include <fmt/ostream.h>

namespace gusset {
namespace {

template <typename Entry>
void print_registry(std::ostream &out, const char *title) {
  fmt::print(out, "\n## {}\n\n| Name | Meaning |\n|---|---|\n", title);
  for (const auto &[name, record] : Registry<Entry>::records())
    fmt::print(out, "| `{}` | {} |\n", name, record.description);
}

void print_markdown(std::ostream &out) {
  out << "# Parameters\n\n`gusset parameters --markdown` prints this page. [Problems](problems.md) "
         "explains the file.\n";
  for (const Subsection &subsection : documented_subsections()) {
    fmt::print(out, "\n## {}\n\n{}\n\n| Key | Default | Meaning |\n|---|---|---|\n",
               subsection.name.empty() ? "Top level" : subsection.name, subsection.description);
    for (const Parameter &parameter : subsection.parameters)
      fmt::print(out, "| `{}` | {} | {} |\n", parameter.name, parameter.default_text,
                 parameter.description);
  }
  print_registry<Quantity>(out, "Quantities");
  print_registry<Shape>(out, "Shapes");
}

const Registration<Command>
    parameters_registration("parameters", "Print every parameter with its default and meaning",
                            {{{"--markdown", "As the page of the manual"}},
                             [](const Arguments &arguments, Console &console) {
                               if (arguments.count("--markdown") > 0)
                                 print_markdown(console.out);
                               else
                                 Handler(documented_subsections()).print(console.out);
                               return exit_code::done;
                             }});

} // namespace
} // namespace gusset
