#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

/// Two storeys of height 3, each with a stiffness of 400 and a mass of 2. The spectrum is 5 - 2 T.
Model shear_building(const std::string &rule) {
  return model_of(
      "[materials]\nname E\nm 9e4\n[sections]\nname A Iz Sz\ns 1 0.01 0.05\n[nodes]\nid x y\n1 0 "
      "0\n2 0 3\n3 0 6\n"
      "[members]\nid from to element material section\n1 1 2 beam m s\n2 2 3 beam m s\n"
      "[supports]\nnode ux uy rz\n1 1 1 1\n2 0 1 1\n3 0 1 1\n[masses]\nnode mass\n1 9\n2 2\n3 2\n"
      "[nodal loads]\ncase node fx\nwind 3 1\n[spectra]\nname period acceleration\nsite 0 5\nsite "
      "2 1\n"
      "[spectrum loads]\ncase spectrum dx damping rule\nquake site 1 0.2 " +
      rule + "\n[combinations]\nname case factor\nboth wind 3\nboth quake -0.5\n");
}

/// The peak of a value of that building, from its values for a unit motion of either floor.
double shear_building_peak(double at_first, double at_second, bool srss) {
  std::array<double, 2> omega{};
  std::array<double, 2> peaks{};
  for (const unsigned int m : {0, 1}) {
    const double top = (1 + (m == 0 ? 1 : -1) * std::sqrt(5)) / 2;
    omega[m] = std::sqrt(200 * (2 - top));
    peaks[m] = (1 + top) / (1 + top * top) * (5 - 4 * pi / omega[m]) / (omega[m] * omega[m]) *
               (at_first + top * at_second);
  }
  const double r = omega[0] / omega[1];
  const double rho = srss ? 0
                          : 8 * 0.04 * (1 + r) * std::pow(r, 1.5) /
                                (std::pow(1 - r * r, 2) + 4 * 0.04 * r * (1 + r) * (1 + r));
  return std::sqrt(peaks[0] * peaks[0] + peaks[1] * peaks[1] + 2 * rho * peaks[0] * peaks[1]);
}

TEST(Spectra, CombineTheModesOfEachValue) {
  for (const bool srss : {false, true}) {
    const Results results = analyze(shear_building(srss ? "srss" : "cqc"),
                                    {{"d", "drift", -1e-9, {}, {}, {2}, {}, {"ux"}, {"both"}},
                                     {"s", "stress", {}, 1, {}, {1}, {}, {}, {"both"}}});
    const double shear = shear_building_peak(400, 0, srss);
    EXPECT_THAT(results.displacement("quake+", 3)[0], near(shear_building_peak(0, 1, srss)));
    EXPECT_THAT(results.reaction("quake-", 1)[0], near(-shear));
    EXPECT_THAT(results.reaction("both+", 1)[0], near(-3 + shear / 2));
    EXPECT_THAT(results.internal_forces("quake+", 1, 0.5)[5], near(shear));
    EXPECT_THAT(results.assessment().limits[0].value,
                near((3 / 400. - shear_building_peak(-1, 1, srss) / 2) / 3));
    EXPECT_THAT(results.assessment().limits[1].value, near((3 + shear / 2) * 1.5 / 0.05));
  }
}

TEST(Spectra, AreTabulatedAndDoubted) {
  const Scratch scratch;
  Model model = shear_building("cqc");
  const auto analyse = [&] {
    return run({"analyze", scratch.write("a.model", text_of(model)), "--output", scratch / "out"});
  };
  EXPECT_EQ(analyse().errors, "");
  const auto row = scratch.table("out/base_shears.csv").at(0);
  EXPECT_THAT(std::stod(row.at("base_shear")), near(shear_building_peak(400, 0, false), 1e-6));
  EXPECT_THAT(std::stod(row.at("mass_share")), near(1, 1e-6));
  EXPECT_THAT(std::stod(scratch.table("out/spectrum_modes.csv").at(0).at("mass_share")),
              near(0.5 + 1 / std::sqrt(5), 1e-6));
  const auto storey = scratch.table("out/storey_drifts.csv").at(3);
  EXPECT_EQ(storey.at("case") + storey.at("from"), "quake+3");
  EXPECT_THAT(std::stod(storey.at("drift_x")), near(shear_building_peak(-1, 1, false) / 3, 1e-6));

  model.analysis.n_modes = 1;
  model.masses[1].mass = 20;
  model.sections.push_back({"stiff", "", {}, with_properties(1, 0, 1).given});
  model.members[0].section = 1;
  EXPECT_EQ(analyse().errors, "");
  EXPECT_THAT(std::stod(scratch.table("out/base_shears.csv").at(0).at("mass_share")),
              near(1, 1e-6));
  model.analysis.assumptions = Assumptions::as_given;
  EXPECT_THAT(analyse().errors, HasSubstr("of the mass, less than 90%"));
}

