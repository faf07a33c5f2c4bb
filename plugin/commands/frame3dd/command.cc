#include "elements/model/validation.h"
#include "plugin/commands/frame3dd/options.h"
#include "plugin/commands/frame3dd/output_files.h"
#include "plugin/commands/program/job.h"
#include "plugin/input/models/analysis_size.h"
#include "plugin/input/models/frame3dd.h"
#include "plugin/input/text/input_limits.h"
#include "plugin/input/text/words.h"
#include "plugin/output/frame3dd/writers.h"

#include <fmt/ostream.h>

namespace gusset::frame3dd {
namespace {

/// Frame3DD has an exit code for a mean axial strain above this.
constexpr double greatest_strain = 1e-3;

/// Frame3DD's exit codes. The options and the reader have those of their own faults.
namespace code {
constexpr int input_not_read = 11;
constexpr int spreadsheet_not_written = 17;
constexpr int matlab_not_written = 18;
constexpr int internal_forces_not_written = 19;
constexpr int mesh_not_written = 21;
constexpr int deformed_mesh_not_written = 22;
constexpr int script_not_written = 23;
constexpr int mode_mesh_not_written = 27;
constexpr int mechanism = 31;
constexpr int bad_input = 40;
constexpr int unconnected_node = 42;
constexpr int bad_increment = 74;
constexpr int no_mass = 88;
constexpr int bad_condensation = 90;
constexpr int bad_load = 100;
constexpr int free_component_prescribed = 171;
constexpr int buckled = 181;
constexpr int large_strain = 182;
constexpr int matrix_not_written = 204;
constexpr int symmetric_matrix_not_written = 206;
} // namespace code

int code_for(const InvalidModel &error, const Model &model) {
  switch (error.part) {
  case ModelPart::settings:
    return model.analysis.n_modes > 0 && !model.has_mass() ? code::no_mass : code::bad_input;
  case ModelPart::masses:
    return code::no_mass;
  case ModelPart::retained:
    return code::bad_condensation;
  case ModelPart::prescribed:
    return code::free_component_prescribed;
  case ModelPart::nodal_loads:
  case ModelPart::line_loads:
  case ModelPart::point_loads:
  case ModelPart::thermal_loads:
    return code::bad_load;
  default:
    return code::bad_input;
  }
}

ModelFile read_input(const Options &options) {
  std::optional<std::string> bytes;
  try {
    bytes = read_bytes(options.input);
    ModelFile file = read_frame3dd(TextFile(options.input, std::move(*bytes)));
    options.apply(file);
    return file;
  } catch (const Frame3ddError &error) {
    throw Failure(error.exit_code, error.what());
  } catch (const InputError &error) {
    throw Failure(bytes ? code::bad_input : code::input_not_read, error.what());
  }
}

void require_connected_nodes(const ModelFile &file) {
  std::vector<bool> connected(file.model.nodes.size());
  for (const Member &member : file.model.members)
    connected[member.nodes[0]] = connected[member.nodes[1]] = true;
  for (std::size_t n = 0; n < connected.size(); ++n)
    if (!connected[n])
      throw Failure(code::unconnected_node,
                    file.locate(ModelPart::nodes, n)
                        .describe(fmt::format("no frame element meets node {}", n + 1)));
}

void check_increment(const ModelFile &file) {
  const double increment = file.frame3dd.increment;
  double n_stations = 0;
  for (const Member &member : file.model.members)
    n_stations += file.model.length(member) / increment * file.model.load_cases.size();
  if (n_stations > input_limits::frame3dd_stations)
    throw Failure(code::bad_increment,
                  Location{file.path, file.frame3dd.increment_line}.describe(
                      fmt::format("the increment {:g} gives {:.3g} stations of internal forces, "
                                  "and the limit is {}; raise it, or write -1 for none",
                                  increment, n_stations, input_limits::frame3dd_stations)));
}

class Run {
public:
  Run(const Options &options, Console &console)
      : options(options), console(console), paths(options.input, options.output),
        file(read_input(options)) {}

  /// Returns the exit code.
  int run() {
    try {
      check();
      if (options.check_only) {
        save(nullptr);
        return exit_code::done;
      }
      set_threads(console.ranks(), 0);
      const Solution solution(file);
      if (file.model.analysis.condensation != Condensation::none)
        condensed = condense(solution);
      save(&solution);
      return judge(solution);
    } catch (const InvalidModel &error) {
      throw Failure(code_for(error, file.model),
                    file.locate(error.part, error.index).describe(printable(error.what())));
    } catch (const BuckledStructure &) {
      throw Failure(code::buckled, Failure::current().what());
    } catch (const UnstableStructure &) {
      throw Failure(code::mechanism, Failure::current().what());
    }
  }

private:
  void check() {
    validate(file.model);
    require_connected_nodes(file);
    check_increment(file);
    check_analysis_size(file.model, {}, 1);
    console.warn(warnings_about(file));
    console.on_first_rank([&] { files.emplace(options.input, options.output); });
  }

