#include "gusset/optimization/linear_program.h"
#include "optimizer/lp/affine_scaling.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"

namespace gusset::test {
namespace {

using namespace optimizer;

LpSolution solved(const std::string &solver, const LinearProgram &program) {
  return (*Registry<LpSolverFactory>::find(solver))()->solve(program).value();
}

LinearProgram program_of(const VectorXd &cost, double curvature, const MatrixXd &rows,
                         const VectorXd &limits) {
  const VectorXd ones = VectorXd::Ones(cost.size());
  LinearProgram program{
      cost, curvature * ones, -10 * ones, 10 * ones, rows.sparseView(), limits, 0, 100, {}};
  for (Index j = 0; j < limits.size(); ++j)
    program.keys.push_back(j);
  return program;
}

const Eigen::Vector2d cost(-3, -5);
const MatrixXd rows{{1, 0}, {0, 2}, {3, 2}};
const Eigen::Vector3d limits(4, 12, 18);

TEST(LinearPrograms, AVertexAndItsMultipliers) {
  const LpSolution solution = solved("clp", program_of(cost, 0, rows, limits));
  EXPECT_TRUE(solution.columns.isApprox(Eigen::Vector2d(2, 6), 1e-9));
  EXPECT_TRUE(solution.multipliers.isApprox(Eigen::Vector3d(0, 1.5, 1), 1e-9));
}

TEST(LinearPrograms, AffineScalingNearsTheVertexFromInside) {
  const VectorXd early = affine_scaling(cost, rows, limits, 2);
  EXPECT_LT((rows * early - limits).maxCoeff(), 0);
  EXPECT_LT(cost.dot(early), 0);
  EXPECT_TRUE(affine_scaling(cost, rows, limits, 14).isApprox(Eigen::Vector2d(2, 6), 1e-6));
}

TEST(LinearPrograms, EverySolverProjectsOntoARowAndPaysThePenalty) {
  for (const std::string &solver : Registry<LpSolverFactory>::names()) {
    const LpSolution met =
        solved(solver, program_of(cost, 1, MatrixXd{{1, 1}}, VectorXd::Constant(1, 4)));
    EXPECT_TRUE(met.columns.isApprox(Eigen::Vector2d(1, 3), 2e-3)) << solver;
    EXPECT_THAT(met.multipliers[0], near(2, 2e-3)) << solver;
    const LpSolution unmet =
        solved(solver, program_of(cost, 1, MatrixXd{{1, 1}}, VectorXd::Constant(1, -25)));
    EXPECT_TRUE(unmet.columns.isApprox(Eigen::Vector2d(-10, -10))) << solver;
    EXPECT_THAT(unmet.multipliers[0], near(100, 1e-6)) << solver;
  }
}

TEST(LinearPrograms, CoupledCurvatureGivesTheSolutionOfItsOwnEquations) {
  LinearProgram program = program_of(cost, 2, MatrixXd{{1, 1}}, VectorXd::Constant(1, 1));
  program.stiffening = Eigen::Vector2d(1, 2);
  program.flattening = Eigen::Vector2d(1, -0.5);
  // The curvature is {{2, 2.5}, {2.5, 5.75}}, and the row is active.
  const LpSolution solution = solved("interior point", program);
  EXPECT_TRUE(solution.columns.isApprox(Eigen::Vector2d(5, 6) / 11, 1e-5));
  EXPECT_THAT(solution.multipliers[0], near(8. / 11, 1e-5));
}

TEST(LinearPrograms, TheSolversAgree) {
  std::mt19937 engine(3);
  const auto random = [&](Index m, Index n) -> MatrixXd {
    return MatrixXd::NullaryExpr(m, n, [&] { return uniform(engine, -1, 1); });
  };
  for (unsigned int trial = 0; trial < 5; ++trial) {
    const LinearProgram program =
        program_of(20 * random(40, 1), 1.5, random(12, 40), random(12, 1));
    const auto value = [&](const VectorXd &y) {
      return program.cost.dot(y) + 0.75 * y.squaredNorm();
    };
    EXPECT_THAT(value(solved("dual newton", program).columns),
                near(value(solved("clp", program).columns), 1e-3));
  }
}

} // namespace
} // namespace gusset::test
