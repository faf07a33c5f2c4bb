#include "gusset/optimization/gradient_check.h"
#include "gusset/sizing/results.h"
#include "plugin/problem/sizing/sizing_problem.h"
#include "tests/support/buildings.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"

namespace gusset::test {
namespace {

TEST(BuildingOnRanks, HasTheResultsOfOneRank) {
  Model model = model_of(rich_building);
  model.analysis.second_order = true;
  const Results alone = analyze(model, building_limits(), {}, MPI_COMM_SELF);
  const Results together = analyze(model, building_limits());
  for (std::size_t k = 0; k < alone.assessment().limits.size(); ++k)
    EXPECT_THAT(together.assessment().limits.at(k).value,
                near(alone.assessment().limits[k].value, 1e-6))
        << k;
  for (const char *name : {"storm", "tremor+"}) {
    EXPECT_THAT(together.displacement(name, 26)[1], near(alone.displacement(name, 26)[1], 1e-6));
    EXPECT_THAT(together.reaction(name, 2)[0], near(alone.reaction(name, 2)[0], 1e-6));
    for (const Id member : {11, 21, 31, 32})
      EXPECT_NEAR(together.internal_forces(name, member, 1)[member > 30 ? 0 : 5],
                  alone.internal_forces(name, member, 1)[member > 30 ? 0 : 5], 1e-4);
  }
}

TEST(BuildingOnRanks, DividesItsBeamsAsOneRankDoes) {
  Model model = model_of(rich_building);
  model.spectrum_loads[1].direction[2] = 0.7;
  const Results alone = analyze(model, {}, {}, MPI_COMM_SELF);
  const Results together = analyze(model);
  EXPECT_THAT(together.frequencies(9).at(8), near(alone.frequencies(9).at(8), 1e-7));
  EXPECT_THAT(together.buckling_factors("storm", 2).at(1),
              near(alone.buckling_factors("storm", 2).at(1), 1e-7));
  for (const Id member : {2, 11, 13, 23})
    EXPECT_THAT(together.internal_forces("quake+", member, 1.3)[5],
                near(alone.internal_forces("quake+", member, 1.3)[5], 1e-6));
}

TEST(BuildingOnRanks, HasExactDerivatives) {
  for (const char *stressed_by : {"storm", ""}) {
    Model model = model_of(rich_building);
    model.analysis.second_order = true;
    model.analysis.stressed_by = stressed_by;
    SizingSettings settings;
    settings.limits = building_limits();
    PhaseClock clock;
    SizingProblem problem(borrowed(model), settings, Variables::Stage::continuous,
                          Ranks(MPI_COMM_WORLD), clock);
    EXPECT_LT(optimizer::check_gradients(problem, problem.start(), 1, 40).largest_error(), 2e-5);
  }
}

} // namespace
} // namespace gusset::test
