// Structures that stand although their stiffness is singular or nearly so, and those that do not.

#include "gusset/sizing/model_builder.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

constexpr PerComponent<bool> hinge{false, false, false, false, true, true};

ModelBuilder space_frame() {
  ModelBuilder frame(ModelBuilder::spatial);
  frame.use(Material{"m", 1e5, 4e4, 1});
  frame.use(with_properties(1, 0.02, 0.01, 0.005));
  return frame;
}

TEST(Spins, AFrameOfPinnedBeamsIsATruss) {
  std::mt19937 engine(3);
  ModelBuilder frame = space_frame();
  std::vector<Triple> points;
  for (unsigned int n = 0; n < 14; ++n) {
    points.push_back({uniform(engine, 0, 5), uniform(engine, 0, 5), 1. * n});
    for (unsigned int back = 1; back <= 3 && n >= 3; ++back)
      frame.add("beam", points[n - back], points[n]).released = {hinge, hinge};
  }
  frame.support(frame.where([](const Triple &p) { return p[2] < 2.5; }), "pinned");
  frame.load("c", frame.at(points.back()), {1, 2, -3});
  Model truss = frame.model;
  for (Member &member : truss.members) {
    member.element = "truss";
    member.released = {};
  }
  const Id top = frame.ids(frame.at(points.back()))[0];
  for (const unsigned int subdivisions : {1, 3}) {
    frame.model.analysis.subdivisions = subdivisions;
    EXPECT_THAT(analyze(frame.model).displacement("c", top)[1],
                near(analyze(truss).displacement("c", top)[1], 1e-6));
  }
}

TEST(Spins, ABeamOnBallsTakesTorquesOnlyIfTheyBalance) {
  ModelBuilder frame = space_frame();
  frame.add("beam", {0, 0, 0}, {1, 2, 2});
  frame.add("beam", {1, 2, 2}, {2, 4, 4});
  frame.support({0, 2}, "pinned");
  frame.load("c", {0}, {0, 0, 0, -1, -2, -2});
  EXPECT_THAT([&] { analyze(frame.model); }, throws<UnstableStructure>("spins members"));
  frame.load("c", {2}, {0, 0, 0, 1, 2, 2});
  EXPECT_THAT(analyze(frame.model).internal_forces("c", 2, 1)[3], near(3));
  EXPECT_GT(analyze(frame.model).frequencies(1)[0], 0.1);

  // A kink makes the spin move a node.
  frame.model.nodes[1].position[0] += 0.1;
  EXPECT_THAT([&] { analyze(frame.model); }, throws<UnstableStructure>("node 2 can move"));
}

Model taut_string(double strain) {
  ModelBuilder line(ModelBuilder::planar);
  line.use(Material{"m", 1e7});
  line.use(with_properties(1));
  line.add("truss", {0, 0, 0}, {4, 0, 0});
  line.add("truss", {4, 0, 0}, {10, 0, 0});
  line.support({0, 2}, "pinned");
  line.load("c", {1}, {0, -5});
  line.model.masses = {{1, 3}};
  for (const unsigned int m : {0, 1})
    line.model.thermal_loads.push_back({0, m, 0, {}, strain, {}});
  line.model.analysis.second_order = true;
  return line.model;
}

TEST(Strings, StandByTheirTension) {
  Model model = taut_string(-1e-3);
  const double stiffness = 1e4 * (1. / 4 + 1. / 6);
  EXPECT_THAT(analyze(model).displacement("c", 2)[1], near(-5 / stiffness));
  EXPECT_THAT([&] { analyze(model).frequencies(1); }, throws<UnstableStructure>("Stressed by"));
  model.analysis.stressed_by = "c";
  EXPECT_THAT(analyze(model).frequencies(1)[0], near(std::sqrt(stiffness / 3) / (2 * pi)));

  // The tension may as well come from a load.
  model.thermal_loads.clear();
  model.supports[1].fixed[0] = false;
  model.nodal_loads.push_back({0, 2, {1e4}});
  EXPECT_THAT(analyze(model).displacement("c", 2)[1], near(-5 / stiffness));
}

TEST(Strings, AreMechanismsWithoutIt) {
  for (const double strain : {0., 1e-3, -1e-9})
    EXPECT_THAT([&] { analyze(taut_string(strain)); },
                throws<UnstableStructure>("node 2 can move in uy"));
  Model model = taut_string(-1e-3);
  model.analysis.second_order = false;
  EXPECT_THAT([&] { analyze(model); }, throws<UnstableStructure>("second-order"));
}

