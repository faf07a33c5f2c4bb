#include "elements/analysis/condensation.h"
#include "plugin/run/frames/results_data.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

Model cantilever(const std::string &retained, Condensation method) {
  Model model = beam(10, clamped + "[retained]\nnode ux uy rz\n" + retained);
  model.analysis.subdivisions = 40;
  model.analysis.condensation = method;
  return model;
}

/// A round cantilever of length 10, with E I = 1000 and a mass of 20, that keeps one component.
Model round_cantilever(const std::string &component, double roll) {
  Model model = model_of("[materials]\nname E G density\nm 1e5 1e4 2\n"
                         "[sections]\nname A Iy Iz J\ns 1 0.01 0.01 0.02\n"
                         "[nodes]\nid x y z\n1 0 0 0\n2 10 0 0\n"
                         "[members]\nid from to element material section\n1 1 2 beam m s\n"
                         "[supports]\nnode ux uy uz rx ry rz\n1 1 1 1 1 1 1\n"
                         "[retained]\nnode " +
                         component + "\n2 1\n");
  model.members[0].roll = roll;
  model.analysis.subdivisions = 10;
  model.analysis.condensation = Condensation::dynamic;
  return model;
}

TEST(Condensation, AtAFrequencyABarHasItsDynamicStiffness) {
  const Results results = analyze(cantilever("2 1 0 0\n", Condensation::guyan));
  // The first is a frequency of bending, which leaves the retained component still.
  for (const double frequency : {results.frequencies(1)[0], 3.}) {
    const CondensedModel tip(results.held().analysis, frequency);
    const double omega = 2 * pi * frequency;
    const double k = omega * std::sqrt(2 / 1e5);
    // The shape is sin kx / sin kL.
    const double square = std::pow(std::sin(10 * k), 2);
    EXPECT_THAT(tip.stiffness(0, 0),
                near(1e5 * k * k * (5 + std::sin(20 * k) / (4 * k)) / square, 1e-4));
    EXPECT_THAT(tip.mass(0, 0), near(2 * (5 - std::sin(20 * k) / (4 * k)) / square, 1e-4));
  }
}

TEST(Condensation, AtANaturalFrequencyThatModeIsKept) {
  const Results results = analyze(cantilever("2 0 1 1\n", Condensation::guyan));
  for (const double frequency : results.frequencies(2)) {
    const CondensedModel tip(results.held().analysis, frequency);
    const Eigen::MatrixXd dynamic = tip.stiffness - std::pow(2 * pi * frequency, 2) * tip.mass;
    EXPECT_THAT(dynamic(0, 0) * dynamic(1, 1), near(dynamic(0, 1) * dynamic(1, 0), 1e-7));
  }
}

TEST(Condensation, AModeThatLeavesTheRetainedComponentsStillIsRefused) {
  Model skew = round_cantilever("ux", 30);
  EXPECT_THAT([&] { CondensedModel(analyze(skew).held().analysis); },
              throws<InvalidModel>("leaves the retained components still"));
  // Both are modes of bending, which move the tip sideways only.
  EXPECT_THAT(
      [] {
        CondensedModel(analyze(cantilever("2 1 1 0\n", Condensation::dynamic)).held().analysis);
      },
      throws<InvalidModel>("leaves the retained components still"));
}

TEST(Condensation, OfEqualModesTheOneThatMovesTheRetainedComponentIsMatched) {
  for (const char *component : {"uy", "uz"})
    for (const double roll : {0, 30})
      EXPECT_THAT(
          CondensedModel(analyze(round_cantilever(component, roll)).held().analysis).mass(0, 0),
          near(20. / 4, 1e-5));
}

} // namespace
} // namespace gusset::test
