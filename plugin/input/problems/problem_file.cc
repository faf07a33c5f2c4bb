#include "plugin/input/problems/problem_file.h"

#include "elements/model/validation.h"
#include "elements/solvers/linear_solver.h"
#include "plugin/input/catalogs/suitability.h"
#include "plugin/input/models/analysis_options.h"
#include "plugin/input/models/frame3dd.h"
#include "plugin/input/problems/handler.h"
#include "plugin/input/problems/osc.h"
#include "plugin/input/problems/statements.h"
#include "plugin/input/problems/subsections.h"
#include "plugin/input/problems/tree_statements.h"
#include "plugin/input/text/words.h"

#include <dlfcn.h>

#include <filesystem>
#include <set>

namespace gusset {
namespace {

/// The subsections that a name follows.
constexpr std::array named_subsections{"Limit ", "Group ", "Variety ", "Move ", "Mirror "};

/// What parameters set, beyond the `ProblemFile`'s own members.
struct Pending {
  std::string model;
  std::string constraints;
  std::vector<std::string> libraries;
  std::map<std::string, CatalogNames> catalogs;           ///< By subsection
  std::map<const AnalysisOption *, std::string> analysis; ///< What overrides the model
};

Subsection top_subsection(Pending &pending, unsigned int &restart) {
  Subsection section{"", "Paths are relative to the file that holds them."};
  section.add("Model", "A .model, .csv, .txt, .osi or .3dd file.", pending.model);
  section.add("Constraints", "An .osc file of the thesis, whose limits and objective are added.",
              pending.constraints);
  section.add(
      "Shared libraries",
      "Libraries to load first. They may register elements, shapes, quantities and solvers.",
      pending.libraries);
  section.add("Restart",
              "Start from the design that an earlier run wrote for this cycle; 0 for the model. "
              "The thesis's flag r.",
              restart, 0);
  return section;
}

Subsection analysis_subsection(Pending &pending, SolverSettings &settings, unsigned int &threads) {
  Subsection section{"Analysis",
                     "An empty entry leaves what the model's own [analysis] table says."};
  for (const AnalysisOption &option : analysis_options())
    section.parameters.push_back(
        {option.name, option.description + " A model's default is " + option.show({}) + ".", "",
         [&pending, &option](const std::string &text) {
           pending.analysis.erase(&option);
           AnalysisSettings trial;
           if (!text.empty())
             option.parse(pending.analysis[&option] = text, trial);
         }});
  section.add_choice("Assumed shape",
                     "The outline from which to take stress moduli that a section lacks.",
                     settings.assumed_shape, {"none", "rectangle", "rod", "thin tube"});
  std::vector<std::string> solvers = Registry<LinearSolverFactory>::names();
  solvers.insert(solvers.begin(), "automatic");
  section.add_choice("Solver", "For linear statics.", settings.solver, solvers);
  section.add("Threads", "For each rank. 0 shares the machine's cores among its ranks.", threads, 0,
              4096);
  return section;
}

Subsection output_subsection(OutputSettings &output) {
  Subsection section{"Output", "What a run prints and writes."};
  section.add(
      "Design every",
      "Write the design to cycles/NAME.NNN every so many cycles; 0 for never. The thesis's flag e.",
      output.design_every, 0);
  section.add("Base name", "NAME of those files. By default the model's. The thesis's flag b.",
              output.base_name);
  section.add(
      "Verbosity",
      "0 prints the summary, 1 also a line a cycle, 2 also the time by phase. The thesis's flag v.",
      output.verbosity, 0, 2);
  section.add("LP verbosity",
              "Whether each cycle's line gives the iterations of its LPs. The thesis's flag V.",
              output.lp_verbosity);
  section.add(
      "Stations",
      "The number of points along each beam in internal_forces.csv; below 2 for no such file.",
      output.stations, 0, 10000);
  section.add("Report", "Whether to write report.html and design.svg.", output.report);
  section.add("ParaView", "Whether to write VTU files.", output.paraview);
  section.add("Checkpoints",
              "Whether to keep a checkpoint, from which a run that was stopped goes on.",
              output.checkpoints);
  return section;
}

Subsection with_sizing_entries(Subsection section, SizingSettings &settings) {
  section.add(
      "Second-order terms",
      "For the thesis method: whether its LP takes in the second derivatives of beam stiffness.",
      settings.second_order_terms);
  section.add("Lower bound", "Whether to prove a value that no feasible design is below.",
              settings.lower_bound);
  return section;
}

class ProblemReader {
public:
  ProblemReader(ProblemFile &problem, std::vector<Statement> statements)
      : problem(problem), settings(problem.settings), statements(std::move(statements)) {}

