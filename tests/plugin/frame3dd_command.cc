#include "tests/support/expectations.h"
#include "tests/support/program.h"

#include <fmt/format.h>

#include <sstream>

namespace gusset::test {
namespace {

namespace fs = std::filesystem;
using testing::Not;
using Numbers = std::vector<double>;

/// A cantilever along x, of length 2: EA = 1e6, EIy = 2000, EIz = 1000, GJ = 1200, GAs = 3000, and
/// a mass of 3 per length.
struct Cantilever {
  std::string title = "Cantilever";
  std::string nodes = "2\n1 0 0 0 0\n2 2 0 0 0\n";
  std::string reactions = "1\n1 1 1 1 1 1 1\n";
  std::string element = "1 1 2 100 0.75 0.75 0.3 0.2 0.1 1e4 4e3 0 0.03";
  std::string increment = "0.5";
  std::string nodal = "1\n2 10 -3 6 1.2 0 0\n";
  std::string uniform = "0\n";
  std::string prescribed = "0\n";
  std::string modes = "0\n";

  std::string text() const {
    return fmt::format("{}\n{}{}1\n{}\n0\n0\n10\n1\n{}\n1\n0 0 0\n{}{}0\n0\n0\n{}{}", title, nodes,
                       reactions, element, increment, nodal, uniform, prescribed, modes);
  }
};

Cantilever with(std::string Cantilever::*part, const std::string &text, Cantilever beam = {}) {
  beam.*part = text;
  return beam;
}

const std::string two_modes = "2\n1\n0\n1e-9\n0\n1\n0\n0\n1\n1\n0\n";

/// The numbers on a line so far below the first one that has `heading`.
Numbers row_below(const std::string &text, const std::string &heading, unsigned int n_lines) {
  std::istringstream lines(text.substr(text.find(heading)));
  std::string line;
  for (unsigned int i = 0; i <= n_lines; ++i)
    std::getline(lines, line);
  std::replace(line.begin(), line.end(), ',', ' ');
  std::istringstream words(line);
  Numbers numbers;
  for (std::string word; words >> word;)
    if (std::isdigit(word[0]) != 0 || (word[0] == '-' && word.size() > 1))
      numbers.push_back(std::stod(word));
  return numbers;
}

/// Matches numbers that were printed to so small a step.
auto printed(const Numbers &expected, double step) {
  return testing::Pointwise(testing::DoubleNear(step), expected);
}

/// Runs in a scratch folder, since matrices are written into the current one.
class Frame3ddCommand : public testing::Test, protected Scratch {
protected:
  Frame3ddCommand() {
    fs::current_path(path);
    setenv("FRAME3DD_OUTDIR", "plots", 1);
  }
  ~Frame3ddCommand() override {
    unsetenv("FRAME3DD_OUTDIR");
    fs::current_path(home);
  }

  Outcome analyse(const Cantilever &beam, std::vector<std::string> flags = {},
                  const std::string &input = "a.3dd") const {
    write(input, beam.text());
    fs::remove("a.out");
    flags.insert(flags.begin(), {"frame3dd", "-i", input, "-o", "a.out"});
    return run(flags);
  }

  Numbers tip_motion() const { return row_below(read("a_out.CSV"), "D I S P L A C E", 3); }

