// The design codes' clauses on single members, against worked examples and hand calculations.

#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/results.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"
#include "tests/support/program.h"

#include <fmt/format.h>

namespace gusset::test {
namespace {

/// One beam on forks, along x, with the assumptions of a hand calculation.
class SteelChecks : public testing::Test {
protected:
  void describe(const std::string &section, double length, const std::string &loads,
                const std::string &columns = "", const std::string &cells = "") {
    text = fmt::format("[materials]\nname E G density fy\nsteel {}\n[sections]\nname shape {}\n"
                       "[nodes]\nid x y z\n1 0 0 0\n2 {} 0 0\n"
                       "[members]\nid from to element material section {}\n1 1 2 beam steel s {}\n"
                       "[supports]\nnode ux uy uz rx\n1 1 1 1 1\n2 0 1 1 1\n"
                       "[analysis]\nsetting value\nassumptions \"as given\"\n{}",
                       steel, section, length, columns, cells, loads);
  }

  Outcome check(const std::string &more = "") {
    scratch.write("a.model", text);
    return run({"analyze",
                scratch.write("a.prm",
                              "set Model = a.model\nsubsection Limit code\nset Quantity = " + code +
                                  "\nset Upper = 1\n" + more + "\nend\n"),
                "--output", scratch / "out"});
  }

  double found(const std::string &clause, const std::string &column = "capacity") const {
    for (const auto &row : scratch.table("out/checks.csv"))
      if (row.at("clause") == clause)
        return std::stod(row.at(column));
    return 0;
  }

  void use_aisc() {
    code = "aisc 360";
    steel = "29000 11200 0 50";
  }

