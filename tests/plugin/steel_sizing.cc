#include "gusset/sizing/files.h"
#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"
#include "tests/support/program.h"

#include <set>

namespace gusset::test {
namespace {

/// Five simple beams that do not meet, so that the best choice can be found for each alone.
class SteelBeams : public testing::Test {
protected:
  SteelBeams() {
    ModelBuilder frame(ModelBuilder::planar);
    frame.use(Material{"steel", 210e9, 81e9, 7850, 0, 355e6});
    frame.use(load_catalog("HEB").back());
    for (unsigned int i = 0; i < n_beams; ++i) {
      frame.add("beam", {0, 1. * i, 0}, {3. + i, 1. * i, 0});
      frame.support({2 * i, 2 * i + 1}, "pinned");
      frame.model.members[i].group = "beam " + std::to_string(i);
      frame.model.line_loads.push_back({0, i, false, 0, {}, {0, -12e3, 0}, {0, -12e3, 0}});
    }
    model = frame.model;
    model.load_cases = {{"floor"}};
    for (const char *family : {"IPE", "HEA"})
      for (const Section &section : load_catalog(family))
        if (section.dimensions[0] < 0.41)
          catalog.push_back(section);
    settings.limits = {{"code", "eurocode 3", {}, 1}};
  }

  /// The mass of each beam with each section; infinite where it fails.
  std::vector<std::array<double, 5>> masses() const {
    std::vector<std::array<double, 5>> table;
    Model trial = model;
    for (const Section &section : catalog) {
      trial.sections = {section};
      const Assessment found = analyze(trial, settings.limits).assessment();
      table.emplace_back();
      for (unsigned int i = 0; i < n_beams; ++i)
        table.back()[i] = found.members[i].utilization <= 1
                              ? 7850 * section.properties().A.value * (3 + i)
                              : HUGE_VAL;
    }
    return table;
  }

  static double lightest(const std::vector<std::array<double, 5>> &table,
                         const std::function<bool(std::size_t)> &is_allowed) {
    double sum = 0;
    for (unsigned int i = 0; i < n_beams; ++i) {
      double least = HUGE_VAL;
      for (std::size_t s = 0; s < table.size(); ++s)
        least = is_allowed(s) ? std::min(least, table[s][i]) : least;
      sum += least;
    }
    return sum;
  }

