#include "gusset/sizing/files.h"
#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

std::vector<Section> catalogs(const std::vector<std::string> &names) {
  std::vector<Section> all;
  for (const std::string &name : names)
    for (const Section &section : load_catalog(name))
      all.push_back(section);
  return all;
}

Section rolled(const std::string &name) {
  const std::vector<Section> all = load_catalog(name.substr(0, 3));
  return *std::find_if(all.begin(), all.end(), [&](const Section &s) { return s.name == name; });
}

Model made_of(Model model, const Section &section) {
  model.sections = {section};
  return model;
}

const Material structural_steel{"steel", 210e9, 81e9, 7850, 0, 355e6};

/// A sway frame in which each member is sized, with limits that one HEA section, the witness, just
/// meets.
class RandomFrames : public testing::TestWithParam<unsigned int> {
protected:
  RandomFrames() {
    const Limit code{"code", "eurocode 3", {}, 1};
    const Limit stress{"yield", "stress", -355e6, 355e6};
    const Limit drift{"sway", "drift", -0.005, 0.005};
    settings.limits = {GetParam() % 2 == 0 ? code : stress};
    if (draw(2) == 0)
      settings.limits.push_back(drift);
    const std::vector<Section> sections = load_catalog("HEA");
    do
      build();
    while (!passes(sections.back()));
    witness = *std::partition_point(sections.begin(), sections.end(),
                                    [&](const Section &section) { return !passes(section); });
  }

  /// Ends a run at its first feasible design, which is all that most of these tests ask for.
  SizingResult size_until_feasible(const Section &start) const {
    const bool is_listed = !settings.design.all.catalog.empty();
    return size(made_of(model, start), settings, [&](const Progress &progress) {
      return !(progress.max_violation <= 0) ||
             (is_listed && (progress.stage != std::string("discrete") ||
                            progress.step == std::string("relaxed")));
    });
  }

  unsigned int draw(unsigned int n) { return engine() % n; }

  bool passes(const Section &section) const try {
    return analyze(made_of(model, section), settings.limits).assessment().max_violation == 0;
  } catch (const BuckledStructure &) {
    return false;
  }

  double mass_with(const Section &section) const {
    double length = 0;
    for (const Member &member : model.members)
      length += model.length(member);
    return structural_steel.density * section.properties().gross_area().value * length;
  }

  void build() {
    const bool is_spatial = draw(3) == 0;
    ModelBuilder frame(is_spatial ? ModelBuilder::spatial : ModelBuilder::planar);
    frame.use(structural_steel);
    frame.use(rolled("HEA200"));
    const unsigned int n_bays = is_spatial ? 1 : 1 + draw(2);
    const unsigned int n_storeys = 1 + draw(2);
    const double bay = uniform(engine, 4, 8);
    const double storey = uniform(engine, 3, 5);
    const auto at = [&](unsigned int i, unsigned int j, unsigned int k) {
      return is_spatial ? Triple{i * bay, j * bay, k * storey} : Triple{i * bay, k * storey, 0};
    };
    const unsigned int up = is_spatial ? 2 : 1;
    std::vector<unsigned int> beams;
    const auto add_beam = [&](const Triple &from, const Triple &to) {
      beams.push_back(frame.model.members.size());
      frame.add("beam", from, to).roll = is_spatial ? 90 : 0;
    };
    for (unsigned int k = 1; k <= n_storeys; ++k)
      for (unsigned int j = 0; j <= (is_spatial ? 1 : 0); ++j)
        for (unsigned int i = 0; i <= n_bays; ++i) {
          frame.add("beam", at(i, j, k - 1), at(i, j, k));
          if (i > 0)
            add_beam(at(i - 1, j, k), at(i, j, k));
          if (j > 0)
            add_beam(at(i, j - 1, k), at(i, j, k));
          PerComponent<double> load{uniform(engine, 0, 8e3), uniform(engine, 0, 8e3)};
          load[up] = -uniform(engine, 0, 300e3);
          frame.load("ultimate", frame.at(at(i, j, k)), load);
        }
    for (const unsigned int m : beams) {
      Triple load{};
      load[up] = -uniform(engine, 5e3, 25e3);
      frame.model.line_loads.push_back({0, m, false, 0, {}, load, load});
    }
    frame.support(frame.where([&](const Triple &p) { return p[up] == 0; }),
                  draw(2) == 0 ? "fixed" : "pinned");
    model = frame.model;
    model.analysis.second_order = draw(3) > 0;
  }

