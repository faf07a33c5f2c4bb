#include "gusset/optimization/gradient_check.h"
#include "gusset/sizing/model_builder.h"
#include "plugin/problem/codes/code.h"
#include "plugin/problem/sizing/sizing_problem.h"
#include "plugin/run/frames/results_data.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

/// The greatest value of a quantity, or with a negative `sense` the least.
double extreme(const Model &model, Limit limit, int sense = 1) {
  (sense > 0 ? limit.upper : limit.lower) = sense * 1e-9;
  return analyze(model, {limit}).assessment().limits.at(0).value;
}

Limit on(const std::string &quantity) {
  return {"test", quantity};
}

const std::string loads =
    "[line loads]\ncase member axes wy\nc 1 local -10\n[nodal loads]\ncase node fx\nc 2 -50\n";

TEST(Quantities, OfASimpleSpan) {
  for (const unsigned int subdivisions : {1, 3}) {
    Model model = beam(4, simple_span + loads);
    model.analysis.subdivisions = subdivisions;
    model.members[0].length_factors[1] = 0.7;
    model.members[0].cost = 3;
    EXPECT_THAT(extreme(model, on("stress")), near(-50 + 20 / 0.05));
    EXPECT_THAT(extreme(model, on("stress"), -1), near(-50 - 20 / 0.05));
    EXPECT_THAT(extreme(model, on("axial stress"), -1), near(-50));
    EXPECT_THAT(extreme(model, on("shear stress")), near(20 / 0.5));
    EXPECT_THAT(extreme(model, on("force"), -1), near(-50));
    EXPECT_THAT(extreme(model, on("elongation"), -1), near(-50 * 4 / 1e5));
    EXPECT_THAT(extreme(model, on("drift"), -1), near(-50 / 1e5));
    EXPECT_THAT(extreme(model, on("member buckling")), near(50 / (pi * pi * 1000 / (2.8 * 2.8))));
    EXPECT_THAT(extreme(model, on("end rotation")), near(10 * 64 / 24e3));
    EXPECT_THAT(extreme(model, on("displacement")), near(10 * 64 / 24e3));
    EXPECT_THAT(extreme(model, on("mass")), near(8));
    EXPECT_THAT(extreme(model, on("volume")), near(4));
    EXPECT_THAT(extreme(model, on("cost")), near(12));
    EXPECT_THAT(extreme(model, on("area")), near(1));
  }
}

TEST(Quantities, OfACantilever) {
  const Model model = beam(2, clamped + "[nodal loads]\ncase node fy\nc 2 3\n");
  EXPECT_THAT(extreme(model, on("compliance")), near(3 * 3 * 8 / 3000.));
  Limit at_wall = on("end rotation");
  at_wall.ends = {"from"};
  EXPECT_THAT(extreme(model, at_wall, -1), near(-3 * 4 / 3000.));
  EXPECT_THAT(extreme(model, on("end rotation")), near(3 * 4 / 2000. - 3 * 4 / 3000.));
}

TEST(Quantities, OfSpaceBeams) {
  const auto cantilever = [](const Section &section) {
    ModelBuilder frame(ModelBuilder::spatial);
    frame.use(Material{"m", 1e5, 4e4});
    frame.use(section);
    frame.add("beam", {}, {10, 0, 0});
    frame.support({0}, "fixed");
    frame.load("c", {1}, {-7, 3, 4, 20});
    return frame.model;
  };
  const Model rod = cantilever(shaped("rod", {2}));
  const double normal = 7 / pi + 50 / (pi / 4);
  EXPECT_THAT(extreme(rod, on("stress"), -1), near(-normal));
  EXPECT_THAT(extreme(rod, on("combined stress")),
              near(std::hypot(normal, std::sqrt(3.) * (20 / (pi / 2) + 5 / (0.75 * pi)))));

  const Model plank = cantilever(shaped("rectangle", {3, 1}));
  EXPECT_THAT(extreme(plank, on("stress")), near(-7 / 3. + 30 / 1.5 + 40 / 0.5));
  EXPECT_THAT(extreme(plank, on("member buckling")), near(7 / (pi * pi * 1e5 * 0.25 / 400)));
}

TEST(Quantities, OfModes) {
  Model model = beam(10, simple_span + "[nodal loads]\ncase node fx\nc 2 -50\n");
  model.analysis.subdivisions = 30;
  Limit second{"test", "frequency", 1};
  second.mode = 2;
  EXPECT_THAT(analyze(model, {second}).assessment().limits[0].value,
              near(2 * pi / 100 * std::sqrt(500.), 1e-5));
  const LimitReport report =
      analyze(model, {{"test", "buckling factor", 4}}).assessment().limits[0];
  EXPECT_THAT(report.value, near(pi * pi * 10 / 50, 1e-6));
  EXPECT_THAT(report.utilization, near(4 / report.value));
}

