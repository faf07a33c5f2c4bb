#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

// The chord lies on all ranks, and so do the edge beam and the cantilevers that it joins.
TEST(Ranks, AgreeOnTheDeflectionOfLongRuns) {
  ModelBuilder bridge(ModelBuilder::spatial);
  bridge.use(Material{"m", 1e5, 4e4, 1});
  bridge.use(with_properties(1, 0.01, 0.01, 0.01));
  for (unsigned int panel = 0; panel < 12; ++panel) {
    const double x = 2. * panel;
    bridge.add("beam", {x, 0, 0}, {x + 2, 0, 0}, "chord");
    bridge.add("beam", {x, 0, 0}, {x + 1, 0, 1.5}, "web");
    bridge.add("beam", {x + 1, 0, 1.5}, {x + 2, 0, 0}, "web");
    bridge.add("beam", {x, 3, 0}, {x, 5, 0}, "arms");
    bridge.support(bridge.at({x, 3, 0}), "fixed");
    if (panel > 0) {
      bridge.add("truss", {x - 1, 0, 1.5}, {x + 1, 0, 1.5}, "top");
      bridge.add("beam", {x - 2, 5, 0}, {x, 5, 0}, "edge");
    }
  }
  bridge.support(bridge.at({0, 0, 0}), "fixed");
  bridge.support(bridge.at({24, 0, 0}), "fixed");
  bridge.model.load_cases = {{"weight", {0, 0, -10}}};
  bridge.load("weight", bridge.at({8, 5, 0}), {0, 0, -20});
  SizingSettings settings;
  settings.design.all.minimum_area = 0.2;
  for (const char *group : {"chord", "top", "arms", "edge"})
    settings.limits.push_back({group, "deflection", {}, 0.001, {group}});

  const Assessment alone = analyze(bridge.model, settings.limits, {}, MPI_COMM_SELF).assessment();
  const Assessment together = analyze(bridge.model, settings.limits).assessment();
  for (std::size_t k = 0; k < settings.limits.size(); ++k)
    EXPECT_THAT(together.limits.at(k).value, near(alone.limits.at(k).value, 1e-8)) << k;
  EXPECT_THAT(size(bridge.model, settings).objective,
              near(size(bridge.model, settings, {}, MPI_COMM_SELF).objective, 1e-4));
}

} // namespace
} // namespace gusset::test
