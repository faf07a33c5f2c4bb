// The plane of a diaphragm, the inertia of its slab, and the beams inside a panel.

#include "elements/structure/axes.h"
#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/results.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

/// The stiffness of one of the posts of a `slab_on_posts`, and the mass of the slab.
constexpr double post_stiffness = 3 * 2e8 * 4e-5 / 27;
constexpr double slab_mass = 0.5 * 8 * 6;

/// A slab of 8 by 6 on four posts of height 3. `turn` takes axes with z up to the model's.
Model slab_on_posts(const Eigen::Matrix3d &turn, bool two_way) {
  const auto turned = [&](double x, double y, double z) {
    const Eigen::Vector3d point = turn * Eigen::Vector3d(x, y, z);
    return Triple{point[0], point[1], point[2]};
  };
  ModelBuilder frame(ModelBuilder::spatial);
  frame.use(Material{"m", 2e8, 8e7});
  frame.use(with_properties(1, 4e-5, 4e-5, 6e-5));
  const std::array<std::array<double, 2>, 4> plan{{{0, 0}, {8, 0}, {8, 6}, {0, 6}}};
  AreaLoad slab{0, {}, two_way, turned(0, 0, -5)};
  for (const auto &[x, y] : plan) {
    const auto [foot, head] = frame.add("beam", turned(x, y, 0), turned(x, y, 3)).nodes;
    frame.support({foot}, "fixed");
    frame.model.diaphragms.push_back({"deck", head});
    slab.corners.push_back(head);
  }
  frame.use(with_properties(1, 1e-5, 1e-2, 1e-12)); // Limp in plan, where the floor holds them
  for (unsigned int k = 0; k < 4; ++k) {
    Member &edge = frame.add("beam", frame.model.nodes[slab.corners[k]].position,
                             frame.model.nodes[slab.corners[(k + 1) % 4]].position);
    edge.y_vector = turned(0, 0, 1);
    edge.released.fill({false, false, false, false, true, true});
  }
  frame.model.load_cases = {{"dead"}};
  frame.model.area_loads = {slab};
  frame.model.mass_sources = {{0, 1, turned(0, 0, -10)}};
  return frame.model;
}

TEST(Floors, LieNormalToGravityAndHaveTheInertiaOfTheirSlab) {
  const double sway = std::sqrt(4 * post_stiffness / slab_mass) / (2 * pi);
  const double twist =
      std::sqrt((100 * post_stiffness + 4 * 8e7 * 6e-5 / 3) / (slab_mass * 100 / 12)) / (2 * pi);
  for (const Triple &angles : {Triple{}, Triple{0, 0, 90}, Triple{0, 90, 0}, Triple{20, 35, 50}})
    for (const bool two_way : {false, true}) {
      Model model = slab_on_posts(support_axes({0, {}, {}, angles}), two_way);
      model.analysis.subdivisions = two_way ? 3 : 1;
      const std::vector<double> found = analyze(model).frequencies(3);
      EXPECT_THAT(found.at(0), near(sway, 1e-6));
      EXPECT_THAT(found.at(1), near(sway, 1e-6));
      EXPECT_THAT(found.at(2), near(twist, 1e-6));
    }
}

TEST(Floors, TakeLoadsAtANodeOfTheirOwn) {
  const Eigen::Matrix3d turn = support_axes({0, {}, {}, {20, 35, 50}});
  Model model = slab_on_posts(turn, false);
  model.area_loads.clear();
  model.mass_sources.clear();
  Eigen::Vector3d::Map(model.load_cases[0].gravity.data()) = -turn.col(2);
  Eigen::Vector3d::Map(model.nodes.emplace_back(Node{9}).position.data()) =
      turn * Eigen::Vector3d(4, 3, 3);
  model.diaphragms.push_back({"deck", 8});
  Eigen::Vector3d::Map(model.nodal_loads.emplace_back(NodalLoad{0, 8}).values.data()) = turn.col(1);
  EXPECT_THAT(turn.col(1).dot(Eigen::Vector3d(analyze(model).displacement("dead", 2).data())),
              near(1 / (4 * post_stiffness), 1e-6));
}