  std::mt19937 engine{GetParam()};
  Model model;
  SizingSettings settings;
  Section witness;
};

TEST_P(RandomFrames, AreSizedFromAnyStartAndAnyCatalog) {
  for (const auto &names : {std::vector<std::string>{"HEA"}, {"HEA", "IPE"}, {"CHS", "HEA", "IPE"}})
    for (const char *start : {"IPE80", "HEB1000"}) {
      settings.design.all.catalog = catalogs(names);
      EXPECT_TRUE(size_until_feasible(rolled(start)).feasible)
          << names.size() << " catalogs, from " << start;
    }
}

TEST_P(RandomFrames, AreSizedWhereLittleMoreThanTheWitnessIsAllowed) {
  const double area = witness.properties().A.value;
  settings.design.all.maximum_area = 1.05 * area;
  settings.design.all.minimum_area = 1e-4 * area;
  for (const double share : {1e-4, 0.1, 100.})
    EXPECT_TRUE(size_until_feasible(witness.resized(share * area)).feasible) << share;
  settings.design.all.catalog = catalogs({"CHS", "HEA", "IPE"});
  EXPECT_TRUE(size_until_feasible(rolled("IPE80")).feasible);
}

TEST_P(RandomFrames, EndNoHeavierThanAFeasibleStart) {
  settings.design.all.catalog = catalogs({"HEA", "IPE"});
  settings.optimizer.max_cycles = 5;
  settings.optimizer.max_discrete_analyses = 2;
  const SizingResult result = size(made_of(model, witness), settings);
  EXPECT_TRUE(result.feasible);
  EXPECT_LE(result.objective, (1 + 1e-9) * mass_with(witness));
}

INSTANTIATE_TEST_SUITE_P(Seeded, RandomFrames, testing::Range(0U, 8U));

/// A free-standing column under 525 kN, to second order.
Model loaded_pole(const std::string &section) {
  ModelBuilder pole(ModelBuilder::spatial);
  pole.use(structural_steel);
  pole.use(rolled(section));
  pole.add("beam", {0, 0, 0}, {0, 0, 5});
  pole.support({0}, "fixed");
  pole.load("ultimate", {1}, {0, 0, -525e3});
  pole.model.analysis.second_order = true;
  return pole.model;
}

// Its Euler load pi^2 E I / (2 L)^2 asks for I = 2533 cm^4 about the weak axis, where HEA220 has
// 1955 and HEA240 has 2769. Of the IPE only IPE550 has as much, and it is heavier.
TEST(BuckledStart, LeadsToTheLightestSectionThatStands) {
  SizingSettings settings;
  settings.limits = {{"yield", "stress", -355e6, 355e6}};
  for (const auto &names : {std::vector<std::string>{"HEA"}, {"HEA", "IPE"}}) {
    settings.design.all.catalog = catalogs(names);
    // Scaled up to this area, the slender middle section of the second list still buckles.
    settings.design.all.maximum_area = 80e-4;
    const SizingResult result = size(loaded_pole("HEA100"), settings);
    EXPECT_TRUE(result.feasible);
    EXPECT_EQ(result.design.model().sections.at(0).name, "HEA240");
  }
  settings.design.all.maximum_area = 70e-4;
  EXPECT_THAT([&] { size(loaded_pole("HEA100"), settings); },
              throws<UnstableStructure>("at every size that was tried"));
}

