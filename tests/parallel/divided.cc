// Problems with enough variables for the optimizer to divide them among the ranks.

#include "gusset/optimization/gradient_check.h"
#include "gusset/sizing/files.h"
#include "gusset/sizing/size.h"
#include "plugin/problem/sizing/sizing_problem.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

/// A roof of 2,048 bars.
class Divided : public testing::Test {
protected:
  Divided() {
    run({"generate", "grid", "--modules=16", "--output", scratch / "grid.model"});
    model = load_model(scratch / "grid.model");
    settings.design.all.minimum_area = 2e-4;
    settings.limits = {{"yield", "stress", -235e6, 235e6},
                       {"Euler", "member buckling", {}, 1},
                       {"sag", "displacement", -0.084}};
    settings.lower_bound = false;
  }

  /// The objectives of the first cycles, before a run's sensitivity to rounding has told.
  std::vector<double> opening(MPI_Comm communicator, unsigned int n,
                              const optimizer::Checkpoint *resume = nullptr) {
    std::vector<double> objectives;
    const auto on_cycle = [&](const Progress &progress) {
      objectives.push_back(progress.objective);
      checkpoint = progress.checkpoint();
      return objectives.size() < n;
    };
    size(model, settings, on_cycle, communicator, resume);
    return objectives;
  }

  void expect_same_opening(double tolerance) {
    const std::vector<double> alone = opening(MPI_COMM_SELF, 6);
    const std::vector<double> together = opening(MPI_COMM_WORLD, 6);
    for (std::size_t k = 0; k < alone.size(); ++k)
      EXPECT_THAT(together.at(k), near(alone[k], tolerance)) << k;
  }

  /// Bars from both ends of the list share a size, so that groups span ranks.
  void pair_some_bars() {
    for (std::size_t m = 0; m < 20; ++m)
      model.members[m].group = model.members[model.members.size() - 1 - m].group =
          "pair " + std::to_string(m);
  }

  Scratch scratch;
  Model model;
  SizingSettings settings;
  optimizer::Checkpoint checkpoint;
};

TEST_F(Divided, ARankHoldsItsShareAndHasExactDerivatives) {
  pair_some_bars();
  settings.limits.push_back({"vibration", "frequency", 2});
  settings.limits.push_back({"weight", "mass", {}, 1e4});
  const Ranks ranks(MPI_COMM_WORLD);
  PhaseClock clock;
  SizingProblem problem(ranks.is_first() ? borrowed(model) : nullptr, settings,
                        Variables::Stage::continuous, ranks, clock);
  EXPECT_EQ(problem.layout.n_variables, 2028);
  EXPECT_LT(problem.start().size(), 1.2 * 2028 / ranks.size);
  EXPECT_LT(problem.analysis.model().members.size(), 2048 / ranks.size + 400);
  EXPECT_LT(optimizer::check_gradients(problem, problem.start(), 2, 30).largest_error(), 1e-5);
}

TEST_F(Divided, TakesTheStepsOfOneRank) {
  pair_some_bars();
  expect_same_opening(1e-6);
}

TEST_F(Divided, TakesThemWithSeveralDimensionsInEachMember) {
  for (Section &section : model.sections)
    section = {section.name, "tube", {0.15, 0.006}, {}};
  settings.design.all = {};
  settings.design.all.minimum_dimensions = {{"d", 0.03}, {"t", 0.002}};
  settings.design.all.proportions = {{"d", "t", 50}};
  expect_same_opening(1e-3);
}

TEST_F(Divided, ResumesOnAnotherNumberOfRanks) {
  const double next = opening(MPI_COMM_SELF, 4).back();
  for (const auto &[first, second] :
       {std::pair{MPI_COMM_SELF, MPI_COMM_WORLD}, {MPI_COMM_WORLD, MPI_COMM_SELF}}) {
    opening(first, 3);
    const optimizer::Checkpoint saved = checkpoint;
    EXPECT_EQ(saved.at("design").size(), 2048);
    // The sparse rows of earlier cycles are not saved.
    EXPECT_THAT(opening(second, 1, &saved).at(0), near(next, 0.02));
  }
}

TEST_F(Divided, ChoosesFromAListAndProvesTheSameBound) {
  for (int k = 0; k < 25; ++k)
    settings.design.all.available_areas.push_back(2e-4 * std::pow(1.2, k));
  settings.optimizer.max_cycles = 30;
  settings.optimizer.max_discrete_analyses = 25;
  settings.lower_bound = true;
  const SizingResult together = size(model, settings);
  const SizingResult alone = size(model, settings, {}, MPI_COMM_SELF);
  EXPECT_TRUE(together.feasible);
  EXPECT_THAT(together.objective, near(alone.objective, 0.01));
  EXPECT_THAT(together.lower_bound.value_or(0), near(alone.lower_bound.value(), 0.01));
  for (const Member &member : together.design.model().members)
    EXPECT_THAT(settings.design.all.available_areas,
                testing::Contains(together.design.area(member.id)));
}

} // namespace
} // namespace gusset::test