TEST(Quantities, ALimitThatContradictsTheModelIsRefused) {
  const auto expect_refusal = [](const Model &model, const Limit &limit, const char *words) {
    EXPECT_THAT([&] { analyze(model, {limit}); }, throws<InvalidSetting>(words));
  };
  Model model = beam(4, simple_span + loads);
  expect_refusal(model, {"a", "stress"}, "neither Lower nor Upper");
  expect_refusal(model, {"a", "stress", 2, 1}, "Lower exceeds Upper");
  expect_refusal(model, {"a", "stres", 1}, "did you mean 'stress'");
  expect_refusal(model, {"a", "stress", 1, {}, {"top"}}, "no group 'top'");
  expect_refusal(model, {"a", "stress", 1, {}, {}, {8}}, "no member 8");
  expect_refusal(model, {"a", "stress", 1, {}, {}, {}, {1}}, "Nodes does not apply");
  expect_refusal(model, {"a", "displacement", 1, {}, {}, {}, {}, {"uz"}}, "planar");
  expect_refusal(model, {"a", "stress", 1, {}, {}, {}, {}, {}, {"d"}}, "no load case 'd'");
  Model undivided = model;
  undivided.analysis.assumptions = Assumptions::as_given;
  expect_refusal(undivided, {"a", "frequency", 1, {}, {}, {}, {}, {}, {}, {}, 4}, "no mode 4");
  model.sections[0].given.Sz = 0;
  expect_refusal(model, {"a", "stress", 1}, "Assumed shape");
  model.materials[0].density = 0;
  expect_refusal(model, {"a", "frequency", 1}, "needs mass");
  model.masses = {{1, 1}};
  expect_refusal(model, {"a", "frequency", 1, {}, {}, {}, {}, {}, {}, {}, 2}, "only 1 have mass");
  model.members[0].element = "truss";
  model.line_loads.clear();
  expect_refusal(model, {"a", "end rotation", 1}, "none of the selected members");
}

/// Every registered quantity, on a frame with every kind of load, in several kinds of analysis.
class EveryQuantity : public testing::TestWithParam<std::tuple<std::string, std::string>> {};

TEST_P(EveryQuantity, HasTheDerivativesOfItsValues) {
  const auto &[quantity, variant] = GetParam();
  Model model = model_of(rich_frame);
  if (Registry<Code>::find(quantity) != nullptr) {
    model.materials[0].fy = 355e3;
    model.sections[1].dimensions[1] = 0.16; // At h = 2 b the code jumps to another curve.
    model.sections[3] = shaped("I", {0.2, 0.22, 0.006, 0.009});
    model.sections[3].name = "welded";
    model.members[6].section = model.members[7].section = 2;
    model.imperfections = {{"all", variant == "second" ? quantity : "eurocode 3", {3, 4, 0}}};
    model.load_cases[0].gravity[0] = 0;
  }
  SizingSettings settings;
  settings.design.all.variables = variant == "dimensions" ? "dimensions" : "area";
  settings.design.objective = variant == "divided" ? "compliance" : "mass";
  model.analysis.second_order = variant == "second";
  model.analysis.subdivisions = variant == "divided" ? 2 : 1;
  model.analysis.lumped_mass = variant == "dimensions";
  model.analysis.shortened_joints = variant == "dimensions";
  model.analysis.stressed_by = variant == "dimensions" ? "" : "all";

  const bool spectral = quantity == "frequency" || quantity == "buckling factor";
  Limit limit{"test", quantity};
  limit.upper = spectral ? 1 : 1e-9;
  if ((Registry<Quantity>::find(quantity)->selectors & Quantity::cases) != 0)
    limit.cases = {"all"};
  // A bound of the size of the values puts the errors on their scale.
  limit.upper = analyze(model, {limit}).assessment().limits[0].value;
  if (spectral)
    std::swap(limit.lower, limit.upper);
  settings.limits = {limit};

  PhaseClock clock;
  SizingProblem problem(borrowed(model), settings, Variables::Stage::continuous,
                        Ranks(MPI_COMM_WORLD), clock);
  const optimizer::GradientCheck check = optimizer::check_gradients(problem, problem.start(), 4);
  EXPECT_FALSE(check.constraints.empty());
  EXPECT_LT(check.largest_error(), 1e-5);
}

INSTANTIATE_TEST_SUITE_P(Registered, EveryQuantity,
                         testing::Combine(testing::ValuesIn(Registry<Quantity>::names()),
                                          testing::Values("dimensions", "divided", "second")));

} // namespace
} // namespace gusset::test
