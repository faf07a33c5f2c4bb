#include "gusset/optimization/gradient_check.h"
#include "tests/optimizer/problems.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

using namespace optimizer;

Options with_method(const char *method) {
  Options options;
  options.method = method;
  return options;
}

TEST(Methods, FindTheClosedFormFromAnyStart) {
  for (const auto &[method, tolerance] :
       {std::pair{"automatic", 3e-6}, {"dense", 3e-6}, {"sparse", 3e-6}, {"thesis", 0.05}})
    for (const double start : {0.01, 5., 3000.}) {
      Reciprocals problem = cantilever();
      problem.first = start;
      const Result result = solve(with_method(method), problem);
      EXPECT_TRUE(result.feasible());
      EXPECT_LE(problem.constraints(result.design)[0], feasibility_tolerance);
      EXPECT_THAT(result.objective, near(optimum_of(problem), tolerance)) << method << ' ' << start;
      EXPECT_EQ(result.analyses, problem.n_evaluations);
    }
}

TEST(Methods, TheMultiplierIsTheSlopeOfTheOptimum) {
  Reciprocals problem = cantilever();
  const Result result = solve({}, problem);
  EXPECT_THAT(result.multipliers[0], near(optimum_of(problem) / 3, 1e-3));
  EXPECT_LE(result.analyses, 15);

  problem.least = 3;
  const Result bounded = solve({}, problem);
  problem.least *= 0.999;
  EXPECT_THAT(0.001 * bounded.bound_multipliers.sum(),
              near(bounded.objective - solve({}, problem).objective, 0.05));
}

TEST(Methods, ManyVariablesConvergeToo) {
  Reciprocals problem(VectorXd::LinSpaced(5000, 1, 3), Eigen::RowVectorXd::LinSpaced(5000, 4, 0.1));
  const Result result = solve({}, problem);
  EXPECT_EQ(result.termination, Termination::converged);
  EXPECT_THAT(result.objective, near(optimum_of(problem), 3e-6));
}

TEST(Methods, TheResidualIsThatOfTheOptimalityConditions) {
  for (const unsigned int n_cycles : {1, 2, 300}) {
    Reciprocals problem = cantilever();
    Options options;
    options.max_cycles = n_cycles;
    const Result result = solve(options, problem);
    const Evaluation at = problem.evaluate(result.design).value();
    const VectorXd gradient = (at.objective_gradient + problem.gradients({0}) * result.multipliers)
                                  .cwiseProduct(result.design);
    const VectorXd room =
        (gradient.array() > 0).select(1 - problem.least / result.design.array(), 1);
    const double residual =
        (room.dot(gradient.cwiseAbs()) + result.multipliers.dot(at.constraints.cwiseAbs())) /
        at.objective;
    EXPECT_NEAR(result.residual.value(), residual, 1e-6 + 0.01 * residual) << n_cycles;
    EXPECT_EQ(result.termination,
              residual <= 1e-3 ? Termination::converged : Termination::cycle_limit);
    EXPECT_EQ(residual <= 1e-3, n_cycles == 300);
  }
}

TEST(Methods, AnImpossibleProblemEndsAtItsLeastViolation) {
  Reciprocals problem = cantilever();
  problem.most = 4;
  const Result result = solve({}, problem);
  EXPECT_EQ(result.termination, Termination::infeasible);
  EXPECT_FALSE(result.residual.has_value());
  EXPECT_THAT(result.max_violation, near(125. / 64 - 1, 1e-6));
  EXPECT_LT(result.analyses, 60);
}

TEST(Methods, AGuessIsTakenUpAndARunStopsWhenAsked) {
  Reciprocals problem = cantilever();
  Options options;
  options.guess = solve({}, problem).design;
  EXPECT_LE(solve(options, problem).analyses, 3);

  Options asked;
  asked.should_stop = [] { return true; };
  const Result stopped = solve(asked, problem);
  EXPECT_EQ(stopped.termination, Termination::interrupted);
  EXPECT_EQ(stopped.cycles, 0);
}

