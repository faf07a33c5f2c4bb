// What users stored with an earlier release must open whole.

#include "gusset/sizing/files.h"
#include "plugin/input/text/text_file.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

class Release : public testing::Test, protected Scratch {
protected:
  explicit Release(const std::string &version) : folder("tests/releases/" + version + "/") {}

  std::string stored(const std::string &name) const { return folder + name; }

  Outcome resume(const std::string &problem, const std::string &checkpoint,
                 const std::vector<std::string> &more = {}) const {
    std::filesystem::create_directory(path / "out");
    write("out/checkpoint", read_bytes(stored(checkpoint + ".checkpoint")));
    std::vector<std::string> words{"optimize", stored(problem), "--resume", "--output",
                                   *this / "out"};
    words.insert(words.end(), more.begin(), more.end());
    return run(words);
  }

private:
  std::string folder;
};

struct FirstRelease : Release {
  FirstRelease() : Release("0.1.0") {}
};

struct SecondRelease : Release {
  SecondRelease() : Release("0.2.0") {}
};

TEST_F(FirstRelease, ItsDesignHasTheMassAndMeetsTheLimitsThatItReported) {
  std::filesystem::copy(stored("results"), path / "then");
  const Outcome outcome =
      run({"analyze", stored("bar25.prm"), "--set", "Model=" + stored("results/design.model"),
           "--output", *this / "out"});
  ASSERT_EQ(outcome.code, 0) << outcome.errors;
  EXPECT_THAT(summary("/mass"), near(summary("/mass", "then")));
  EXPECT_THAT(summary("/limits/0/value"), near(summary("/limits/0/value", "then"), 1e-7));
  EXPECT_LE(summary("/max_violation"), 1e-6);
}

TEST_F(FirstRelease, ItsReportIsDrawnAgain) {
  std::filesystem::copy(stored("results"), path / "then");
  ASSERT_EQ(run({"report", *this / "then"}).code, 0);
  EXPECT_EQ(read("then/design.svg"), read_bytes(stored("results/design.svg")));
  EXPECT_THAT(read("then/report.html"), HasSubstr("stress in group 7"));
}

TEST_F(FirstRelease, ItsCheckpointsResume) {
  ASSERT_THAT(resume("bar25.prm", "bar25_dense").out, HasSubstr("Resuming after cycle"));
  EXPECT_THAT(summary("/objective"), near(545.1627, 1e-5));
  ASSERT_EQ(resume("bar25.prm", "bar25_sparse", {"--set", "Optimizer/Method=sparse"}).code, 0);
  EXPECT_THAT(summary("/objective"), near(545.1627, 3e-3));
}

TEST_F(FirstRelease, ACheckpointResumesUnderLimitsThatNowHoldAlongBeams) {
  ASSERT_EQ(resume("frame.prm", "frame").code, 0);
  const double resumed = summary("/objective");
  ASSERT_EQ(run({"optimize", stored("frame.prm"), "--output", *this / "out"}).code, 0);
  EXPECT_THAT(resumed, near(summary("/objective"), 1e-4));
}

TEST_F(SecondRelease, ItsPolePassesAsGivenAndFailsAsTheCantileverThatItIs) {
  std::filesystem::copy(stored("results"), path / "then");
  std::vector<std::string> words{"analyze",  stored("pole.prm"),
                                 "--set",    "Model=" + stored("results/design.model"),
                                 "--output", *this / "out"};
  ASSERT_EQ(run(words).code, 0);
  EXPECT_GT(summary("/max_violation"), 1);
  words.insert(words.end(), {"--set", "Analysis/Assumptions=as given"});
  ASSERT_EQ(run(words).code, 0);
  EXPECT_THAT(summary("/limits/0/value"), near(summary("/limits/0/value", "then"), 1e-7));
}

TEST_F(SecondRelease, ItsReportIsDrawnAgain) {
  std::filesystem::copy(stored("results"), path / "then");
  ASSERT_EQ(run({"report", *this / "then"}).code, 0);
  EXPECT_EQ(read("then/design.svg"), read_bytes(stored("results/design.svg")));
  EXPECT_THAT(read("then/report.html"), HasSubstr("6.3.3 interaction z"));
}

TEST_F(SecondRelease, ACheckpointAtItsOptimumGoesOnToTheSafeOne) {
  ASSERT_THAT(resume("pole.prm", "pole").out, HasSubstr("Resuming after cycle"));
  const double resumed = summary("/objective");
  ASSERT_EQ(run({"optimize", stored("pole.prm"), "--output", *this / "out"}).code, 0);
  EXPECT_THAT(resumed, near(summary("/objective"), 1e-4));
}

} // namespace
} // namespace gusset::test
