#include "elements/analysis/condensation.h"
#include "gusset/sizing/model_builder.h"
#include "plugin/run/frames/results_data.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

const std::string axial_load = "[nodal loads]\ncase node fx\nc 2 -100\n";

/// Of a beam of length 10 with E I = 1000 and 2 of mass per length, for a root of its equation.
double bending_frequency(double root) {
  return root * root / 100 * std::sqrt(1000 / 2.) / (2 * pi);
}

Model divided(Model model, unsigned int subdivisions) {
  model.analysis.subdivisions = subdivisions;
  return model;
}

TEST(Vibration, CantileverByTheDenseAndTheSparseSolver) {
  for (const unsigned int subdivisions : {16, 60})
    EXPECT_THAT(analyze(divided(beam(10, clamped), subdivisions)).frequencies(2),
                testing::ElementsAre(near(bending_frequency(1.875104069), 1e-6),
                                     near(bending_frequency(4.694091133), 1e-5)));
}

TEST(Vibration, ConsistentAndLumpedMassOfABar) {
  Model model = beam(10, simple_span);
  model.members[0].element = "truss";
  EXPECT_THAT(analyze(model).frequencies(3),
              testing::ElementsAre(near(std::sqrt(1e4 / (20. / 3)) / (2 * pi))));
  model.analysis.lumped_mass = true;
  model.members[0].extra_mass = 4;
  model.masses = {{1, 3}};
  EXPECT_THAT(analyze(model).frequencies(1)[0], near(std::sqrt(1e4 / (10 + 2 + 3)) / (2 * pi)));
}

TEST(Vibration, RotaryInertiaAndReleasedEnds) {
  Model model = divided(beam(10, both_clamped, "mz"), 40);
  model.members[0].released[0][5] = true;
  model.analysis.rotary_inertia = true;
  EXPECT_THAT(analyze(model).frequencies(1)[0],
              near(bending_frequency(pi) / std::sqrt(1 + 0.01 * pi * pi / 100), 1e-6));
}

TEST(Vibration, CompressionLowersTheFrequency) {
  Model model = divided(beam(10, simple_span + axial_load), 40);
  model.nodal_loads[0].values[0] = -50;
  model.analysis.stressed_by = "c";
  for (const bool second_order : {false, true}) {
    model.analysis.second_order = second_order;
    EXPECT_THAT(analyze(model).frequencies(1)[0],
                near(bending_frequency(pi) * std::sqrt(1 - 50 / (pi * pi * 10)), 1e-6));
  }
}

TEST(Vibration, AnUnrestrainedBeam) {
  for (const unsigned int subdivisions : {16, 50}) {
    Model model = divided(beam(10, ""), subdivisions);
    EXPECT_THROW(analyze(model), UnstableStructure);
    model.analysis.unrestrained = true;
    EXPECT_THAT(analyze(model).frequencies(4),
                testing::ElementsAre(0, 0, 0, near(bending_frequency(4.730040745), 1e-5)));
  }
}

TEST(Vibration, FewerMassesThanModesAskedFor) {
  Model model = divided(beam(10, clamped + "[masses]\nnode mass\n2 3\n"), 60);
  model.materials[0].density = 0;
  EXPECT_THAT(analyze(model).frequencies(5),
              testing::ElementsAre(near(std::sqrt(3. / 3) / (2 * pi), 1e-7),
                                   near(std::sqrt(1e4 / 3) / (2 * pi), 1e-7)));
}

TEST(Vibration, TheFirstModeOfASpanHasMostOfItsMass) {
  const Results results = analyze(divided(beam(10, simple_span), 20));
  Analysis &analysis = results.held().analysis;
  const Participation shares(analysis.assembler, analysis.vibration(2));
  EXPECT_THAT(std::pow(shares.factors(0, 1), 2), near(8 / (pi * pi) * 20, 1e-5));
  EXPECT_NEAR(shares.factors(1, 1), 0, 1e-7);
}

