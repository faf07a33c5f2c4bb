#include "plugin/output/frame3dd/writers.h"

#include "plugin/input/text/words.h"

#include <fmt/ostream.h>

namespace gusset::frame3dd {
namespace {

/// In single quotes Gnuplot runs no command and expands nothing. It can lose track of them at a
/// quote or a backslash, so those are joined in from outside.
std::string literal(const std::string &text) {
  std::string quoted = "'";
  for (const char letter : printable(text))
    quoted += letter == '\'' ? R"('."'".')" : letter == '\\' ? R"('."\\".')" : std::string{letter};
  return quoted + "'";
}

/// Gnuplot would run a name that starts with "<".
std::string data_file(const std::string &path) {
  return literal(path[0] == '/' ? path : "./" + path);
}

/// Points along a displaced member: x, y and z, and then how far each has moved.
void write_curve(const Solution &solution, const CellState &state, double exaggeration,
                 std::ostream &out) {
  constexpr unsigned int n_steps = 10;
  const Cell &cell = state.cell;
  const Eigen::Vector3d start(solution.model.nodes[cell.nodes[0]].position.data());
  fmt::print(out, "\n# element {:5} \n", cell.member + 1);
  for (unsigned int k = 0; k <= n_steps; ++k) {
    const double x = cell.length * k / n_steps;
    const PerComponent<double> local = values_of(state.displacement(x));
    const Eigen::Vector3d moved =
        exaggeration * cell.axes.transpose() * Eigen::Vector3d(local.data());
    const Eigen::Vector3d point = start + x * cell.axes.row(0).transpose() + moved;
    fmt::print(out, " {:12.4e} {:12.4e}\n", fmt::join(point.begin(), point.end(), " "),
               fmt::join(moved.begin(), moved.end(), " "));
  }
  out << '\n';
}

class Script {
public:
  Script(const ModelFile &file, const Paths &paths, bool plot_in_3d, std::ostream &out)
      : file(file), paths(paths), out(out),
        in_3d(plot_in_3d || std::any_of(file.model.nodes.begin(), file.model.nodes.end(),
                                        [](const Node &node) { return node.position[2] != 0; })) {
    fmt::print(out, "# {}\nset key off\nset xlabel 'x'\nset ylabel 'y'\n", program_name());
    if (in_3d)
      fmt::print(out, "set zlabel 'z'\nset view 60, 70, {}\nset view equal xyz\n",
                 file.frame3dd.zoom > 0 ? file.frame3dd.zoom : 1);
    else
      out << "set size ratio -1\nset offsets graph 0.05, graph 0.05, graph 0.05, graph 0.05\n";
  }

  void show(const std::string &subject, const std::string &displaced) {
    title(subject);
    plot(displaced, in_3d ? "1:2:3" : "1:2");
    out << "pause -1\n";
  }

  void animate(unsigned int mode) {
    title(fmt::format("mode {}", mode + 1));
    out << "set xrange [GPVAL_X_MIN:GPVAL_X_MAX]\n"
           "set yrange [GPVAL_Y_MIN:GPVAL_Y_MAX]\n";
    if (in_3d)
      out << "set zrange [GPVAL_Z_MIN:GPVAL_Z_MAX]\n";
    out << "do for [frame = 0:100] {\nback = 1 - cos(pi * frame / 25.)\n";
    if (in_3d)
      fmt::print(out, "set view 60, int(70 + {} * frame) % 360\n", std::abs(file.frame3dd.pan));
    plot(paths.mode_mesh(mode),
         std::string("($1 - back * $4):($2 - back * $5)") + (in_3d ? ":($3 - back * $6)" : ""));
    out << "pause 0.04\n}\nset autoscale\n";
  }

  const ModelFile &file;
  const Paths &paths;

private:
  void title(const std::string &subject) {
    fmt::print(out, "\nset title {} noenhanced\n", literal(file.model.title + ": " + subject));
  }

  void plot(const std::string &displaced, const std::string &columns) {
    fmt::print(out, "{} {} using {} with linespoints lc 'gray' pt 6", in_3d ? "splot" : "plot",
               data_file(paths.mesh), in_3d ? "2:3:4" : "2:3");
    if (!displaced.empty())
      fmt::print(out, ", {} using {} with lines lw 2 lc 'blue'", data_file(displaced), columns);
    out << '\n';
  }

  std::ostream &out;
  bool in_3d;
};

} // namespace

void write_mesh(const Model &model, std::ostream &out) {
  fmt::print(out, "# {}\n# The members at rest\n# Node        X            Y            Z \n",
             program_name());
  for (const Member &member : model.members) {
    for (const unsigned int n : member.nodes)
      fmt::print(out, "{:5} {:12.4e}\n", n + 1, fmt::join(model.nodes[n].position, " "));
    out << "\n\n";
  }
}

void write_deformed_mesh(const Solution &solution, unsigned int load_case, std::ostream &out) {
  const double exaggeration = solution.settings.static_exaggeration;
  fmt::print(out, "# {}\n# Load case {}, exaggerated {} times\n# X Y Z dX dY dZ\n", program_name(),
             load_case + 1, exaggeration);
  for (unsigned int m = 0; m < solution.model.members.size(); ++m)
    write_curve(solution, solution.state(load_case, m), exaggeration, out);
}

void write_mode_mesh(const Solution &solution, unsigned int mode, std::ostream &out) {
  const double exaggeration = solution.settings.modal_exaggeration;
  fmt::print(out, "# {}\n# Mode {}, exaggerated {} times\n# X Y Z dX dY dZ\n", program_name(),
             mode + 1, exaggeration);
  const Assembler &assembler = solution.analysis.assembler;
  const double *shape = solution.mode_shapes.col(mode).data();
  for (const Cell &cell : assembler.structure.cells)
    write_curve(solution,
                {cell, assembler.design.sections[cell.member], {}, to_local(cell, shape), false},
                exaggeration, out);
}

void write_script(const ModelFile &file, const Paths &paths, bool plot_in_3d, unsigned int n_cases,
                  unsigned int n_modes, std::ostream &out) {
  Script script(file, paths, plot_in_3d, out);
  if (n_cases == 0)
    script.show("data check", "");
  for (unsigned int i = 0; i < n_cases; ++i)
    script.show(fmt::format("load case {} of {}", i + 1, n_cases), script.paths.deformed_mesh(i));
  const std::vector<unsigned int> &animated = file.frame3dd.animated_modes;
  for (unsigned int mode = 0; mode < n_modes; ++mode) {
    script.show(fmt::format("mode {}", mode + 1), script.paths.mode_mesh(mode));
    if (std::find(animated.begin(), animated.end(), mode + 1) != animated.end())
      script.animate(mode);
  }
}

} // namespace gusset::frame3dd
