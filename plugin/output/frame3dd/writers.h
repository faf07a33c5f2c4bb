#pragma once

#include "plugin/output/frame3dd/paths.h"
#include "plugin/output/frame3dd/solution.h"

#include <ostream>

/// The files of Frame3DD. Scripts find values in them by heading, line and column, so the layout
/// of every table is fixed.
namespace gusset::frame3dd {

/// The program's name and version.
std::string program_name();

/// The present time, as `ctime` has it.
std::string time_stamp();

/// The first part of the report, which lists the input.
void write_input(const Model &model, bool analysed, std::ostream &out);

/// The rest of the report.
void write_results(const Solution &solution, bool axial_letters, std::ostream &out);

void write_spreadsheet(const Solution &solution, std::ostream &out);

/// `with_stiffness` makes the script load the file Ks.
void write_matlab(const Solution &solution, bool with_stiffness, std::ostream &out);

void write_internal_forces(const Solution &solution, unsigned int load_case,
                           const std::string &path, std::ostream &out);

void write_mesh(const Model &model, std::ostream &out);
void write_deformed_mesh(const Solution &solution, unsigned int load_case, std::ostream &out);
void write_mode_mesh(const Solution &solution, unsigned int mode, std::ostream &out);

/// A Gnuplot script that shows the mesh, then so many load cases and modes.
void write_script(const ModelFile &file, const Paths &paths, bool plot_in_3d, unsigned int n_cases,
                  unsigned int n_modes, std::ostream &out);

/// The rows of a matrix, each by column.
using SparseRows = std::vector<std::map<Eigen::Index, double>>;

/// A matrix on all six components of all nodes, as if there were no supports.
SparseRows assemble(const Solution &solution, const Blend &blend);

/// The stiffness under the last load case.
Blend last_stiffness(const Solution &solution);

/// The sum of the diagonal over the components that are not held.
double free_trace(const Solution &solution, const SparseRows &matrix);

/// Uncouples the held components, and gives them `factor` times the trace of the free ones.
SparseRows restrained(const Solution &solution, SparseRows matrix, double factor);

/// The matrices of the retained components.
struct Condensed {
  SparseRows stiffness;
  SparseRows mass; ///< Zero for static condensation
};

/// Collective. Throws `InvalidModel`.
Condensed condense(const Solution &solution);

/// Writes a square matrix in full, as Matlab and Octave load it.
void write_matrix(const std::string &name, const SparseRows &matrix, std::ostream &out);

} // namespace gusset::frame3dd