  void read(const std::string &default_constraints, bool wants_model) {
    pending.constraints = default_constraints;
    subsections = {top_subsection(pending, problem.restart)};
    apply([](const Statement &s) {
      return s.subsection.empty() && same_word(s.key, "Shared libraries");
    });
    load_libraries();
    declare_subsections();
    apply([](const Statement &) { return true; });
    if (wants_model || !pending.constraints.empty())
      load_model();
    load_catalogs();
    if (!pending.constraints.empty())
      load_constraints();
    if (!wants_model)
      problem.model = {};
  }

private:
  /// Runs `load` on a path that a setting gives. A file that is missing is that setting's fault.
  template <typename Load>
  auto from_file(const std::string &subsection, const std::string &key, const std::string &name,
                 const Load &load) const {
    const Location place = problem.locate(InvalidSetting(subsection, key, ""));
    const std::string anchor = place.line > 0 ? place.file : "";
    try {
      return load(name, anchor);
    } catch (const InputError &error) {
      if (std::error_code ignored;
          place.line == 0 || std::filesystem::exists(path_beside(anchor, name), ignored))
        throw;
      throw InputError(place, error.what());
    }
  }

  TextFile text_of(const std::string &key, const std::string &name) const {
    return from_file("", key, name, [](const auto &path, const auto &anchor) {
      return TextFile(path_beside(anchor, path));
    });
  }

  void load_libraries() const {
    for (const std::string &name : pending.libraries)
      from_file("", "Shared libraries", name,
                [](const std::string &path, const std::string &anchor) {
                  const std::string whole = std::filesystem::absolute(path_beside(anchor, path));
                  if (dlopen(whole.c_str(), RTLD_NOW | RTLD_GLOBAL) == nullptr)
                    throw InputError({path}, std::string("cannot be loaded: ") + dlerror());
                });
  }

  void declare_subsections() {
    std::set<std::string> declared;
    for (Statement &statement : statements) {
      if (same_word(statement.subsection, "Mirror") &&
          declared.insert(statement.subsection = "Mirror").second)
        settings.design.mirrors.emplace_back();
      for (const std::string kind : named_subsections) {
        if (!same_word(statement.subsection.substr(0, kind.size()), kind))
          continue;
        const std::string name = statement.subsection.substr(kind.size());
        if (!declared.insert(statement.subsection = kind + name).second)
          continue;
        if (kind == "Group ")
          settings.design.groups[name];
        else if (kind == "Limit ")
          settings.limits.emplace_back().name = name;
        else if (kind == "Move ")
          settings.design.moves.emplace_back().name = name;
        else if (kind == "Mirror ")
          settings.design.mirrors.emplace_back().name = name;
        else
          settings.design.varieties.emplace_back().name = name;
      }
    }

    subsections.push_back(design_subsection(settings.design, pending.catalogs["Design"]));
    subsections.push_back(analysis_subsection(pending, settings.analysis, problem.threads));
    subsections.push_back(with_sizing_entries(optimizer_subsection(settings.optimizer), settings));
    subsections.push_back(output_subsection(problem.output));
    for (auto &[group, rules] : settings.design.groups)
      subsections.push_back(group_subsection(group, rules, pending.catalogs["Group " + group]));
    for (Limit &limit : settings.limits)
      subsections.push_back(limit_subsection(limit));
    for (Variety &variety : settings.design.varieties)
      subsections.push_back(variety_subsection(variety));
    for (Move &move : settings.design.moves)
      subsections.push_back(move_subsection(move));
    for (Mirror &mirror : settings.design.mirrors)
      subsections.push_back(mirror_subsection(mirror));
  }

  const Subsection &subsection_of(const Statement &statement) const {
    std::vector<std::string> known{"Design",       "Analysis",   "Optimizer",
                                   "Output",       "Limit NAME", "Group NAME",
                                   "Variety NAME", "Move NAME",  "Mirror"};
    for (const Subsection &subsection : subsections)
      if (subsection.name == statement.subsection ||
          (subsection.name.find(' ') == std::string::npos &&
           same_word(subsection.name, statement.subsection)))
        return subsection;
    if (const std::size_t blank = statement.subsection.find(' '); blank != std::string::npos)
      for (const char *kind : named_subsections)
        known.push_back(kind + statement.subsection.substr(blank + 1));
    throw InputError(statement.location, "unknown subsection " + in_quotes(statement.subsection) +
                                             suggestion(statement.subsection, known));
  }

