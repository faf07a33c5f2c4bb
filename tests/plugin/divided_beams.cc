// Modes of beams that the model gives as one member, against closed forms.

#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

/// The frequency of a `beam` of length 10 and a mass per length, for a root of its equation.
double bending_frequency(double root, double mass = 2) {
  return root * root / 100 * std::sqrt(1000 / mass) / (2 * pi);
}

TEST(DividedBeams, HaveTheirOwnModes) {
  for (const bool lumped : {false, true}) {
    const auto frequencies = [&](const std::string &supports, unsigned int n) {
      Model model = beam(10, supports);
      model.analysis.lumped_mass = lumped;
      return analyze(model).frequencies(n);
    };
    EXPECT_THAT(frequencies(both_clamped, 1).at(0), near(bending_frequency(4.730041), 2e-3));
    EXPECT_THAT(frequencies(clamped, 3).at(2), near(bending_frequency(7.854757), 2e-3));
    const std::vector<double> simple = frequencies(simple_span, 4);
    EXPECT_THAT(simple.at(2), near(bending_frequency(3 * pi), 2e-3));
    EXPECT_THAT(simple.at(3), near(std::sqrt(1e5 / 2) / 40, 2e-3)) << "it stretches";
  }
}

TEST(DividedBeams, MayBeFreeOrDeep) {
  Model free = beam(10, "");
  free.analysis.unrestrained = true;
  EXPECT_THAT(analyze(free).frequencies(5).at(4), near(bending_frequency(7.853205), 2e-3));

  // Shear adds its flexibility to that of bending.
  Model deep = beam(10, "[supports]\nnode ux uy\n1 1 1\n2 1 1\n");
  deep.analysis.shear_deformation = true;
  const double k = 3 * pi / 10;
  EXPECT_THAT(analyze(deep).frequencies(3).at(2),
              near(bending_frequency(3 * pi) / std::sqrt(1 + k * k / 3), 3e-3));
}

TEST(DividedBeams, StayWholeAsGiven) {
  Model model = beam(10, simple_span);
  model.analysis.assumptions = Assumptions::as_given;
  EXPECT_THAT(analyze(model).frequencies(1).at(0), near(bending_frequency(std::pow(120, 0.25))));
}

TEST(DividedBeams, TwistAsShafts) {
  ModelBuilder shaft(ModelBuilder::spatial);
  shaft.use(Material{"m", 1e7, 10, 2});
  shaft.use(with_properties(1, 0.5, 0.5, 1));
  shaft.add("beam", {}, {3, 0, 0});
  shaft.support({0, 1}, "fixed");
  EXPECT_THAT(analyze(shaft.model).frequencies(2).at(1), near(std::sqrt(10 / 2.) / 3, 2e-3));
}

TEST(DividedBeams, CarryMassesWhereTheyAct) {
  Model model = beam(10, both_clamped + "[point loads]\ncase member axes position fy\n"
                                        "c 1 global 3 -70\n[mass sources]\ncase gy\nc -10\n");
  model.materials[0].density = 0;
  EXPECT_THAT(analyze(model).frequencies(1).at(0),
              near(std::sqrt(3 * 1000 * 1000 / (27 * 343 * 7.)) / (2 * pi), 1e-6));

  Model loaded = beam(10, simple_span);
  loaded.members[0].extra_mass = 60;
  EXPECT_THAT(analyze(loaded).frequencies(1).at(0), near(bending_frequency(pi, 8), 2e-3));
}

TEST(DividedBeams, BuckleBetweenTheirEnds) {
  const std::string push = "[nodal loads]\ncase node fx\nc 2 -1\n";
  const double euler = pi * pi * 1000 / 100;
  EXPECT_THAT(analyze(beam(10, clamped + "2 0 1 1\n" + push)).buckling_factors("c", 1).at(0),
              near(4 * euler, 4e-3));
  EXPECT_THAT(analyze(beam(10, simple_span + push)).buckling_factors("c", 3).at(2),
              near(9 * euler, 4e-3));

  // Only the part below the load is pressed.
  const Model pressed =
      beam(10, clamped + "[point loads]\ncase member axes position fx\nc 1 local 4 -1\n");
  EXPECT_THAT(analyze(pressed).buckling_factors("c", 1).at(0), near(pi * pi * 1000 / 64, 4e-3));
}