  const fs::path home = fs::current_path();
};

// F L / EA; P L^3 / 3 EI twice; T L / GJ; and P L^2 / 2 EI twice, by the right-hand rule.
const Numbers tip{2, 2e-5, -0.008, 0.008, 0.002, -0.006, -0.006};

TEST_F(Frame3ddCommand, TheReportHasTheTablesAndSignsOfFrame3dd) {
  ASSERT_EQ(analyse({}).code, 0);
  const std::string report = read("a.out");
  EXPECT_THAT(row_below(report, "N O D E   D I S P L A C E M E N T S", 2), printed(tip, 1e-6));
  // End forces are those that the nodes exert.
  EXPECT_THAT(report, HasSubstr("\n     1      1    -10.000t      3.000     -6.000     -1.200     "
                                "12.000      6.000\n     1      2     10.000t     -3.000"));
  EXPECT_THAT(row_below(report, "R E A C T I O N S", 2),
              printed({1, -10, 3, -6, -1.2, 12, 6}, 1e-3));
  EXPECT_THAT(row_below(report, "P E A K", 2), printed({1, 10, -3, 6, 1.2, 12, 0}, 1e-3));
  EXPECT_THAT(row_below(report, "P E A K", 3), printed({1, 10, -3, 6, 1.2, 0, -6}, 1e-3));
}

TEST_F(Frame3ddCommand, CompressionIsMarkedUnlessThatIsTurnedOff) {
  const Cantilever strut = with(&Cantilever::nodal, "1\n2 -10 0 0 0 0 0\n");
  ASSERT_EQ(analyse(strut).code, 0);
  EXPECT_THAT(read("a.out"), HasSubstr("1     10.000c"));
  EXPECT_EQ(analyse(strut, {"-qx"}).out, "");
  EXPECT_THAT(read("a.out"), HasSubstr("1     10.000 "));
}

TEST_F(Frame3ddCommand, InternalForcesFollowAUniformLoad) {
  ASSERT_EQ(
      analyse(with(&Cantilever::uniform, "1\n1 4 -6 -12\n", with(&Cantilever::nodal, "0\n"))).code,
      0);
  const std::string table = read("a.if01");
  EXPECT_EQ(row_below(table, "# @", 0).back(), 5);
  for (const unsigned int station : {0, 1, 2, 3, 4}) {
    const double x = 0.5 * station;
    const double rest = 2 - x;
    const double sag = x * x * (24 - 8 * x + x * x) / 24;
    // Both moments have the sign of their curvature.
    EXPECT_THAT(row_below(table, "#.x", station + 1),
                printed({x, 4 * rest, -6 * rest, -12 * rest, 0, -6 * rest * rest, -3 * rest * rest,
                         4 * x * (2 - x / 2) / 1e6, -6 * sag / 1000, -12 * sag / 2000, 0},
                        1e-8));
  }
}

TEST_F(Frame3ddCommand, TheIndexOfTheSpreadsheetPointsAtItsTables) {
  for (const char *increment : {"0.5", "-1"}) {
    std::string text = with(&Cantilever::increment, increment).text();
    const std::string first = "\n1\n0 0 0\n";
    text.replace(text.find(first), first.size(), "\n2\n0 0 0\n0\n0\n0\n0\n0\n0\n0 0 0\n");
    ASSERT_EQ(run({"frame3dd", write("b.csv", text), "b.out"}).code, 0);
    const std::string sheet = read("b_out.CSV");
    // The date takes two lines and one row, so row r is r lines below the first.
    const auto row = [&](double r) { return row_below(sheet, "", static_cast<unsigned int>(r)); };
    const Numbers last = row_below(sheet, "Last Row , 2", 0);
    EXPECT_THAT(row(last.at(1)), printed(tip, 1e-9));
    EXPECT_THAT(row(last.at(2)), printed({1, 2, 10, -3, 6, 1.2, 0, 0}, 1e-9));
    EXPECT_THAT(row(row_below(sheet, "First Row , 2", 0).at(3)),
                printed({1, -10, 3, -6, -1.2, 12, 6}, 1e-9));
    if (increment[0] == '-')
      EXPECT_EQ(last.at(4), 0);
    else
      EXPECT_THAT(row(last.at(4)), printed({1, 10, -3, 6, 1.2, 0, -6}, 1e-9));
  }
}

TEST_F(Frame3ddCommand, FlagsOverrideTheFile) {
  ASSERT_EQ(analyse({}, {"-s", "On"}).code, 0);
  EXPECT_THAT(tip_motion().at(2), near(-0.008 - 3. * 2 / 3000, 1e-5));

  // A fifth of the buckling load: the tip moves H (tan kL - kL) / (P k), with k^2 = P / EI.
  ASSERT_EQ(analyse(with(&Cantilever::nodal, "1\n2 -120 1 0 0 0 0\n"), {"-gOn"}).code, 0);
  const double k = std::sqrt(0.12);
  EXPECT_THAT(tip_motion().at(2), near((std::tan(2 * k) - 2 * k) / (120 * k), 1e-3));
}

TEST_F(Frame3ddCommand, ModesHaveUnitModalMass) {
  // The tip can only move along the bar, and has half of its mass of 6.
  Cantilever bar = with(&Cantilever::reactions, "2\n1 1 1 1 1 1 1\n2 0 1 1 1 1 1\n");
  bar.modes = "1" + two_modes.substr(1);
  for (const auto &[lumped, mass] : {std::pair{"On", 3.}, {"Off", 2.}}) {
    ASSERT_EQ(analyse(bar, {"-l", lumped, "-w"}).code, 0);
    const std::string report = read("a.out");
    EXPECT_THAT(row_below(report, "  MODE ", 0).at(1),
                near(std::sqrt(5e5 / mass) / (2 * M_PI), 1e-7));
    EXPECT_THAT(std::abs(row_below(report, "  MODE ", 6).at(1)), near(1 / std::sqrt(mass), 1e-3));
    EXPECT_THAT(row_below(read("Md"), "% columns", 7).at(6), near(mass));
    EXPECT_THAT(row_below(read("Kd"), "% columns", 7).at(6), near(5e5));
  }
}

TEST_F(Frame3ddCommand, CondensationKeepsTheTipsStiffnessOrTheFirstFrequency) {
  const Cantilever beam = with(&Cantilever::modes, two_modes + "1\n1\n2 0 1 0 0 0 0\n1\n");
  const auto entry = [&](const char *name) { return row_below(read(name), "% columns", 1).at(0); };
  ASSERT_EQ(analyse(beam).code, 0);
  EXPECT_THAT(entry("Kc"), near(3 * 1000. / 8));
  for (const char *method : {"2", "3"}) {
    ASSERT_EQ(analyse(beam, {"-r", method}).code, 0);
    EXPECT_THAT(std::sqrt(entry("Kc") / entry("Mc")) / (2 * M_PI),
                near(row_below(read("a.out"), "  MODE ", 0).at(1), 1e-6));
  }
}

TEST_F(Frame3ddCommand, CondensationWithNoModeToMatchIsGuyans) {
  // The static shape has 33/140 of the mass of 6, and 6 / 5 L of the rotary inertia of 0.003.
  const auto entry = [&](const char *name) { return row_below(read(name), "% columns", 1).at(0); };
  for (const std::string &modes :
       {two_modes + "2\n1\n2 0 1 0 0 0 0\n0\n", std::string("0\n2\n1\n2 0 1 0 0 0 0\n1\n")}) {
    ASSERT_EQ(analyse(with(&Cantilever::modes, modes)).code, 0);
    EXPECT_THAT(entry("Kc"), near(3 * 1000. / 8));
    EXPECT_THAT(entry("Mc"), near(33. / 140 * 6 + 0.6 * 0.003));
  }
}

TEST_F(Frame3ddCommand, ModalCondensationHasTheTraceOfTheFreeMasses) {
  ASSERT_EQ(analyse(with(&Cantilever::modes, two_modes + "3\n1\n2 0 1 0 0 0 0\n1\n"), {"-w"}).code,
            0);
  double trace = 0;
  for (unsigned int k = 6; k < 12; ++k)
    trace += row_below(read("Md"), "% columns", k + 1).at(k);
  EXPECT_THAT(row_below(read("Mc"), "% columns", 1).at(0), near(trace));
}

TEST_F(Frame3ddCommand, TheMeshesOfModesAreNamedAfterTheInput) {
  ASSERT_EQ(analyse(with(&Cantilever::modes, two_modes), {}, "b.3dd").code, 0);
  for (const char *name : {"a-msh", "a-mshf.001", "b-m-01-", "b-m-02-"}) {
    EXPECT_THAT(read("a.plt"), HasSubstr(fmt::format("'./plots/{}'", name)));
    EXPECT_TRUE(exists(path / "plots" / name)) << name;
  }
}

TEST_F(Frame3ddCommand, MatlabGetsItsArraysAndTheStiffness) {
  ASSERT_EQ(analyse({}, {"-w"}, "a.FMM").code, 0);
  const std::string script = read("a_out.m");
  EXPECT_THAT(row_below(script, "D1=[", 1), printed({tip.begin() + 1, tip.end()}, 1e-9));
  EXPECT_THAT(row_below(script, "F1=[", 0),
              printed({-10, 3, -6, -1.2, 12, 6, 10, -3, 6, 1.2, 0, 0}, 1e-9));
  EXPECT_THAT(row_below(script, "R1=[", 0), printed({-10, 3, -6, -1.2, 12, 6}, 1e-9));
  EXPECT_THAT(script, testing::EndsWith("load Ks\n"));
  // 12 EI / L^3 and 6 EI / L^2
  EXPECT_THAT(row_below(read("Ks"), "% columns", 2),
              printed({0, 1500, 0, 0, 0, 1500, 0, -1500, 0, 0, 0, 1500}, 1e-8));
}

TEST_F(Frame3ddCommand, ThePlotsShowTheExaggeratedShape) {
  ASSERT_EQ(analyse(with(&Cantilever::modes, two_modes), {"-e", "50", "-z"}).code, 0);
  EXPECT_THAT(row_below(read("plots/a-mshf.001"), "# element", 11),
              printed({2.001, -0.4, 0.4, 0.001, -0.4, 0.4}, 1e-6));
  for (const char *name : {"a-msh", "a-mshf.001", "a-m-01-", "a-m-02-"}) {
    EXPECT_THAT(read("a.plt"), HasSubstr(fmt::format("'./plots/{}'", name)));
    EXPECT_TRUE(exists(path / "plots" / name)) << name;
  }
  EXPECT_THAT(read("a.plt"), HasSubstr("splot"));
}

TEST_F(Frame3ddCommand, ATitleStaysText) {
  ASSERT_EQ(analyse(with(&Cantilever::title, R"(=A1,"it's `date` \ @b)"), {}, "a.fmm").code, 0);
  EXPECT_THAT(read("a_out.CSV"), HasSubstr(R"("'=A1,""it's `date` \ @b")"));
  EXPECT_THAT(read("a.plt"),
              HasSubstr(R"(set title '=A1,"it'."'".'s `date` '."\\".' @b: load case)"));
  EXPECT_THAT(read("a_out.m"), HasSubstr("\n% Title: =A1,"));
}

TEST_F(Frame3ddCommand, ACheckListsTheInputAndReportsAreAppended) {
  ASSERT_EQ(analyse({}, {"-c"}).code, 0);
  const std::string check = read("a.out");
  EXPECT_THAT(row_below(check, "N O D A L   L O A D S", 2),
              printed({2, 10, -3, 6, 1.2, 0, 0}, 1e-9));
  EXPECT_THAT(check, Not(HasSubstr("R E A C T I O N S")));
  ASSERT_EQ(run({"frame3dd", "a.3dd", "a.out"}).code, 0);
  EXPECT_THAT(read("a.out"), testing::StartsWith(check));
  EXPECT_THAT(read("a.out"), HasSubstr("R E A C T I O N S"));
}

TEST_F(Frame3ddCommand, FaultsOfTheModelHaveFrame3ddsExitCodes) {
  using C = Cantilever;
  const std::string massless = "1 1 2 100 1 1 0.3 0.2 0.1 1e4 4e3 0 0";
  for (const auto &[beam, code, message] : std::vector<std::tuple<Cantilever, int, std::string>>{
           {with(&C::reactions, "1\n1 1 1 1 1 1 0\n"), 31, "unstable"},
           {with(&C::nodes, "2\n1 0 0 0 0\n2 2 0\n"), 40, "a.3dd:4: "},
           {with(&C::nodes, "2\n1 0 0 0 0\n3 2 0 0 0\n"), 41, "a.3dd:4: "},
           {with(&C::nodes, "3\n1 0 0 0 0\n2 2 0 0 0\n3 4 0 0 0\n"), 42, "a.3dd:5: "},
           {with(&C::element, "1 1 2 0 1 1 0.3 0.2 0.1 1e4 4e3 0 1"), 54, "a.3dd:8: "},
           {with(&C::reactions, "1\n1 2 1 1 1 1 1\n"), 82, "a.3dd:6: "},
           {with(&C::element, massless, with(&C::modes, two_modes)), 88, "mass"},
           {with(&C::nodal, "1\n3 1 0 0 0 0 0\n"), 121, "a.3dd:17: "},
           {with(&C::prescribed, "1\n2 1 0 0 0 0 0\n"), 171, "a.3dd:23: "},
           {with(&C::nodal, "1\n2 -700 1 0 0 0 0\n"), 181, "buckl"}}) {
    const Outcome outcome = analyse(beam, {"-g", "On"});
    EXPECT_EQ(outcome.code, code) << outcome.errors;
    EXPECT_THAT(outcome.errors, HasSubstr(message));
    EXPECT_EQ(contents(".").size(), 1) << "only the input is there";
  }
}

TEST_F(Frame3ddCommand, ALargeStrainIsToldAfterTheResultsAreWritten) {
  const Outcome outcome = analyse(with(&Cantilever::nodal, "1\n2 1500 0 0 0 0 0\n"));
  EXPECT_EQ(outcome.code, 182);
  EXPECT_THAT(outcome.errors, HasSubstr("strain of 0.001500"));
  EXPECT_THAT(tip_motion().at(1), near(0.003));
}

TEST_F(Frame3ddCommand, FaultsOfFlagsAndFilesHaveFrame3ddsExitCodes) {
  fs::create_directory("b.if01");
  for (const auto &[flag, code] : std::map<std::string, int>{{"-y", 2},
                                                             {"-s", 2},
                                                             {"-smaybe", 3},
                                                             {"-g1", 4},
                                                             {"-lx", 5},
                                                             {"-mQ", 6},
                                                             {"-t0", 7},
                                                             {"-f0", 8},
                                                             {"-p-1", 9},
                                                             {"-r4", 10},
                                                             {"-inone.3dd", 11},
                                                             {"-oa.3dd", 14},
                                                             {"-oa.3dd/b.out", 14},
                                                             {"-ob.out", 19}})
    EXPECT_EQ(analyse({}, {flag}).code, code) << flag;
  EXPECT_EQ(read("a.3dd"), Cantilever().text());
  EXPECT_EQ(contents(".").size(), 2) << "only the input and the folder are there";
  EXPECT_EQ(run({"frame3dd"}).code, 2);
}

TEST_F(Frame3ddCommand, ALinkNamedFrame3ddIsTheCommand) {
  write("a.3dd", Cantilever().text());
  const Outcome outcome = shell("ln -s \"$GUSSET\" frame3dd && ./frame3dd a.3dd a.out");
  ASSERT_EQ(outcome.code, 0) << outcome.out;
  EXPECT_THAT(tip_motion(), printed(tip, 1e-9));
}

} // namespace
} // namespace gusset::test