TEST(Buckling, EulersColumns) {
  for (const unsigned int subdivisions : {16, 60}) {
    EXPECT_THAT(
        analyze(divided(beam(10, clamped + axial_load), subdivisions)).buckling_factors("c", 2),
        testing::ElementsAre(near(pi * pi / 40, 1e-6), near(9 * pi * pi / 40, 2e-5)));
    EXPECT_THAT(analyze(divided(beam(10, simple_span + axial_load), subdivisions))
                    .buckling_factors("c", 1)[0],
                near(pi * pi / 10, 1e-5));
  }
}

TEST(Buckling, GreenhillsColumnUnderItsOwnWeight) {
  const Model model = divided(beam(10, clamped + "[load cases]\ncase gx\nc -1\n"), 100);
  EXPECT_THAT(analyze(model).buckling_factors("c", 1)[0], near(7.83735 * 1000 / (2 * 1000), 1e-4));
}

TEST(Buckling, SelfWeightSoftensAColumnWhicheverEndIsFirst) {
  // A rigid bar of weight W = 2000 on a spring k turns against k - W L / 2.
  Model model = beam(10, "[supports]\nnode ux uy krz\n1 1 1 3e4\n[load cases]\ncase gx\nc "
                         "-100\n[nodal loads]\ncase node fy\nc 2 1\n");
  model.sections[0].given.Iz = 1e7;
  model.analysis.second_order = true;
  for (const std::array<unsigned int, 2> nodes : {std::array{0U, 1U}, {1U, 0U}}) {
    model.members[0].nodes = nodes;
    EXPECT_THAT(analyze(model).displacement("c", 2)[1], near(100 / (3e4 - 1e4), 1e-4));
  }
}

TEST(Buckling, ABarOnASpring) {
  Model model = beam(10, "[supports]\nnode ux uy ky\n1 1 1 0\n2 0 0 7\n" + axial_load);
  model.members[0].element = "truss";
  EXPECT_THAT(analyze(model).buckling_factors("c", 3),
              testing::ElementsAre(near(0.7), near(pi * pi / 10)));
}

TEST(Buckling, NothingBucklesInTension) {
  Model model = divided(beam(10, clamped + axial_load), 60);
  model.nodal_loads[0].values[0] = 100;
  EXPECT_THAT(analyze(model).buckling_factors("c", 2), testing::IsEmpty());
}

TEST(Buckling, RepeatedModesAreFoundBesideAThinTie) {
  ModelBuilder frame(ModelBuilder::spatial);
  frame.use(Material{"m", 1e5, 4e4});
  for (const auto &[x, moment, load] :
       {std::tuple{0., 0.01, -100.}, {5., 0.01, -100.}, {9., 1e-6, 100.}}) {
    frame.use(with_properties(1, moment, moment, 0.02));
    frame.add("beam", {x, 0, 0}, {x, 0, 10});
    frame.support(frame.at({x, 0, 0}), "fixed");
    frame.load("c", frame.at({x, 0, 10}), {0, 0, load});
  }
  const std::vector<double> found = analyze(divided(frame.model, 16)).buckling_factors("c", 5);
  ASSERT_EQ(found.size(), 5);
  for (unsigned int mode = 0; mode < 5; ++mode)
    EXPECT_THAT(found[mode], near((mode < 4 ? 1 : 9) * pi * pi / 40, 2e-5));
}

TEST(Condensation, TheTipOfACantilever) {
  Model model = divided(beam(10, clamped + "[retained]\nnode uy\n2 1\n"), 10);
  model.analysis.condensation = Condensation::guyan;
  const CondensedModel guyan(analyze(model).held().analysis);
  EXPECT_THAT(guyan.stiffness(0, 0), near(3));
  EXPECT_THAT(guyan.mass(0, 0), near(33. / 140 * 20));

  model.analysis.condensation = Condensation::dynamic;
  const CondensedModel dynamic(analyze(model).held().analysis);
  EXPECT_THAT(dynamic.mass(0, 0), near(20. / 4, 1e-5));
  EXPECT_THAT(std::sqrt(dynamic.stiffness(0, 0) / dynamic.mass(0, 0)),
              near(2 * pi * bending_frequency(1.875104069), 1e-5));

  model.analysis.condensation = Condensation::static_stiffness;
  model.retained[0].node = 0;
  EXPECT_THAT([&] { CondensedModel(analyze(model).held().analysis); },
              throws<InvalidModel>("cannot move"));
}

} // namespace
} // namespace gusset::test
