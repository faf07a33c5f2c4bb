// What a code check finds by default of a structure's stability, against closed forms.

#include "gusset/sizing/size.h"
#include "tests/support/buildings.h"
#include "tests/support/expectations.h"
#include "tests/support/steel.h"

#include <boost/math/tools/roots.hpp>
#include <fmt/format.h>

namespace gusset::test {
namespace {

class SteelStability : public testing::Test {
protected:
  /// Checks the tables after `steel_tables`, or a whole model.
  Outcome check(const std::string &tables, const std::string &code = "eurocode 3") {
    scratch.write("a.model", tables.rfind("[materials]", 0) == 0 ? tables : steel_tables + tables);
    return run({"analyze",
                scratch.write("a.prm",
                              "set Model = a.model\nsubsection Limit code\nset Quantity = " + code +
                                  "\nset Upper = 1\nend\n"),
                "--output", scratch / "out"});
  }

  /// A column of checks.csv, or one of the values in it.
  double found(const std::string &clause, const std::string &name, int member = 1) const {
    for (const auto &row : scratch.table("out/checks.csv"))
      if (row.at("clause") == clause && row.at("member") == std::to_string(member)) {
        if (row.count(name) > 0)
          return std::stod(row.at(name));
        const std::string values = " " + row.at("values");
        return std::stod(values.substr(values.find(" " + name + "=") + name.size() + 2));
      }
    return 0;
  }

  double Mcr(int member = 1) const { return found("6.3.2 lateral-torsional", "Mcr", member); }

  double greatest() const { return scratch.summary("/limits/0/utilization"); }

  static double root(const std::function<double(double)> &function, double low, double high) {
    return boost::math::tools::bisect(function, low, high,
                                      boost::math::tools::eps_tolerance<double>(40))
        .first;
  }

  static double euler(Dual second_moment, double length) {
    return pi * pi * E * second_moment.value / (length * length);
  }

  double uniform_Mcr(double length) const {
    return std::sqrt(euler(ipe.Iy, length) * (G * ipe.J.value + euler(ipe.Iw, length)));
  }

  static std::string pole(double load, const std::string &more = "",
                          const std::string &cells = "") {
    return fmt::format(
        "[nodes]\nid x y z\n1 0 0 0\n2 0 0 5\n[members]\nid from to element material section {}\n1 "
        "1 2 beam s heb {}\n"
        "[supports]\nnode ux uy uz rx ry rz\n1 1 1 1 1 1 1\n[nodal loads]\ncase node fz\nc 2 {}\n",
        more, cells, -load);
  }

  static std::string portal(double load, double wind) {
    return fmt::format("[nodes]\nid x y\n1 0 0\n2 0 4\n3 6 4\n4 6 0\n[members]\nid from to element "
                       "material section Ly Lb\n"
                       "1 1 2 beam s heb 1 0\n2 2 3 beam s ipe 1 0\n3 4 3 beam s heb 1 0\n"
                       "[supports]\nnode ux uy\n1 1 1\n4 1 1\n[nodal loads]\ncase node fx fy\nc 2 "
                       "{1} {0}\nc 3 {1} {0}\n",
                       -load, wind / 2);
  }

  /// A planar beam of 6 m on forks.
  static std::string girder(const std::string &rest) {
    return "[nodes]\nid x y\n1 0 0\n2 6 0\n[members]\nid from to element material section span\n1 "
           "1 2 beam s ipe main\n"
           "[supports]\nnode ux uy\n1 1 1\n2 0 1\n" +
           rest;
  }

