// No command loses a file of the user's, or a design.

#include "plugin/input/meshes/line_mesh.h"
#include "plugin/input/text/text_file.h"
#include "plugin/output/files/staging_area.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

using testing::Not;

/// A cantilever that needs an area of 4.
class KeptFiles : public testing::Test, protected Scratch {
protected:
  KeptFiles() {
    write("a.model", text_of(beam(2, clamped + "[nodal loads]\ncase node fy\nc 2 -3\n")));
    write("a.prm", "set Model = a.model\nsubsection Limit yield\n  set Quantity = stress\n"
                   "  set Upper = 15\nend\n");
    create_directory(path / "out");
  }

  Outcome solve(const char *command, const std::vector<std::string> &settings = {}) const {
    std::vector<std::string> words{command, *this / "a.prm", "--output", *this / "out"};
    for (const std::string &setting : settings)
      words.insert(words.end(), {"--set", setting});
    return run(words);
  }

  void expect_refused(const Outcome &outcome, const std::string &words) const {
    EXPECT_EQ(outcome.code, 2);
    EXPECT_THAT(outcome.errors, HasSubstr(words));
  }

  const std::string too_small = "Design/Maximum area=2";
};

TEST_F(KeptFiles, AnalysesKeepTheSizedDesignUntilTheNextSizing) {
  ASSERT_EQ(solve("optimize").code, 0);
  const std::string design = read("out/design.model");
  for (unsigned int round = 0; round < 2; ++round) {
    EXPECT_THAT(solve("analyze").out, HasSubstr("design.model, which is kept"));
    EXPECT_EQ(read("out/design.model"), design);
  }
  ASSERT_EQ(solve("optimize", {"Limit yield/Upper=10"}).code, 0);
  EXPECT_NE(read("out/design.model"), design);
}

TEST_F(KeptFiles, ResultsReplaceNoFileOfTheUsers) {
  for (const std::string name :
       {"members.csv", "summary.json", "design.model", "report.html", "peaks.csv", "design.vtu"}) {
    write("out/" + name, "{\"files\": [\"summary.json\"]}");
    const auto before = contents("out");
    expect_refused(solve("optimize", {"Output/Checkpoints=no"}), name + ": would be replaced");
    EXPECT_EQ(contents("out"), before);
    remove(path / "out" / name);
  }

  write("out/checkpoint", "model_checkpoint_path: mine");
  expect_refused(solve("optimize"), "--fresh");
  EXPECT_EQ(run({"optimize", *this / "a.prm", "--output", *this / "out", "--fresh"}).code, 0);
  EXPECT_EQ(read("out/checkpoint"), "model_checkpoint_path: mine");
}

TEST_F(KeptFiles, ResultsReplaceNoInputAndNoEditedDesign) {
  ASSERT_EQ(solve("optimize").code, 0);
  const Outcome again = solve("optimize", {"Model=" + *this / "out/../out/design.model"});
  expect_refused(again, "design.model: would be replaced, but this run reads it");
  EXPECT_EQ(again.out, "");

  write("b.model", "[materials]\nname E\nm 1\n[sections]\nname A Iz\ns 1 1\n[mesh]\nfile planar\n"
                   "out/design.vtu 1\n[mesh groups]\nname element material section\n"
                   "lines beam m s\n" +
                       clamped + "[nodal loads]\ncase node fy\nc 2 -3\n");
  expect_refused(run({"analyze", *this / "b.model", "--output", *this / "out"}),
                 "design.vtu: would be replaced, but this run reads it");

  write("out/design.model", read("out/design.model") + "# Checked by me\n");
  expect_refused(solve("optimize"), "it has been edited");
}

