#include "gusset/sizing/model_builder.h"
#include "plugin/output/results/extremes.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

const std::string tip_load = "[nodal loads]\ncase node fy\nc 2 -3\n";
const std::string uniform_load = "[line loads]\ncase member axes wy\nc 1 local -10\n";

TEST(Statics, CantileverBendsAndShears) {
  Model model = beam(2, clamped + tip_load);
  EXPECT_THAT(analyze(model).displacement("c", 2)[1], near(-3 * 8 / 3000.));
  EXPECT_THAT(analyze(model).displacement("c", 2)[5], near(-3 * 4 / 2000.));
  model.analysis.shear_deformation = true;
  EXPECT_THAT(analyze(model).displacement("c", 2)[1], near(-3 * 8 / 3000. - 3 * 2 / 3000.));
}

TEST(Statics, DeflectionAndMomentInsideASpan) {
  Model model = beam(4, simple_span + uniform_load);
  model.analysis.shear_deformation = true;
  const auto peaks = member_peaks(analyze(model).held(), 0, 0);
  EXPECT_THAT(peaks[7].least, near(-5 * 10 * 256 / (384 * 1000.) - 10 * 16 / (8 * 3000.)));
  EXPECT_THAT(peaks[5].greatest, near(20));
  EXPECT_THAT(peaks[1].greatest, near(20));
}

TEST(Statics, APointLoadOnAClampedSpan) {
  const Results results = analyze(beam(
      4, both_clamped + "[point loads]\ncase member axes position fx fy\nc 1 local 1 8 -16\n"));
  EXPECT_THAT(results.reaction("c", 1)[5], near(16 * 1 * 9 / 16.));
  EXPECT_THAT(results.reaction("c", 2)[5], near(-16 * 1 * 3 / 16.));
  EXPECT_THAT(results.reaction("c", 1)[0], near(-6));
}

TEST(Statics, HeatAndPrestress) {
  const std::string heat =
      "[thermal loads]\ncase member temperature gradient_y strain\nc 1 4 2 -1e-3\n";
  const PerComponent<double> free = analyze(beam(2, clamped + heat)).displacement("c", 2);
  EXPECT_THAT(free[0], near(3e-3 * 2));
  EXPECT_THAT(free[1], near(-2e-3 * 4 / 2));
  const PerComponent<double> held =
      analyze(beam(2, both_clamped + heat)).internal_forces("c", 1, 1);
  EXPECT_THAT(held[0], near(-300));
  EXPECT_THAT(held[5], near(2));
}

TEST(Statics, ASupportSettles) {
  const Results results =
      analyze(beam(2, both_clamped + "[prescribed displacements]\ncase node uy\nc 2 -0.01\n"));
  EXPECT_THAT(results.reaction("c", 1)[5], near(6 * 1000 * 0.01 / 4));
  EXPECT_THAT(results.reaction("c", 2)[1], near(-12 * 1000 * 0.01 / 8));
}

TEST(Statics, RigidZonesKeepTheBalanceThatShortenedBeamsLose) {
  Model model = beam(2, clamped + tip_load);
  model.nodes[0].radius = 0.2;
  model.nodes[1].radius = 0.3;
  for (const unsigned int subdivisions : {3, 1}) {
    model.analysis.subdivisions = subdivisions;
    EXPECT_THAT(analyze(model).reaction("c", 1)[5], near(6));
    EXPECT_THAT(analyze(model).displacement("c", 2)[1],
                near(-3 * (std::pow(1.8, 3) - std::pow(0.3, 3)) / 3000));
  }
  model.analysis.shortened_joints = true;
  const Results shortened = analyze(model);
  EXPECT_THAT(shortened.reaction("c", 1)[5], near(3 * 1.5));
  EXPECT_GT(shortened.held().reactions[0].overall_error, 0.1);
}

TEST(Statics, CombinationsAddToFirstOrderAndEverythingBalances) {
  const Results results = analyze(model_of(rich_frame));
  for (unsigned int c = 0; c < 6; ++c)
    EXPECT_THAT(results.displacement("all", 6)[c],
                near(1.2 * results.displacement("dead", 6)[c] +
                         1.4 * results.displacement("wind", 6)[c] +
                         0.8 * results.displacement("heat", 6)[c],
                     1e-8));
  for (const Reactions &reactions : results.held().reactions) {
    EXPECT_LT(reactions.nodal_error, 1e-10);
    EXPECT_LT(reactions.overall_error, 1e-10);
  }
}

TEST(Statics, SubdivisionChangesNothingToFirstOrder) {
  Model model = model_of(rich_frame);
  const Results whole = analyze(model);
  model.analysis.subdivisions = 4;
  const Results divided = analyze(model);
  for (unsigned int c = 0; c < 6; ++c) {
    EXPECT_THAT(divided.displacement("all", 5)[c], near(whole.displacement("all", 5)[c], 1e-7));
    EXPECT_NEAR(divided.internal_forces("all", 5, 2.2)[c], whole.internal_forces("all", 5, 2.2)[c],
                1e-7);
  }
}

TEST(Statics, ABeamColumnAmplifiesItsMoment) {
  Model model = beam(4, simple_span + uniform_load + "[nodal loads]\ncase node fx\nc 2 -300\n");
  model.analysis.second_order = true;
  model.analysis.subdivisions = 7;
  const double k = std::sqrt(300 / 1000.);
  EXPECT_THAT(analyze(model).internal_forces("c", 1, 2)[5],
              near(10 / (k * k) * (1 / std::cos(2 * k) - 1), 1e-4));

  model.nodal_loads[0].values[0] = -650;
  EXPECT_THAT([&] { analyze(model); }, throws<BuckledStructure>("load case 'c'"));
}

TEST(Statics, AFinelyDividedBeamIsStillSolvedAccurately) {
  Model model = beam(2, clamped + tip_load);
  model.analysis.subdivisions = 1000;
  EXPECT_THAT(analyze(model).displacement("c", 2)[1], near(-3 * 8 / 3000., 1e-7));
}

TEST(Statics, AllSolversAgree) {
  Model model = model_of(rich_frame);
  model.analysis.subdivisions = 3;
  const double expected = analyze(model).displacement("all", 6)[0];
  for (const std::string &solver : Registry<LinearSolverFactory>::names())
    EXPECT_THAT(analyze(model, {}, {solver}).displacement("all", 6)[0], near(expected, 1e-7))
        << solver;
}

TEST(Statics, EverySolverRefusesAMechanism) {
  const Model model = beam(2, "[supports]\nnode ux uy\n1 1 1\n" + tip_load);
  for (const std::string &solver : Registry<LinearSolverFactory>::names())
    EXPECT_THAT([&] { analyze(model, {}, {solver}); },
                throws<UnstableStructure>("node 2 can move in uy"))
        << solver;
}

TEST(Statics, ALoadOnALoneNodeIsRefused) {
  Model model = beam(2, clamped + tip_load);
  model.nodes.push_back({9, {5, 5, 0}});
  EXPECT_EQ(analyze(model).displacement("c", 9)[0], 0);
  model.nodal_loads[0].node = 2;
  EXPECT_THAT([&] { analyze(model); }, throws<UnstableStructure>("node 9 in uy"));
}

} // namespace
} // namespace gusset::test
