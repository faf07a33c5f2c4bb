// Limits along beams and over physical members, and the warnings that go with them.

#include "elements/model/validation.h"
#include "gusset/optimization/gradient_check.h"
#include "gusset/sizing/files.h"
#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "plugin/problem/sizing/sizing_problem.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// A planar beam of length 6 and E I = 1000 in three unlike pieces, listed out of order, and one of
/// them backwards. Its ends are the nodes 1 and 4.
Model pieces(const std::string &span, const std::string &rest) {
  return model_of("[materials]\nname E density\nm 1e5 1\n[sections]\nname A Iz\ns 1 0.01\n"
                  "[nodes]\nid x y\n1 0 0\n2 1 0\n3 4 0\n4 6 0\n"
                  "[members]\nid from to element material section span\n2 3 2 beam m s " +
                  span + "\n3 3 4 beam m s " + span + "\n1 1 2 beam m s " + span + "\n" + rest);
}

const std::string on_its_ends = "[supports]\nnode ux uy\n1 1 1\n4 0 1\n";
const std::string own_weight = "[load cases]\ncase gy\nc -10\n";
const std::string thrust = "[nodal loads]\ncase node fx\nc 4 -50\n";
const Limit deflection{"sag", "deflection", {}, 1};
const Limit euler{"Euler", "member buckling", {}, 1};

double worst(const Model &model, const Limit &limit) {
  return analyze(model, {limit}).assessment().limits.at(0).value;
}

std::vector<std::string> warnings(const Assessment &assessment) {
  std::vector<std::string> messages;
  for (const SettingWarning &warning : assessment.warnings)
    messages.push_back(warning.message);
  return messages;
}

std::vector<std::string> warnings(const Model &model, const Limit &limit) {
  return warnings(analyze(model, {limit}).assessment());
}

std::vector<std::string> slips(const Model &model) {
  std::vector<std::string> messages;
  for (const ModelWarning &slip : find_slips(model))
    messages.push_back(slip.message);
  return messages;
}

TEST(Spans, ADisplacementLimitHoldsBetweenNodesUnlessItNamesThem) {
  const Model model = pieces("-", on_its_ends + own_weight);
  Limit limit{"sag", "displacement", -1};
  limit.components = {"uy"};
  EXPECT_THAT(worst(model, limit), near(-5 * 10 * 1296 / 384e3));
  limit.nodes = {2};
  EXPECT_THAT(worst(model, limit), near(-10 * (216 - 12 + 1) / 24e3));
}

TEST(Spans, DeflectionIsFromTheChordOrTheTangent) {
  for (const unsigned int subdivisions : {1, 2}) {
    Model settled = pieces("B", on_its_ends + own_weight +
                                    "[prescribed displacements]\ncase node uy\nc 4 -3\n");
    settled.analysis.subdivisions = subdivisions;
    EXPECT_THAT(worst(settled, deflection), near(5 * 10 * 216 / 384e3));
    for (const std::string root : {"1", "4"}) {
      Model arm = pieces("B", own_weight + "[supports]\nnode ux uy krz\n" + root + " 1 1 500\n");
      arm.analysis.subdivisions = subdivisions;
      EXPECT_THAT(worst(arm, deflection), near(10 * 216 / 8e3));
    }
  }
}

TEST(Spans, AColumnInPiecesBucklesOverItsWholeLength) {
  Model model = pieces("C", on_its_ends + thrust);
  EXPECT_THAT(worst(model, euler), near(50 * 36 / (pi * pi * 1000)));
  EXPECT_THAT(warnings(model, euler), IsEmpty());
  for (Member &member : model.members)
    member.length_factors[1] = 0.5;
  EXPECT_THAT(worst(model, euler), near(50 * 9 / (pi * pi * 1000)));
  model.members[1].buckling_lengths[1] = 7;
  EXPECT_THAT(worst(model_of(text_of(model)), euler), near(50 * 49 / (pi * pi * 1000)));

  // A piece beyond the load still has its part in the stiffness.
  model.nodal_loads[0].node = 1;
  EXPECT_THAT(worst(model, euler), near(50 * 49 / (pi * pi * 1000)));
}