  static constexpr unsigned int n_beams = 5;
  Model model;
  std::vector<Section> catalog;
  SizingSettings settings;
};

TEST_F(SteelBeams, TakeTheLightestSectionThatPassesAndFits) {
  settings.design.all.catalog = catalog;
  const auto table = masses();
  const double free = lightest(table, [](std::size_t) { return true; });
  EXPECT_THAT(size(model, settings).objective, near(free));
  settings.design.all.maximum_depth = 0.18;
  const double shallow =
      lightest(table, [&](std::size_t s) { return catalog[s].dimensions[0] <= 0.18; });
  EXPECT_GT(shallow, free);
  EXPECT_THAT(size(model, settings).objective, near(shallow));
}

TEST_F(SteelBeams, TakeTheBestFewSections) {
  settings.design.all.catalog = catalog;
  const auto table = masses();
  for (const unsigned int most : {1, 2, 3}) {
    double best = HUGE_VAL;
    for (std::size_t a = 0; a < table.size(); ++a)
      for (std::size_t b = 0; b <= (most > 1 ? a : 0); ++b)
        for (std::size_t c = 0; c <= (most > 2 ? b : 0); ++c)
          best = std::min(best, lightest(table, [&](std::size_t s) {
                            return s == a || (most > 1 && s == b) || (most > 2 && s == c);
                          }));
    settings.design.varieties = {{"few", most, {}}};
    const SizingResult result = size(model, settings);
    std::set<std::string> names;
    for (const Member &member : result.design.model().members)
      names.insert(result.design.model().sections[member.section].name);
    EXPECT_TRUE(result.feasible);
    EXPECT_EQ(names.size(), most);
    EXPECT_THAT(result.objective, near(best)) << most;
  }
  settings.design.varieties = {{"few", 2, {"beam 7"}}};
  EXPECT_THAT([&] { size(model, settings); }, throws<InvalidSetting>("no group 'beam 7'"));
}

TEST_F(SteelBeams, MixCatalogsWithFreeDimensions) {
  settings.design.all.catalog = catalog;
  const double listed = size(model, settings).objective;
  settings.design.all.catalog.clear();
  for (unsigned int i = 0; i + 1 < n_beams; ++i)
    settings.design.groups["beam " + std::to_string(i)].catalog = catalog;
  settings.design.groups["beam 4"].minimum_dimensions = {{"tw", 0.004}, {"tf", 0.005}};
  const SizingResult result = size(model, settings);
  EXPECT_TRUE(result.feasible);
  EXPECT_LT(result.objective, listed);
  EXPECT_THAT(result.design.assessment().members[4].utilization, near(1, 1e-3));
}

TEST(SteelPortal, IsWrittenAsItWasChecked) {
  const Scratch scratch;
  ASSERT_EQ(run({"optimize", "parameter_files/portal.prm", "--output", scratch / "out"}).code, 0);
  ASSERT_EQ(run({"analyze", "parameter_files/portal.prm", "--output", scratch / "again", "--set",
                 "Model=" + scratch / "out/design.model"})
                .code,
            0);
  EXPECT_EQ(scratch.read("again/checks.csv"), scratch.read("out/checks.csv"));
  EXPECT_EQ(scratch.summary("/max_violation", "again"), 0);
}

TEST(SteelPortal, GoesOnFromAnInterruption) {
  const Model model = load_model("parameter_files/portal.model");
  SizingSettings settings;
  settings.design.all.catalog = load_catalog("IPE");
  settings.limits = {{"code", "eurocode 3", {}, 1}};
  optimizer::Checkpoint checkpoint;
  const SizingResult stopped = size(model, settings, [&](const Progress &progress) {
    if (progress.checkpoint)
      checkpoint = progress.checkpoint();
    return progress.cycle < 3;
  });
  EXPECT_EQ(stopped.termination, optimizer::Termination::interrupted);
  const SizingResult resumed = size(model, settings, {}, MPI_COMM_WORLD, &checkpoint);
  EXPECT_TRUE(resumed.feasible);
  EXPECT_THAT(resumed.objective, near(size(model, settings).objective));
}

TEST(SteelPortal, IsOfferedByInit) {
  const Scratch scratch;
  ASSERT_EQ(run({"init", "--steel-frame", scratch / "hall.model"}).code, 0);
  ASSERT_EQ(run({"optimize", scratch / "hall.prm", "--output", scratch / "out"}).code, 0);
  EXPECT_THAT(scratch.read("out/checks.csv"), HasSubstr("6.3.3 interaction"));
}

TEST(PublishedTables, GiveShapesAndWantTheirUnitNamed) {
  const Scratch scratch;
  const std::string table = scratch.write(
      "aisc.csv",
      "Type,AISC_Manual_Label,W,A,d,bf,tw,tf,kdes,Ix,Zx,Sx,Iy,Zy,Sy,J,Cw\n"
      "W,W18X50,50,14.7,18,7.5,0.355,0.57,0.972,800,101,88.9,40.1,16.6,10.7,1.24,3040\n");
  const Section section = load_catalog(table + " in m").at(0);
  EXPECT_THAT(section.dimensions,
              testing::ElementsAre(near(18 * 0.0254), near(7.5 * 0.0254), near(0.355 * 0.0254),
                                   near(0.57 * 0.0254), near(0.402 * 0.0254)));
  EXPECT_THAT(section.properties().Zz.value, near(101 * std::pow(0.0254, 3)));
  EXPECT_THAT(section.properties().Iw.value, near(3040 * std::pow(0.0254, 6)));

  const Outcome outcome = run({"optimize", "parameter_files/portal.prm", "--output",
                               scratch / "out", "--set", "Design/Catalog=" + table});
  EXPECT_EQ(outcome.code, 2);
  EXPECT_THAT(outcome.errors, HasSubstr("in m"));
}

} // namespace
} // namespace gusset::test
