#include "gusset/optimization/discrete.h"
#include "tests/optimizer/problems.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"

namespace gusset::test {
namespace {

using namespace optimizer;

const Eigen::RowVectorXd sizes{{0.5, 0.9, 1.6, 2.1, 3.3, 4, 6.5}};

std::vector<Choice> choices_for(Index n) {
  std::vector<Choice> choices;
  for (Index i = 0; i < n; ++i)
    choices.push_back({i, sizes});
  return choices;
}

Result from_the_continuous_optimum(Reciprocals &problem, const std::vector<Choice> &choices) {
  problem.chosen_start = solve({}, problem).design;
  return solve_discrete({}, problem, choices);
}

double best_by_enumeration(const Reciprocals &problem) {
  double best = HUGE_VAL;
  VectorXd design(problem.weights.size());
  for (Index code = 0; code < std::lround(std::pow(sizes.size(), design.size())); ++code) {
    for (Index i = 0, rest = code; i < design.size(); ++i, rest /= sizes.size())
      design[i] = sizes[rest % sizes.size()];
    if (problem.weights.dot(design) < best && problem.constraints(design).maxCoeff() <= 0)
      best = problem.weights.dot(design);
  }
  return best;
}

TEST(Discrete, FindsWhatEnumerationFinds) {
  std::mt19937 engine(5);
  for (unsigned int trial = 0; trial < 6; ++trial) {
    const auto random = [&] { return uniform(engine, 0.05, 1); };
    Reciprocals problem(VectorXd::NullaryExpr(5, random), MatrixXd::NullaryExpr(3, 5, random),
                        1 + trial % 2);

    const Result result = from_the_continuous_optimum(problem, choices_for(5));
    EXPECT_THAT(result.objective, near(best_by_enumeration(problem))) << trial;
  }
}

TEST(Discrete, SizesTheVariablesThatAreNotListed) {
  Reciprocals problem(Eigen::Vector2d(1, 1), Eigen::RowVector2d(1, 1));
  const Result result = from_the_continuous_optimum(problem, choices_for(1));
  EXPECT_EQ(result.design[0], 2.1);
  EXPECT_THAT(result.design[1], near(2.1 / 1.1, 1e-5));
}

TEST(Discrete, ConvergesOnlyWhereItHasTriedEveryLighterSelection) {
  Reciprocals few(Eigen::Vector2d(1, 2), Eigen::RowVector2d(1, 1));
  EXPECT_EQ(from_the_continuous_optimum(few, choices_for(2)).termination, Termination::converged);

  // Of like variables, the best mix takes the two sizes around the continuous optimum, which
  // is 2.7.
  Reciprocals many(VectorXd::Ones(80), Eigen::RowVectorXd::Constant(80, 2.7 / 80));
  const double n_large = std::ceil(80 * (1 / 2.1 - 1 / 2.7) / (1 / 2.1 - 1 / 3.3));
  const Result result = from_the_continuous_optimum(many, choices_for(80));
  EXPECT_EQ(result.termination, Termination::searched);
  EXPECT_LE(result.objective, (1 + 1e-12) * (3.3 * n_large + 2.1 * (80 - n_large)));
}

TEST(Discrete, TakesManyChoices) {
  Reciprocals problem(VectorXd::LinSpaced(600, 1, 3),
                      Eigen::RowVectorXd::LinSpaced(600, 7e-3, 1e-3));

  const Result result = from_the_continuous_optimum(problem, choices_for(600));
  EXPECT_TRUE(result.feasible());
  EXPECT_THAT(result.objective, near(optimum_of(problem), 0.03));
}

TEST(Discrete, GoesOnFromAStartThatCannotBeAnalysedOrDifferentiated) {
  for (const auto threshold : {&Reciprocals::failing_below, &Reciprocals::smooth_above}) {
    Reciprocals problem(Eigen::Vector3d(1, 2, 3), Eigen::RowVector3d(1, 0.8, 0.5));
    problem.first = 0.6;
    problem.*threshold = 1;
    EXPECT_THAT(solve_discrete({}, problem, choices_for(3)).objective,
                near(best_by_enumeration(problem)));
  }
}

TEST(Discrete, SaysWhenNoChoiceIsFeasible) {
  Reciprocals problem(Eigen::Vector2d(1, 1), Eigen::RowVector2d(4, 4));

  EXPECT_FALSE(from_the_continuous_optimum(problem, choices_for(2)).feasible());
}

} // namespace
} // namespace gusset::test
