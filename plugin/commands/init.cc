#include "plugin/commands/program/command.h"

#include "elements/model/steel_units.h"
#include "gusset/mechanics/element.h"
#include "plugin/input/catalogs/catalogs.h"
#include "plugin/input/models/model_file.h"
#include "plugin/input/text/embedded.h"
#include "plugin/input/text/words.h"
#include "plugin/output/files/output_folder.h"

#include <fmt/ostream.h>

#include <set>

namespace gusset {
namespace {

/// What a model shows of the limits that it can take, and of its scale.
struct Survey {
  explicit Survey(const Model &model) {
    for (const Member &member : model.members) {
      const SectionProperties p = model.sections[member.section].properties();
      least_area = std::min(least_area, p.A.value);
      least_modulus = std::min(least_modulus, model.materials[member.material].E);
      can_buckle = can_buckle && p.Iz.value > 0 && (model.planar || p.Iy.value > 0);
      if (find_element(member.element)->bends())
        lacks_moduli = lacks_moduli || p.Sz.value == 0 || (!model.planar && p.Sy.value == 0);
      if (!member.group.empty())
        groups.insert(member.group);
      has_beams = has_beams || find_element(member.element)->bends();
      is_steel = is_steel && model.materials[member.material].fy > 0;
      unit = std::max(unit, steel_length_unit(model.materials[member.material].E));
    }
    for (unsigned int axis = 0; axis < 3; ++axis) {
      const auto [low, high] = std::minmax_element(
          model.nodes.begin(), model.nodes.end(),
          [&](const Node &a, const Node &b) { return a.position[axis] < b.position[axis]; });
      extent = std::max(extent, high->position[axis] - low->position[axis]);
    }
  }

