#include "tests/support/program.h"
#include "gusset/sizing/files.h"
#include "plugin/input/text/text_file.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

const std::string tower = "parameter_files/bar25.prm";

/// A scratch folder with a cantilever and a problem for it.
class Program : public testing::Test, protected Scratch {
protected:
  Program() {
    write("a.model", text_of(beam(2, clamped + "[nodal loads]\ncase node fy\nc 2 -3\n")));
  }

  Outcome optimize(const std::string &text, const std::vector<std::string> &more = {}) const {
    std::vector<std::string> words{"optimize", write("a.prm", text), "--output", *this / "out"};
    words.insert(words.end(), more.begin(), more.end());
    return run(words);
  }

  const std::string problem = "set Model = a.model\nsubsection Limit yield\n  set Quantity = "
                              "stress\n  set Upper = 15\nend\n";
};

TEST_F(Program, WritesResultsThatReadBack) {
  const Outcome outcome = optimize(problem);
  ASSERT_EQ(outcome.code, 0) << outcome.errors;
  EXPECT_THAT(outcome.out, HasSubstr("1% looser saves"));
  // The stress is 120 at an area of 1, and goes as the area to the power -1.5.
  const auto member = table("out/members.csv").at(0);
  EXPECT_THAT(std::stod(member.at("area")), near(4, 1e-6));
  EXPECT_EQ(member.at("limit") + member.at("case"), "yieldc");
  EXPECT_THAT(summary("/objective"), near(16, 1e-6));
  EXPECT_EQ(summary("/analyses"), table("out/history.csv").size());
  EXPECT_THAT(std::stod(table("out/reactions.csv").at(0).at("mz")), near(6));
  EXPECT_THAT(std::stod(table("out/internal_forces.csv").at(5).at("Mz")), near(-3));
  EXPECT_THAT(read("out/series.pvd"), HasSubstr("series/cycle_0000.vtu"));

  ASSERT_EQ(run({"analyze", *this / "out/design.model", "--output", *this / "again"}).code, 0);
  EXPECT_EQ(read("again/displacements.csv"), read("out/displacements.csv"));
}

TEST_F(Program, EnvelopesGoOverCombinations) {
  write("a.model",
        text_of(beam(
            4, simple_span +
                   "[line loads]\ncase member axes wy\ndead 1 local -10\nwind 1 local 20\n"
                   "[combinations]\nname case factor\ndown dead 1.5\nup dead 1\nup wind 1\n")));
  ASSERT_EQ(run({"analyze", *this / "a.model", "--output", *this / "out"}).code, 0);
  const auto moment = table("out/member_envelope.csv").back();
  EXPECT_EQ(moment.at("quantity") + moment.at("min_case") + moment.at("max_case"), "Mzupdown");
  EXPECT_THAT(std::stod(moment.at("min")), near(-20));
  EXPECT_THAT(std::stod(moment.at("max")), near(30));
  EXPECT_THAT(std::stod(table("out/reaction_envelope.csv").back().at("max")), near(30));
}

TEST_F(Program, AFaultInAProblemHasItsLineAndCause) {
  write("loop.prm", "include loop.prm\n");
  for (const auto &[text, message] : std::map<std::string, std::string>{
           {problem + "subsection Design\nset Minimun area = 1\nend\n",
            "a.prm:7: unknown parameter 'Minimun area'; did you mean 'Minimum area'?"},
           {problem + "subsection Desing\nend\n",
            "a.prm:6: unknown subsection 'Desing'; did you mean 'Design'?"},
           {problem + "subsection Limt b\nend\n", "did you mean 'Limit b'?"},
           {problem + "subsection Design\nset Maximum area = big\nend\n",
            "a.prm:7: Maximum area: 'big' is not a number"},
           {problem + "subsection Design\n\nset Minimum area = 0\nend\n",
            "a.prm:8: Design: the minimum area must be positive"},
           {problem + "subsection Design\nset Catalog = none.csv\nend\n", "a.prm:7: "},
           {problem + "subsection Design\n", "a.prm:6: this subsection has no 'end'"},
           {problem + "subsection Limit yield\nend\n",
            "a.prm:6: this file has a limit of that name already"},
           {problem +
                "subsection Limit b\nset Quantity = force\nset Upper = 1\nset Members = 1:3\nend\n",
            "a.prm:9: Limit b: there is no member 2"},
           {problem + "subsection Analysis\nset Second order = maybe\nend\n",
            "a.prm:7: Second order"},
           {problem + "Starts = 3\n", "a.prm:6: 'Starts = 3' is not a statement"},
           {problem + "include loop.prm\n", "loop.prm:1: files are included more than 16 deep"},
           {problem + "set Shared libraries = none.so\n", "a.prm:6: none.so: cannot be loaded"},
           {"set Model = b.model\n", "a.prm:1: "},
           {"set Model = a.model\n", "there is no limit"}}) {
    const Outcome outcome = optimize(text);
    EXPECT_EQ(outcome.code, 2) << text;
    EXPECT_THAT(outcome.errors, HasSubstr(message));
  }
  EXPECT_THAT(optimize(problem, {"--set", "Optimizer/Start=2"}).errors,
              HasSubstr("did you mean 'Starts'"));
  EXPECT_FALSE(exists(path / "out"));
}