TEST_F(KeptFiles, AFolderOfTheFirstReleaseIsReplaced) {
  std::filesystem::copy("tests/releases/0.1.0/results", path / "out");
  create_directory(path / "out/cycles");
  write("out/cycles/bar25.090.model", read("out/design.model"));
  create_directory(path / "out/.gusset-x7Qa0b");
  permissions(path / "out/.gusset-x7Qa0b", std::filesystem::perms::owner_all);
  const std::string design = read("out/design.model");
  ASSERT_EQ(solve("analyze").code, 0);
  EXPECT_EQ(read("out/design.model"), design);
  ASSERT_EQ(solve("optimize").code, 0);
  EXPECT_FALSE(exists(path / "out/cycles"));
  EXPECT_FALSE(exists(path / "out/.gusset-x7Qa0b"));
}

TEST_F(KeptFiles, OnlyTheCyclesOfThisRunAndOfItsStartStay) {
  ASSERT_EQ(solve("optimize", {"Output/Design every=1", "Optimizer/Starts=3"}).code, 0);
  const std::string first = read("out/cycles/a.001.model");
  write("out/cycles/notes.txt", "mine");
  ASSERT_EQ(solve("optimize", {"Restart=1"}).code, 0);
  EXPECT_THAT(contents("out/cycles"), testing::ElementsAre(testing::Pair("a.001.model", first),
                                                           testing::Pair("notes.txt", "mine")));
  ASSERT_EQ(solve("optimize").code, 0);
  EXPECT_EQ(contents("out/cycles").size(), 1);
}

TEST_F(KeptFiles, WhatAKillLeavesIsClearedOrCompleted) {
  const StagingArea living(path / "out");
  create_directory(path / "out/.gusset-backup");
  for (const std::string area : {"out/.gusset-halted/", "out/.gusset-staged/"}) {
    create_directory(path / area);
    write(area + ".lock", "");
    write(area + area.substr(12, 6) + ".csv", "rows");
  }
  write("out/.gusset-staged/.complete", "");

  ASSERT_EQ(solve("analyze").code, 0);
  EXPECT_EQ(read("out/staged.csv"), "rows");
  for (const char *name : {"halted.csv", ".gusset-halted", ".gusset-staged"})
    EXPECT_FALSE(exists(path / "out" / name)) << name;
  EXPECT_TRUE(exists(living.path));
  EXPECT_TRUE(exists(path / "out/.gusset-backup"));
}

TEST_F(KeptFiles, TheNearestDesignIsWrittenAsFailing) {
  const Outcome outcome = solve("optimize", {too_small});
  EXPECT_EQ(outcome.code, 4);
  EXPECT_THAT(outcome.out, HasSubstr("FAILS"));
  EXPECT_THAT(outcome.errors, HasSubstr("FAILS its limits, is " + *this / "out/design.model"));
  EXPECT_THAT(std::stod(table("out/members.csv").at(0).at("area")), near(2, 1e-6));
  EXPECT_THAT(read("out/summary.json"), HasSubstr(R"("status": "infeasible")"));
  EXPECT_THAT(read("out/report.json"), HasSubstr(R"("status":"infeasible")"));
  EXPECT_THAT(read("out/design.svg"), HasSubstr("FAILS ITS LIMITS"));
  EXPECT_THAT(read("out/design.model"), testing::StartsWith("FAILS ITS LIMITS"));

  write("a.model", read("out/design.model"));
  ASSERT_EQ(solve("optimize").code, 0);
  EXPECT_THAT(read("out/design.model"), Not(HasSubstr("FAILS")));
}

TEST_F(KeptFiles, AFailingDesignLeavesAFeasibleOneInPlace) {
  ASSERT_EQ(solve("optimize").code, 0);
  ASSERT_EQ(solve("analyze").code, 0);
  const auto before = contents("out");
  EXPECT_THAT(solve("optimize", {too_small}).errors, HasSubstr("infeasible/design.model"));
  EXPECT_THAT(contents("out"), testing::IsSupersetOf(before));
  EXPECT_GT(summary("/max_violation", "out/infeasible"), 1);
  ASSERT_EQ(solve("optimize").code, 0);
  EXPECT_FALSE(exists(path / "out/infeasible"));
}

