#include "gusset/sizing/files.h"
#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

/// Two bars of length 5 with forces of -10 each.
Model two_bars() {
  ModelBuilder truss(ModelBuilder::planar);
  truss.use(Material{"m", 1e5, 0, 2});
  truss.use(with_properties(1, 0.1, 0.1));
  truss.add("truss", {0, 0, 0}, {4, 3, 0}, "left");
  truss.add("truss", {8, 0, 0}, {4, 3, 0}, "right");
  truss.support({0, 2}, "pinned");
  truss.load("c", {1}, {0, -12});
  return truss.model;
}

SizingSettings under(const std::vector<Limit> &limits) {
  return {{}, limits, {}, {}};
}

const Limit yield{"yield", "stress", -20, 20};

TEST(Sizing, ADeterminateTrussIsFullyStressed) {
  const SizingResult result = size(two_bars(), under({yield}));
  EXPECT_THAT(result.objective, near(2 * 0.5 * 10, 1e-6));
  EXPECT_THAT(result.limits[0].saving.value(), near(0.01 * result.objective, 1e-3));
  EXPECT_LE(result.analyses, 4);
}

TEST(Sizing, GroupsHaveBoundsOfTheirOwn) {
  SizingSettings settings = under({yield});
  settings.design.groups["left"].minimum_area = 0.8;
  EXPECT_THAT(size(two_bars(), settings).saving_at_minimum, near(0.01 * 2 * 0.8 * 5, 1e-3));
  settings.design.groups["right"].variables = "fixed";
  const SizingResult result = size(two_bars(), settings);
  EXPECT_EQ(result.design.area(1), 0.8);
  EXPECT_EQ(result.design.area(2), 1);
  settings.design.groups["rigt"];
  EXPECT_THAT([&] { size(two_bars(), settings); }, throws<InvalidSetting>("did you mean 'right'"));
}

TEST(Sizing, CostsShiftMaterialAndComplianceCanBeTheObjective) {
  Model model = two_bars();
  model.members[0].cost = 4;
  SizingSettings settings = under({{"work", "compliance", {}, 0.01}});
  settings.design.objective = "cost";
  // With c = N^2 L / E for each bar, the least cost is (sum of sqrt(cost L c))^2 / compliance.
  const SizingResult cheapest = size(model, settings);
  EXPECT_THAT(cheapest.objective, near(9 * 5 * 5e-3 / 0.01, 1e-5));
  EXPECT_THAT(cheapest.design.area(2), near(2 * cheapest.design.area(1), 5e-3));

  settings = under({{"budget", "cost", {}, cheapest.objective}});
  settings.design.objective = "compliance";
  EXPECT_THAT(size(model, settings).objective, near(0.01, 1e-5));
  settings.limits.clear();
  EXPECT_THAT([&] { size(model, settings); }, throws<InvalidSetting>("without end"));
}

TEST(Sizing, ABoundOfZeroAndAnEquality) {
  Model model = two_bars();
  model.nodal_loads[0].values[0] = 4;
  // The apex stays in place when both bars shorten alike: areas go as the forces, 7.5 and 12.5.
  const SizingResult result =
      size(model, under({{"sag", "displacement", -1e-3, {}, {}, {}, {2}, {"uy"}},
                         {"sway", "displacement", 0, 0, {}, {}, {2}, {"ux"}}}));
  ASSERT_TRUE(result.feasible);
  EXPECT_THAT(result.design.area(2) / result.design.area(1), near(12.5 / 7.5, 1e-5));
}

TEST(Sizing, FrequenciesFromBelowFromAboveAndExactly) {
  Model model = beam(10, simple_span + "[masses]\nnode mass\n2 50\n");
  model.members[0].element = "truss";
  const auto area_for = [](double f) { return 50 / (1e4 / std::pow(2 * pi * f, 2) - 20. / 3); };
  EXPECT_THAT(size(model, under({{"f", "frequency", 3}})).design.area(1), near(area_for(3), 1e-5));
  EXPECT_THAT(size(model, under({{"f", "frequency", 1.5, 1.5}})).design.area(1),
              near(area_for(1.5), 1e-5));

  SizingSettings settings = under({{"f", "frequency", {}, 2}, {"cap", "area", {}, 50}});
  settings.design.objective = "compliance";
  model.load_cases = {{"c"}};
  model.nodal_loads = {{0, 1, {1}}};
  EXPECT_THAT(size(model, settings).design.area(1), near(area_for(2), 1e-5));
}

TEST(Sizing, AStartThatBucklesIsNotTheEnd) {
  Model model = beam(2, clamped + "[nodal loads]\ncase node fx fy\nc 2 -5000 1\n");
  model.analysis.second_order = true;
  model.analysis.subdivisions = 8;
  const SizingResult result =
      size(model, under({{"sway", "displacement", {}, 0.01, {}, {}, {2}, {"uy"}}}));
  ASSERT_TRUE(result.feasible);
  const double k = std::sqrt(5000 / (1000 * std::pow(result.design.area(1), 2)));
  EXPECT_THAT((std::tan(2 * k) - 2 * k) / (5000 * k), near(0.01, 1e-3));
}

