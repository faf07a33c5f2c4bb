#include "plugin/commands/program/command.h"

#include <gtest/gtest.h>

#include <iostream>

namespace {

/// A rank that leaves a test alone would keep the others waiting, so it ends them all.
class FailuresOfRank : public testing::EmptyTestEventListener {
public:
  explicit FailuresOfRank(int rank) : rank(rank) {}

  void OnTestPartResult(const testing::TestPartResult &result) override {
    if (result.failed())
      std::cerr << "On rank " << rank << ": " << result;
    if (result.fatally_failed())
      MPI_Abort(MPI_COMM_WORLD, 1);
  }

private:
  int rank;
};

} // namespace

/// The tests run from the project's root.
int main(int argc, char **argv) {
  testing::InitGoogleTest(&argc, argv);
  gusset::Console console(std::cout, std::cerr);
  testing::TestEventListeners &listeners = testing::UnitTest::GetInstance()->listeners();
  if (!console.ranks().is_first())
    delete listeners.Release(listeners.default_result_printer());
  if (console.ranks().size > 1)
    listeners.Append(new FailuresOfRank(console.ranks().rank));
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
}