TEST_F(KeptFiles, ResultsTellIfTheAssumptionsAreAsGiven) {
  EXPECT_THAT(solve("analyze").out, Not(HasSubstr("as given")));
  EXPECT_THAT(solve("analyze", {"Analysis/Assumptions=as given"}).out, HasSubstr("as given"));
  EXPECT_THAT(read("out/summary.json"), HasSubstr(R"("assumptions": "as given")"));
  EXPECT_THAT(read("out/report.json"), HasSubstr(R"("as_given":true)"));
}

TEST_F(KeptFiles, OtherCommandsReplaceOnlyTheirOwnWork) {
  const std::string target = *this / "b.model";
  for (std::vector<std::string> words : std::vector<std::vector<std::string>>{
           {"convert", *this / "a.model", target}, {"generate", "frame", "--output", target}}) {
    write("b.model", "mine");
    expect_refused(run(words), "--force");
    EXPECT_EQ(read("b.model"), "mine");
    words.emplace_back("--force");
    ASSERT_EQ(run(words).code, 0);
    ASSERT_EQ(run({"generate", "ground", "--output", target}).code, 0);
    write("b.model", "My own title\n" + read("b.model"));
    words.pop_back();
    expect_refused(run(words), "--force");
  }

  ASSERT_EQ(solve("analyze").code, 0);
  write("report.json", read("out/report.json"));
  write("design.svg", "mine");
  expect_refused(run({"report", path}), "design.svg: would be replaced");
}

TEST_F(KeptFiles, ParaViewGetsExactIdsAndCoordinates) {
  Model model = beam(2, clamped + "[nodal loads]\ncase node fy\nc 2 -3\n");
  model.members[0].id = 9'007'199'254'740'993;
  for (Node &node : model.nodes)
    node.position[0] += 5'432'109.876;
  write("a.model", text_of(model));
  ASSERT_EQ(solve("analyze").code, 0);
  EXPECT_EQ(read_line_mesh("design.vtu", read("out/design.vtu")).nodes.at(1).position,
            model.nodes[1].position);
  EXPECT_THAT(shell("/usr/bin/python3 -c \"import meshio; print(meshio.read('" +
                    *this / "out/design.vtu" + "').point_data['member'][0])\"")
                  .out,
              HasSubstr("9007199254740993"));
}

TEST_F(KeptFiles, WhatWouldExhaustMemoryIsRefusedAtOnce) {
  expect_refused(run({"generate", "grid", "--modules", "2000"}), "the limit is 2000000");
  expect_refused(run({"generate", "ground", "--nodes-x", "90", "--nodes-y", "90"}), "the limit is");

  ASSERT_EQ(run({"convert", *this / "a.model", *this / "a.3dd"}).code, 0);
  std::string frame = read("a.3dd");
  const std::size_t line = frame.rfind('\n', frame.find("increment")) + 1;
  frame.replace(line, frame.find('#', line) - line, "1e-9 ");
  const Outcome stations = run({"frame3dd", write("b.3dd", frame), *this / "b.out"});
  EXPECT_EQ(stations.code, 74);
  EXPECT_THAT(stations.errors, HasSubstr("2e+09 stations"));

  ASSERT_EQ(run({"generate", "frame", "--output", *this / "a.model", "--force"}).code, 0);
  expect_refused(solve("analyze", {"Analysis/Subdivisions=1000", "Analysis/Modes=1000"}),
                 "lower Modes");
  std::string combinations = read("a.model") + "[combinations]\nname case factor\n";
  for (unsigned int i = 0; i < 9'000; ++i)
    combinations += "c" + std::to_string(i) + " wind 1\n";
  write("a.model", combinations);
  expect_refused(solve("analyze", {"Analysis/Subdivisions=1000"}), "combinations times");
  for (unsigned int i = 0; i < 1'000; ++i)
    combinations += "d" + std::to_string(i) + " wind 1\n";
  write("a.model", combinations);
  expect_refused(solve("analyze"), "at most 10000 combinations");
}

} // namespace
} // namespace gusset::test