TEST(Methods, ADesignThatCannotBeAnalysedIsARejectedStep) {
  Reciprocals problem = cantilever();
  problem.first = 1;
  problem.failing_below = 2.1;
  const Result result = solve({}, problem);
  EXPECT_THAT(result.objective, near(optimum_of(problem), 1e-5));

  problem.most = 2;
  EXPECT_EQ(solve({}, problem).design.size(), 0);
}

TEST(Methods, StartsAreSeeded) {
  Options options;
  options.starts = 3;
  const auto trace = [&] {
    std::vector<double> objectives;
    Reciprocals problem = cantilever();
    solve(options, problem, [&](const Cycle &cycle) {
      objectives.push_back(cycle.objective);
      return true;
    });
    return objectives;
  };
  const std::vector<double> first = trace();
  EXPECT_EQ(trace(), first);
  options.seed = 2;
  EXPECT_NE(trace(), first);
}

TEST(Methods, AnInterruptedRunIsFeasibleAndResumes) {
  Reciprocals problem = cantilever();
  const Result whole = solve({}, problem);
  Checkpoint checkpoint;
  const Result part = solve({}, problem, [&](const Cycle &cycle) {
    checkpoint = cycle.checkpoint();
    return cycle.number < 2;
  });
  EXPECT_EQ(part.termination, Termination::interrupted);
  EXPECT_TRUE(part.feasible());
  EXPECT_LT(part.objective, 5 * 5 * 0.0624);

  const Result rest = solve({}, problem, {}, &checkpoint);
  EXPECT_THAT(rest.objective, near(whole.objective, 1e-6));
  EXPECT_NEAR(rest.analyses, whole.analyses, 1);

  Reciprocals other(VectorXd::Ones(2), MatrixXd::Ones(1, 2));
  EXPECT_THAT([&] { solve({}, other, {}, &checkpoint); },
              throws<std::invalid_argument>("checkpoint"));
}

TEST(Methods, RefuseBadOptionsAndBounds) {
  Reciprocals problem = cantilever();
  EXPECT_THROW(solve(with_method("best"), problem), InvalidOptions);
  problem.least = 0;
  EXPECT_THROW(solve({}, problem), std::invalid_argument);
}

TEST(GradientCheck, FindsAWrongDerivative) {
  struct Wrong : Reciprocals {
    Wrong() : Reciprocals(cantilever()) {}
    MatrixXd gradients(const std::vector<Index> &chosen) override {
      return 1.01 * Reciprocals::gradients(chosen);
    }
  } wrong;
  Reciprocals right = cantilever();
  EXPECT_LT(check_gradients(right, right.start()).largest_error(), 1e-8);
  EXPECT_THAT(check_gradients(wrong, wrong.start()).largest_error(), near(0.01, 1e-4));
}

TEST(Methods, TurnsBackFromADesignThatHasNoGradients) {
  for (const double first : {1., 5., 50.}) {
    Reciprocals problem = cantilever();
    problem.first = first;
    problem.smooth_above = 2.1; // The optimum's least size is 2.15.
    const Result result = solve({}, problem);
    EXPECT_TRUE(result.feasible());
    EXPECT_THAT(result.objective, near(optimum_of(problem), 1e-4)) << first;
  }
}

TEST(Methods, GetPastAConflictThatIsOnlyLocal) {
  // The constraint has a positive minimum near pi, and is first met near 3 pi.
  struct Wavy : Reciprocals {
    Wavy() : Reciprocals(VectorXd::Ones(1), MatrixXd::Ones(1, 1)) { first = 3; }
    std::optional<Evaluation> evaluate(const VectorXd &design) override {
      x = design;
      return Evaluation{x[0], weights, VectorXd::Constant(1, 1.8 + std::cos(x[0]) - x[0] / 10), {}};
    }
    MatrixXd gradients(const std::vector<Index> &chosen) override {
      return MatrixXd::Constant(1, static_cast<Index>(chosen.size()), -std::sin(x[0]) - 0.1);
    }
  } problem;
  EXPECT_TRUE(solve({}, problem).feasible());
}

} // namespace
} // namespace gusset::test
