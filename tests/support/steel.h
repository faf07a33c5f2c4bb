#pragma once

#include "gusset/optimization/gradient_check.h"
#include "gusset/sizing/files.h"
#include "gusset/sizing/results.h"
#include "plugin/problem/sizing/sizing_problem.h"
#include "tests/support/models.h"
#include "tests/support/program.h"

namespace gusset::test {

/// The first tables of a model in N and m, with the material `s` and three sections.
inline const std::string steel_tables = R"([materials]
name E     G    density fy
s    210e9 81e9 0       355e6
[sections]
name shape h   b    tw     tf     r     d      t
ipe  I     0.4 0.18 0.0086 0.0135 0.021 -      -
heb  I     0.2 0.2  0.009  0.015  0.018 -      -
pipe tube  -   -    -      -      -     0.1143 0.005
)";

/// Each member's utilization under one quantity.
inline std::vector<double> utilizations(const Model &model, const std::string &quantity,
                                        MPI_Comm ranks = MPI_COMM_SELF) {
  const Results results = analyze(model, {{"limit", quantity, {}, 1}}, {}, ranks);
  std::vector<double> found;
  for (const MemberReport &member : results.assessment().members)
    found.push_back(member.utilization);
  return found;
}

/// The largest error in the derivatives of some of a limit's constraints, against differences.
inline double gradient_error(const Model &model, const std::string &quantity,
                             Eigen::Index n_constraints, MPI_Comm communicator = MPI_COMM_SELF) {
  SizingSettings settings;
  settings.limits = {{"limit", quantity, {}, 1}};
  PhaseClock clock;
  SizingProblem problem(borrowed(model), settings, Variables::Stage::continuous,
                        Ranks(communicator), clock);
  return optimizer::check_gradients(problem, problem.start(), 1, n_constraints).largest_error();
}

/// Two storeys in space with no symmetry: columns with an unbraced joint, a girder in pieces with
/// rails and an overhang, a sagging strut, and torsion. It has three combinations.
inline const std::string swaying_frame = R"([materials]
name E     G    density fy
s    210e9 81e9 7850    355e6
[sections]
name shape h    b    tw     tf    r     d    t
ipe  I     0.36 0.17 0.008  0.013 0.018 -    -
heb  I     0.22 0.2  0.009  0.015 0.018 -    -
box  box   0.2  0.12 -      -     0.009 -    0.008
pipe tube  -    -    -      -     -     0.09 0.005
[nodes]
id x   y z
1  0   0 0
2  6   0 0
3  6.5 5 0
4  0   5 0
11 0   0 3
12 6   0 3
13 6.5 5 3
14 0   5 3
21 0   0 6
22 6   0 6
23 6.5 5 6
24 0   5 6
25 2.5 0 6
26 8   0 6
[members]
id from to element material section group yz span
1  1    11 beam    s        heb     a     -  -
2  2    12 beam    s        heb     a     -  -
3  3    13 beam    s        box     b     -  -
4  4    14 beam    s        heb     c     -  -
5  11   21 beam    s        heb     a     -  -
6  22   12 beam    s        heb     a     -  -
7  13   23 beam    s        box     b     -  -
8  14   24 beam    s        heb     c     -  -
11 11   12 beam    s        ipe     d     1  -
21 21   25 beam    s        ipe     e     1  -
22 22   25 beam    s        ipe     e     1  -
23 22   26 beam    s        ipe     f     1  -
24 22   23 beam    s        ipe     g     1  -
25 23   24 beam    s        ipe     g     1  back
26 24   21 beam    s        box     h     1  -
27 21   23 truss   s        pipe    i     -  -
[supports]
node ux uy uz rx ry rz
1    1  1  1  1  1  1
2    1  1  1  0  0  1
3    1  1  1  1  1  1
4    1  1  1  1  1  0
[restraints]
span face every
back top  1.4
[load cases]
case gz
dead -9.81
[line loads]
case member axes   wz     height
dead 11     global -11000 -
dead 21     global -9000  0.1
dead 22     global -9000  top
dead 25     global -14000 -
wind 25     global 19000  top
[point loads]
case member axes   position fz     mx
dead 24     global 1.9      -30000 0
dead 26     local  2.1      0      2500
[nodal loads]
case node fx   fy   fz
dead 21   0    0    -120000
dead 22   0    0    -90000
dead 23   0    0    -70000
dead 24   0    0    -150000
dead 25   0    0    -12000
dead 26   0    0    -15000
wind 21   9000 4000 0
[combinations]
name  case factor
heavy dead 1.35
storm dead 1
storm wind 1.5
)";

} // namespace gusset::test