  Scratch scratch;
  std::string code = "eurocode 3";
  std::string steel = "210000 81000 0 355";
  std::string text;
};

const std::string ipe300 = "h b tw tf r\ns I 300 150 7.1 10.7 15";

std::string end_load(double fx, double mz = 0) {
  return fmt::format("[nodal loads]\ncase node fx mz\nc 2 {} {}\n", fx, mz);
}

std::string spread_load(double wy) {
  return fmt::format("[line loads]\ncase member axes wy\nc 1 local {}\n", wy);
}

TEST_F(SteelChecks, AEurocodeColumnFollowsItsCurve) {
  // The tabulated factors of the curves a, b and c at a slenderness of 1
  for (const auto &[shape, size, cells, clause, chi] :
       {std::tuple{"tube", std::vector<double>{200, 10}, "d t\ns tube 200 10", "z", 0.6656},
        {"I", {300, 300, 11, 19, 27}, "h b tw tf r\ns I 300 300 11 19 27", "z", 0.5970},
        {"I", {300, 300, 11, 19, 27}, "h b tw tf r\ns I 300 300 11 19 27", "y", 0.5399}}) {
    const SectionProperties p = shaped(shape, size).properties();
    const double squash = 355 * p.A.value;
    describe(cells, pi * std::sqrt(210000 * (*clause == 'z' ? p.Iz : p.Iy).value / squash),
             end_load(-1e5));
    ASSERT_EQ(check().code, 0);
    EXPECT_THAT(found(std::string("6.3.1 buckling ") + clause), near(chi * squash, 1e-4));
    EXPECT_THAT(found("6.2.4 compression"), near(squash));
    ASSERT_EQ(check("set Factors = gamma_M1: 1.1").code, 0);
    EXPECT_THAT(found(std::string("6.3.1 buckling ") + clause), near(chi * squash / 1.1, 1e-4));
    EXPECT_THAT(found("6.2.4 compression"), near(squash));
  }
}

TEST_F(SteelChecks, ARestrainedEurocodeBeamIsPlastic) {
  describe(ipe300, 6000, spread_load(-20), "Lb", "0");
  ASSERT_EQ(check().code, 0);
  EXPECT_THAT(found("6.2.5 bending z"), near(355 * 628.4e3, 2e-4));
  EXPECT_THAT(found("6.2.5 bending z", "demand"), near(20 * 36e6 / 8));
  EXPECT_THAT(found("6.2.5 bending z", "x"), near(3000, 1e-6));
  EXPECT_THAT(found("6.2.6 shear y"), near(2568 * 355 / std::sqrt(3.), 2e-4));
  EXPECT_THAT(found("6.3.2 lateral-torsional"), near(355 * 628.4e3, 2e-4));
}

TEST_F(SteelChecks, AEurocodeBeamUnderUniformMomentTipsOver) {
  describe("h b tw tf r Iy J Iw Zz\ns I 300 150 7.1 10.7 15 6.04e6 2.01e5 1.26e11 6.28e5", 6000,
           end_load(0, 5e7) + "c 1 0 -5e7\n");
  ASSERT_EQ(check().code, 0);
  const double euler = pi * pi * 210000 * 6.04e6 / 36e6;
  const double critical = std::sqrt(euler * (81000 * 2.01e5 + pi * pi * 210000 * 1.26e11 / 36e6));
  const double lambda = std::sqrt(355 * 6.28e5 / critical);
  const double phi = (1 + 0.34 * (lambda - 0.4) + 0.75 * lambda * lambda) / 2;
  EXPECT_THAT(found("6.3.2 lateral-torsional"),
              near(355 * 6.28e5 / (phi + std::sqrt(phi * phi - 0.75 * lambda * lambda)), 1e-6));
}

TEST_F(SteelChecks, ASlenderWebCountsOnlyInPartUnderCompression) {
  describe("h b tw tf\ns I 620 200 8 20", 1000, end_load(-1e5));
  ASSERT_EQ(check().code, 0);
  const double lambda = 580. / 8 / (28.4 * std::sqrt(235. / 355) * 2);
  EXPECT_THAT(found("6.2.4 compression"),
              near(355 * (8000 + 580 * 8 * (lambda - 0.22) / (lambda * lambda))));
}

TEST_F(SteelChecks, ShearAndAxialForceTakeFromTheMoment) {
  const double plastic = 355 * (200 * 15 * 285 + 270 * 270 * 10 / 4.);
  const double shear = 1.2 * 2700 * 355 / std::sqrt(3.);
  describe("h b tw tf\ns I 300 200 10 15", 500, end_load(0, 0.75 * shear * 500));
  ASSERT_EQ(check().code, 0);
  EXPECT_THAT(found("6.2.5 bending z"), near(plastic - 0.25 * 355 * 270 * 270 * 10 / 4.));

  describe("h b tw tf\ns I 300 200 10 15", 5000, end_load(0.5 * 8700 * 355, 1e7));
  ASSERT_EQ(check().code, 0);
  EXPECT_THAT(found("6.2.9 reduced z"), near(plastic * 0.5 / (1 - 2700. / 8700 / 2)));
}

// The capacities are those of AISC's design examples E.1D, F.1-2B, F.1-3B, G.1B and F.3B.
TEST_F(SteelChecks, AiscsExamplesComeOut) {
  use_aisc();
  const std::string w14x90 = "h b tw tf r A Iz Iy\ns I 14 14.5 0.44 0.71 0.6 26.5 999 362";
  describe(w14x90, 360, end_load(-840), "Ly Lb", "180 180");
  ASSERT_EQ(check().code, 0);
  EXPECT_THAT(found("E3 buckling z"), near(927, 2e-3));

  const std::string w18x50 = "h b tw tf r A Iy Sz Zz J Iw\n"
                             "s I 18 7.5 0.355 0.57 0.402 14.7 40.1 88.9 101 1.24 3040";
  for (const auto &[cells, foot_kips] : {std::pair{"140 1.01", 305.}, {"210 1.3", 288.}}) {
    describe(w18x50, 420, spread_load(-1.74 / 12), "Lb Cb", cells);
    ASSERT_EQ(check().code, 0);
    EXPECT_THAT(found("F bending z"), near(12 * foot_kips, 4e-3));
  }
  describe("h b tw tf r\ns I 23.7 7.04 0.43 0.59 0.5", 100, spread_load(-1));
  ASSERT_EQ(check().code, 0);
  EXPECT_THAT(found("G shear y"), near(306, 2e-3));
  describe("h b tw tf r Sz Zz\ns I 20.6 8.14 0.35 0.43 0.5 93 107", 480, spread_load(-0.1), "Lb",
           "0");
  ASSERT_EQ(check().code, 0);
  EXPECT_THAT(found("F bending z"), near(12 * 398, 2e-3));
}

TEST_F(SteelChecks, AiscAmplifiesMomentsUnlessTheAnalysisHas) {
  use_aisc();
  const SectionProperties p = shaped("tube", {8, 0.5}).properties();
  const double force = 0.2 * pi * pi * 29000 * p.Iz.value / (300 * 300);
  describe("d t\ns tube 8 0.5", 300, end_load(-force, 100) + "c 1 0 -100\n");
  ASSERT_EQ(check().code, 0);
  EXPECT_THAT(found("F bending z", "demand"), near(100 / 0.8));
  const double axial = found("E3 buckling z", "utilization");
  const double bending = 125 / (0.9 * 50 * p.Zz.value);
  EXPECT_THAT(found("H1-1a", "utilization"), near(axial + bending * 8 / 9));
  EXPECT_THAT(found("H1-1b", "utilization"), near(axial / 2 + bending));

  text += "[analysis]\nsetting value\nsecond_order true\n";
  ASSERT_EQ(check().code, 0);
  EXPECT_THAT(found("F bending z", "demand"), near(100 / std::cos(pi / 2 * std::sqrt(0.2)), 1e-6));
}

TEST_F(SteelChecks, AWideBoxIsCheckedAsTheUprightOne) {
  for (const char *name : {"eurocode 3", "aisc 360"}) {
    const auto utilization = [&](const char *size, const char *moments) {
      describe(std::string("h b t r\ns box ") + size, 5000,
               std::string("[nodal loads]\ncase node fx my mz\nc 2 -1e5 ") + moments + "\n");
      return analyze(model_of(text), {{"code", name, {}, 1}}).assessment().limits[0].value;
    };
    EXPECT_THAT(utilization("100 300 6 9", "4e7 3e6"), near(utilization("300 100 6 9", "3e6 4e7")));
  }
}

TEST_F(SteelChecks, WhatIsNotCoveredIsRefusedOrFails) {
  const auto expect_refusal = [&](const std::string &words, const std::string &more = "") {
    const Outcome outcome = check(more);
    EXPECT_EQ(outcome.code, 2);
    EXPECT_THAT(outcome.errors, testing::AllOf(HasSubstr("a.prm:"), HasSubstr(words)));
  };
  describe("d\ns rod 50", 1000, end_load(1));
  expect_refusal("the shape rod");
  describe(ipe300, 1000, end_load(1));
  expect_refusal("did you mean 'gamma_M1'", "set Factors = gama_M1: 1.1");
  expect_refusal("Upper bound only", "set Lower = 0.5");
  for (const auto &[material, words] :
       {std::pair{"210000 81000 0 -", "has no fy"}, {"210000 81000 0 690", "hold up to"}}) {
    steel = material;
    describe(ipe300, 1000, end_load(1));
    expect_refusal(words);
  }
  steel = "210000 81000 0 235";
  describe("d t\ns tube 1000 5", 1000, end_load(-1));
  check();
  EXPECT_THAT(found("5.5 proportions", "utilization"), near(200. / 90));
}

/// A post of height 4, with E I = 1000, under a load of 50.
Model leaning_post(const std::string &imperfection, const char *second_order) {
  return model_of(fmt::format(
      "[materials]\nname E\nm 1e9\n[sections]\nname A Iz\ns 1 1e-6\n[nodes]\nid x y\n1 0 0\n2 0 4\n"
      "[members]\nid from to element material section\n1 1 2 beam m s\n"
      "[supports]\nnode ux uy rz\n1 1 1 1\n[nodal loads]\ncase node fy\nc 2 -25\n"
      "[combinations]\nname case factor\nu c 2\n[analysis]\nsetting value\nsecond_order {}\n"
      "[imperfections]\n{}\n",
      second_order, imperfection));
}

TEST(Imperfections, EurocodesSwayFallsWithHeightAndColumns) {
  const Model model = leaning_post("case code dx height columns\nu \"eurocode 3\" -3 6.25 4", "no");
  const Results results = analyze(model_of(text_of(model)));
  EXPECT_THAT(results.reaction("u", 1)[0], near(50 * 0.8 * std::sqrt(0.625) / 200));
  EXPECT_EQ(results.reaction("c", 1)[0], 0);
}

TEST(Imperfections, AiscsDirectAnalysisSoftensAndPushes) {
  const Results results = analyze(leaning_post("case code dx\nu \"aisc 360\" 1", "yes"));
  const double k = std::sqrt(50 / 800.);
  EXPECT_THAT(results.reaction("u", 1)[5], near(0.003 * 50 * std::tan(4 * k) / k, 1e-6));
  EXPECT_THAT(results.displacement("u", 2)[1], near(-50 * 4 / 0.8e9, 1e-6));
  EXPECT_THAT(results.displacement("c", 2)[1], near(-25 * 4 / 1e9, 1e-6));
}

TEST(Imperfections, AreRefusedWithTheirLine) {
  for (const auto &[table, words] :
       {std::pair{"case code dx\nu \"aisc 360\" 1", "needs a second-order analysis"},
        {"case sway dy\nu 0.005 1", "must be horizontal"},
        {"case sway dx\nu 200 1", "such as 0.005"},
        {"case code dx\nu bs5950 1", "there is no code"},
        {"case sway dx\nv 0.005 1", "no load case or combination 'v'"}})
    EXPECT_THAT([table = table] { leaning_post(table, "no"); },
                testing::AllOf(throws<InputError>(words), throws<InputError>("test.model:28")));
}

} // namespace
} // namespace gusset::test
