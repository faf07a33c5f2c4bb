#include "plugin/output/frame3dd/writers.h"

#include "plugin/input/text/words.h"

#include <fmt/chrono.h>
#include <fmt/ostream.h>

namespace gusset::frame3dd {
namespace {

template <typename Load>
std::vector<Load> of_case(const std::vector<Load> &loads, unsigned int load_case) {
  std::vector<Load> found;
  std::copy_if(loads.begin(), loads.end(), std::back_inserter(found),
               [&](const Load &load) { return load.load_case == load_case; });
  return found;
}

/// x1, x2, w1 and w2 along each local axis.
struct Trapezoid {
  unsigned int member;
  std::array<std::array<double, 4>, 3> axes{};
};

/// The model has a line load for each axis of an entry; this puts them together again.
std::vector<Trapezoid> trapezoids_of(const std::vector<LineLoad> &loads) {
  std::vector<Trapezoid> found;
  unsigned int last_axis = 0;
  for (const LineLoad &load : loads)
    for (unsigned int axis = 0; axis < 3 && load.end; ++axis)
      if (load.at_start[axis] != 0 || load.at_end[axis] != 0) {
        if (found.empty() || found.back().member != load.member || axis <= last_axis)
          found.push_back({load.member});
        found.back().axes[axis] = {load.start, *load.end, load.at_start[axis], load.at_end[axis]};
        last_axis = axis;
      }
  return found;
}

/// The nodal loads, and those that stand for weight and span loads. Heat is left out.
NodalVector equivalent_loads(const Structure &structure, Loading loading) {
  for (auto &entry : loading.span_loads) {
    entry.second.strain = 0;
    entry.second.curvature = {};
  }
  NodalVector loads = loading.nodal_loads;
  const Design design(structure.model);
  for (unsigned int c = 0; c < structure.cells.size(); ++c) {
    const Cell &cell = structure.cells[c];
    const LocalVector fixed = cell.element->fixed_end_forces(cell, design.sections[cell.member],
                                                             loading.on(structure, c));
    add_to_nodes(cell, -to_global(cell, fixed), loads.data());
  }
  return loads;
}

void list_nodal(const NodalVector &values, std::ostream &out) {
  for (Eigen::Index n = 0; n < values.size() / 6; ++n)
    if (const Vector6 row = values.segment<6>(6 * n); !row.isZero(0))
      fmt::print(out, " {:5} {:11.3f}\n", n + 1, fmt::join(row.begin(), row.end(), " "));
}

void list_structure(const Model &model, std::ostream &out) {
  out << "N O D E   D A T A                                           R E S T R A I N T S\n"
         "  Node       X              Y              Z         radius  Fx Fy Fz Mx My Mz\n";
  const std::vector<PerComponent<bool>> held = held_components(model);
  for (std::size_t n = 0; n < model.nodes.size(); ++n)
    fmt::print(out, "{:5} {:14.6f} {:8.3f}  {:2d}\n", n + 1,
               fmt::join(model.nodes[n].position, " "), model.nodes[n].radius,
               fmt::join(held[n], " "));

  out << "F R A M E   E L E M E N T   D A T A\t\t\t\t\t(local)\n"
         "  Elmnt  J1    J2     Ax   Asy   Asz    Jxx     Iyy     Izz       E       G roll  "
         "density\n";
  for (const Member &member : model.members) {
    const SectionProperties p = model.sections[member.section].properties();
    const Material &material = model.materials[member.material];
    fmt::print(out,
               "{:5} {:5} {:5} {:6.1f} {:5.1f} {:5.1f} {:6.1f} {:7.1f} {:7.1f} {:8.1f} {:7.1f} "
               "{:3.0f} {:8.2e}\n",
               member.id, member.nodes[0] + 1, member.nodes[1] + 1, p.A.value, p.Asy.value,
               p.Asz.value, p.J.value, p.Iy.value, p.Iz.value, material.E, material.G, member.roll,
               material.density);
  }
  fmt::print(out, "  {} shear deformations.\n  {} geometric stiffness.\n",
             model.analysis.shear_deformation ? "Include" : "Neglect",
             model.analysis.second_order ? "Include" : "Neglect");
}

void list_line_loads(const std::vector<LineLoad> &uniform, const std::vector<Trapezoid> &trapezoids,
                     std::ostream &out) {
  if (!uniform.empty())
    out << " U N I F O R M   L O A D S\t\t\t\t\t\t(local)\n"
           "  Elmnt       Ux               Uy               Uz\n";
  for (const LineLoad &load : uniform)
    fmt::print(out, " {:5} {:16.8f}\n", load.member + 1, fmt::join(load.at_start, " "));
  if (!trapezoids.empty())
    out << " T R A P E Z O I D A L   L O A D S\t\t\t\t\t(local)\n"
           "  Elmnt       x1               x2               W1               W2\n";
  for (const Trapezoid &load : trapezoids)
    for (unsigned int axis = 0; axis < 3; ++axis)
      fmt::print(out, " {:5} {:16.8f}  ({})\n", load.member + 1, fmt::join(load.axes[axis], " "),
                 "xyz"[axis]);
}

/// The model keeps gradients, not depths, so the faces are those of a section of unit depth.
void list_temperatures(const std::vector<ThermalLoad> &loads, std::ostream &out) {
  if (!loads.empty())
    out << " T E M P E R A T U R E   C H A N G E S\t\t\t\t\t(local)\n"
           "  Elmnt     coef      hy        hz        Ty+       Ty-       Tz+       Tz-\n";
  for (const ThermalLoad &load : loads) {
    const double mean = load.temperature;
    const auto [y, z] = load.gradient;
    const std::array row{1., 1., mean + y / 2, mean - y / 2, mean + z / 2, mean - z / 2};
    fmt::print(out, " {:5} {:9.2e} {:9.3f}\n", load.member + 1, load.expansion.value_or(0),
               fmt::join(row, " "));
  }
}

void list_loads(const Structure &structure, const Loading &loading, unsigned int i,
                std::ostream &out) {
  const Model &model = structure.model;
  std::vector<LineLoad> uniform = of_case(model.line_loads, i);
  const std::vector<Trapezoid> trapezoids = trapezoids_of(uniform);
  uniform.erase(std::remove_if(uniform.begin(), uniform.end(),
                               [](const LineLoad &load) { return load.end.has_value(); }),
                uniform.end());
  const std::vector<PointLoad> points = of_case(model.point_loads, i);
  const std::vector<ThermalLoad> temperatures = of_case(model.thermal_loads, i);
  const std::size_t n_nodal = of_case(model.nodal_loads, i).size();
  const std::size_t n_prescribed = of_case(model.prescribed, i).size();

  fmt::print(out, "\nL O A D   C A S E   {}   O F   {}  ... \n\n", i + 1, model.load_cases.size());
  for (unsigned int axis = 0; axis < 3; ++axis) {
    const double gravity = model.load_cases[i].gravity[axis];
    fmt::print(out, "   Gravity {} =  {:.{}f} ", "XYZ"[axis], gravity, gravity == 0 ? 1 : 3);
  }
  fmt::print(out,
             "\n {:3} concentrated loads\n {:3} uniformly distributed loads\n"
             " {:3} trapezoidally distributed loads\n {:3} concentrated point loads\n"
             " {:3} temperature loads\n {:3} prescribed displacements\n",
             n_nodal, uniform.size(), trapezoids.size(), points.size(), temperatures.size(),
             n_prescribed);
  if (n_nodal + uniform.size() + trapezoids.size() + points.size() + temperatures.size() > 0) {
    out << " N O D A L   L O A D S  +  E Q U I V A L E N T   N O D A L   L O A D S  (global)\n"
           "  Node        Fx          Fy          Fz          Mxx         Myy         Mzz\n";
    list_nodal(equivalent_loads(structure, loading), out);
  }
  list_line_loads(uniform, trapezoids, out);
  if (!points.empty())
    out << " C O N C E N T R A T E D   P O I N T   L O A D S\t\t\t\t(local)\n"
           "  Elmnt       Px          Py          Pz          x\n";
  for (const PointLoad &load : points)
    fmt::print(out, " {:5} {:11.3f} {:11.3f}\n", load.member + 1,
               fmt::join(load.values.begin(), load.values.begin() + 3, " "), load.position);
  list_temperatures(temperatures, out);
  if (n_prescribed > 0) {
    out << "\n P R E S C R I B E D   D I S P L A C E M E N T S                        (global)\n"
           "  Node        Dx          Dy          Dz          Dxx         Dyy         Dzz\n";
    list_nodal(loading.prescribed, out);
  }
}

} // namespace

std::string program_name() {
  return "Gusset " GUSSET_VERSION;
}

std::string time_stamp() {
  return fmt::format("{:%a %b %e %H:%M:%S %Y}", fmt::localtime(std::time(nullptr)));
}

void write_input(const Model &model, bool analysed, std::ostream &out) {
  const std::string rule = std::string(80, '_') + '\n';
  out << rule << program_name() << "\nResults in the layout of Frame3DD.\n"
      << "Units are those of the input.\nLines and columns are where Frame3DD has them.\n"
      << rule << '\n'
      << printable(model.title) << '\n'
      << time_stamp() << '\n'
      << rule << "In 2D problems the Y-axis is vertical.  In 3D problems the Z-axis is vertical.\n"
      << rule;
  fmt::print(out,
             "{:5} NODES          {:5} FIXED NODES    {:5} FRAME ELEMENTS {:3} LOAD CASES   \n{}",
             model.nodes.size(), model.supports.size(), model.members.size(),
             model.load_cases.size(), rule);
  list_structure(model, out);
  const Structure structure(model);
  const std::vector<Loading> loadings = make_loadings(structure);
  for (unsigned int i = 0; i < loadings.size(); ++i)
    list_loads(structure, loadings[i], i, out);
  out << (analysed ? "\nE L A S T I C   S T I F F N E S S   A N A L Y S I S   via  L D L'  "
                     "decomposition\n\n"
                   : "D A T A   C H E C K   O N L Y\n");
}

} // namespace gusset::frame3dd
