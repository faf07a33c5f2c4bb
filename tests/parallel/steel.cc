#include "tests/support/steel.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

TEST(SteelOnRanks, HasTheUtilizationsOfOneRankAndExactDerivatives) {
  const Model model = model_of(swaying_frame);
  for (const char *quantity : {"eurocode 3", "aisc 360", "member buckling"}) {
    EXPECT_THAT(utilizations(model, quantity, MPI_COMM_WORLD),
                testing::Pointwise(testing::DoubleNear(1e-6), utilizations(model, quantity)))
        << quantity;
    EXPECT_LT(gradient_error(model, quantity, 40, MPI_COMM_WORLD), 1e-4) << quantity;
  }
}

} // namespace
} // namespace gusset::test
