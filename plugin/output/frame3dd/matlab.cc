#include "plugin/output/frame3dd/writers.h"

#include "plugin/input/text/words.h"

#include <fmt/ostream.h>

namespace gusset::frame3dd {
namespace {

/// An array with a column for each node or element.
void write_array(const std::string &name, std::size_t n,
                 const std::function<Eigen::VectorXd(unsigned int)> &column, std::ostream &out) {
  out << name << "=[";
  for (unsigned int k = 0; k < n; ++k) {
    const Eigen::VectorXd values = column(k);
    fmt::print(out, "\t{:13.6e}{}", fmt::join(values.begin(), values.end(), "\t"),
               k + 1 < n ? " ; \n" : " ]'; \n\n");
  }
}

} // namespace

void write_matlab(const Solution &solution, bool with_stiffness, std::ostream &out) {
  const Model &model = solution.model;
  fmt::print(out, "% {}\n% Title: {}\n% {}\n", program_name(), printable(model.title),
             time_stamp());
  for (unsigned int i = 0; i < model.load_cases.size(); ++i) {
    const std::string number = std::to_string(i + 1);
    fmt::print(out, "\n% L O A D   C A S E   {}   O F   {}  ... \n\n", number,
               model.load_cases.size());
    out << "% Displacements of the nodes, in global axes\n";
    write_array(
        "D" + number, model.nodes.size(),
        [&](unsigned int n) { return solution.displacement(i, n); }, out);
    out << "% Forces on both ends of the elements, in their own axes\n";
    write_array(
        "F" + number, model.members.size(),
        [&](unsigned int m) { return solution.elements[i][m].end_forces; }, out);
    out << "% Reactions at the nodes, in global axes\n";
    write_array(
        "R" + number, model.nodes.size(), [&](unsigned int n) { return solution.reaction(i, n); },
        out);
  }
  if (with_stiffness)
    out << "load Ks\n";
}

} // namespace gusset::frame3dd