TEST(Floors, LeaveTheBeamsOfAPlanarFrameFreeToBend) {
  ModelBuilder frame(ModelBuilder::planar);
  frame.use(Material{"m", 1e5});
  frame.use(with_properties(1, 0, 0.01));
  for (const double x : {0, 5}) {
    const auto [foot, head] = frame.add("beam", {x, 0, 0}, {x, 3, 0}).nodes;
    frame.support({foot}, "fixed");
    frame.model.diaphragms.push_back({"deck", head});
  }
  frame.load("c", {1}, {1, -7});
  const Results results = analyze(frame.model);
  EXPECT_THAT(results.displacement("c", 4)[0], near(27 / 6000.));
  EXPECT_THAT(results.reaction("c", 1)[1], near(7));
}

TEST(Floors, ThatAreNotLevelAreRefused) {
  Model model = slab_on_posts(Eigen::Matrix3d::Identity(), false);
  model.area_loads.clear();
  model.mass_sources.clear();
  model.nodes[5].position[2] = 3.5;
  EXPECT_THAT([&] { analyze(model); }, throws<InvalidModel>("diaphragm 'deck' is not level"));
}

// An offset beam stretches as it bends, however it is divided.
TEST(Floors, HoldAnOffsetBeamAtItsEndsAloneAlongIt) {
  Model model = slab_on_posts(Eigen::Matrix3d::Identity(), false);
  model.members[5].released = {};
  model.members[5].offsets.fill({0, 0, -0.2});
  const double whole = analyze(model).internal_forces("dead", 6, 3)[0];
  model.analysis.subdivisions = 4;
  EXPECT_THAT(analyze(model).internal_forces("dead", 6, 3)[0], near(whole, 1e-3));
}

/// Beams in plan on held nodes, under a unit pressure on the panel from (0, 0) to (6, 8).
Model gridded_panel(const std::vector<std::array<double, 4>> &beams, bool two_way) {
  ModelBuilder grid(ModelBuilder::spatial);
  grid.use(Material{"m", 1e5, 4e4});
  grid.use(with_properties(1, 0.01, 0.01, 0.02));
  for (const auto &[x0, y0, x1, y1] : beams)
    grid.add("beam", {x0, y0, 0}, {x1, y1, 0});
  grid.support(grid.where([](const Triple &) { return true; }), "fixed");
  grid.model.load_cases = {{"c"}};
  grid.model.area_loads = {
      {0,
       {grid.at({0, 0, 0})[0], grid.at({6, 0, 0})[0], grid.at({6, 8, 0})[0], grid.at({0, 8, 0})[0]},
       two_way,
       {0, 0, -1}}};
  return grid.model;
}

double area_carried(const Model &model, Id member) {
  const Results results = analyze(model);
  return results.internal_forces("c", member, model.length(model.members[member - 1]))[2] -
         results.internal_forces("c", member, 0)[2];
}

TEST(InfillBeams, CarryTheirStrips) {
  // The edges along the span have no members, and the second joist is in two pieces.
  Model model =
      gridded_panel({{0, 0, 0, 8}, {1, 0, 1, 8}, {4, 0, 4, 5}, {4, 8, 4, 5}, {6, 0, 6, 8}}, false);
  for (const auto &[member, area] : {std::pair{1, 4.}, {2, 16.}, {3, 12.5}, {4, 7.5}, {5, 8.}})
    EXPECT_THAT(area_carried(model, member), near(area)) << member;
  model.analysis.assumptions = Assumptions::as_given;
  EXPECT_EQ(area_carried(model, 2), 0);
}

TEST(InfillBeams, DivideATwoWayPanelIntoBays) {
  const Model model = gridded_panel({{0, 4, 2, 4},
                                     {2, 4, 6, 4},
                                     {2, 0, 2, 4},
                                     {0, 0, 2, 0},
                                     {2, 0, 6, 0},
                                     {6, 0, 6, 4},
                                     {6, 4, 6, 8},
                                     {6, 8, 0, 8},
                                     {0, 8, 0, 4},
                                     {0, 4, 0, 0}},
                                    true);
  EXPECT_THAT(area_carried(model, 3), near(3 + 4));
  EXPECT_THAT(area_carried(model, 1) + area_carried(model, 2), near(1 + 4 + 8));
  double total = 0;
  for (const Member &member : model.members)
    total += area_carried(model, member.id);
  EXPECT_THAT(total, near(48));
}

TEST(InfillBeams, ThatBoundNoBayAreRefused) {
  Model model = gridded_panel({{0, 0, 0, 8}, {6, 0, 6, 8}, {3, 0, 3, 5}}, false);
  EXPECT_THAT([&] { analyze(model); }, throws<InvalidModel>("member 3 lies inside the panel"));
  model.members[2].element = "truss";
  EXPECT_THAT(area_carried(model, 1), near(24));
}

} // namespace
} // namespace gusset::test
