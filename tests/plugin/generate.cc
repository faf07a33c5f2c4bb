#include "gusset/sizing/results.h"
#include "plugin/problem/quantities/amount.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

Model generated(std::vector<std::string> words) {
  words.insert(words.begin(), "generate");
  const Outcome outcome = run(words);
  EXPECT_EQ(outcome.errors, "");
  return model_of(outcome.out);
}

/// Of the default plate: 1 by 1 by 0.01, of steel.
constexpr double rigidity = 210e9 * 1e-6 / (12 * (1 - 0.09));

TEST(Generate, TheGroundStructureOfTheThesisHas74Bars) {
  const Model model = generated({"ground"});
  EXPECT_EQ(model.nodes.size(), 15);
  EXPECT_EQ(model.members.size(), 74);
  EXPECT_EQ(generated({"ground", "--reach=1"}).members.size(), 38);
}

TEST(Generate, ModelsCarryTheirLoads) {
  const auto total = [](const Model &model, const char *load_case, unsigned int component) {
    const Results results = analyze(model);
    double sum = 0;
    for (const Support &support : model.supports)
      sum += results.reaction(load_case, model.nodes[support.node].id)[component];
    return sum;
  };
  EXPECT_THAT(total(generated({"ground", "--nodes-z", "2", "--supports", "span"}), "load", 1),
              near(100e3));
  EXPECT_THAT(total(generated({"frame", "--density=0"}), "gravity", 1), near(8 * 6 * 20e3));
  EXPECT_THAT(total(generated({"frame", "--bays-y=1"}), "wind", 0), near(-8 * 15e3));
  EXPECT_THAT(total(generated({"grid", "--modules=5"}), "snow", 2), near(36 * 20e3));
}

TEST(Generate, RefusesWhatMakesNoSense) {
  for (const auto &[words, cause] : std::map<std::vector<std::string>, std::string>{
           {{"generate", "plat"}, "did you mean 'plate'"},
           {{"generate", "plate", "--edges", "SSX"}, "four letters"},
           {{"generate", "plate", "--thicknes=1"}, "--thickness"},
           {{"generate", "grid", "--modules=100000"}, "the limit is"},
           {{"generate", "frame", "--bay=-1"}, "--bay"}}) {
    EXPECT_EQ(run(words).code, 2);
    EXPECT_THAT(run(words).errors, HasSubstr(cause));
  }
}

TEST(Plates, DeflectAsNavierAndTimoshenkoHaveIt) {
  // The middle node, with the coefficient of q a^4 / D
  for (const auto &[edges, coefficient] : {std::pair{"SSSS", 0.00406235}, {"CCCC", 0.00126532}}) {
    const auto error = [&, edges = edges, coefficient = coefficient](const std::string &cells,
                                                                     Id middle) {
      const Model plate = generated(
          {"plate", "--pressure=1", "--edges", edges, "--cells-x", cells, "--cells-y", cells});
      return std::abs(-analyze(plate).displacement("pressure", middle)[2] * rigidity / coefficient -
                      1);
    };
    EXPECT_LT(error("10", 61), 0.02) << edges;
    EXPECT_LT(error("20", 221), error("10", 61) / 3) << edges;
  }
}

TEST(Plates, AFreeEdgeIsRightWithoutPoissonsEffectAndElseGetsAWarning) {
  const Model strip = generated({"plate", "--pressure=1", "--edges=SFSF", "--nu=0"});
  EXPECT_THAT(-analyze(strip).displacement("pressure", 56)[2],
              near(5. / 384 / (210e9 * 1e-6 / 12), 0.01));
  EXPECT_THAT(run({"generate", "plate", "--edges=SSSF"}).errors, HasSubstr("free edge"));
}

TEST(Plates, BuckleAndVibrateAsTheClosedFormsHaveIt) {
  const Model plate = generated({"plate", "--compression-x=1", "--cells-x=16", "--cells-y=16"});
  EXPECT_THAT(amount("volume", plate), near(0.01));
  const Results results = analyze(plate);
  EXPECT_THAT(results.buckling_factors("compression", 1)[0], near(4 * pi * pi * rigidity, 5e-3));
  EXPECT_THAT(results.frequencies(1)[0], near(pi * std::sqrt(rigidity / 78.5), 5e-3));
}

TEST(Plates, AnOrthotropicPlateBuckles) {
  const Model plate = generated({"plate", "--compression-x=1", "--length=1.5", "--cells-x=18",
                                 "--cells-y=12", "--E=140e9", "--Ey=10e9", "--G=5e9"});
  const double per_modulus = 1e-6 / 12 / (1 - 0.09 / 14);
  const double twisting = 0.3 * 10e9 * per_modulus + 2 * 5e9 * 1e-6 / 12;
  const double expected =
      pi * pi * (140e9 * per_modulus / 2.25 + 2 * twisting + 10e9 * per_modulus * 2.25);
  EXPECT_THAT(analyze(plate).buckling_factors("compression", 1)[0], near(expected, 5e-3));
}

TEST(Plates, TheThicknessFieldHoldsTheSizedVolume) {
  const Scratch scratch;
  run({"generate", "plate", "--pressure=1e4", "--cells-x=4", "--cells-y=4", "--output",
       scratch / "plate.model"});
  ASSERT_EQ(run({"analyze", scratch / "plate.model", "--output", scratch / "out"}).code, 0);
  for (const auto &row : scratch.table("out/thickness.csv"))
    EXPECT_THAT(std::stod(row.at("thickness")), near(0.01));

  const std::string problem = scratch.write(
      "plate.prm", "set Model = plate.model\nsubsection Design\nset Minimum area = 3e-4\nend\n"
                   "subsection Limit sag\nset Quantity = displacement\nset Components = uz\n"
                   "set Lower = -2e-3\nend\n");
  ASSERT_EQ(run({"optimize", problem, "--output", scratch / "out"}).code, 0);
  double volume = 0;
  for (const auto &row : scratch.table("out/thickness.csv"))
    volume += std::stod(row.at("thickness")) * std::stod(row.at("plate_area"));
  EXPECT_THAT(volume, near(scratch.summary("/volume")));
  EXPECT_LT(volume, 0.01);
}

} // namespace
} // namespace gusset::test
