#include "elements/structure/axes.h"
#include "gusset/sizing/size.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"

#include <numeric>

namespace gusset::test {
namespace {

/// A seeded tower of three storeys on a triangle: beams for legs and rings, trusses for
/// braces.
Model random_tower(std::mt19937 &engine) {
  Model model;
  model.materials = {{"m", 2e8, 8e7, 7.8}};
  model.sections = {{"s", "tube", {0.1, 0.004}, {}}};
  model.load_cases = {{"a"}, {"b"}};
  const auto add = [&](unsigned int from, unsigned int to, const char *element) {
    model.members.push_back({static_cast<Id>(model.members.size() + 1),
                             {from, to},
                             element,
                             0,
                             0,
                             element + std::to_string(to / 3)});
  };
  for (unsigned int n = 0; n < 12; ++n) {
    const unsigned int level = n / 3;
    const double angle = 2 * pi * (n % 3) / 3 + uniform(engine, -0.2, 0.2);
    model.nodes.push_back(
        {n + 1,
         {1.5 * std::cos(angle), 1.5 * std::sin(angle), 2.5 * level + uniform(engine, -0.2, 0.2)}});
    if (n < 3) {
      model.supports.push_back({n, {true, true, true, true, true, true}});
      continue;
    }
    const unsigned int next = 3 * level + (n + 1) % 3;
    add(n - 3, n, "beam");
    add(n, next, "beam");
    add(n - 3, next, "truss");
    model.masses.push_back({n, 0.3});
    model.nodal_loads.push_back(
        {n % 2, n, {uniform(engine, -9, 9), uniform(engine, -9, 9), -20, 0, 1, 0}});
  }
  return model;
}

struct Transformed {
  Model model;
  double length = 1; ///< The new number for what was 1
  double force = 1;
};

Transformed rotated(Model model, std::mt19937 &engine) {
  Support turn;
  turn.angles = {uniform(engine, 0, 360), uniform(engine, 0, 360), uniform(engine, 0, 360)};
  const auto rotate = [&](double *vector) {
    Eigen::Vector3d::Map(vector) = support_axes(turn) * Eigen::Vector3d(vector);
  };
  for (Node &node : model.nodes)
    rotate(node.position.data());
  for (NodalLoad &load : model.nodal_loads) {
    rotate(load.values.data());
    rotate(load.values.data() + 3);
  }
  return {model};
}

Transformed renumbered(Model model, std::mt19937 &engine) {
  std::vector<unsigned int> place(model.nodes.size());
  std::iota(place.begin(), place.end(), 0);
  std::shuffle(place.begin(), place.end(), engine);
  const std::vector<Node> nodes = model.nodes;
  for (std::size_t n = 0; n < nodes.size(); ++n)
    model.nodes[place[n]] = {40 - 7 * nodes[n].id, nodes[n].position};
  for (Member &member : model.members)
    member.nodes = {place[member.nodes[1]], place[member.nodes[0]]};
  std::shuffle(model.members.begin(), model.members.end(), engine);
  const auto move = [&](auto &entries) {
    for (auto &entry : entries)
      entry.node = place[entry.node];
  };
  move(model.supports);
  move(model.masses);
  move(model.nodal_loads);
  return {model};
}

/// Time keeps its unit, so mass goes as force over length.
Transformed in_other_units(Model model, std::mt19937 &engine) {
  const double length = std::pow(10, uniform(engine, -4, 4));
  const double force = std::pow(10, uniform(engine, -6, 6));
  return {with_units(std::move(model), length, force), length, force};
}

SizingSettings settings_for(const Transformed &problem) {
  const double stress = 2e5 * problem.force / (problem.length * problem.length);
  SizingSettings settings;
  settings.design.all.minimum_area = 1e-5 * problem.length * problem.length;
  settings.limits = {{"stress", "stress", -stress, stress},
                     {"Euler", "member buckling", {}, 1},
                     {"stretch", "elongation", {}, 2e-3 * problem.length},
                     {"stability", "buckling factor", 2},
                     {"vibration", "frequency", 4}};
  return settings;
}

TEST(Invariance, RotatingRenumberingAndUnitsChangeNeitherResponsesNorOptimum) {
  for (const unsigned int seed : {1, 2}) {
    std::mt19937 engine(seed);
    const Transformed original{random_tower(engine)};
    const Results analysed = analyze(original.model, settings_for(original).limits);
    const SizingResult sized = size(original.model, settings_for(original));
    ASSERT_TRUE(sized.feasible);

    for (const auto transform : {rotated, renumbered, in_other_units}) {
      const Transformed other = transform(original.model, engine);
      const Results results = analyze(other.model, settings_for(other).limits);
      for (std::size_t i = 0; i < analysed.assessment().limits.size(); ++i)
        EXPECT_THAT(results.assessment().limits[i].utilization,
                    near(analysed.assessment().limits[i].utilization, 1e-8));
      const SizingResult result = size(other.model, settings_for(other));
      EXPECT_THAT(result.objective * other.length / other.force, near(sized.objective, 1e-5));
      EXPECT_THAT(result.design.area(1) / (other.length * other.length),
                  near(sized.design.area(1), 1e-2));
    }
  }
}

} // namespace
} // namespace gusset::test
