#include "plugin/commands/frame3dd/options.h"

#include "plugin/commands/program/command.h"
#include "plugin/input/models/frame3dd.h"
#include "plugin/input/text/numbers.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <cstdlib>

namespace gusset::frame3dd {
namespace {

constexpr int bad_command_line = 2;

[[noreturn]] void refuse(int code, const std::string &cause) {
  throw Failure(code, "gusset frame3dd: " + cause + "; see gusset frame3dd -h");
}

} // namespace

const char *const usage = R"(Usage: gusset frame3dd INPUT OUTPUT
       gusset frame3dd -i INPUT [-o OUTPUT] [FLAGS]

Analyses a Frame3DD model, and writes Frame3DD's files. Flags override the model.

  -i FILE    The model
  -o FILE    The report; by default INPUT.out
  -c         Check and list the input, with no analysis
  -q         Print only warnings and errors
  -w         Write the matrices Ks, Kd and Md into the current folder
  -x         Put no t or c after axial forces
  -z         Plot in three dimensions, even a flat model
  -s On|Off  Shear deformation
  -g On|Off  Geometric stiffness
  -l On|Off  Lumped mass
  -e NUMBER  Exaggeration of static plots
  -f NUMBER  Frequency shift: the structure may be unrestrained
  -p NUMBER  Pan rate of animations
  -r 0..3    Condensation: none, static, dynamic or modal
  -m J|S     Accepted; there is one eigensolver
  -t NUMBER  Accepted; the eigensolver keeps its own tolerance
  -h         This text
  -v, -a     The version

Mesh files for Gnuplot go into $FRAME3DD_OUTDIR, or else /tmp.
)";

Options::Options(const std::vector<std::string> &words) {
  std::vector<std::string> files;
  for (std::size_t w = 0; w < words.size(); ++w) {
    const std::string word = words[w] == "--help" ? "-h" : words[w];
    if (word.size() < 2 || word[0] != '-') {
      files.push_back(word);
      continue;
    }
    // As with getopt, switches may share a word, and a value may follow its flag directly.
    std::size_t i = 1;
    while (i < word.size() && set_switch(word[i]))
      ++i;
    if (i == word.size())
      continue;
    if (std::string_view("iosglemtfpr").find(word[i]) == std::string_view::npos)
      refuse(bad_command_line, "unknown flag in " + in_quotes(word));
    if (i + 1 == word.size() && w + 1 == words.size())
      refuse(bad_command_line, fmt::format("-{} needs a value", word[i]));
    set_value(word[i], i + 1 < word.size() ? word.substr(i + 1) : words[++w]);
  }
  for (const std::string &file : files) {
    if (!input.empty() && !output.empty())
      refuse(bad_command_line, "one file too many: " + in_quotes(file));
    (input.empty() ? input : output) = file;
  }
  if (input.empty() && !help && !version)
    refuse(bad_command_line, "no input file is given");
  if (output.empty())
    output = input + ".out";
}

bool Options::set_switch(char flag) {
  help |= flag == 'h';
  version |= flag == 'v' || flag == 'a';
  check_only |= flag == 'c';
  quiet |= flag == 'q';
  matrices |= flag == 'w';
  axial_letters &= flag != 'x';
  plot_in_3d |= flag == 'z';
  return std::string_view("hvacqwxzd").find(flag) != std::string_view::npos;
}

void Options::set_value(char flag, const std::string &value) {
  const auto require = [&](bool holds, int code, const char *expected) {
    if (!holds)
      refuse(code, fmt::format("-{} takes {}, not {}", flag, expected, in_quotes(value)));
  };
  const auto on_or_off = [&](int code) {
    require(same_word(value, "On") || same_word(value, "Off"), code, "On or Off");
    return same_word(value, "On");
  };
  const std::optional<double> number = to_number(value);
  switch (flag) {
  case 'i':
    input = value;
    break;
  case 'o':
    output = value;
    break;
  case 's':
    shear_deformation = on_or_off(3);
    break;
  case 'g':
    second_order = on_or_off(4);
    break;
  case 'l':
    lumped_mass = on_or_off(5);
    break;
  case 'm':
    require(value == "J" || value == "S", 6, "J or S");
    break;
  case 't':
    require(number > 0., 7, "a positive number");
    tolerance = number;
    break;
  case 'f':
    require(number && *number != 0, 8, "a number other than zero");
    shift = number;
    break;
  case 'p':
    require(number >= 0., 9, "a number that is not negative");
    pan = number;
    break;
  case 'r':
    require(value.size() == 1 && value[0] >= '0' && value[0] <= '3', 10, "0, 1, 2 or 3");
    condensation = static_cast<Condensation>(value[0] - '0');
    break;
  default:
    require(number >= 0., bad_command_line, "a number that is not negative");
    exaggeration = number;
  }
}

void Options::apply(ModelFile &file) const {
  AnalysisSettings &analysis = file.model.analysis;
  analysis.shear_deformation = shear_deformation.value_or(analysis.shear_deformation);
  analysis.second_order = second_order.value_or(analysis.second_order);
  analysis.lumped_mass = lumped_mass.value_or(analysis.lumped_mass);
  if (shift && analysis.n_modes > 0)
    analysis.unrestrained = true;
  if (condensation && !file.model.retained.empty())
    analysis.condensation = *condensation;
  stress_modes_as_frame3dd(file.model);

  Frame3ddSettings &plots = file.frame3dd;
  plots.static_exaggeration = exaggeration.value_or(plots.static_exaggeration);
  plots.modal_tolerance = tolerance.value_or(plots.modal_tolerance);
  plots.pan = pan.value_or(plots.pan);
}

} // namespace gusset::frame3dd