TEST(Spans, AnUnbracedJointIsWarnedOf) {
  Model model = pieces("-", on_its_ends + own_weight + thrust);
  EXPECT_THAT(warnings(model, euler), ElementsAre(HasSubstr("span")));
  EXPECT_THAT(warnings(model, deflection), IsEmpty());
  Model as_given = model;
  as_given.analysis.assumptions = Assumptions::as_given;
  EXPECT_THAT(warnings(as_given, deflection), ElementsAre(HasSubstr("span")));
  for (Member &member : model.members)
    member.buckling_lengths[1] = 6;
  EXPECT_THAT(warnings(model, euler), IsEmpty());
  EXPECT_THAT(warnings(pieces("-", on_its_ends + "2 0 1\n3 0 1\n" + thrust), euler), IsEmpty());

  ModelBuilder frame(ModelBuilder::spatial);
  frame.use(Material{"m", 1e5, 4e4});
  frame.use(with_properties(1, 0.02, 0.01, 0.005));
  frame.add("beam", {0, 0, 0}, {0, 0, 3});
  frame.add("beam", {0, 0, 3}, {0, 0, 6});
  frame.add("truss", {0, 0, 3}, {2, 0, 3});
  frame.support({0, 3}, "fixed");
  frame.load("c", {2}, {0, 0, -1});
  EXPECT_THAT(warnings(frame.model, euler), IsEmpty());
  frame.model.analysis.assumptions = Assumptions::as_given;
  EXPECT_THAT(warnings(frame.model, euler), ElementsAre(HasSubstr("not braced both ways")));
}

TEST(Spans, HaveTheDerivativesOfTheirValues) {
  for (const std::string &supports :
       {on_its_ends, std::string("[supports]\nnode ux uy krz\n1 1 1 9000\n")})
    for (const bool second_order : {false, true}) {
      Model model =
          pieces("B", supports + own_weight + "[nodal loads]\ncase node fx\nc 4 -10\nc 2 -20\n");
      model.analysis.second_order = second_order;
      PhaseClock clock;
      SizingProblem problem(borrowed(model),
                            {{}, {deflection, euler, {"u", "displacement", -1}}, {}, {}},
                            Variables::Stage::continuous, Ranks(MPI_COMM_WORLD), clock);
      EXPECT_LT(optimizer::check_gradients(problem, Eigen::Vector3d(1, 1.2, 0.9)).largest_error(),
                1e-5);
    }
}

TEST(Spans, AFloorBeamGetsTheSectionThatItsSagNeeds) {
  Model model = beam(9, simple_span + "[line loads]\ncase member axes wy\nc 1 local -9500\n");
  model.materials[0].E = 210e9;
  SizingSettings settings;
  settings.design.all.catalog = load_catalog("IPE");
  for (const Limit &limit :
       {Limit{"sag", "deflection", {}, 1. / 300}, {"sag", "displacement", -0.03}}) {
    settings.limits = {limit};
    EXPECT_EQ(size(model, settings).design.model().sections[0].name, "IPE360");
  }
}

TEST(Warnings, OfLimitsAndSizesThatSelectNothing) {
  Model model = pieces("B", on_its_ends + own_weight + thrust);
  Limit held{"sag", "displacement", -1, 1};
  held.nodes = {1, 4};
  held.components = {"uy"};
  EXPECT_THAT(warnings(model, held), ElementsAre(HasSubstr("holds nothing")));

  Limit one{"yield", "axial stress", -100};
  one.members = {1, 2};
  SizingSettings settings{{}, {one}, {}, {}};
  settings.design.all.minimum_area = 0.1;
  EXPECT_THAT(warnings(size(model, settings).design.assessment()),
              ElementsAre(HasSubstr("no limit selects member 3")));

  Limit braces = deflection;
  braces.members = {1, 7};
  EXPECT_THAT(warnings(model_of(rich_frame), braces),
              ElementsAre("it selects member 7, which has no deflection"));
}