  static constexpr double E = 210e9;
  static constexpr double G = 81e9;
  const Model sections = model_of(steel_tables + pole(1));
  const SectionProperties ipe = sections.sections[0].properties();
  const SectionProperties heb = sections.sections[1].properties();
  const SectionProperties pipe = sections.sections[2].properties();
  Scratch scratch;
};

TEST_F(SteelStability, APoleLeansAboutEachAxis) {
  const double load = 3e5;
  for (const auto &[code, lean, stiffness, strong, weak] :
       {std::tuple{"eurocode 3", 0.005, 1., "6.2.5 bending z", "6.2.5 bending y"},
        {"aisc 360", 0.003, 0.8, "F bending z", "F bending y"}}) {
    ASSERT_EQ(check(pole(load), code).code, 0);
    for (const auto &[clause, second_moment] : {std::pair{strong, heb.Iz}, {weak, heb.Iy}}) {
      const double k = std::sqrt(load / (stiffness * E * second_moment.value));
      EXPECT_THAT(found(clause, "demand"), near(lean * load * std::tan(5 * k) / k, 1e-6)) << clause;
    }
  }
}

TEST_F(SteelStability, AnOverloadedPoleFailsInProportion) {
  // Over twice its height it carries 346 kN, and it buckles at 415.
  for (const double load : {390e3, 405e3, 414e3, 420e3, 800e3}) {
    ASSERT_EQ(check(pole(load)).code, 0);
    EXPECT_THAT(greatest(), testing::AllOf(testing::Gt(1), testing::Lt(1.2 * load / 346e3)))
        << load;
  }
  EXPECT_THAT(found("6.3.1 buckling y", "Ncr"), near(euler(heb.Iy, 10), 1e-4));
}

TEST_F(SteelStability, AGivenLengthForSwayTakesThePlaceOfTheLean) {
  ASSERT_EQ(check(pole(3e5, "Ky", "2.5")).code, 0);
  EXPECT_THAT(found("6.3.1 buckling y", "Ncr"), near(euler(heb.Iy, 12.5), 1e-4));
  EXPECT_THAT(found("6.3.1 buckling z", "Ncr"), near(euler(heb.Iz, 10), 1e-4));
  EXPECT_THAT(greatest(), near(found("6.3.1 buckling y", "utilization"), 1e-6));
}

TEST_F(SteelStability, AsGivenNothingIsAdded) {
  ASSERT_EQ(check(pole(3e5) + "[analysis]\nsetting value\nassumptions \"as given\"\n").code, 0);
  EXPECT_THAT(found("6.3.1 buckling y", "Ncr"), near(euler(heb.Iy, 5), 1e-4));
  EXPECT_EQ(found("6.2.5 bending y", "demand"), 0);
}

TEST_F(SteelStability, APortalsBeamTakesTheAmplifiedMoment) {
  // Each column is held at its head by the spring 6 E I / L of the beam.
  const double load = 6e5;
  const double k = std::sqrt(load / (E * heb.Iz.value));
  const double moment = (5e3 + load / 200) / (k / std::tan(4 * k) - load / (E * ipe.Iz.value));
  ASSERT_EQ(check(portal(load, -1e4)).code, 0);
  EXPECT_THAT(found("6.2.5 bending z", "demand", 2), near(moment, 1e-2));
}

TEST_F(SteelStability, MemberBucklingHasTheLengthsOfTheModes) {
  EXPECT_THAT(utilizations(model_of(steel_tables + pole(1e5)), "member buckling")[0],
              near(1e5 / euler(heb.Iy, 10), 1e-6));
  EXPECT_THAT(
      utilizations(model_of(steel_tables + pole(1e5, "Ky Kz", "1.5 1.5")), "member buckling")[0],
      near(1e5 / euler(heb.Iy, 7.5)));
  const double u =
      root([&](double x) { return x * std::tan(x) - 4 * ipe.Iz.value / heb.Iz.value; }, 0, 1.57);
  EXPECT_THAT(utilizations(model_of(steel_tables + portal(1e5, 0)), "member buckling")[0],
              near(1e5 / euler(heb.Iz, 4 * pi / u), 5e-3));
}

TEST_F(SteelStability, ColumnsThatOnlyBraceEachOtherBuckleTogether) {
  const std::string twins = "[nodes]\nid x y\n1 0 0\n2 0 4\n3 0 8\n4 3 0\n5 3 4\n6 3 "
                            "8\n[members]\nid from to element material section Ly Lb\n"
                            "1 1 2 beam s heb 1 0\n2 2 3 beam s heb 1 0\n3 4 5 beam s heb 1 0\n4 5 "
                            "6 beam s heb 1 0\n5 2 5 truss s pipe - -\n"
                            "[supports]\nnode ux uy\n1 1 1\n4 1 1\n3 1 0\n6 1 0\n[nodal "
                            "loads]\ncase node fy\nc 3 -9e5\nc 6 -9e5\n";
  ASSERT_EQ(check(twins).code, 0);
  EXPECT_THAT(found("6.3.1 buckling z", "Ncr"), near(euler(heb.Iz, 8), 1e-4));
  ASSERT_EQ(check(twins + "[combinations]\nname case factor\nd c 1.1\ne c 1.2\n", "aisc 360").code,
            0);
  EXPECT_THAT(found("E3 buckling z", "Fe"), near(euler(heb.Iz, 8) / heb.A.value, 1e-4));
}

TEST_F(SteelStability, APlanarPoleBucklesOutOfItsPlaneToo) {
  ASSERT_EQ(check("[nodes]\nid x y\n1 0 0\n2 0 2\n3 0 5\n4 1 5\n[members]\nid from to element "
                  "material section\n"
                  "1 1 2 beam s heb\n2 2 3 beam s heb\n3 3 4 beam s pipe\n[supports]\nnode ux uy "
                  "rz\n1 1 1 1\n"
                  "[nodal loads]\ncase node fy\nc 3 -1e5\nc 4 -1e3\n")
                .code,
            0);
  EXPECT_THAT(found("6.3.1 buckling y", "Ncr"), near(euler(heb.Iy, 10), 1e-4));
}

TEST_F(SteelStability, ABraceCarriesTheLeanOfTheColumnsThatItHolds) {
  ASSERT_EQ(check("[nodes]\nid x y\n1 0 0\n2 0 4\n3 3 4\n[members]\nid from to element material "
                  "section\n1 1 2 truss s heb\n2 2 3 truss s pipe\n"
                  "[supports]\nnode ux uy\n1 1 1\n3 1 1\n[nodal loads]\ncase node fy\nc 2 -1e6\n")
                .code,
            0);
  const double force = 1e6 / 200 / (1 - 1e6 / 4 / (E * pipe.A.value / 3));
  EXPECT_THAT(found("6.2.3 tension", "demand", 2), near(force, 1e-3));
  EXPECT_THAT(found("6.2.4 compression", "demand", 2), near(force, 1e-3));
}

TEST_F(SteelStability, ABucklingFactorHasTheTrussesBetweenTheirPins) {
  const Model model =
      model_of(steel_tables +
               "[nodes]\nid x y\n1 0 0\n2 4 3\n3 8 0\n[members]\nid from to element material "
               "section\n1 1 2 truss s pipe\n2 2 3 truss s heb\n"
               "[supports]\nnode ux uy\n1 1 1\n3 1 1\n[nodal loads]\ncase node fy\nc 2 -1.2e5\n");
  SizingSettings settings;
  settings.limits = {{"stable", "buckling factor", 3}};
  const Results results = analyze(model, settings.limits);
  EXPECT_THAT(results.buckling_factors("c", 2),
              testing::ElementsAre(near(euler(pipe.Iz, 5) / 1e5), near(euler(heb.Iz, 5) / 1e5)));
  EXPECT_THAT(results.assessment().limits.at(0).value, near(euler(pipe.Iz, 5) / 1e5));
  EXPECT_THAT(size(model, settings).design.buckling_factors("c", 2), testing::Each(near(3, 1e-4)));
}

TEST_F(SteelStability, ACombinationTakesTheImperfectionOfItsCase) {
  const Results results = analyze(model_of(
      steel_tables + pole(1e5) +
      "[combinations]\nname case factor\nu c 2\n[imperfections]\ncase sway dy\nc 0.004 1\n"));
  EXPECT_THAT(results.reaction("u", 1)[1], near(-800));
}

// The factors C1 and C2 are those of the three-factor formula, which holds to about a percent.
TEST_F(SteelStability, McrFollowsTheLoadAndItsHeight) {
  const auto formula = [&](double C1, double C2, double height) {
    const double load = euler(ipe.Iy, 6);
    return C1 * (std::hypot(uniform_Mcr(6), load * C2 * height) - load * C2 * height);
  };
  for (const auto &[cell, height] :
       {std::pair{"-", 0.2}, {"top", 0.2}, {"centre", 0.}, {"Bottom", -0.2}, {"0.3", 0.3}}) {
    ASSERT_EQ(check(girder(fmt::format(
                        "[line loads]\ncase member axes wy height\nc 1 global -1e4 {}\n", cell)))
                  .code,
              0);
    EXPECT_THAT(Mcr(), near(formula(1.13, 0.46, height), 0.01)) << cell;
    ASSERT_EQ(
        check(girder(fmt::format(
                  "[point loads]\ncase member axes position fy height\nc 1 global 3 -1e4 {}\n",
                  cell)))
            .code,
        0);
    EXPECT_THAT(Mcr(), near(formula(1.36, 0.56, height), 0.02)) << cell;
  }
  ASSERT_EQ(check(girder("[line loads]\ncase member axes wy\nc 1 global 1e4\n")).code, 0);
  EXPECT_THAT(Mcr(), near(formula(1.13, 0.46, 0.2), 0.01));
}

TEST_F(SteelStability, RestraintsHoldTheFaceThatTheyAreOn) {
  const std::string sagging = "[nodal loads]\ncase node mz\nc 1 -1e5\nc 2 1e5\n";
  for (const char *restraint : {"span face every\nmain top 2", "member face every\n1 both 2",
                                "member face at\n1 both 2\n1 both 4"}) {
    ASSERT_EQ(check(girder(sagging + "[restraints]\n" + restraint + "\n")).code, 0);
    EXPECT_THAT(Mcr(), near(uniform_Mcr(2), 2e-3)) << restraint;
  }

  // Close rails make the beam twist about a line that is half its depth from the centre.
  const double rigidity = G * ipe.J.value + euler(ipe.Iw + 0.04 * ipe.Iy, 6);
  ASSERT_EQ(check(girder(sagging + "[restraints]\nspan face every\nmain bottom 0.5\n")).code, 0);
  EXPECT_THAT(Mcr(), near(rigidity / 0.4, 1e-3));
  ASSERT_EQ(check(girder("[nodal loads]\ncase node fx\nc 2 -1e5\n[restraints]\nspan face "
                         "every\nmain top 0.5\n"))
                .code,
            0);
  EXPECT_THAT(found("6.3.1 torsional", "Ncr"),
              near(rigidity / (0.04 + ((ipe.Iy + ipe.Iz) / ipe.A).value), 1e-3));
  EXPECT_THAT(found("6.3.1 buckling y", "Ncr"), near(euler(ipe.Iy, 0.5), 1e-4));
}

TEST_F(SteelStability, RestraintsAndHeightsAreWrittenAndRefusedWithTheirLine) {
  const Model model = model_of(swaying_frame);
  EXPECT_EQ(utilizations(model_of(text_of(model)), "eurocode 3"),
            utilizations(model, "eurocode 3"));
  for (const auto &[table, words] :
       {std::pair{"[restraints]\nspan face every\nmian top 1", "there is no span 'mian'"},
        {"[restraints]\nface every\ntop 1", "names one of"},
        {"[restraints]\nspan face at\nmain top 7", "outside the span"},
        {"[restraints]\nspan face every\nmain top 0.001", "200 restraints at most"},
        {"[restraints]\nspan face\nmain top", "either every so far"},
        {"[line loads]\ncase member axes wy height\nc 1 local 1 upper", "neither top, centre"}})
    EXPECT_THAT([table = table] { model_of(steel_tables + girder(table) + "\n"); },
                testing::AllOf(throws<InputError>(words), throws<InputError>("test.model:22")));
}

// Prandtl's cantilever, with no warping stiffness to speak of.
TEST_F(SteelStability, ACantileverTipsAtPrandtlsLoad) {
  ASSERT_EQ(check("[materials]\nname E G fy\ns 210e9 81e9 355e6\n[sections]\nname shape h b "
                  "t\nslim box 0.4 0.1 0.01\n"
                  "[nodes]\nid x y\n1 0 0\n2 9 0\n[members]\nid from to element material "
                  "section\n1 1 2 beam s slim\n"
                  "[supports]\nnode ux uy rz\n1 1 1 1\n[point loads]\ncase member axes position fy "
                  "height\nc 1 global 9 -1e4 centre\n")
                .code,
            0);
  const SectionProperties box = load_model(scratch / "a.model").sections[0].properties();
  EXPECT_THAT(Mcr(), near(4.013 * std::sqrt(E * box.Iy.value * G * box.J.value) / 9, 1e-2));
}

TEST_F(SteelStability, AiscTakesCbFromTheEigenvalueWhereItsFormulaEnds) {
  const std::string uplift =
      girder("[line loads]\ncase member axes wy height\nc 1 global 1e4 bottom\n");
  ASSERT_EQ(check(uplift).code, 0);
  const double critical = Mcr();
  ASSERT_EQ(check(uplift, "aisc 360").code, 0);
  EXPECT_THAT(found("F bending z", "capacity"), near(0.9 * critical, 5e-3));
  ASSERT_EQ(check(girder("[line loads]\ncase member axes wy\nc 1 global 1e4\n[nodal loads]\ncase "
                         "node fx\nc 2 3e5\n"),
                  "aisc 360")
                .code,
            0);
  EXPECT_THAT(found("F bending z", "Cb"),
              near(12.5 / 11 * std::sqrt(1 + 3e5 / euler(ipe.Iy, 6)), 1e-4));
}

TEST_F(SteelStability, KcIsThatOfTable66) {
  const auto kc = [&](const std::string &loads, int left, int right) {
    EXPECT_EQ(
        check(girder(fmt::format("[supports]\nnode rz\n1 {}\n2 {}\n", left, right) + loads)).code,
        0);
    return found("6.3.2 lateral-torsional", "kc");
  };
  const std::string spread = "[line loads]\ncase member axes wy\nc 1 global -1e4\n";
  const std::string central = "[point loads]\ncase member axes position fy\nc 1 global 3 -1e4\n";
  EXPECT_THAT((std::array{kc(spread, 0, 0), kc(spread, 1, 0), kc(spread, 1, 1), kc(central, 0, 0),
                          kc(central, 0, 1), kc(central, 1, 1)}),
              testing::Pointwise(testing::DoubleNear(1e-3),
                                 std::array{0.94, 0.91, 0.90, 0.86, 0.82, 0.77}));
  for (const double psi : {1., 0., -1.})
    EXPECT_THAT(kc(fmt::format("[nodal loads]\ncase node mz\nc 1 1e4\nc 2 {}\n", -psi * 1e4), 0, 0),
                near(1 / (1.33 - 0.33 * psi), 0.025));
}

TEST_F(SteelStability, CurvesAndStrengthFollowGradeThicknessAndFinish) {
  for (const auto &[units, section, fy, curve_z, curve_y, strength] :
       {std::tuple{1., "h b tw tf r\nx I 400 180 9 14 21", 460., 0.13, 0.13, 460.},
        {1e-3, "h b tw tf r\nx I 0.2 0.2 0.009 0.015 0.018", 460., 0.21, 0.21, 460.},
        {1., "h b tw tf r\nx I 500 300 25 45 27", 355., 0.34, 0.49, 335.},
        {1e-3, "h b tw tf\nx I 0.4 0.4 0.03 0.05", 355., 0.49, 0.76, 335.},
        {1., "h b tw tf\nx I 400 400 20 40", 355., 0.34, 0.49, 355.},
        {1., "d t t_nominal\nx tube 140 5 5", 355., 0.49, 0.49, 355.},
        {1., "h b t r\nx box 150 150 6 12", 355., 0.49, 0.49, 355.},
        {1., "h b t r\nx box 150 150 6 9", 355., 0.21, 0.21, 355.},
        {1., "h b t\nx box 300 300 20", 355., 0.49, 0.49, 355.},
        {1., "d\nx rod 30", 235., 0.49, 0.49, 235.}}) {
    const double megapascal = 1 / (units * units);
    ASSERT_EQ(check(fmt::format("[materials]\nname E G fy\ns {} {} {}\n[sections]\nname shape "
                                "{}\n[nodes]\nid x y\n1 0 0\n2 {} 0\n"
                                "[members]\nid from to element material section\n1 1 2 truss s "
                                "x\n[supports]\nnode ux uy\n1 1 1\n2 0 1\n"
                                "[nodal loads]\ncase node fx\nc 2 -1e3\nd 2 1e3\n",
                                210e3 * megapascal, 81e3 * megapascal, fy * megapascal, section,
                                3000 * units))
                  .code,
              0);
    EXPECT_EQ(found("6.3.1 buckling z", "alpha"), curve_z) << section;
    EXPECT_EQ(found("6.3.1 buckling y", "alpha"), curve_y) << section;
    EXPECT_THAT(found("6.2.3 tension", "capacity"),
                near(strength * megapascal *
                     load_model(scratch / "a.model").sections[0].properties().A.value))
        << section;
  }
}

TEST_F(SteelStability, TorsionIsCheckedWithBending) {
  const double torque = 355e6 / std::sqrt(3.) * pipe.J.value / (0.1143 / 2);
  const auto twisted = [&](double t, double m) {
    return fmt::format("[nodes]\nid x y z\n1 0 0 0\n2 1 0 0\n[members]\nid from to element "
                       "material section\n1 1 2 beam s pipe\n"
                       "[supports]\nnode ux uy uz rx ry rz\n1 1 1 1 1 1 1\n[nodal loads]\ncase "
                       "node mx mz\nc 2 {} {}\n",
                       t * torque, m * 355e6 * pipe.Zz.value);
  };
  for (const auto &[t, m] : {std::pair{1.2, 0.}, {0.6, 0.8}, {0.3, 0.4}}) {
    ASSERT_EQ(check(twisted(t, m)).code, 0);
    EXPECT_THAT(greatest(), near(std::hypot(t, m), 1e-6));
  }
  ASSERT_EQ(check(twisted(0.5, 0.5), "aisc 360").code, 0);
  const double t = 0.5 / (0.9 * 0.6 * std::sqrt(3.));
  EXPECT_THAT(found("H3 torsion", "utilization"), near(t));
  EXPECT_THAT(0.5 / 0.9 / greatest() + std::pow(t / greatest(), 2), near(1));
}

TEST_F(SteelStability, ATrussSagsAsAPinnedBeamDoes) {
  for (const char *code : {"eurocode 3", "aisc 360"}) {
    const auto strut = [&](const char *element) {
      Model model = model_of(
          steel_tables + fmt::format("[nodes]\nid x y\n1 0 0\n2 8 3\n[members]\nid from to element "
                                     "material section\n1 1 2 {} s pipe\n"
                                     "[supports]\nnode ux uy\n1 1 1\n2 0 1\n[nodal loads]\ncase "
                                     "node fx\nc 2 -4e4\n[load cases]\ncase gy\nc -13\n",
                                     element));
      model.materials[0].density = 7850;
      return utilizations(model, code)[0];
    };
    EXPECT_THAT(strut("truss"), near(strut("beam"), 1e-4));
  }
}

TEST_F(SteelStability, AUtilizationIsInProportionToTheLoad) {
  // Under (6.36), n + (1 - a / 2) m is 1.
  const double a = 1 - 2 * 0.2 * 0.015 / heb.A.value;
  for (const double load : {0.5, 1.08, 3.}) {
    ASSERT_EQ(
        check(
            fmt::format(
                "[nodes]\nid x y\n1 0 0\n2 6 0\n[members]\nid from to element material section "
                "Lb\n1 1 2 beam s heb 0\n"
                "[supports]\nnode ux uy\n1 1 1\n2 0 1\n[nodal loads]\ncase node fx mz\nc 2 {} {}\n",
                load * 0.95 * 355e6 * heb.A.value,
                load * 0.05 / (1 - a / 2) * 355e6 * heb.Zz.value))
            .code,
        0);
    EXPECT_THAT(greatest(), near(load, 1e-6));
  }
}

TEST_F(SteelStability, HasExactDerivatives) {
  for (const char *quantity : {"eurocode 3", "aisc 360", "member buckling"})
    for (const double load : {1., 2.2, 6.}) {
      Model model = model_of(swaying_frame);
      for (NodalLoad &nodal : model.nodal_loads)
        nodal.values[2] *= load;
      EXPECT_LT(gradient_error(model, quantity, 200), 1e-4) << quantity << ' ' << load;
    }
}

TEST_F(SteelStability, HasExactDerivativesWithSpectraAndSlackRods) {
  Model model = model_of(rich_building);
  for (Member &member : model.members)
    member.section_to.reset();
  for (const char *quantity : {"eurocode 3", "aisc 360", "member buckling"}) {
    EXPECT_LT(gradient_error(model, quantity, 100), 1e-4) << quantity;
  }
}

TEST_F(SteelStability, HasExactDerivativesByMoves) {
  scratch.write("a.model", steel_tables +
                               "[nodes]\nid x y\n1 0 0\n2 0 4\n3 5 5.5\n4 9 4.2\n5 9 "
                               "0\n[members]\nid from to element material section\n"
                               "1 1 2 beam s heb\n2 2 3 beam s ipe\n3 3 4 beam s ipe\n4 4 5 beam s "
                               "heb\n5 2 4 truss s pipe\n[supports]\nnode ux uy\n1 1 1\n5 1 1\n"
                               "[line loads]\ncase member axes wy\nc 2 global -3e4\nc 3 projected "
                               "-4e4\n[nodal loads]\ncase node fx fy\nc 2 9e3 -3e5\n");
  for (const std::string quantity : {"eurocode 3", "aisc 360", "member buckling"}) {
    const Outcome outcome =
        run({"check-gradients",
             scratch.write(
                 "a.prm", "set Model = a.model\nsubsection Limit code\nset Quantity = " + quantity +
                              "\nset Upper = 1\nend\nsubsection Move up\nset Nodes = 2, 3\nset "
                              "Directions = 0.3 1 0\nset Lower = -1\nset Upper = 1\nend\n")});
    EXPECT_EQ(outcome.code, 0) << outcome.out << outcome.errors;
  }
}

} // namespace
} // namespace gusset::test