// No scale helps: the pole has a greatest size, and the arm on it weighs 50 tonnes or more.
TEST(BuckledStart, ThatIsCrushedByItsOwnWeightShrinks) {
  Model model = loaded_pole("HEA100");
  model.nodes.push_back({3, {0, 0, 6}});
  model.sections.push_back(rolled("HEA100").resized(7));
  model.members.push_back({2, {1, 2}, "beam", 0, 1});
  model.members[0].group = "pole";
  model.load_cases[0].gravity = {0, 0, -9.81};
  SizingSettings settings;
  settings.limits = {{"yield", "stress", -355e6, 355e6}};
  settings.design.groups["pole"].maximum_area = 0.011;
  EXPECT_TRUE(size(model, settings).feasible);
}

TEST(BuckledStart, OfThePortalEndsWhereItsOwnStartDoes) {
  const Scratch scratch;
  const std::string weak =
      scratch.write("weak.model", text_of([] {
                      Model model =
                          made_of(load_model("parameter_files/portal.model"), rolled("IPE200"));
                      for (Member &member : model.members)
                        member.section = 0;
                      return model;
                    }()));
  const std::string problem = "parameter_files/portal.prm";
  ASSERT_EQ(run({"optimize", problem, "--output", scratch / "own"}).code, 0);
  ASSERT_EQ(run({"optimize", problem, "--output", scratch / "weak", "--set", "Model=" + weak}).code,
            0);
  EXPECT_THAT(scratch.summary("/objective", "weak"),
              near(scratch.summary("/objective", "own"), 0.01));
}

SizingSettings thinning_under_stress(double least_area) {
  SizingSettings settings;
  settings.limits = {{"yield", "stress", -235e6, 235e6}};
  settings.design.all.minimum_area = least_area;
  return settings;
}

// Michell's cantilever of these proportions weighs some 112 kg.
TEST(Simplifying, KeepsAFineGroundStructureNearItsOptimum) {
  const Outcome ground = run({"generate", "ground", "--nodes-x", "11", "--nodes-y", "7"});
  SizingSettings settings = thinning_under_stress(1e-6);
  settings.design.simplify = true;
  const SizingResult result = size(model_of(ground.out), settings);
  EXPECT_TRUE(result.feasible);
  EXPECT_LT(result.objective, 118);
}

TEST(Simplifying, FindsAsLightATrussHoweverItIsTurned) {
  SizingSettings settings = thinning_under_stress(1e-5);
  settings.limits.push_back({"buckling", "member buckling", {}, 1});
  settings.design.simplify = true;
  const Model ground = load_model("parameter_files/ground.model");
  const double unturned = size(ground, settings).objective;
  for (const double angle : {0.3, 0.6, 2.}) {
    const auto turn = [&](auto &v) {
      const double x = std::exchange(v[0], std::cos(angle) * v[0] - std::sin(angle) * v[1]);
      v[1] = std::sin(angle) * x + std::cos(angle) * v[1];
    };
    Model turned = ground;
    for (Node &node : turned.nodes)
      turn(node.position);
    for (NodalLoad &load : turned.nodal_loads)
      turn(load.values);
    EXPECT_LT(size(turned, settings).objective, 1.04 * unturned) << angle;
  }
}

// Two hangers share a load. The short one may have at most an area that carries 99% of it.
TEST(Pruning, ThatIsDiscardedIsMentioned) {
  ModelBuilder hangers(ModelBuilder::planar);
  hangers.use(structural_steel);
  hangers.use(with_properties(1e-3));
  hangers.add("truss", {0, 0}, {0, 1}, "short");
  hangers.add("truss", {0, 0}, {0, -1.2});
  hangers.support({1, 2}, "pinned");
  hangers.support({0}, "ux");
  hangers.load("c", {0}, {0, -235e3});
  SizingSettings settings = thinning_under_stress(1e-5);
  settings.design.groups["short"].maximum_area = 0.99e-3;
  settings.design.prune = true;
  const SizingResult result = size(hangers.model, settings);
  EXPECT_TRUE(result.feasible);
  EXPECT_EQ(result.n_pruned, 0);
  EXPECT_THAT(result.design.assessment().warnings,
              testing::Contains(
                  testing::Field(&SettingWarning::message, HasSubstr("pruning was discarded"))));
}

} // namespace
} // namespace gusset::test
