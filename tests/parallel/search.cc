#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

// Its start buckles, and so does every size of the family that stands for its catalog.
TEST(Ranks, AgreeOnASearchFromABuckledStart) {
  ModelBuilder poles(ModelBuilder::planar);
  poles.use(Material{"m", 1e5, 4e4, 1});
  poles.use(with_properties(0.1, 1e-4, 1e-4, 1e-4));
  for (unsigned int i = 0; i < 8; ++i) {
    poles.add("beam", {1. * i, 0}, {1. * i, 3});
    poles.support({2 * i}, "fixed");
    poles.load("c", {2 * i + 1}, {0.01, -50. - 20 * i});
  }
  poles.model.analysis.second_order = true;
  SizingSettings settings;
  settings.limits = {{"sway", "drift", -0.01, 0.01}};
  for (const auto &[area, moment] : {std::pair(0.1, 1e-4), {0.2, 4e-3}, {0.3, 1e-2}, {0.4, 2e-4}})
    settings.design.all.catalog.emplace_back(with_properties(area, moment, moment, moment)).name =
        std::to_string(area);
  const SizingResult together = size(poles.model, settings);
  EXPECT_TRUE(together.feasible);
  EXPECT_THAT(together.objective, near(size(poles.model, settings, {}, MPI_COMM_SELF).objective));
}

} // namespace
} // namespace gusset::test
