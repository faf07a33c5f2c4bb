#include "gusset/sizing/files.h"
#include "gusset/sizing/results.h"
#include "plugin/input/models/frame3dd.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

#include <regex>

namespace gusset::test {
namespace {

/// A cantilever of length 2 along x, with E Iz = 1000 and E Iy = 2000.
const std::string cantilever = R"(Cantilever, with "quotes" # and more
2       # nodes
1 0 0 0 0
2 2 0 0 0
1       % reactions
1 1 1 1 1 1 1
1       ? elements
1 1 2 1 1 1 0.02 0.02 0.01 1e5 4e4 0 2
0
0
10
1.5     # zoom
-1
1
0 0 -1
1
2 0 3 0 0 0 0
1
1 0 6 0
1
1 0 0 0 0
  0 2 0 15
  0 0 0 0
1
1 7 0 0 0.5
1
1 1e-3 0.1 0.2 3 1 2 2
0
2       # modes
1
0
1e-9
0
10
1
2 5 0 0 0
0
1
1
0
)";

std::string with_line(std::size_t number, const std::string &line) {
  std::string text;
  const TextFile file("a", cantilever);
  for (std::size_t n = 1; n <= file.n_lines(); ++n)
    text += (n == number ? line : std::string(file.line(n))) + '\n';
  return text;
}

TEST(Frame3ddFiles, EveryLoadHasItsClosedForm) {
  const PerComponent<double> tip = analyze(model_of(cantilever, "a.3dd")).displacement("1", 2);
  EXPECT_THAT(tip[0], near(7 * 0.5 / 1e5 + 2e-3 * 2));
  EXPECT_THAT(tip[1], near((3 * 8 / 3. + 6 * 16 / 8. + 11 * 15 * 16 / 120.) / 1000 - 0.02 * 4 / 2));
  EXPECT_THAT(tip[2], near(-2 * 16 / (8 * 2000.)));
}

TEST(Frame3ddFiles, SpreadsheetsOlderHeadersAndShortFilesAreRead) {
  const std::string expected = text_of(model_of(cantilever, "a.3dd"));
  const std::size_t body = cantilever.find('\n');
  const std::string sheet = cantilever.substr(0, body) +
                            std::regex_replace(cantilever.substr(body), std::regex(" +"), "\";,\"");
  EXPECT_EQ(text_of(model_of(sheet, "a.csv")), expected);
  EXPECT_EQ(text_of(model_of(with_line(12, ""), "a.3dd")), expected);
  EXPECT_EQ(
      model_of(cantilever.substr(0, cantilever.find("2       # modes")), "a.3dd").analysis.n_modes,
      0);
  EXPECT_EQ(model_of(with_line(1, "Tr\xe4ger"), "a.3dd").title, "Träger");
}

TEST(Frame3ddFiles, DamageIsNamedByLineAndField) {
  for (const auto &[line, text, message] :
       std::vector<std::tuple<std::size_t, std::string, std::string>>{
           {4, "2 2 0 0",
            "a.3dd:4: expected the radius of entry 2 of the 2 nodes, but the line ends"},
           {8, "1 1 2 1 1 1 0.02 0.02 0.01 1e5 4e4 0 2 9", "a.3dd:8: expected the flag for shear"},
           {8, "1 1 3 1 1 1 0.02 0.02 0.01 1e5 4e4 0 2", "a.3dd:8: expected the second node"},
           {17, "2 0 3 0 0 0", "a.3dd:17: expected Mzz"},
           {22, "0 2.5 0 15", "a.3dd:22: x2 is beyond the end"},
           {2, "40000000", "a.3dd:5: expected x"},
           {36, "2 5 0 O 0", "a.3dd:36: expected Iyy"}})
    EXPECT_THAT([text = with_line(line, text)] { model_of(text, "a.3dd"); },
                throws<InputError>(message));
  EXPECT_THAT([] { model_of(cantilever.substr(0, cantilever.find("1 7 0")), "a.3dd"); },
              throws<InputError>("a.3dd:24: expected the element of entry 1 of the 1 interior "
                                 "point loads in load case 1, but the file ends"));
}

TEST(Frame3ddFiles, NoLostLineOrStrayNumberChangesTheModelInSilence) {
  const TextFile file("a", cantilever);
  const std::string expected = text_of(model_of(cantilever, "a.3dd"));
  for (std::size_t n = 2; n <= file.n_lines(); ++n)
    for (const std::string &line :
         {std::string(), "0 " + std::string(file.line(n)), "0\n" + std::string(file.line(n))})
      try {
        const ModelFile read = read_model(TextFile("a.3dd", with_line(n, line)));
        EXPECT_TRUE(!read.warnings.empty() || text_of(read.model) == expected) << n << ": " << line;
      } catch (const InputError &error) {
        EXPECT_THAT(error.what(), testing::ContainsRegex("^a.3dd:[0-9]+: "));
      }
}

/// The rich frame, less what Frame3DD cannot hold.
Model plain_frame() {
  Model model = model_of(rich_frame);
  for (Member &member : model.members) {
    member.released = {};
    member.element = "beam";
  }
  model.supports[1] = {1, {true, true, true, true, true, true}};
  model.point_loads[0].values = {2, -3, 1};
  model.analysis.shortened_joints = true;
  return model;
}

TEST(Conversion, KeepsTheResultsAndThenTheText) {
  Model for_osi = plain_frame();
  for_osi = {"",
             false,
             {},
             for_osi.nodes,
             for_osi.materials,
             for_osi.sections,
             for_osi.members,
             for_osi.supports,
             {},
             {},
             {{"1"}},
             {{0, 4, {1, 2, 3, 4, 5, 6}}},
             {},
             {},
             {},
             {},
             {}};
  for_osi.nodes[3].radius = for_osi.nodes[4].radius = 0;
  const Model frame =
      beam(2, "[supports]\nnode ux uy rz\n2 1 1 1\n[nodal loads]\ncase node fy mz\n1 1 3 1\n");
  const Model tower = load_model("parameter_files/bar25.model");
  for (const auto &[model, name, load_case, node] :
       std::vector<std::tuple<Model, std::string, std::string, Id>>{
           {plain_frame(), "a.3dd", "all", 6},
           {tower, "a.3dd", "2", 1},
           {frame, "a.3dd", "1", 1},
           {for_osi, "a.osi", "1", 5},
           {frame, "a.osi", "1", 1},
           {tower, "a.osi", "1", 1}}) {
    const Model read = model_of(text_of(model, name), name);
    const PerComponent<double> expected = analyze(model).displacement(load_case, node);
    const PerComponent<double> found =
        analyze(read).displacement(load_case == "all" ? "4" : load_case, node);
    for (unsigned int c = 0; c < 6; ++c)
      EXPECT_NEAR(found[c], expected[c], 1e-8 * std::abs(expected[1])) << name << ' ' << c;
    EXPECT_EQ(text_of(model_of(text_of(read, name), name)), text_of(read)) << name;
  }
}

TEST(Conversion, SaysWhatATargetCannotHold) {
  const Scratch scratch;
  const std::string source = scratch.write("rich.model", rich_frame);
  EXPECT_EQ(run({"convert", source, scratch / "rich.3dd", "--strict"}).code, 2);
  EXPECT_FALSE(exists(scratch.path / "rich.3dd"));
  const Outcome outcome = run({"convert", source, scratch / "rich.3dd"});
  EXPECT_EQ(outcome.code, 0);
  for (const char *loss :
       {"end releases", "springs", "inclined supports", "moments inside a span", "groups"})
    EXPECT_THAT(outcome.errors, HasSubstr(loss));
  EXPECT_THAT(run({"convert", source, scratch / "rich.osi"}).errors,
              HasSubstr("load cases after the first"));
}

TEST(Conversion, AnOptimizedDesignIsWrittenBack) {
  const Scratch scratch;
  scratch.write("beam.3dd", cantilever);
  const std::string problem = scratch.write(
      "beam.prm",
      "set Model = beam.3dd\nsubsection Limit f\nset Quantity = frequency\nset Lower = 3\nend\n"
      "subsection Analysis\nset Assumptions = as given\nend\n");
  ASSERT_EQ(run({"optimize", problem, "--output", scratch / "out"}).code, 0);
  EXPECT_THAT(analyze(load_model(scratch / "out/design.3dd")).frequencies(1)[0], near(3, 1e-5));
}

const std::string two_bars_osi = "2 3 2\n4 3 0 -12\n0 0 0 0\n8 0 0 0\n1 2 1.0 1e5\n1 3 1.0 1e5\n";

TEST(ThesisFiles, TheLastNodesAreSupportsAndSpaceNodesHaveNineOrTenNumbers) {
  EXPECT_THAT(analyze(model_of(two_bars_osi, "a.osi")).displacement("1", 1)[1],
              near(-0.8333333333e-3));
  for (const std::string tenth : {"", " 0"})
    for (const char *angles : {"90 0 90", "1.5707963268 0 1.5707963268"}) {
      const std::string text = "1 2 6\n0 0 0 0 0 0 0 0 0" + tenth + "\n0 2 0 0 0 3 0 0 0" + tenth +
                               "\n1 2 1 1 0.02 0.01 1e5 4e4 " + angles +
                               "\n1 1 1 1 1 1\n0 0 0 0 0 0\n";
      EXPECT_THAT(analyze(model_of(text, "a.osi")).displacement("1", 2)[2], near(3 * 8 / 3000.));
    }
  EXPECT_THAT([] { model_of(two_bars_osi + "2 3 1 1\n", "a.osi"); },
              throws<InputError>("a.osi:7:"));
}

TEST(ThesisFiles, ConstraintsCyclesAndRestarts) {
  const Scratch scratch;
  const std::string model = scratch.write("two.osi", two_bars_osi);
  const std::string constraints = "*OBJECTIVE 1 % dearer\n1 20\n*CONSTRAINTS 2\nS 1 LOWER -20\nL 2 "
                                  "LOWER -5e-4\n*CONSTRAINTS 3\n"
                                  "M 1 LOWER 0.1\nF 1 UPPER 5\nY 1 lower ";
  scratch.write("two.osc", constraints + "-1\n");
  const std::vector<std::string> command{"optimize",      model,   "--output",
                                         scratch / "out", "--set", "Output/Design every=1"};
  const std::string warning = "warning: " + scratch / "two.osc" +
                              ":8: Limit force <= 5: the force reaches -10, which Upper = 5 does "
                              "not hold; add Lower = -5\n";
  ASSERT_EQ(run(command).errors, warning);
  EXPECT_THAT(scratch.summary("/objective"), near(20 * 0.5 + 5 * 1, 1e-6));

  const Model written = load_model(scratch / "out/cycles/two.001.osi");
  scratch.write("two.osc", constraints + "-5e-4\n");
  std::vector<std::string> restart = command;
  restart.insert(restart.end(), {"--set", "Restart=1"});
  ASSERT_EQ(run(restart).errors, warning);
  const auto area = [&](unsigned int m) {
    return written.sections[written.members[m].section].given.A.value;
  };
  EXPECT_THAT(scratch.summary("/initial_objective"), near(20 * area(0) + 5 * area(1)));
  EXPECT_THAT(scratch.summary("/objective"), near(9 * 5 * 5e-3 / (12 * 5e-4), 1e-5));

  scratch.write("two.osc", "*CONSTRAINTS 1\nS 3 LOWER -20\n");
  EXPECT_THAT(run(command).errors, HasSubstr("two.osc:2: there is no member 3"));
  scratch.write("two.osc", "");
  EXPECT_THAT(run(command).errors, HasSubstr("two.osc:1: expected *OBJECTIVE or *CONSTRAINTS"));
}

TEST(Meshes, ATowerFromGmshHasTheOptimumOfItsModel) {
  const Scratch scratch;
  ASSERT_EQ(run({"optimize", "parameter_files/bar25.prm", "--output", scratch / "direct"}).code, 0);
  const std::string tables = read_bytes("parameter_files/gmsh/bar25.model");
  for (const std::string format : {"msh22", "msh41"}) {
    const Outcome meshed = shell("gmsh -1 -format " + format +
                                 " parameter_files/gmsh/bar25.geo -o " + scratch / "bar25.msh");
    ASSERT_EQ(meshed.code, 0) << meshed.out;
    const Outcome outcome =
        run({"optimize", "parameter_files/bar25.prm", "--output", scratch / "out", "--set",
             "Model=" + scratch.write("bar25.model", tables)});
    ASSERT_EQ(outcome.errors, "");
    EXPECT_THAT(scratch.summary("/objective"), near(scratch.summary("/objective", "direct"), 2e-6));
  }
}

TEST(Meshes, VtkFilesOfBothLayouts) {
  const Scratch scratch;
  const std::string model = scratch.write(
      "a.model",
      "[materials]\nname E\nm 1e5\n[sections]\nname A\ns 1\n[mesh]\nfile planar\na.vtk 1\n"
      "[mesh groups]\nname element material section\nlines5 truss m s\n[supports]\nnode ux "
      "uy\npoints1 1 1\n"
      "[nodal loads]\ncase node fy\nc points2 -12\n");
  for (const std::string cells :
       {"CELLS 4 10\n1 0\n1 2\n1 1\n3 0 1 2\n",
        "CELLS 5 6\nOFFSETS vtktypeint64\n0 1 2 3 6\nCONNECTIVITY vtktypeint64\n0 2 1 0 1 2\n"}) {
    scratch.write("a.vtk", "# vtk DataFile Version 2.0\ntitle\nASCII\nDATASET "
                           "UNSTRUCTURED_GRID\nPOINTS 3 double\n0 0 0 4 3 0\n8 0 0\n" +
                               cells +
                               "CELL_TYPES 4\n1 1 1 4\nCELL_DATA 4\nSCALARS ids int "
                               "1\nLOOKUP_TABLE default\n1 1 2 5\n");
    EXPECT_THAT(analyze(load_model(model)).displacement("c", 2)[1], near(-0.8333333333e-3));
  }
  scratch.write("a.vtk", "$MeshFormat\n4 0 8\n");
  EXPECT_THAT([&] { load_model(model); },
              throws<InputError>("a.vtk:2: Gusset reads Gmsh's formats 1, 2.2 and 4.1"));
}

} // namespace
} // namespace gusset::test
