#include "plugin/output/frame3dd/writers.h"

#include "plugin/problem/quantities/amount.h"

#include <fmt/ostream.h>

namespace gusset::frame3dd {
namespace {

constexpr const char *motion_columns =
    "  Node    X-dsp       Y-dsp       Z-dsp       X-rot       Y-rot       Z-rot\n";

/// Below these, the report has a bare 0.0.
constexpr double least_motion = 1e-8;
constexpr double least_force = 1e-4;

void list_displacements(const Solution &solution, unsigned int i, std::ostream &out) {
  out << "N O D E   D I S P L A C E M E N T S  \t\t\t\t\t(global)\n" << motion_columns;
  for (unsigned int n = 0; n < solution.model.nodes.size(); ++n) {
    const Vector6 motion = solution.displacement(i, n);
    if (motion.isZero(0))
      continue;
    fmt::print(out, " {:5}", n + 1);
    for (const double value : motion)
      out << (std::abs(value) < least_motion ? "    0.0     " : fmt::format(" {:11.6f}", value));
    out << '\n';
  }
}

void list_end_forces(const Solution &solution, unsigned int i, bool letters, std::ostream &out) {
  out << "F R A M E   E L E M E N T   E N D   F O R C E S\t\t\t\t(local)\n"
         "  Elmnt  Node       Nx          Vy         Vz        Txx        Myy        Mzz\n";
  for (unsigned int m = 0; m < solution.model.members.size(); ++m)
    for (const unsigned int end : {0, 1}) {
      fmt::print(out, " {:5}  {:5}", m + 1, solution.model.members[m].nodes[end] + 1);
      for (unsigned int c = 0; c < 6; ++c) {
        const double value = solution.elements[i][m].end_forces[6 * end + c];
        const bool vanishes = std::abs(value) < least_force;
        out << (vanishes ? (c == 0 ? "      0.0   " : "      0.0  ")
                         : fmt::format(" {:10.3f}", value));
        if (c == 0 && !vanishes)
          out << (!letters ? ' ' : (value > 0) == (end == 1) ? 't' : 'c');
      }
      out << '\n';
    }
}

void list_reactions(const Solution &solution, unsigned int i, std::ostream &out) {
  out << "R E A C T I O N S\t\t\t\t\t\t\t(global)\n"
         "  Node        Fx          Fy          Fz         Mxx         Myy         Mzz\n";
  for (unsigned int n = 0; n < solution.model.nodes.size(); ++n) {
    if (solution.held[n] == PerComponent<bool>{})
      continue;
    fmt::print(out, " {:5}", n + 1);
    const Vector6 reaction = solution.reaction(i, n);
    for (unsigned int c = 0; c < 6; ++c)
      out << (solution.held[n][c] ? fmt::format(" {:11.3f}", reaction[c]) : "       0.0  ");
    out << '\n';
  }
  fmt::print(out, "R M S    R E L A T I V E    E Q U I L I B R I U M    E R R O R: {:9.3e}\n",
             solution.equilibrium_error(i));
}

void list_peaks(const Solution &solution, unsigned int i, std::ostream &out) {
  out << "\nP E A K   F R A M E   E L E M E N T   I N T E R N A L   F O R C E S(local)\", \n"
         "  Elmnt   .         Nx          Vy         Vz        Txx        Myy        Mzz\n";
  for (unsigned int m = 0; m < solution.model.members.size(); ++m) {
    const auto row = [&](const char *name, const AlongMember &peaks) {
      fmt::print(out, " {:5}   {}  {:10.3f}  {:10.3f}\n", m + 1, name, peaks[0],
                 fmt::join(peaks.begin() + 1, peaks.begin() + 6, " "));
    };
    row("max", solution.elements[i][m].greatest);
    row("min", solution.elements[i][m].least);
  }
}

void list_masses(const Solution &solution, std::ostream &out) {
  const Model &model = solution.model;
  const double structural = amount("mass", model);
  double total = structural;
  for (const Member &member : model.members)
    total += member.extra_mass;
  for (const NodalMass &point : model.masses)
    total += point.mass;
  fmt::print(out, "  Total Mass:  {:e}     Structural Mass:  {:e} \n", total, structural);
  out << "N O D A L   M A S S E S\t(diagonal of the mass matrix)\t\t\t(global)\n"
         "  Node  X-mass      Y-mass      Z-mass      X-inrta     Y-inrta     Z-inrta\n";
  SparseRows mass = assemble(solution, {0, 1});
  for (unsigned int n = 0; n < model.nodes.size(); ++n) {
    fmt::print(out, " {:5}", n + 1);
    for (Eigen::Index k = first_component(n); k < first_component(n + 1); ++k)
      fmt::print(out, " {:11.5e}", mass[k][k]);
    out << '\n';
  }
  out << (model.analysis.lumped_mass ? "  Lump masses at nodes.\n"
                                     : "  Use consistent mass matrix.\n");
}

void list_modes(const Solution &solution, std::ostream &out) {
  out << "\nM O D A L   A N A L Y S I S   R E S U L T S\n";
  list_masses(solution, out);
  fmt::print(out,
             "N A T U R A L   F R E Q U E N C I E S   & \n"
             "M A S S   N O R M A L I Z E D   M O D E   S H A P E S \n"
             " convergence tolerance: {:.3e} \n",
             solution.settings.modal_tolerance);
  const Eigen::Index n_modes = solution.frequencies.size();
  for (Eigen::Index k = 0; k < n_modes; ++k) {
    fmt::print(out, "  MODE {:5}:   f= {:f} Hz,  T= {:f} sec\n", k + 1, solution.frequencies[k],
               1 / solution.frequencies[k]);
    for (unsigned int axis = 0; axis < 3; ++axis)
      fmt::print(out, "\t\t{}- modal participation factor = {:12.4e} \n", "XYZ"[axis],
                 solution.participation(k, axis));
    out << motion_columns;
    for (unsigned int n = 0; n < solution.model.nodes.size(); ++n) {
      const double *shape = solution.mode_shapes.col(k).data() + first_component(n);
      fmt::print(out, " {:5} {:11.3e}\n", n + 1, fmt::join(shape, shape + 6, " "));
    }
  }
  // The eigensolver counts pivots, and fails if it has missed a mode.
  fmt::print(out,
             "M A T R I X    I T E R A T I O N S: 0\n"
             "There are {0} modes below {1:f} Hz. ... All {0} modes were found.\n",
             n_modes, solution.frequencies[n_modes - 1]);
}

} // namespace

void write_results(const Solution &solution, bool axial_letters, std::ostream &out) {
  const std::size_t n_cases = solution.elements.size();
  for (unsigned int i = 0; i < n_cases; ++i) {
    fmt::print(out, "\nL O A D   C A S E   {}   O F   {}  ... \n\n", i + 1, n_cases);
    list_displacements(solution, i, out);
    list_end_forces(solution, i, axial_letters, out);
    list_reactions(solution, i, out);
    if (solution.settings.increment > 0)
      list_peaks(solution, i, out);
  }
  if (solution.frequencies.size() > 0)
    list_modes(solution, out);
  out << '\n';
}

} // namespace gusset::frame3dd