Model fine_cantilever(unsigned int n) {
  ModelBuilder line(ModelBuilder::planar);
  line.use(Material{"m", 1e5, 0, 2});
  line.use(with_properties(1, 0, 0.01));
  for (unsigned int i = 0; i < n; ++i)
    line.add("beam", {10. * i / n, 0, 0}, {10. * (i + 1) / n, 0, 0});
  line.support({0}, "fixed");
  line.load("c", {n}, {-1, -3});
  return line.model;
}

TEST(Conditioning, ACantileverOfThousandsOfElements) {
  for (const unsigned int n : {3000, 8000}) {
    const Results results = analyze(fine_cantilever(n));
    EXPECT_THAT(results.displacement("c", n + 1)[1], near(-1, 1e-6));
    EXPECT_THAT(results.reaction("c", 1)[5], near(30, 1e-5));
  }
  const Results results = analyze(fine_cantilever(3000));
  EXPECT_THAT(results.frequencies(1)[0], near(3.5160153 * std::sqrt(500.) / 100 / (2 * pi), 1e-6));
  EXPECT_THAT(results.buckling_factors("c", 1)[0], near(pi * pi * 1000 / 400, 1e-6));
}

TEST(Conditioning, DoesNotHideAHinge) {
  Model model = fine_cantilever(3000);
  model.members[1700].released[0][5] = true;
  EXPECT_THAT([&] { analyze(model); }, throws<UnstableStructure>("can move in uy"));
}

TEST(Conditioning, BarsThatAreAlmostInLineAreStillAMechanism) {
  Model model = taut_string(0);
  model.analysis.second_order = false;
  model.nodes[1].position[1] = 1e-8;
  EXPECT_THAT([&] { analyze(model); }, throws<UnstableStructure>("node 2 can move in uy"));
}

/// A mast with an arm on a link.
Model linked_mast(double link_modulus) {
  ModelBuilder frame = space_frame();
  frame.add("beam", {0, 0, 0}, {0, 0, 10});
  frame.add("beam", {0, 0, 10}, {0, 0, 20});
  frame.add("beam", {0.5, 0, 20}, {0.5, 4, 20});
  frame.use(Material{"link", link_modulus, link_modulus / 2.5});
  frame.add("beam", {0, 0, 20}, {0.5, 0, 20});
  return frame.model;
}

TEST(Conditioning, AVeryStiffLinkLeavesTheModesAsTheyAre) {
  for (const bool is_free : {true, false})
    for (const unsigned int subdivisions : {1, 6}) {
      const auto frequencies = [&](double link_modulus) {
        Model model = linked_mast(link_modulus);
        model.analysis.subdivisions = subdivisions;
        model.analysis.unrestrained = is_free;
        if (!is_free)
          model.supports = {{0, {true, true, true, true, true, true}}};
        return analyze(model).frequencies(9);
      };
      const std::vector<double> firm = frequencies(1e9);
      const std::vector<double> rigid = frequencies(1e13);
      ASSERT_EQ(rigid.size(), 9);
      for (unsigned int mode = 0; mode < 9; ++mode) {
        EXPECT_THAT(rigid[mode], near(firm[mode], 1e-4)) << mode;
        EXPECT_EQ(rigid[mode] == 0, is_free && mode < 6);
      }
    }
}

TEST(Conditioning, ForcesThatRoundingDrownsAreRefused) {
  Model model = linked_mast(1e15);
  model.supports = {{0, {true, true, true, true, true, true}}};
  model.load_cases = {{"c", {3, 1, -2}}};
  EXPECT_THAT([&] { analyze(model); }, throws<UnstableStructure>("too little"));
}

TEST(Axes, AColumnAHairOffPlumbKeepsThoseOfAPlumbOne) {
  for (const Triple top : {Triple{0, 1e-7, 4}, {-1e-5, 1e-5, 4}, {0, -0.004, 4}}) {
    ModelBuilder frame = space_frame();
    frame.add("beam", {0, 0, 0}, top);
    frame.support({0}, "fixed");
    frame.load("c", {1}, {3, 3});
    EXPECT_THAT(analyze(frame.model).displacement("c", 2)[0], near(64 / 2000., 1e-5));
    EXPECT_THAT(analyze(frame.model).displacement("c", 2)[1], near(64 / 1000., 1e-5));
  }
}

} // namespace
} // namespace gusset::test