  static const Parameter &parameter_of(const Statement &statement, const Subsection &subsection) {
    std::vector<std::string> known;
    for (const Parameter &parameter : subsection.parameters)
      if (same_word(known.emplace_back(parameter.name), statement.key))
        return parameter;
    throw InputError(statement.location, "unknown parameter " + in_quotes(statement.key) +
                                             suggestion(statement.key, known));
  }

  template <typename Chosen>
  void apply(const Chosen &chosen) {
    Handler handler(subsections);
    std::set<std::pair<std::string, std::string>> opened;
    for (const Statement &statement : statements) {
      if (!chosen(statement))
        continue;
      const Subsection &subsection = subsection_of(statement);
      problem.locations.try_emplace({subsection.name, ""}, statement.location);
      if (statement.key.empty()) {
        // The second of two limits of one name would overwrite the first.
        const std::string kind = lower_case(subsection.name.substr(0, subsection.name.find(' ')));
        if (!opened.emplace(statement.location.file, subsection.name).second &&
            (kind == "limit" || kind == "variety" || kind == "move" || kind == "mirror"))
          throw InputError(statement.location, "this file has a " + kind + " of that name already");
        continue;
      }
      const std::string &key = parameter_of(statement, subsection).name;
      if (statement.keeps_default)
        continue;
      try {
        handler.set(subsection.name, key, statement.value);
      } catch (const std::invalid_argument &error) {
        throw InputError(statement.location, key + ": " + error.what());
      }
      problem.locations[{subsection.name, key}] = statement.location;
      if (subsection.name != "Output" && key != "Threads" && key != "Model" &&
          key != "Maximum cycles" && key != "Starts" && key != "Lower bound")
        problem.signature += subsection.name + '/' + key + '=' + statement.value + '\n';
    }
  }

  /// The members that take their sections from the catalogs of a subsection.
  std::vector<const Member *> members_under(const std::string &subsection) const {
    const DesignSettings &design = settings.design;
    std::set<std::string> apart;
    for (const auto &[group, rules] : design.groups)
      if (!rules.variables.empty() || !rules.available_areas.empty() ||
          !pending.catalogs.at("Group " + group).empty())
        apart.insert(group);
    std::vector<const Member *> members;
    for (const Member &member : problem.model.model.members) {
      const bool is_apart = apart.count(member.group) > 0;
      if (subsection == (is_apart ? "Group " + member.group : "Design") &&
          (is_apart ? design.groups.at(member.group) : design.all).variables != "fixed")
        members.push_back(&member);
    }
    return members;
  }

  void load_catalogs() {
    const Model &model = problem.model.model;
    for (const auto &[subsection, names] : pending.catalogs) {
      SizingRules &rules = subsection == "Design" ? settings.design.all
                                                  : settings.design.groups[subsection.substr(6)];
      if (const std::string fault = unit_fault(rules.available_areas, model); !fault.empty())
        throw InputError(problem.locate(InvalidSetting(subsection, "Available areas", "")), fault);
      if (names.empty())
        continue;
      const std::vector<const Member *> members = members_under(subsection);
      for (const std::string &name : names) {
        const Catalog catalog = from_file(subsection, "Catalog", name, find_catalog);
        rules.catalog.insert(rules.catalog.end(), catalog.sections.begin(), catalog.sections.end());
        std::vector<std::string> &warnings = problem.model.warnings;
        warnings.insert(warnings.end(), catalog.warnings.begin(), catalog.warnings.end());
        if (members.empty())
          continue;
        if (const std::string fault = unit_fault(name, catalog, model, members); !fault.empty())
          throw InputError(problem.locate(InvalidSetting(subsection, "Catalog", "")), fault);
        check_properties(within_bounds(catalog, rules), model, members, settings);
      }
    }
  }

  /// Without the sections whose areas the rules exclude.
  Catalog within_bounds(Catalog catalog, const SizingRules &rules) const {
    const SizingRules &all = settings.design.all;
    const double least = rules.minimum_area.value_or(all.minimum_area.value_or(0));
    const double greatest = rules.maximum_area.value_or(all.maximum_area.value_or(HUGE_VAL));
    const auto is_outside = [&](const Section &section) {
      const double area = section.properties().A.value;
      return area < least || area > greatest;
    };
    std::vector<Section> &sections = catalog.sections;
    sections.erase(std::remove_if(sections.begin(), sections.end(), is_outside), sections.end());
    return catalog;
  }

