#include "tests/support/steel.h"
#include "gusset/optimization/gradient_check.h"
#include "plugin/problem/sizing/sizing_problem.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

TEST(SteelOnRanks, HasTheUtilizationsOfOneRankAndExactDerivatives) {
  const Model model = model_of(swaying_frame);
  for (const char *quantity : {"eurocode 3", "aisc 360", "member buckling"}) {
    EXPECT_THAT(utilizations(model, quantity, MPI_COMM_WORLD),
                testing::Pointwise(testing::DoubleNear(1e-6), utilizations(model, quantity)))
        << quantity;
    SizingSettings settings;
    settings.limits = {{"limit", quantity, {}, 1}};
    PhaseClock clock;
    SizingProblem problem(borrowed(model), settings, Variables::Stage::continuous,
                          Ranks(MPI_COMM_WORLD), clock);
    EXPECT_LT(optimizer::check_gradients(problem, problem.start(), 1, 40).largest_error(), 1e-4)
        << quantity;
  }
}

} // namespace
} // namespace gusset::test