TEST_F(Program, ProblemsTakeIncludesOverridesAndAnyEncoding) {
  write("limits.prm", "\xef\xbb\xbfsubsection Limit yield\r\n set Quantity = Stress\r\n set Lower "
                      "= \\\r\n  \u22127,5 # MPa\r\nend\r\n");
  ASSERT_EQ(
      optimize("set Model = a.model\rinclude limits.prm\r", {"--set", "Limit yield/Lower=-15"})
          .errors,
      "");
  EXPECT_THAT(summary("/objective"), near(16, 1e-6));
}

TEST_F(Program, AFailedRunLeavesEarlierResultsAsTheyWere) {
  ASSERT_EQ(optimize(problem).code, 0);
  const auto before = contents("out");

  const Outcome impossible = optimize(problem, {"--set", "Design/Maximum area=2"});
  EXPECT_EQ(impossible.code, 4);
  EXPECT_THAT(impossible.errors, HasSubstr("limit 'yield': stress is 42.4"));
  std::filesystem::remove_all(path / "out/infeasible");
  EXPECT_EQ(optimize(problem + "nonsense\n").code, 2);
  // The limit on the size of files stands in for a full disk.
  const Outcome full = shell("trap '' XFSZ; ulimit -f 1; $GUSSET optimize " + tower +
                             " --set Output/Checkpoints=no --output " + *this / "out");
  EXPECT_EQ(full.code, 2);
  EXPECT_THAT(full.out, HasSubstr("cannot be written"));
  write("a.model", text_of(beam(2, "[nodal loads]\ncase node fy\nc 2 -3\n")));
  EXPECT_EQ(optimize(problem).code, 3);
  EXPECT_EQ(contents("out"), before);
}

TEST_F(Program, AnUnwritableFolderIsFoundBeforeTheRun) {
  const Outcome outcome = run({"optimize", tower, "--output", *this / "a.model/out"});
  EXPECT_EQ(outcome.code, 2);
  EXPECT_EQ(outcome.out, "");
  EXPECT_THAT(outcome.errors, HasSubstr("cannot be written"));
}

TEST_F(Program, ANewResultDropsTheOldOnesFilesButNotTheUsers) {
  ASSERT_EQ(optimize(problem, {"--set", "Analysis/Modes=1"}).code, 0);
  write("out/notes.txt", "mine");
  ASSERT_EQ(run({"analyze", *this / "out/design.model", "--output", *this / "out", "--set",
                 "Analysis/Modes=0"})
                .code,
            0);
  EXPECT_FALSE(exists(path / "out/mode_shapes.csv"));
  EXPECT_FALSE(exists(path / "out/history.csv"));
  EXPECT_TRUE(exists(path / "out/design.model"));
  EXPECT_EQ(read("out/notes.txt"), "mine");
}