// Greenhill's column. The taper's root is that of (E I t')' + f N t = 0, by shooting.
TEST(DividedBeams, BuckleUnderTheirOwnWeight) {
  const Model prism = beam(10, clamped + "[load cases]\ncase gx\nc -1\n");
  EXPECT_THAT(analyze(prism).buckling_factors("c", 1).at(0), near(7.837347 / 2, 4e-3));
  EXPECT_THAT(analyze(prism, {{"b", "buckling factor", 1}}).assessment().limits[0].value,
              near(7.837347 / 2, 4e-3));

  const Model mast = model_of(
      "[materials]\nname E density\nm 210e9 7850\n[sections]\nname shape d t\nfoot tube 0.6 0.008\n"
      "tip tube 0.2 0.005\n[nodes]\nid x y\n1 0 0\n2 0 40\n[members]\nid from to element material "
      "section section_to\n1 1 2 beam m foot tip\n[load cases]\ncase gy\nc -9.81\n" +
      clamped);
  EXPECT_THAT(analyze(mast).buckling_factors("c", 1).at(0), near(21.31854, 5e-3));
}

TEST(DividedBeams, FeelAnAxialLoadWhereItActsToSecondOrder) {
  Model model =
      beam(10, clamped + "[point loads]\ncase member axes position fx fy\nc 1 local 4 -100 1\n");
  model.analysis.second_order = true;
  const double k = std::sqrt(100 / 1000.);
  EXPECT_THAT(analyze(model).reaction("c", 1)[5], near(-std::tan(4 * k) / k, 1e-6));
}

TEST(DividedBeams, AreSizedByTheirTrueModes) {
  const auto sized_area = [](const Limit &limit) {
    Model model = beam(10, simple_span + "[nodal loads]\ncase node fx\nc 2 -50\n");
    SizingSettings settings;
    settings.limits = {limit};
    const SizingResult sizing = size(model, settings);
    EXPECT_TRUE(sizing.feasible);
    return sizing.design.area(1);
  };
  // I = A^2 / 100
  EXPECT_THAT(sized_area({"f", "frequency", 0.25}),
              near(std::pow(0.25 / bending_frequency(pi), 2), 1e-3));
  EXPECT_THAT(sized_area({"b", "buckling factor", 3}), near(std::sqrt(15 / (pi * pi)), 1e-3));
}

TEST(DividedBeams, AreReportedByTheirMembers) {
  const Scratch scratch;
  Model model = beam(10, both_clamped + "[load cases]\ncase gy\nc -1\n");
  model.analysis.n_modes = 2;
  const Outcome outcome =
      run({"analyze", scratch.write("a.model", text_of(model)), "--output", scratch / "out"});
  EXPECT_EQ(outcome.errors, "");
  EXPECT_THAT(std::stod(scratch.table("out/frequencies.csv").at(1).at("frequency")),
              near(bending_frequency(7.853205), 2e-3));
  EXPECT_EQ(scratch.table("out/members.csv").size(), 1);
  EXPECT_EQ(scratch.table("out/mode_shapes.csv").size(), 4);
}

TEST(Frequencies, AreDoubtedIfADeadLoadHasNoMass) {
  const Scratch scratch;
  Model model = beam(10, simple_span + "[load cases]\ncase gy\ndead -10\n[line loads]\ncase member "
                                       "axes wy\ndead 1 global -60\n");
  model.analysis.n_modes = 1;
  const auto warnings = [&] {
    return run({"analyze", scratch.write("a.model", text_of(model)), "--output", scratch / "out"})
        .errors;
  };
  EXPECT_THAT(warnings(), HasSubstr("'dead' weigh 600, and have no mass"));
  model.mass_sources = {{0, 1, {0, -10, 0}}};
  EXPECT_EQ(warnings(), "");
}

} // namespace
} // namespace gusset::test