TEST(Warnings, OfANodeThatTouchesAMember) {
  Model model = pieces("B", on_its_ends + own_weight);
  model.nodes.insert(model.nodes.end(), {{8, {2.5, -2, 0}}, {9, {2.5, -1e-4, 0}}});
  model.members.push_back({7, {4, 5}});
  EXPECT_THAT(slips(model), ElementsAre(HasSubstr("node 9 lies on member 2")));
  model.nodes[5].position[0] = 4.0002;
  EXPECT_THAT(slips(model), ElementsAre(HasSubstr("node 9 coincides with node 3")));
  model.nodes[5].position[1] = -0.05;
  EXPECT_THAT(slips(model), IsEmpty());
  model.members.back().span = "B";
  EXPECT_THAT(slips(model), ElementsAre(HasSubstr("the span 'B' is taken as 2 spans")));
}

TEST(Warnings, OfMassesWithNoWeight) {
  Model model = pieces("B", on_its_ends + own_weight + "[masses]\nnode mass\n2 8\n");
  EXPECT_THAT(slips(model),
              ElementsAre(HasSubstr("the mass at node 2 has no weight under the gravity")));
  model.nodal_loads = {{0, 1, {0, -80}}};
  EXPECT_THAT(slips(model), IsEmpty());
  model.members[0].extra_mass = 3;
  EXPECT_THAT(slips(model), ElementsAre(HasSubstr("the extra mass of member 2")));
}

TEST(Warnings, OfAColumnThatLeansEnoughToTurn) {
  ModelBuilder frame(ModelBuilder::spatial);
  frame.use(Material{"m", 1e5, 4e4});
  frame.use(with_properties(1, 0.02, 0.01, 0.005));
  frame.add("beam", {0, 0, 0}, {0, 0.02, 4});
  EXPECT_THAT(slips(frame.model),
              ElementsAre(HasSubstr("1 in 200 off plumb, which turns its section by 90")));
}

TEST(Catalogs, TheSearchFindsTheLightestRowHoweverTheyAreOrdered) {
  std::mt19937 engine(11);
  for (unsigned int trial = 0; trial < 6; ++trial) {
    // Each of the cantilevers is a problem of its own, and five are too many to try all rows of.
    const unsigned int n_posts = trial % 2 == 0 ? 1 : 5;
    ModelBuilder frame(ModelBuilder::planar);
    frame.use(Material{"m", 2e5, 0, 1});
    frame.use(shaped("box", {100, 100, 5}));
    SizingSettings settings{{}, {{"yield", "stress", -235, 235}, euler}, {}, {}};
    for (unsigned int row = 0; row < 40; ++row) {
      const double depth = uniform(engine, 60, 250);
      settings.design.all.catalog.push_back(
          shaped("box", {depth, uniform(engine, 50, depth), uniform(engine, 2, 14)}));
      settings.design.all.catalog.back().name = std::to_string(row);
    }
    double lightest = 0;
    for (unsigned int post = 0; post < n_posts; ++post) {
      const double length = uniform(engine, 5000, 8000);
      frame.add("beam", {1e3 * post, 0, 0}, {1e3 * post, length, 0});
      frame.support({2 * post}, "fixed");
      frame.load("c", {2 * post + 1}, {1000, -2e5});
      double least = HUGE_VAL;
      for (const Section &section : settings.design.all.catalog)
        if (const SectionProperties p = section.properties();
            (2e5 / p.A + 1000 * length / p.Sz).value <= 235 &&
            pi * pi * p.Iz.value >= 4 * length * length)
          least = std::min(least, p.A.value);
      lightest += least * length;
    }
    EXPECT_THAT(size(frame.model, settings).objective, near(lightest)) << trial;
  }
}

} // namespace
} // namespace gusset::test