TEST(Sizing, ATubeGrowsAsWideAsItsProportionAllows) {
  Model model = two_bars();
  model.sections[0] = shaped("tube", {1, 0.2});
  SizingSettings settings = under({{"Euler", "member buckling", {}, 1}});
  settings.design.all.proportions = {{"d", "t", 30, true}};
  const SizingResult result = size(model, settings);
  const Section &tube = result.design.model().sections[0];
  EXPECT_THAT(tube.dimensions[0] / tube.dimensions[1], near(30, 1e-5));
  EXPECT_THAT(tube.properties().Iz.value, near(10 * 25 / (pi * pi * 1e5), 1e-5));

  settings.design.all.minimum_dimensions["tw"] = 1;
  EXPECT_THAT([&] { size(model, settings); }, throws<InvalidSetting>("'tw'"));
}

TEST(Sizing, TakesTheLightestSectionOfACatalogThatWillDo) {
  Model model = beam(6, simple_span + "[line loads]\ncase member axes wy\nc 1 local -30e3\n");
  model.materials[0] = {"steel", 210e9, 81e9, 7850};
  SizingSettings settings = under({{"yield", "stress", -235e6, 235e6}});
  settings.design.all.catalog = load_catalog("HEB");
  for (const Section &section : load_catalog("IPE"))
    settings.design.all.catalog.push_back(section);
  // 135 kN m needs 574 cm3. IPE 300 has 557, HEB 200 has 570, and IPE 330 has 713.
  const SizingResult result = size(model, settings);
  EXPECT_EQ(result.design.model().sections.at(0).name, "IPE330");
  EXPECT_TRUE(result.continuous_objective.has_value());

  settings.design.all.maximum_area = 1e-5;
  EXPECT_THAT([&] { size(model, settings); }, throws<InvalidSetting>("empty"));
}

TEST(Sizing, ListedAndFreeGroupsMix) {
  SizingSettings settings = under({yield});
  settings.design.groups["left"].available_areas = {0.9, 0.3, 0.6};
  const SizingResult result = size(two_bars(), settings);
  EXPECT_EQ(result.design.area(1), 0.6);
  EXPECT_THAT(result.design.area(2), near(0.5, 1e-5));
  EXPECT_THAT(result.continuous_objective.value(), near(10, 1e-5));
}

TEST(Sizing, AGroundStructureIsPrunedToAStableMichellTruss) {
  // A load at one unit from a wall is carried best by two bars at 45 degrees, of volume 2 P /
  // sigma.
  const Model ground = model_of(run({"generate", "ground", "--nodes-x=3", "--nodes-y=5",
                                     "--length=1", "--height=2", "--load=10"})
                                    .out);
  SizingSettings settings = under({yield});
  settings.design.objective = "volume";
  settings.design.all.minimum_area = 1e-3;
  const double unpruned = size(ground, settings).objective;
  settings.design.prune = true;
  const SizingResult result = size(ground, settings);
  ASSERT_TRUE(result.feasible);
  EXPECT_LE(result.design.model().members.size(), 6);
  EXPECT_EQ(result.n_pruned + result.design.model().members.size(), ground.members.size());
  EXPECT_THAT(result.objective, near(1, 2e-3));
  EXPECT_GT(unpruned, 1.02);
}

TEST(Sizing, TheStrongestColumnSavesAsKellerFound) {
  ModelBuilder column(ModelBuilder::planar);
  column.use(Material{"m", 1});
  column.use(with_properties(1, 0, 1));
  constexpr unsigned int n = 50;
  for (unsigned int i = 0; i < n; ++i)
    column.add("beam", {1. * i / n, 0, 0}, {(i + 1.) / n, 0, 0});
  column.support({0}, "fixed");
  column.load("c", {n}, {-pi * pi / 4});
  const SizingResult result = size(column.model, under({{"stability", "buckling factor", 1}}));
  EXPECT_GT(result.objective, std::sqrt(3.) / 2);
  EXPECT_THAT(result.objective, near(std::sqrt(3.) / 2, 2e-3));
}

TEST(Sizing, TheSparseMethodAgreesWithTheDenseOne) {
  const Model grid = model_of(run({"generate", "grid", "--modules=4", "--columns=4"}).out);
  const Model frame = model_of(run({"generate", "frame", "--storeys=5", "--group-storeys=0"}).out);
  const Limit stress{"yield", "stress", -235e6, 235e6};
  for (const auto &[model, limits] :
       {std::pair{grid, std::vector{stress,
                                    {"Euler", "member buckling", {}, 1},
                                    {"sag", "displacement", -0.02}}},
        {frame,
         {stress,
          {"drift", "drift", -3e-3, 3e-3, {}, {}, {}, {"ux"}},
          {"vibration", "frequency", 0.8}}}}) {
    SizingSettings settings = under(limits);
    settings.design.all.minimum_area = 2e-4;
    const SizingResult dense = size(model, settings);
    settings.optimizer.method = "sparse";
    const SizingResult sparse = size(model, settings);
    EXPECT_TRUE(sparse.feasible);
    EXPECT_THAT(sparse.objective, near(dense.objective, 5e-3));
  }
}

} // namespace
} // namespace gusset::test