  double least_area = HUGE_VAL;
  double least_modulus = HUGE_VAL;
  double extent = 0;
  double unit = 0; ///< Of length in metres, if the materials show it
  bool is_steel = true;
  bool has_beams = false;
  bool can_buckle = true;
  bool lacks_moduli = false;
  std::set<std::string> groups;
};

template <typename Names>
std::string first_few(const Names &names) {
  std::vector<std::string> shown;
  for (const std::string &name : names)
    if (shown.size() < 12)
      shown.push_back(in_quotes(name));
  return names.empty() ? "none"
                       : fmt::format("{}{}.", fmt::join(shown, ", "),
                                     shown.size() < names.size() ? ", and more" : "");
}

/// A subsection, commented out unless it is `active`.
void write_block(std::ostream &out, const std::string &comment, bool active,
                 const std::string &name, const std::vector<std::string> &settings) {
  const char *prefix = active ? "" : "# ";
  fmt::print(out, "\n# {}\n{}subsection {}\n", comment, prefix, name);
  for (const std::string &setting : settings)
    fmt::print(out, "{}  set {}\n", prefix, setting);
  fmt::print(out, "{}end\n", prefix);
}

void write_steel_limits(const Survey &survey, std::ostream &out) {
  const bool is_american = survey.unit == inch;
  const std::string unit = survey.unit > 0 ? " in " + name_of_unit(survey.unit) : " in m";
  write_block(
      out, "One section for each group. The unit is that of the model's lengths: check it.", true,
      "Design",
      {is_american ? "Catalog = W" + unit : fmt::format("Catalog = IPE{0}, HEA{0}, HEB{0}", unit)});
  write_block(out, "The quantity is eurocode 3 or aisc 360. Add Cases = the ultimate combinations.",
              true, "Limit strength",
              {is_american ? "Quantity = aisc 360" : "Quantity = eurocode 3", "Upper    = 1"});
  write_block(out, "Each beam's span over 250. Add Cases = the service combinations.",
              survey.has_beams, "Limit sag", {"Quantity = deflection", "Upper    = 0.004"});
  write_block(
      out, "Each column's height over 300. Add the Groups of the columns, and Cases.", false,
      "Limit sway",
      {"Quantity   = drift", "Components = ux", "Lower      = -0.00333", "Upper      = 0.00333"});
  write_block(out, "Fewer different sections are cheaper to buy and to join.", false, "Variety all",
              {"Most sections = 4"});
}

void write_starter(const Model &model, const std::string &model_path, std::ostream &out) {
  const Survey survey(model);
  fmt::print(out,
             "# A starter problem. Its bounds are guesses from the model's scale: replace them "
             "with yours.\n"
             "# `gusset parameters` lists every setting.\n# Load cases: {}\n# Groups: {}\n\nset "
             "Model = {}\n",
             first_few(model.case_names()), first_few(survey.groups), model_path);

  const bool loaded = !model.load_cases.empty();
  if (loaded && survey.is_steel)
    return write_steel_limits(survey, out);
  write_block(out,
              "One size for each group, and for each member outside any. Add Catalog = IPE to buy "
              "from a list.",
              true, "Design", {fmt::format("Minimum area = {:.2g}", survey.least_area / 100)});
  if (survey.lacks_moduli)
    write_block(out,
                "Some beams have no section modulus, so their stress needs an assumption: "
                "rectangle, rod or thin tube.",
                true, "Analysis", {"Assumed shape = rectangle"});
  write_block(out, "A thousandth of E, which is near the yield strain of mild steel.", loaded,
              "Limit stress",
              {"Quantity = stress", fmt::format("Lower    = {:.3g}", -survey.least_modulus / 1000),
               fmt::format("Upper    = {:.3g}", survey.least_modulus / 1000)});
  write_block(out, "The size of the structure over 250. Nodes and Cases narrow it down.", loaded,
              "Limit deflection",
              {"Quantity   = displacement",
               model.planar ? "Components = ux, uy" : "Components = ux, uy, uz",
               fmt::format("Lower      = {:.3g}", -survey.extent / 250),
               fmt::format("Upper      = {:.3g}", survey.extent / 250)});
  write_block(out, "Compression over each member's Euler load. It needs Iy and Iz, or a shape.",
              loaded && survey.can_buckle, "Limit Euler",
              {"Quantity = member buckling", "Upper    = 1"});
  write_block(out, "Buckling of the whole structure.", false, "Limit stability",
              {"Quantity = buckling factor", "Lower    = 3"});
  write_block(out, "The lowest frequency, in cycles per unit time. It needs mass.",
              !loaded && model.has_mass(), "Limit vibration",
              {"Quantity = frequency", "Lower    = 1"});
}

void refuse_if_there(const std::filesystem::path &path, const std::string &advice) {
  if (std::error_code ignored; exists(path, ignored))
    throw InputError({path}, "exists already; " + advice);
}

std::string as_parameter(const std::string &path) {
  std::string escaped;
  for (const char letter : printable(path))
    escaped += letter == '#' ? "\\#" : std::string(1, letter);
  return escaped;
}

/// The portal frame of parameter_files/, under the user's names.
void write_steel_frame(const std::filesystem::path &model, const std::filesystem::path &target,
                       const std::string &model_path) {
  refuse_if_there(model, "--steel-frame writes a new model, so name another file");
  if (lower_case(model.extension().string()) != ".model" ||
      weakly_canonical(absolute(model)) == weakly_canonical(absolute(target)))
    throw InputError({model},
                     "--steel-frame needs a name that ends in .model, and another for the problem");
  replace_file(model, [](std::ostream &out) {
    out << embedded_files().at("../parameter_files/portal.model");
  });
  std::string problem(embedded_files().at("../parameter_files/portal.prm"));
  constexpr std::string_view own_name = "portal.model";
  problem.replace(problem.find(own_name), own_name.size(), model_path);
  replace_file(target, [&](std::ostream &out) { out << problem; });
}

int init(const Arguments &arguments, Console &console) {
  namespace fs = std::filesystem;
  const fs::path model = arguments.get("MODEL");
  const fs::path target = arguments.get("--output", fs::path(model).replace_extension(".prm"));
  console.on_first_rank([&] {
    refuse_if_there(target, "name another file with --output");
    const std::string model_path =
        as_parameter(fs::proximate(fs::absolute(model), fs::absolute(target).parent_path()));
    if (arguments.count("--steel-frame") > 0)
      return write_steel_frame(model, target, model_path);
    const ModelFile file = read_model(TextFile(model));
    validate(file);
    console.warn(file.warnings);
    replace_file(target, [&](std::ostream &out) { write_starter(file.model, model_path, out); });
  });
  fmt::print(console.out, "Wrote {0}. Put in your limits, then run: gusset optimize {0}\n",
             target.string());
  return exit_code::done;
}

const Registration<Command> init_registration(
    "init", "Write a commented starter problem for a model",
    {{{"MODEL", "The model to size"},
      {"--output", "The file to write; by default beside the model", "FILE"},
      {"--steel-frame", "Write MODEL too: a portal frame, to be sized to Eurocode 3"}},
     init});

} // namespace
} // namespace gusset
