#include "plugin/output/frame3dd/writers.h"

#include "plugin/input/text/table.h"
#include "plugin/input/text/words.h"

#include <fmt/ostream.h>

namespace gusset::frame3dd {
namespace {

/// The rows that each table takes in a spreadsheet, where the date's two lines are one row.
void write_index(const Model &model, bool with_peaks, std::ostream &out) {
  out << "\n , Load Case , Displacements , End Forces , Reactions , Internal Forces \n";
  const std::size_t nodes = model.nodes.size();
  const std::size_t ends = 2 * model.members.size();
  std::size_t motions = 15 + 2 * model.load_cases.size();
  for (std::size_t i = 1; i <= model.load_cases.size(); ++i) {
    const std::size_t forces = motions + nodes + 2;
    const std::size_t reactions = forces + ends + 2;
    const std::size_t peaks = reactions + nodes + 4;
    fmt::print(out, " First Row , {} , {} , {} , {}  , {}  \n", i, motions, forces, reactions,
               with_peaks ? peaks : 0);
    fmt::print(out, " Last Row , {} , {} , {} , {} , {} \n", i, motions + nodes - 1,
               forces + ends - 1, reactions + nodes - 1, with_peaks ? peaks + ends - 1 : 0);
    motions = with_peaks ? peaks + ends + 5 : peaks + 2;
  }
}

void write_values(const Vector6 &values, std::ostream &out) {
  for (const double value : values)
    out << (value == 0 ? "    0.0,    " : fmt::format(" {:12.5e},", value));
  out << '\n';
}

void write_peaks(const Solution &solution, unsigned int i, std::ostream &out) {
  out << "\n\"P E A K   F R A M E   E L E M E N T   I N T E R N A L   F O R C E S    (local)\",\n"
         " \"Elmnt\",  \".\", \"Nx\", \"Vy\", \"Vz\",  \"Txx\", \"Myy\", \"Mzz\", \n";
  for (unsigned int m = 0; m < solution.model.members.size(); ++m) {
    const auto row = [&](const char *name, const AlongMember &peaks) {
      fmt::print(out, " {:5}, \"{}\", {:10.3f},  {:10.3f}\n", m + 1, name, peaks[0],
                 fmt::join(peaks.begin() + 1, peaks.begin() + 6, ", "));
    };
    row("max", solution.elements[i][m].greatest);
    row("min", solution.elements[i][m].least);
  }
}

void write_case(const Solution &solution, unsigned int i, std::ostream &out) {
  const Model &model = solution.model;
  fmt::print(out, "\n\"L O A D   C A S E   {}   O F   {}  ... \"\n\n", i + 1,
             model.load_cases.size());
  out << "\"N O D E   D I S P L A C E M E N T S    (global)\"\n"
         "Node  ,  X-dsp   ,   Y-dsp  ,    Z-dsp ,     X-rot  ,    Y-rot   ,   Z-rot\n";
  for (unsigned int n = 0; n < model.nodes.size(); ++n) {
    fmt::print(out, " {:5},", n + 1);
    write_values(solution.displacement(i, n), out);
  }
  out << "\"F R A M E   E L E M E N T   E N D   F O R C E S  (local)\"\n"
         "Elmnt , Node  ,    Nx     ,    Vy   ,     Vz   ,     Txx   ,    Myy  ,     Mzz\n";
  for (unsigned int m = 0; m < model.members.size(); ++m)
    for (const unsigned int end : {0, 1}) {
      fmt::print(out, " {:5}, {:5},", m + 1, model.members[m].nodes[end] + 1);
      write_values(solution.elements[i][m].end_forces.segment<6>(6L * end), out);
    }
  out << "\"R E A C T I O N S  (global)\"\n"
         " Node   ,    Fx      ,   Fy   ,      Fz   ,     Mxx    ,    Myy    ,    Mzz\n";
  for (unsigned int n = 0; n < model.nodes.size(); ++n) {
    fmt::print(out, " {:5},", n + 1);
    write_values(solution.reaction(i, n), out);
  }
  fmt::print(out, "\"R M S    R E L A T I V E    E Q U I L I B R I U M    E R R O R:\", {:9.3e}\n",
             solution.equilibrium_error(i));
  if (solution.settings.increment > 0)
    write_peaks(solution, i, out);
}

} // namespace

void write_spreadsheet(const Solution &solution, std::ostream &out) {
  fmt::print(out,
             "\" {}\"\n\"Results in the layout of Frame3DD.\"\n\"Units are those of the input.\"\n"
             "\"The index below gives the rows of each table.\"\n{}\n\" {}\n \"\n"
             "\" Static results \"\n",
             program_name(), csv_cell(printable(solution.model.title)), time_stamp());
  write_index(solution.model, solution.settings.increment > 0, out);
  for (unsigned int i = 0; i < solution.elements.size(); ++i)
    write_case(solution, i, out);
}

} // namespace gusset::frame3dd
