#include "plugin/commands/program/command.h"

#include "gusset/mechanics/element.h"
#include "plugin/input/models/model_file.h"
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

void write_starter(const Model &model, const std::string &model_path, std::ostream &out) {
  const Survey survey(model);
  std::string escaped;
  for (const char letter : printable(model_path))
    escaped += letter == '#' ? "\\#" : std::string(1, letter);
  fmt::print(out,
             "# A starter problem. Its bounds are guesses from the model's scale: replace them "
             "with yours.\n"
             "# `gusset parameters` lists every setting.\n# Load cases: {}\n# Groups: {}\n\nset "
             "Model = {}\n",
             first_few(model.case_names()), first_few(survey.groups), escaped);

  const bool loaded = !model.load_cases.empty();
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

int init(const Arguments &arguments, Console &console) {
  namespace fs = std::filesystem;
  const ModelFile file = read_model(TextFile(arguments.get("MODEL")));
  validate(file);
  console.warn(file.warnings);
  const fs::path target = arguments.get("--output", fs::path(file.path).replace_extension(".prm"));
  console.on_first_rank([&] {
    if (std::error_code ignored; fs::exists(target, ignored))
      throw InputError({target}, "exists already; name another file with --output");
    const fs::path relative = fs::proximate(file.path, fs::absolute(target).parent_path());
    replace_file(target, [&](std::ostream &out) { write_starter(file.model, relative, out); });
  });
  fmt::print(console.out, "Wrote {0}. Put in your limits, then run: gusset optimize {0}\n",
             target.string());
  return exit_code::done;
}

const Registration<Command>
    init_registration("init", "Write a commented starter problem for a model",
                      {{{"MODEL", "The model to size"},
                        {"--output", "The file to write; by default beside the model", "FILE"}},
                       init});

} // namespace
} // namespace gusset
