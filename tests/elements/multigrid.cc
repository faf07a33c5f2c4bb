#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "plugin/run/frames/results_data.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

/// A block of n^3 cubes, each braced by the edges of its six tetrahedra, and pushed sideways at its
/// top. The areas are spread at random over so many orders of magnitude.
Model thick_lattice(int n, double orders, bool is_held = true) {
  ModelBuilder block(ModelBuilder::spatial);
  block.use(Material{"m", 1e5, 0, 1});
  std::mt19937 engine;
  for (int k = 0; k < (n + 1) * (n + 1) * (n + 1); ++k) {
    const std::array<int, 3> at{k % (n + 1), k / (n + 1) % (n + 1), k / (n + 1) / (n + 1)};
    const Triple from{1. * at[0], 1. * at[1], 1. * at[2]};
    for (int step = 1; step < 8; ++step)
      if (const Triple to{from[0] + step % 2, from[1] + (step / 2 % 2),
                          from[2] + (step >= 4 ? 1 : 0)};
          std::max({to[0], to[1], to[2]}) <= n) {
        block.use(with_properties(std::pow(10, uniform(engine, -orders, 0)), 0, 0, 0));
        block.add("truss", from, to);
      }
    if (at[2] == 0 && is_held)
      block.support(block.at(from), "pinned");
    if (at[2] == n)
      block.load("c", block.at(from), {1, 0, 0});
  }
  return block.model;
}

TEST(Multigrid, MatchesTheDirectSolverWhenSizesSpanSixOrders) {
  const Model model = thick_lattice(8, 6);
  const Results direct = analyze(model, {}, {"mumps"});
  const Results iterated = analyze(model, {}, {"multigrid"});
  const NodalVector &expected = direct.held().analysis.statics.of(0).displacements;
  EXPECT_LT((iterated.held().analysis.statics.of(0).displacements - expected).norm(),
            1e-7 * expected.norm());
  EXPECT_FALSE(analyze(model).held().analysis.statics.linear_stiffness.matrix().iterates());
}

TEST(Multigrid, FindsTheModesWithNoFactors) {
  const Model model = thick_lattice(7, 1);
  const Results direct = analyze(model, {}, {"mumps"});
  const Results iterated = analyze(model, {}, {"multigrid"});
  EXPECT_THAT(iterated.frequencies(3).at(2), near(direct.frequencies(3).at(2), 1e-8));
  EXPECT_THAT(iterated.buckling_factors("c", 2).at(1),
              near(direct.buckling_factors("c", 2).at(1), 1e-8));
}

TEST(Multigrid, SaysWhyItFails) {
  EXPECT_THAT([] { analyze(thick_lattice(7, 0, false), {}, {"multigrid"}); },
              throws<UnstableStructure>("multigrid has not converged"));
}

TEST(Multigrid, SizesAsTheDirectSolverDoes) {
  SizingSettings settings;
  settings.design.all.minimum_area = 1e-3;
  settings.limits = {{"stiffness", "compliance", {}, 0.5}};
  const SizingResult direct = size(thick_lattice(7, 0), settings);
  settings.analysis.solver = "multigrid";
  const SizingResult iterated = size(thick_lattice(7, 0), settings);
  EXPECT_TRUE(iterated.feasible);
  EXPECT_THAT(iterated.objective, near(direct.objective, 1e-3));
}

} // namespace
} // namespace gusset::test
