#include "elements/solvers/mumps_status.h"
#include "elements/system/memory.h"
#include "plugin/run/frames/results_data.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

/// The free bytes of each pool, on a machine that has these files.
std::vector<double> free_bytes(std::map<std::string, std::string> files) {
  const Scratch root;
  files["proc/meminfo"] = "MemTotal: 900 kB\nMemFree: 10 kB\nMemAvailable: 100 kB\n";
  for (const auto &[name, text] : files) {
    create_directories((root.path / name).parent_path());
    root.write(name, text);
  }
  std::vector<double> free;
  for (const MemoryPool &pool : memory_pools(root.path))
    free.push_back(pool.free);
  return free;
}

TEST(Memory, EveryControlGroupAboveTheProcessSetsALimit) {
  EXPECT_THAT(free_bytes({{"proc/self/cgroup", "0::/job/step/task\n"},
                          {"proc/self/mountinfo", "3 2 0:9 / /cg rw shared:4 - cgroup2 none rw\n"},
                          {"cg/job/memory.max", "9000\n"},
                          {"cg/job/memory.current", "5000\n"},
                          {"cg/job/memory.stat", "anon 1\ninactive_file 700\nactive_file 300\n"},
                          {"cg/job/step/memory.max", "max\n"},
                          {"cg/job/step/task/memory.max", "8000\n"},
                          {"cg/job/step/task/memory.current", "1000\n"}}),
              testing::ElementsAre(102400, 5000, 7000));
}

TEST(Memory, AContainerSeesItsOwnGroupAtTheTop) {
  EXPECT_THAT(
      free_bytes({{"proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/a\n"},
                  {"proc/self/mountinfo", "3 2 0:8 / /cpu rw - cgroup cgroup rw,cpu\n"
                                          "4 2 0:9 /docker/a /cg rw - cgroup cgroup rw,memory\n"},
                  {"cg/memory.limit_in_bytes", "9000\n"},
                  {"cg/memory.usage_in_bytes", "5000\n"},
                  {"cg/memory.stat", "inactive_file 1\ntotal_inactive_file 500\n"}}),
      testing::ElementsAre(102400, 4500));
}

TEST(Memory, AClaimIsHeldAgainstWhatIsFree) {
  EXPECT_TRUE(fits_in_memory(Ranks(MPI_COMM_WORLD), 1e7));
  EXPECT_FALSE(fits_in_memory(Ranks(MPI_COMM_WORLD), 2 * memory_pools().at(0).free));
}

TEST(Mumps, ErrorsOfWorkspaceAndOfMemoryAreToldApart) {
  for (const int code : {-8, -9, -11, -14, -17, -20})
    EXPECT_TRUE(MumpsStatus{code}.wants_workspace()) << code;
  for (const int code : {-5, -7, -13}) {
    EXPECT_EQ(MumpsStatus{code}.outcome(), LinearSolver::Outcome::too_large);
    EXPECT_THAT([&] { MumpsStatus{code}.check(); }, throws<OutOfMemory>("out of memory"));
  }
  EXPECT_EQ(MumpsStatus{-10}.outcome(), LinearSolver::Outcome::singular);
  EXPECT_THAT([] { MumpsStatus{-3}.outcome(); }, throws<std::runtime_error>("error -3"));
}

TEST(Mumps, SolvesMoreColumnsThanOneSweepTakes) {
  const Results results = analyze(beam(10, clamped), {}, {"mumps"});
  Eigen::MatrixXd loads = Eigen::MatrixXd::Zero(12, 600);
  loads.row(7).setLinSpaced(1, 600);
  const Eigen::MatrixXd motions = results.held().analysis.statics.linear_stiffness.solve(loads);
  EXPECT_TRUE(motions.row(7).isApprox(loads.row(7) / 3, 1e-10));
}

TEST(Starting, ALoneRunNeedsNoSessionDirectoryToShareWithOthers) {
  const Scratch scratch;
  const Outcome outcome =
      shell("TMPDIR=" + scratch.write("no_folder", "") +
            " \"$GUSSET\" analyze parameter_files/bar10.model --output " + scratch / "out");
  EXPECT_EQ(outcome.code, 0) << outcome.out;
}

TEST(Starting, ARunThatIsShortOfMemoryEndsAndSaysSo) {
  const Scratch scratch;
  const auto analyse = [&](int megabytes) {
    return shell("ulimit -d " + std::to_string(1024 * megabytes) +
                 " && timeout 120 \"$GUSSET\" analyze parameter_files/bar10.model --output " +
                 scratch / "out");
  };
  const Outcome starved = analyse(120);
  EXPECT_EQ(starved.code, 1);
  EXPECT_THAT(starved.out, HasSubstr("gusset: out of memory"));
  EXPECT_EQ(analyse(400).code, 0);
}

} // namespace
} // namespace gusset::test