  void load_model() {
    if (pending.model.empty())
      throw InputError({problem.path, 1}, "no model is named; add 'set Model = FILE'");
    ModelFile &file = problem.model = read_model(text_of("Model", pending.model));
    if (problem.settings.optimizer.method == "thesis")
      file.model.analysis.assumptions = Assumptions::as_given;
    bool names_stress = false;
    for (const auto &[option, text] : pending.analysis) {
      option->parse(text, file.model.analysis);
      names_stress = names_stress || same_word(option->name, "Stressed by");
    }
    if (file.format == "frame3dd" && !names_stress)
      stress_modes_as_frame3dd(file.model);
    problem.with_locations([&] { validate(file.model); });
  }

  void load_constraints() {
    Model &model = problem.model.model;
    const OscFile file(text_of("Constraints", pending.constraints), model);
    for (const auto &[limit, location] : file.limits) {
      settings.limits.push_back(limit);
      problem.locations[{"Limit " + limit.name, ""}] = location;
    }
    for (const auto &[member, coefficient] : file.coefficients)
      model.members[member].cost = coefficient / model.length(model.members[member]);
    if (!file.coefficients.empty() && settings.design.objective == "automatic")
      settings.design.objective = "cost";
  }

  ProblemFile &problem;
  SizingSettings &settings;
  std::vector<Statement> statements;
  std::vector<Subsection> subsections;
  Pending pending;
};

} // namespace

ProblemFile::ProblemFile(const std::string &path, const std::vector<std::string> &overrides,
                         bool wants_model)
    : path(path) {
  std::vector<Statement> statements{{"", "Model", path, {path}}};
  std::filesystem::path constraints;
  const std::string extension = lower_case(std::filesystem::path(path).extension().string());
  if (extension == ".prm")
    statements = read_statements(TextFile(path));
  else if (extension == ".json")
    statements = read_json_statements(path, read_bytes(path));
  else if (extension == ".xml")
    statements = read_xml_statements(path, read_bytes(path));
  else if (extension == ".osi")
    constraints = std::filesystem::path(path).replace_extension(".osc");
  // The design of a cycle, NAME.NNN.osi, goes with NAME.osc.
  std::error_code error;
  if (!constraints.empty() && !exists(constraints, error))
    constraints.replace_extension().replace_extension(".osc");
  for (const std::string &text : overrides)
    statements.push_back(parse_override(text));
  ProblemReader(*this, std::move(statements))
      .read(exists(constraints, error) ? absolute(constraints).string() : "", wants_model);
}

Location ProblemFile::locate(const InvalidSetting &error) const {
  for (const auto &key : {std::pair{error.subsection, error.key}, {error.subsection, ""}})
    if (const auto found = locations.find(key); found != locations.end())
      return found->second;
  return {path};
}

void ProblemFile::with_locations(const std::function<void()> &work) const {
  try {
    work();
  } catch (const InvalidModel &error) {
    const auto overridden = locations.find({"Analysis", ""});
    const bool is_setting = error.part == ModelPart::settings && overridden != locations.end() &&
                            !model.model.members.empty();
    throw InputError(is_setting ? overridden->second : model.locate(error.part, error.index),
                     printable(error.what()));
  } catch (const InvalidSetting &error) {
    throw InputError(locate(error), printable(error.what()));
  }
}

std::vector<Subsection> documented_subsections() {
  static Pending pending;
  static SizingSettings settings;
  static OutputSettings output;
  static Limit limit{"NAME", ""};
  static Variety variety{"NAME", 0, {}};
  static Move move{"NAME", {}, {}};
  static Mirror mirror{"NAME"};
  static unsigned int zero = 0;
  return {top_subsection(pending, zero),
          design_subsection(settings.design, pending.catalogs["Design"]),
          group_subsection("NAME", settings.design.all, pending.catalogs["Design"]),
          limit_subsection(limit),
          variety_subsection(variety),
          move_subsection(move),
          mirror_subsection(mirror),
          analysis_subsection(pending, settings.analysis, zero),
          with_sizing_entries(optimizer_subsection(settings.optimizer), settings),
          output_subsection(output)};
}

} // namespace gusset
