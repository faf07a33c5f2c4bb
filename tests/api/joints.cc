// These run against deal.II's Debug library, whose assertions a joint would trip.

#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/results.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

/// Legs from a circle of radius 4 to an apex at height 3. Bit i of `flips` turns leg i around.
Model pyramid(unsigned int n_legs, unsigned int flips) {
  ModelBuilder truss(ModelBuilder::spatial);
  truss.use(Material{"m", 1e5});
  truss.use(with_properties(1));
  const Triple apex{0, 0, 3};
  for (unsigned int i = 0; i < n_legs; ++i) {
    const Triple foot{4 * std::cos(2 * pi * i / n_legs), 4 * std::sin(2 * pi * i / n_legs), 0};
    const bool flipped = (flips >> i) % 2 == 1;
    truss.add("truss", flipped ? apex : foot, flipped ? foot : apex);
    truss.support(truss.at(foot), "pinned");
  }
  truss.load("c", truss.at(apex), {0, 0, -3. * n_legs});
  truss.model.nodes[truss.at(apex)[0]].id = 100;
  return truss.model;
}

TEST(Joints, ATripodWithEveryChoiceOfDirections) {
  for (unsigned int flips = 0; flips < 8; ++flips) {
    const Results results = analyze(pyramid(3, flips));
    EXPECT_THAT(results.internal_forces("c", 2)[0], near(-5));
    EXPECT_THAT(results.displacement("c", 100)[2], near(-0.416666666667e-3));
  }
}

TEST(Joints, ThirtyMembersMeet) {
  EXPECT_THAT(analyze(pyramid(30, 0x2b5d13c)).displacement("c", 100)[2], near(-0.416666666667e-3));
}

TEST(Joints, AWholeRunWithItsParaViewFiles) {
  const Scratch scratch;
  const Outcome outcome =
      run({"optimize", "parameter_files/bar25.prm", "--output", scratch / "out"});
  ASSERT_EQ(outcome.code, 0) << outcome.errors;
  EXPECT_THAT(scratch.summary("/objective"), near(545.16, 1e-5));
}

} // namespace
} // namespace gusset::test
