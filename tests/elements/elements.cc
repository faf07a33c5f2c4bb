#include "elements/structure/structure.h"
#include "gusset/mechanics/cell_state.h"
#include "gusset/sizing/model_builder.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"

namespace gusset::test {
namespace {

/// Every registered element, with seeded releases, joint zones and options.
class EveryElement : public testing::TestWithParam<std::tuple<std::string, unsigned int>> {
protected:
  EveryElement() : engine(std::get<1>(GetParam())) {
    cell.element = find_element(std::get<0>(GetParam()));
    cell.material = &material;
    cell.settings = &settings;
    cell.length = 3;
    const auto chance = [&] { return engine() % 3 == 0; };
    settings.shear_deformation = chance();
    settings.lumped_mass = chance();
    settings.rotary_inertia = chance();
    settings.torsional_buckling = chance();
    for (unsigned int end = 0; end < 2 && cell.element->bends(); ++end) {
      cell.rigid[end] = chance() ? 0.3 : 0;
      cell.released[end] = {end == 0 && chance(), false,    false,
                            end == 1 && chance(), chance(), chance()};
    }
    span.strain = 1e-3;
    span.lines.push_back({0.1, 2.2, {1, 0, 0}, {-2, 0, 0}});
    if (cell.element->bends()) {
      span.lines.push_back({0.2, 2.9, {0, 2, 1}, {0, -1, 3}});
      span.points.push_back({1.3, {1, -2, 3, 0.5, -1, 2}});
      span.curvature = {1e-3, -2e-3};
    }
  }

  LocalVector random_motion() {
    LocalVector motion;
    for (Dual &value : motion)
      value = uniform(engine, -0.01, 0.01);
    return motion;
  }

  SectionProperties section(Dual area = 0.5) const {
    return shaped("rectangle", {1, 0.6}).properties_at(area);
  }

  std::mt19937 engine;
  Material material{"m", 2000, 800, 3};
  AnalysisSettings settings;
  Cell cell;
  SpanLoads span;
  CellLoads loads{&span, {0.4, -1, 2}};
};

TEST_P(EveryElement, HasSymmetricMatrices) {
  const LocalVector a = random_motion();
  const LocalVector b = random_motion();
  for (const auto action :
       {&Element::elastic_forces, &Element::geometric_forces, &Element::inertia_forces})
    EXPECT_NEAR(dot(a, (cell.element->*action)(cell, section(), b)).value,
                dot(b, (cell.element->*action)(cell, section(), a)).value, 1e-14);
}

TEST_P(EveryElement, MovesRigidlyWithItsMassAndNoForce) {
  const LocalVector turned{1, 2, 3, 0.1, 0.2, 0.3, 1, 2 + 0.3 * 3, 3 - 0.2 * 3, 0.1, 0.2, 0.3};
  for (const Dual force : cell.element->elastic_forces(cell, section(), turned))
    EXPECT_NEAR(force.value, 0, 1e-12);
  const LocalVector shifted{1, 2, 2, 0, 0, 0, 1, 2, 2};
  EXPECT_THAT(dot(shifted, cell.element->inertia_forces(cell, section(), shifted)).value,
              near(3 * 0.5 * 3 * 9));
}

TEST_P(EveryElement, JoinsItsEndsAndShedsReleasedForces) {
  const SectionProperties own = section();
  const CellState state(cell, own, loads, random_motion(), false);
  for (unsigned int end = 0; end < 2; ++end)
    for (unsigned int c = 0; c < (cell.element->bends() ? 6 : 1); ++c) {
      const double x = end * cell.length;
      EXPECT_NEAR(state.internal_forces(x)[c].value,
                  (end == 0 ? -1 : 1) * state.end_forces[6 * end + c].value, 1e-10)
          << c;
      if (cell.released[end][c]) {
        EXPECT_NEAR(state.internal_forces(state.face(end))[c].value, 0, 1e-10) << c;
      } else if (c != 1 && c != 2) {
        EXPECT_NEAR(state.displacement(state.face(end))[c].value, state.motion[6 * end + c].value,
                    1e-12)
            << c;
      }
    }
}

TEST_P(EveryElement, HasTheDerivativesOfItsForces) {
  const LocalVector motion = random_motion();
  const auto results = [&](Dual area) {
    const SectionProperties own = section(area);
    const CellState state(cell, own, loads, motion, true);
    std::vector<Dual> values(state.end_forces.begin(), state.end_forces.end());
    for (const auto &part : {state.internal_forces(1.7), state.displacement(1.7)})
      values.insert(values.end(), part.begin(), part.end());
    values.push_back(dot(motion, cell.element->inertia_forces(cell, own, motion)));
    return values;
  };
  const std::vector<Dual> exact = results({0.5, 1});
  for (std::size_t i = 0; i < exact.size(); ++i)
    EXPECT_NEAR(exact[i].slope, (results(0.5 + 1e-6)[i] - results(0.5 - 1e-6)[i]).value / 2e-6,
                1e-7)
        << i;
}

INSTANTIATE_TEST_SUITE_P(Registered, EveryElement,
                         testing::Combine(testing::ValuesIn(ElementRegistry::names()),
                                          testing::Range(0U, 8U)));

} // namespace
} // namespace gusset::test