// The first mode holds 94.7% of the mass. The rest is a static load, at the spectrum's greatest
// value.
TEST(Spectra, AddTheMissingMass) {
  const Scratch scratch;
  Model model = shear_building("cqc");
  model.analysis.n_modes = 1;
  const double share = 0.5 + 1 / std::sqrt(5);
  const double period = 2 * pi / std::sqrt(100 * (3 - std::sqrt(5)));
  const double shear = 4 * std::hypot(share * (5 - 2 * period), (1 - share) * 5);
  const Results results = analyze(model);
  EXPECT_THAT(results.reaction("quake+", 1)[0], near(shear));
  EXPECT_THAT(results.internal_forces("quake+", 1, 1)[1], near(shear));
  run({"analyze", scratch.write("a.model", text_of(model)), "--output", scratch / "out"});
  EXPECT_THAT(std::stod(scratch.table("out/base_shears.csv").at(0).at("base_shear")),
              near(shear, 1e-6));
}

const std::string flat_spectrum = "[spectra]\nname period acceleration\nflat 0 3\nflat 99 3\n";
const std::string shaken_across =
    flat_spectrum + "[spectrum loads]\ncase spectrum dy rule\nquake flat 1 srss\n";

// Mode n of a simple span has the end shear 4 m L a / (n pi)^2, and at x the moment of that times
// L sin(n pi x / L) / (n pi), if n is odd.
TEST(Spectra, LoadABeamAlongItsLength) {
  const Results results = analyze(beam(10, simple_span + shaken_across), {{"s", "stress", {}, 1}});
  const auto peak = [](const auto &of_mode) {
    double sum = 0;
    for (int n = 1; n < 100; n += 2)
      sum += std::pow(4 * 2 * 10 * 3 / std::pow(n * pi, 2) * of_mode(n * pi), 2);
    return std::sqrt(sum);
  };
  const auto moment = [&](double x) {
    return peak([&](double k) { return 10 / k * std::sin(k * x / 10); });
  };
  const double shear = peak([](double) { return 1; });
  EXPECT_THAT(results.reaction("quake+", 1)[1], near(shear, 2e-3));
  EXPECT_THAT(results.internal_forces("quake+", 1, 0)[1], near(results.reaction("quake+", 1)[1]));
  EXPECT_THAT(results.internal_forces("quake+", 1, 1)[1],
              near(peak([](double k) { return std::cos(k / 10); }), 2e-3));
  for (const double x : {0.8, 4.2, 5.})
    EXPECT_THAT(results.internal_forces("quake+", 1, x)[5], near(moment(x), 2e-3));
  EXPECT_LT(results.internal_forces("quake+", 1, 10)[5], 1e-5);
  EXPECT_THAT(results.assessment().limits[0].value, near(moment(5) / 0.05, 2e-3));
}

TEST(Spectra, ShakeALoadWhereItStands) {
  Model model = beam(10, simple_span + shaken_across +
                             "[point loads]\ncase member axes position fy\ndead 1 global 3 -70\n"
                             "[mass sources]\ncase gy\ndead -10\n");
  model.materials[0].density = 0;
  const Results results = analyze(model);
  EXPECT_THAT(results.internal_forces("quake+", 1, 0)[1], near(21 * 0.7, 1e-6));
  EXPECT_THAT(results.internal_forces("quake+", 1, 3.1)[1], near(21 * 0.3, 1e-6));
  EXPECT_THAT(results.internal_forces("quake+", 1, 3)[5], near(21 * 0.7 * 3, 1e-6));
}

// Under its weight P, a post's tip moves by (tan kL - kL) / (k P) for a unit force.
TEST(Spectra, FeelTheWeightOnSway) {
  for (const char *combination : {"", "[combinations]\nname case factor\nu dead 1\nu quake 1\n"}) {
    Model model =
        beam(10, clamped + shaken_across + combination +
                     "[nodal loads]\ncase node fx\ndead 2 -5\n[mass sources]\ncase gx\ndead -10\n");
    model.materials[0].density = 0;
    const double k = std::sqrt(5 / 1000.);
    const double sway = 1.5 * (std::tan(10 * k) - 10 * k) / (5 * k);
    const Results results = analyze(model);
    EXPECT_THAT(results.displacement("quake+", 2)[1], near(sway, 1e-3));
    EXPECT_THAT(results.internal_forces("quake+", 1, 0)[5], near(1.5 * 10 + 5 * sway, 1e-3));
    EXPECT_THAT(results.internal_forces("quake+", 1, 0)[1], near(1.5, 1e-6));
  }
}

