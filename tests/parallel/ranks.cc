// These run on several ranks, and hold their results against those of each rank alone.

#include "elements/ranks/ranks.h"
#include "gusset/sizing/files.h"
#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "plugin/input/problems/problem_file.h"
#include "plugin/input/text/numbers.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

void expect_same_optimum(const Model &model, const SizingSettings &settings, double tolerance) {
  const SizingResult together = size(model, settings);
  EXPECT_TRUE(together.feasible);
  EXPECT_THAT(together.objective,
              near(size(model, settings, {}, MPI_COMM_SELF).objective, tolerance));
}

TEST(Ranks, AgreeOnEveryKindOfAnalysis) {
  Model model = model_of(rich_frame);
  model.analysis.subdivisions = 8;
  model.analysis.second_order = true;
  const Results alone = analyze(model, {}, {}, MPI_COMM_SELF);
  for (const char *solver : {"amesos", "mumps", "multigrid"}) {
    const Results together = analyze(model, {}, {solver});
    EXPECT_THAT(together.displacement("all", 6)[0], near(alone.displacement("all", 6)[0], 1e-8));
    EXPECT_THAT(together.reaction("all", 2)[0], near(alone.reaction("all", 2)[0], 1e-8));
    EXPECT_THAT(together.frequencies(3)[2], near(alone.frequencies(3)[2], 1e-8));
    EXPECT_THAT(together.buckling_factors("all", 2)[1],
                near(alone.buckling_factors("all", 2)[1], 1e-7));
  }
}

TEST(Ranks, AModelOfOneMemberAndAMechanism) {
  const std::string load = "[nodal loads]\ncase node fy\nc 2 -3\n";
  for (const char *solver : {"amesos", "mumps"}) {
    EXPECT_THAT(analyze(beam(2, clamped + load), {}, {solver}).displacement("c", 2)[1],
                near(-0.008));
    EXPECT_THROW(analyze(beam(2, load), {}, {solver}), UnstableStructure);
  }
}

TEST(Ranks, AgreeOnTheOptimum) {
  SizingSettings settings;
  settings.design.all.minimum_area = 1e-4;
  settings.limits = {{"yield", "combined stress", {}, 2e5},
                     {"sag", "deflection", {}, 0.002},
                     {"Euler", "member buckling", {}, 0.5},
                     {"vibration", "frequency", 3},
                     {"stability", "buckling factor", 3}};
  expect_same_optimum(model_of(rich_frame), settings, 1e-5);

  const Scratch scratch;
  run({"generate", "grid", "--modules=9", "--output", scratch / "grid.model"});
  settings.limits = {{"yield", "stress", -235e6, 235e6},
                     {"Euler", "member buckling", {}, 1},
                     {"sag", "displacement", -0.05}};
  expect_same_optimum(load_model(scratch / "grid.model"), settings, 1e-3);
}

TEST(Ranks, AgreeOnASteelFrame) {
  const ProblemFile portal("parameter_files/portal.prm", {});
  expect_same_optimum(portal.model.model, portal.settings, 1e-9);
}

TEST(Ranks, OnlyTheFirstPrints) {
  const Outcome outcome = run({"parameters"});
  EXPECT_EQ(outcome.code, 0);
  EXPECT_EQ(outcome.out.empty(), !Ranks(MPI_COMM_WORLD).is_first());
}

TEST(Ranks, OneRankCanStopAll) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  const SizingSettings settings{{}, {{"yield", "stress", -2e5, 2e5}}, {}, {}};
  const auto on_cycle = [&](const Progress &progress) { return rank != 1 || progress.cycle < 2; };
  EXPECT_EQ(size(model_of(rich_frame), settings, on_cycle).termination,
            optimizer::Termination::interrupted);
}

TEST(Ranks, AFaultOnOneEndsAllWithItsMessage) {
  const Ranks ranks(MPI_COMM_WORLD);
  Model model = model_of(rich_frame);
  const auto fail_on_last = [&](const Progress &) {
    return ranks.rank + 1 < ranks.size ? true : throw std::runtime_error("the user's own");
  };
  const SizingSettings settings{{}, {{"yield", "stress", -2e5, 2e5}}, {}, {}};
  EXPECT_THAT([&] { size(model, settings, fail_on_last); },
              throws<std::runtime_error>("the user's own"));

  model.sections.push_back(with_properties(1e-3, 1e-6, 1e-6, 1e-6));
  model.sections.back().name = "bare";
  model.sections.back().given.Asy = model.sections.back().given.Asz = 1e-3;
  model.members[5].section = model.sections.size() - 1;
  EXPECT_THAT([&] { size(model, settings); },
              throws<InvalidSetting>("member 6 cannot be computed"));
  Limit limit{"sag", "displacement", -1};
  limit.nodes = {99};
  EXPECT_THAT([&] { analyze(model, {limit}); }, throws<InvalidSetting>("there is no node 99"));

  const Scratch scratch;
  const Outcome outcome =
      run({"analyze", scratch.write("bad.model", "[nodes]\nid x y\n1 0 q\n[members]\n")});
  EXPECT_EQ(outcome.code, 2);
  EXPECT_THAT(outcome.errors, HasSubstr("bad.model:3"));
  std::filesystem::create_directories(scratch / "out/members.csv");
  EXPECT_THAT(run({"analyze", "parameter_files/bar10.model", "--output", scratch / "out"}).errors,
              HasSubstr("it is a folder"));
}