  /// `solution` is null for a check of the input.
  void save(const Solution *solution) {
    console.on_first_rank([&] {
      write_input(file.model, solution != nullptr, files->report);
      if (solution != nullptr) {
        write_tables(*solution);
        write_matrices(*solution);
      }
      write_plots(solution);
      files->commit();
    });
    if (!options.quiet)
      fmt::print(console.out,
                 "{}\nNodes: {}; frame elements: {}; load cases: {}. The model was {}.\n"
                 "The report was added to {}, and the plots are in {}.\n",
                 printable(file.model.title), file.model.nodes.size(), file.model.members.size(),
                 file.model.load_cases.size(), solution != nullptr ? "analysed" : "checked",
                 printable(options.output), printable(paths.script));
  }

  void write_tables(const Solution &solution) {
    write_results(solution, options.axial_letters, files->report);
    files->write(paths.spreadsheet, code::spreadsheet_not_written,
                 [&](std::ostream &out) { write_spreadsheet(solution, out); });
    if (same_word(std::filesystem::path(options.input).extension().string(), ".fmm"))
      files->write(paths.matlab, code::matlab_not_written,
                   [&](std::ostream &out) { write_matlab(solution, options.matrices, out); });
    for (unsigned int i = 0; i < solution.elements.size() && file.frame3dd.increment > 0; ++i) {
      const std::string path = paths.internal_forces(i);
      files->write(path, code::internal_forces_not_written,
                   [&](std::ostream &out) { write_internal_forces(solution, i, path, out); });
    }
  }

  void write_matrices(const Solution &solution) {
    const auto write = [&](const char *name, int code, const SparseRows &matrix) {
      files->write(name, code, [&](std::ostream &out) { write_matrix(name, matrix, out); });
    };
    if (condensed) {
      write("Kc", code::matrix_not_written, condensed->stiffness);
      write("Mc", code::matrix_not_written, condensed->mass);
    }
    if (!options.matrices)
      return;
    const SparseRows stiffness = assemble(solution, last_stiffness(solution));
    write("Ks", code::symmetric_matrix_not_written, stiffness);
    if (solution.frequencies.size() == 0)
      return;
    write("Kd", code::symmetric_matrix_not_written, restrained(solution, stiffness, 1e4));
    write("Md", code::symmetric_matrix_not_written,
          restrained(solution, assemble(solution, {0, 1}), 1));
  }

  void write_plots(const Solution *solution) {
    const unsigned int n_cases = solution != nullptr ? solution->elements.size() : 0;
    const unsigned int n_modes = solution != nullptr ? solution->frequencies.size() : 0;
    files->write(paths.mesh, code::mesh_not_written,
                 [&](std::ostream &out) { write_mesh(file.model, out); });
    for (unsigned int i = 0; i < n_cases; ++i)
      files->write(paths.deformed_mesh(i), code::deformed_mesh_not_written,
                   [&](std::ostream &out) { write_deformed_mesh(*solution, i, out); });
    for (unsigned int mode = 0; mode < n_modes; ++mode)
      files->write(paths.mode_mesh(mode), code::mode_mesh_not_written,
                   [&](std::ostream &out) { write_mode_mesh(*solution, mode, out); });
    files->write(paths.script, code::script_not_written, [&](std::ostream &out) {
      write_script(file, paths, options.plot_in_3d, n_cases, n_modes, out);
    });
  }

  /// Warns of results that are in doubt, and returns the exit code.
  int judge(const Solution &solution) {
    if (solution.frequencies.size() < file.model.analysis.n_modes)
      console.warn(
          {fmt::format("the model has only {} modes with mass", solution.frequencies.size())});
    const auto [strain, member] = solution.largest_strain();
    if (strain <= greatest_strain)
      return exit_code::done;
    console.warn({fmt::format("frame element {} has a mean axial strain of {:.6f}, above 0.001; "
                              "the results are written, and the exit code is {}",
                              member + 1, strain, code::large_strain)});
    return code::large_strain;
  }

  const Options &options;
  Console &console;
  const Paths paths;
  const ModelFile file;
  std::optional<OutputFiles> files; ///< On the first rank
  std::optional<Condensed> condensed;
};

int frame3dd_command(const Arguments &arguments, Console &console) {
  const Options options(arguments.all(""));
  if (!options.help && !options.version)
    return Run(options, console).run();
  console.out << (options.help ? usage : program_name() + '\n');
  return exit_code::done;
}

const Registration<Command>
    frame3dd_registration("frame3dd",
                          "Analyse a Frame3DD model, with its flags, files and exit codes",
                          {{}, frame3dd_command});

} // namespace
} // namespace gusset::frame3dd