TEST(Spectra, RefuseADeadLoadWithNoMass) {
  Model model =
      beam(10, simple_span + shaken_across +
                   "[line loads]\ncase member axes wy\nslab 1 global -60\nfinish 1 global -20\n"
                   "live 1 global -30\n[combinations]\nname case factor\nu slab 1\nu finish 1\n"
                   "u live 0.3\nu quake 1\n");
  const auto name = [&](unsigned int load, double factor) {
    model.mass_sources.push_back({model.line_loads[load].load_case, factor, {0, -10, 0}});
  };
  EXPECT_THAT([&] { analyze(model); }, throws<InvalidModel>("'slab' weigh 600, and have no mass"));
  name(0, 1);
  EXPECT_THAT([&] { analyze(model); }, throws<InvalidModel>("'finish'"));
  name(1, 0);
  EXPECT_NO_THROW(analyze(model));

  model.mass_sources.clear();
  model.members[0].extra_mass = 80;
  EXPECT_NO_THROW(analyze(model));
}

/// A mass of 2 on a round post, whose two modes are equal.
Model shaken_post(const Triple &direction, bool srss) {
  ModelBuilder post(ModelBuilder::spatial);
  post.use(Material{"m", 1e7, 4e6});
  post.use(shaped("rod", {0.2}));
  post.add("beam", {}, {0, 0, 3});
  post.support({0}, "fixed");
  post.model.masses = {{1, 2}};
  post.model.load_cases = {{"quake"}};
  post.model.spectra = {{"flat", 0, 5}, {"flat", 9, 5}};
  post.model.spectrum_loads = {{0, "flat", direction, 0.05, srss}};
  return post.model;
}

TEST(Spectra, TakeEqualModesAsOne) {
  for (const bool srss : {false, true}) {
    const PerComponent<double> held =
        analyze(shaken_post({0.6, 0.8, 0}, srss)).reaction("quake+", 1);
    EXPECT_THAT(held[0], near(6, 1e-6));
    EXPECT_THAT(held[1], near(8, 1e-6));
  }
}

TEST(Spectra, AreLimitedInSizing) {
  SizingSettings settings;
  settings.limits = {{"sway", "drift", {}, 0.01}};
  const SizingResult sizing = size(shaken_post({1, 0, 0}, false), settings);
  EXPECT_EQ(sizing.termination, optimizer::Termination::converged);
  EXPECT_THAT(sizing.design.area(1), near(std::sqrt(4 * pi * 10 * 9 / (3e7 * 0.01)), 1e-5));

  for (const char *quantity : {"deflection", "compliance", "buckling factor"}) {
    settings.limits = {{"other", quantity, {}, 1}};
    EXPECT_THAT(
        [&] {
          size(shaken_post({1, 0, 0}, false), settings);
        },
        throws<InvalidSetting>("holds a response spectrum"));
  }
}

const std::string shaken_bay =
    "[materials]\nname E\nm 1e5\n[sections]\nname A\nrod 0.001\nstiff "
    "1e4\n[nodes]\nid x y\n1 0 0\n2 4 0\n3 0 3\n4 4 3\n"
    "[members]\nid from to element material section only\n1 1 3 truss m stiff "
    "-\n2 2 4 truss m stiff -\n3 3 4 truss m stiff -\n"
    "4 1 4 truss m rod tension\n5 2 3 truss m rod tension\n[supports]\nnode ux "
    "uy\n1 1 1\n2 1 1\n[masses]\nnode mass\n3 1\n4 1\n"
    "[spectra]\nname period acceleration\nflat 0 4\n[spectrum loads]\ncase "
    "spectrum dx\nquake flat 1\n";

// Whichever way the bay sways, one rod takes the whole shear, and a column takes the overturning.
TEST(Spectra, LoadEachOfTwoCrossedRods) {
  const Results results = analyze(model_of(shaken_bay));
  EXPECT_THAT(results.frequencies(1).at(0), near(std::sqrt(100 / 5. * 0.64 / 2) / (2 * pi), 1e-5));
  for (const Id rod : {4, 5}) {
    EXPECT_THAT(results.internal_forces("quake+", rod)[0], near(10, 1e-5));
    EXPECT_EQ(results.internal_forces("quake-", rod)[0], 0);
    EXPECT_THAT(results.internal_forces("quake-", rod - 3)[0], near(-6, 1e-5));
  }
}

// Weight slackens both rods, and yet one of them takes the shear. Prestressed, they share it.
TEST(Spectra, KeepCrossedRodsInStressedModes) {
  Model model = model_of(shaken_bay + "[nodal loads]\ncase node fy\ndead 3 -0.01\ndead 4 -0.01\n");
  model.analysis.stressed_by = "dead";
  EXPECT_THAT(analyze(model).internal_forces("quake+", 5)[0], near(10, 1e-3));
  for (const unsigned int rod : {3, 4})
    model.thermal_loads.push_back({model.nodal_loads[0].load_case, rod, 0, {}, -1e-4, {}});
  EXPECT_THAT(analyze(model).internal_forces("quake+", 5)[0], near(5, 1e-3));
}

} // namespace
} // namespace gusset::test