TEST(Ranks, WriteTheTablesOfOneRank) {
  const Scratch scratch;
  const std::string model = scratch.write("frame.model", rich_frame);
  const std::vector<std::string> settings{"Analysis/Subdivisions=3", "Analysis/Second order=true",
                                          "Analysis/Modes=2"};
  std::vector<std::string> words{"analyze", model, "--output", scratch / "out"};
  std::string alone = "$GUSSET analyze " + model + " --output " + scratch / "alone";
  for (const std::string &setting : settings) {
    words.insert(words.end(), {"--set", setting});
    alone += " --set '" + setting + "'";
  }
  if (Ranks(MPI_COMM_WORLD).is_first()) {
    EXPECT_EQ(shell(alone).code, 0);
  }
  ASSERT_EQ(run(words).code, 0);
  for (const std::string name : {"members", "end_forces", "internal_forces", "displacements",
                                 "reactions", "frequencies", "mode_shapes"}) {
    const auto expected = scratch.table("alone/" + name + ".csv");
    const auto found = scratch.table("out/" + name + ".csv");
    ASSERT_EQ(found.size(), expected.size()) << name;
    for (std::size_t k = 0; k < found.size(); ++k)
      for (const auto &[column, cell] : expected[k])
        if (const std::optional<double> value = to_number(cell))
          EXPECT_NEAR(std::stod(found[k].at(column)), *value, 1e-8 * (1 + std::abs(*value)))
              << name << k << column;
        else
          EXPECT_EQ(found[k].at(column), cell) << name;
  }
}

TEST(Ranks, PruneAndUseFormsAsOneDoes) {
  const Scratch scratch;
  for (const std::string path : {"parameter_files/ground.prm", "parameter_files/rail.prm"}) {
    ASSERT_EQ(run({"optimize", path, "--output", scratch / "out"}).code, 0);
    const ProblemFile problem(path, {});
    const SizingResult alone = size(problem.model.model, problem.settings, {}, MPI_COMM_SELF);
    EXPECT_THAT(scratch.summary("/objective"), near(alone.objective, 1e-5));
    EXPECT_EQ(scratch.summary("/pruned_members"), alone.n_pruned);
  }
}

TEST(Ranks, EachWritesItsPartForParaView) {
  const Scratch scratch;
  ASSERT_EQ(
      run({"optimize", "parameter_files/bar10_discrete.prm", "--output", scratch / "out"}).code, 0);
  EXPECT_THAT(scratch.summary("/objective"), near(5490.74, 1e-6));
  EXPECT_THAT(scratch.read("out/design.pvtu"), HasSubstr("design.1.vtu"));
  EXPECT_THAT(scratch.read("out/design.1.vtu"), HasSubstr("utilization"));
}

TEST(Ranks, ShareTheTablesAndListThemAll) {
  const Scratch scratch;
  ASSERT_EQ(run({"analyze", "parameter_files/steel_frame.model", "--output", scratch / "out"}).code,
            0);
  const Results alone =
      analyze(load_model("parameter_files/steel_frame.model"), {}, {}, MPI_COMM_SELF);
  const auto peaks = scratch.table("out/peaks.csv");
  ASSERT_FALSE(peaks.empty());
  for (const auto &row : peaks)
    if (row.at("quantity") == "N") {
      const double force = alone.internal_forces(row.at("case"), std::stol(row.at("member")),
                                                 std::stod(row.at("min_x")))[0];
      EXPECT_NEAR(std::stod(row.at("min")), force, 1e-3);
    }
  for (const char *file : {"report.html", "members.csv", "reactions.csv", "design.1.vtu"})
    EXPECT_THAT(scratch.read("out/summary.json"), HasSubstr(file));
}

} // namespace
} // namespace gusset::test