TEST_F(Program, NamesStayText) {
  Model model = load_model(*this / "a.model");
  model.members[0].group = "=cmd|'x'!A1";
  model.load_cases[0].name = "<b>\"&,\\";
  save_model(model, *this / "a.model");
  ASSERT_EQ(optimize(problem).code, 0);
  EXPECT_EQ(table("out/members.csv")[0].at("group"), "'=cmd|'x'!A1");
  EXPECT_EQ(table("out/displacements.csv")[0].at("case"), model.load_cases[0].name);
  EXPECT_THAT(read("out/summary.json"), HasSubstr(R"("<b>\"&,\\")"));
  EXPECT_THAT(read("out/design.vtu"), testing::Not(HasSubstr("<b>")));
}

TEST_F(Program, AStoppedRunWritesItsBestDesignAndAKilledOneResumes) {
  ASSERT_EQ(run({"generate", "grid", "--modules=7", "--output", *this / "grid.model"}).code, 0);
  const std::string command =
      "$GUSSET optimize parameter_files/roof.prm --set Model=" + *this / "grid.model" +
      " --output " + *this / "out";
  // The signal comes after some cycles, and the many starts keep the run going until then.
  const auto signalled = [&](const std::string &signal) {
    return shell("mkfifo " + *this / signal + "; " + command + " --set Optimizer/Starts=50 >" +
                 *this / signal + " & exec <" + *this / signal +
                 "; for n in 1 2 3 4 5 6 7 8; do read -r line; done; kill -" + signal +
                 " $!; cat; wait $!");
  };
  const Outcome stopped = signalled("INT");
  EXPECT_EQ(stopped.code, 0) << stopped.out;
  EXPECT_THAT(stopped.out, HasSubstr("interrupted"));
  EXPECT_LE(summary("/max_violation"), 1e-6);

  std::filesystem::remove_all(path / "out");
  EXPECT_NE(signalled("KILL").code, 0);
  EXPECT_FALSE(exists(path / "out/summary.json"));
  const Outcome other = shell(command + " --resume --set Design/Objective=volume");
  EXPECT_EQ(other.code, 2);
  EXPECT_THAT(other.out, HasSubstr("other settings"));

  const Outcome resumed = shell("mpirun --oversubscribe -np 2 " + command + " --resume");
  ASSERT_EQ(resumed.code, 0) << resumed.out;
  EXPECT_THAT(resumed.out, HasSubstr("Resuming after cycle"));
  EXPECT_EQ(summary("/analyses"), table("out/history.csv").size());
  EXPECT_FALSE(exists(path / "out/checkpoint"));
  const double objective = summary("/objective");
  ASSERT_EQ(shell(command).code, 0);
  EXPECT_THAT(objective, near(summary("/objective"), 2e-3));

  write("out/checkpoint", "{\"format_version\":1}\n");
  EXPECT_THAT(shell(command).out, HasSubstr("damaged"));
}

TEST_F(Program, AnErrorUnderMpiIsToldOnce) {
  const Outcome outcome = shell("mpirun --oversubscribe -np 2 $GUSSET optimize " + tower +
                                " --output " + *this / "a.model/out");
  EXPECT_EQ(outcome.code, 2);
  EXPECT_THAT(outcome.out, HasSubstr("cannot be written"));
  EXPECT_EQ(outcome.out.find("cannot be written"), outcome.out.rfind("cannot be written"));
}

TEST_F(Program, InitWritesAProblemThatRuns) {
  write("a.model", text_of(beam(2, clamped + "[nodal loads]\ncase node fx fy\nc 2 -1 -3\n")));
  ASSERT_EQ(run({"init", *this / "a.model"}).code, 0);
  EXPECT_EQ(run({"optimize", *this / "a.prm", "--output", *this / "out"}).errors, "");
  EXPECT_THAT(run({"init", *this / "a.model"}).errors, HasSubstr("exists already"));
}

TEST_F(Program, ItsSmallCommands) {
  EXPECT_THAT(run({"--help"}).out, HasSubstr("check-gradients"));
  EXPECT_THAT(run({"--version"}).out, testing::ContainsRegex("^gusset [0-9]+\\.[0-9]+"));
  EXPECT_THAT(run({"optimise"}).errors, HasSubstr("did you mean 'optimize'"));
  EXPECT_EQ(run({"optimize"}).code, 2);
  EXPECT_THAT(run({"check-gradients", tower}).out, HasSubstr("All agree"));
  EXPECT_THAT(run({"parameters"}).out, testing::ContainsRegex("set Starts += 1"));
}

TEST(Manual, ThePageOfParametersIsCurrent) {
  EXPECT_EQ(read_bytes("docs/parameters.md"), shell("$GUSSET parameters --markdown").out)
      << "Run: build/gusset parameters --markdown > docs/parameters.md";
}

TEST(Examples, AllRunAndMatchWhatWasPublished) {
  const std::map<std::string, double> published{{"bar10", 5060.85},
                                                {"bar25", 545.16},
                                                {"bar72", 379.61},
                                                {"bar10_discrete", 5490.74},
                                                {"bar10_frequency", 524.45}};
  const Scratch scratch;
  for (const auto &entry : std::filesystem::directory_iterator("parameter_files")) {
    if (entry.path().extension() != ".prm")
      continue;
    const Outcome outcome = run({"optimize", entry.path(), "--output", scratch / "out"});
    ASSERT_EQ(outcome.errors, "") << entry.path();
    EXPECT_LE(scratch.summary("/max_violation"), 1.1e-6) << entry.path();
    if (const auto figure = published.find(entry.path().stem()); figure != published.end()) {
      EXPECT_THAT(scratch.summary("/objective"), near(figure->second, 2e-5)) << entry.path();
    }
  }
}

} // namespace
} // namespace gusset::test
