#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"

namespace gusset::test {
namespace {

const Limit strength{"strength", "stress", -20, 20};

SizingSettings least_volume(const std::vector<Limit> &limits) {
  SizingSettings settings{{}, limits, {}, {}};
  settings.design.objective = "volume";
  settings.design.all.minimum_area = 1e-6;
  return settings;
}

/// Bars from a wall to a node at a distance of one, from the given heights.
Model fan(const std::vector<double> &heights) {
  ModelBuilder truss(ModelBuilder::planar);
  truss.use(Material{"m", 1e5, 0, 2});
  truss.use(with_properties(1, 0.1, 0.1));
  for (const double height : heights) {
    truss.add("truss", {1, 0, 0}, {0, height, 0});
    truss.support({static_cast<unsigned int>(truss.model.nodes.size() - 1)}, "pinned");
  }
  truss.load("down", {0}, {0, -10});
  return truss.model;
}

TEST(LowerBound, MeetsMichellsTwoBars) {
  // The bars at 45 degrees carry the load with a volume of 2 P L / stress.
  const SizingResult result = size(fan({-2, -1, -0.3, 0.5, 1, 3}), least_volume({strength}));
  EXPECT_THAT(result.objective, near(1, 1e-4));
  EXPECT_THAT(result.lower_bound.value(), near(1, 1e-4));
  EXPECT_LE(result.lower_bound.value(), result.objective);
  EXPECT_EQ(result.termination, optimizer::Termination::converged);
}

TEST(LowerBound, ADeflectionUnderTheLoadBoundsTheStiffness) {
  // The least volume is (sum of |N| L)^2 / (E P deflection).
  SizingSettings settings = least_volume({{"sag", "displacement", -1e-3, 1e-3}});
  EXPECT_THAT(size(fan({-1, 1}), settings).lower_bound.value(),
              near(400 / (1e5 * 10 * 1e-3), 1e-3));
  settings.lower_bound = false;
  EXPECT_FALSE(size(fan({-1, 1}), settings).lower_bound.has_value());
}

TEST(LowerBound, ABeamNeedsItsPlasticMoment) {
  ModelBuilder beam(ModelBuilder::planar);
  beam.use(Material{"m", 1e5, 4e4, 2});
  Section section = with_properties(1, 1, 1);
  section.given.Sy = section.given.Sz = 0.5;
  section.exponents = {1, 1, 1};
  beam.use(section);
  beam.add("beam", {0, 0, 0}, {2, 0, 0}, "all");
  beam.add("beam", {2, 0, 0}, {4, 0, 0}, "all");
  beam.support({0}, "fixed");
  beam.support({2}, "pinned");
  beam.load("c", {1}, {0, -12});
  // A propped cantilever has 3 P L / 16 when it is elastic, and P L / 6 when it collapses.
  const SizingResult result = size(beam.model, least_volume({strength}));
  EXPECT_THAT(result.objective, near(4 * 9 / (20 * 0.5), 1e-5));
  EXPECT_THAT(result.lower_bound.value(), near(4 * 8 / (20 * 0.5), 1e-4));
}

TEST(LowerBound, NothingIsProvenToSecondOrderOrWithOneSideOpen) {
  Model model = fan({-1, 0.5, 1});
  EXPECT_FALSE(size(model, least_volume({{"pull", "stress", {}, 20}})).lower_bound.has_value());
  model.analysis.second_order = true;
  SizingSettings settings = least_volume({strength});
  settings.design.all.minimum_area = 0.1;
  EXPECT_FALSE(size(model, settings).lower_bound.has_value());
}

TEST(LowerBound, IsExactForDeterminateTrussesAndStaysBelowOthers) {
  std::mt19937 engine(5);
  for (unsigned int trial = 0; trial < 8; ++trial) {
    const bool is_determinate = trial % 2 == 0;
    std::vector<double> heights{uniform(engine, -2, -0.5), uniform(engine, 0.5, 2)};
    if (!is_determinate)
      heights.push_back(uniform(engine, -0.4, 0.4));
    ModelBuilder truss(ModelBuilder::planar);
    truss.model = fan(heights);
    truss.load("aside", {0}, {uniform(engine, -20, 20), uniform(engine, -10, 10)});
    SizingSettings settings = least_volume({{"strength", "stress", -uniform(engine, 10, 30), 20}});
    const SizingResult result = size(truss.model, settings);
    const double bound = result.lower_bound.value();
    EXPECT_LT(bound, result.objective * (1 - 1e-6)) << trial;
    EXPECT_GT(bound, result.objective * (is_determinate ? 0.9999 : 0.5)) << trial;

    settings.design.all.available_areas = {0.1, 0.3, 0.6, 1, 2, 4};
    const SizingResult listed = size(truss.model, settings);
    EXPECT_LT(listed.lower_bound.value(), listed.objective) << trial;
    EXPECT_LE(listed.continuous_objective.value(), listed.objective) << trial;
  }
}

TEST(Conflicts, AreNamed) {
  SizingSettings settings =
      least_volume({strength, {"budget", "volume", {}, 0.5}, {"sag", "displacement", -9, 9}});
  SizingResult result = size(fan({-1, 1}), settings);
  EXPECT_FALSE(result.feasible);
  EXPECT_THAT(result.conflict, testing::ElementsAre("budget", "strength"));

  settings = least_volume({strength});
  settings.design.all.maximum_area = 0.2;
  result = size(fan({-1, 1}), settings);
  EXPECT_EQ(result.termination, optimizer::Termination::infeasible);
  EXPECT_THAT(result.conflict, testing::ElementsAre("(maximum sizes)", "strength"));
}

} // namespace
} // namespace gusset::test
