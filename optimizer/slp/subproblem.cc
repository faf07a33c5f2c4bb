#include "optimizer/slp/subproblem.h"

#include <utility>

namespace gusset::optimizer {
namespace {

/// Of taking up violated rows. The cuts of a cluster need many, which only small programs afford.
constexpr unsigned int most_rounds = 40;
constexpr double work_of_rounds = 3 * dense_work;

/// Without exact rows, coupled curvature is worth no more than this.
constexpr double work_on_rough_rows = dense_work / 10;

/// Where no curvature is learnt, the first is too great along the ways in which forces move. So a
/// variable that keeps its direction carries on this share of its last step.
constexpr double momentum = 0.7;

/// The secants count as so many rows.
constexpr double coupling_rows = 60;

} // namespace

Subproblem::Subproblem(const Run &run, const Point &point, const VectorXd &multipliers,
                       double floor, bool is_opening)
    : objective_gradient(point.objective_gradient.cwiseProduct(point.design) / point.objective),
      working_set(point, multipliers, floor, is_opening),
      rough(run.problem, point, working_set.rough, multipliers), run(run),
      exact(run.problem, point, working_set.exact, floor),
      highest(run.upper.array() / point.design.array() - 1),
      n_constraints(point.constraints.size()) {}

double Subproblem::exact_violation(const VectorXd &constraints) const {
  VectorXd kept = constraints;
  kept(rough.chosen).setZero();
  return kept.size() > 0 ? std::max(0., kept.maxCoeff()) : 0;
}

void Subproblem::set_rows(const ExactRows::Entered &entered, LinearProgram &program) const {
  const auto m = static_cast<Index>(entered.rows.size() + rough.wide.size());
  SparseRows &rows = program.rows = SparseRows(m, program.cost.size());
  rows.reserve(rough.gradients.nonZeros() + static_cast<Index>(entered.rows.size()) * rows.cols());
  program.limits.resize(m);
  program.keys.clear();
  const auto start_row = [&](Index key, double limit) {
    const auto j = static_cast<Index>(program.keys.size());
    rows.startVec(j);
    program.limits[j] = limit;
    program.keys.push_back(key);
    return j;
  };
  for (const ExactRow &row : entered.rows)
    for (Index i = 0, j = start_row(row.key, row.limit); i < rows.cols(); ++i)
      if (row.coefficients[i] != 0)
        rows.insertBack(j, i) = row.coefficients[i];
  for (const Index k : rough.wide) {
    const Index j = start_row(rough.chosen[k], -rough.values[k]);
    for (SparseRows::InnerIterator entry(rough.gradients, k); entry; ++entry)
      rows.insertBack(j, entry.col()) = entry.value();
  }
  rows.finalize();
}

Step Subproblem::read_step(const LinearProgram &program, const ExactRows::Entered &entered,
                           const LpSolution &solution) const {
  Step step;
  step.change = solution.columns;
  step.objective_change = objective_gradient.dot(step.change);
  step.curvature_term = (program.curvature.dot(step.change.cwiseAbs2()) +
                         (program.stiffening.transpose() * step.change).squaredNorm() -
                         (program.flattening.transpose() * step.change).squaredNorm()) /
                        2;
  step.multipliers = VectorXd::Zero(n_constraints);
  step.exact_gradient = VectorXd::Zero(step.change.size());
  for (const ExactRows::Block &block : exact.blocks)
    step.cluster_multipliers.emplace_back(MatrixXd::Zero(block.values.size(), block.values.size()));

  Index j = 0;
  for (const ExactRow &row : entered.rows) {
    const double multiplier = solution.multipliers[j++];
    step.violation = std::max(step.violation, row.coefficients.dot(step.change) - row.limit);
    step.exact_gradient += multiplier * row.gradient;
    if (row.cluster < 0) {
      step.multipliers[row.key] += multiplier;
      continue;
    }
    step.cluster_multipliers[row.cluster] += multiplier * row.direction * row.direction.transpose();
    step.multipliers.segment(exact.blocks[row.cluster].first, row.direction.size()) +=
        multiplier * row.direction.cwiseAbs2();
  }
  for (std::size_t c = 0; c < exact.blocks.size(); ++c)
    step.cluster_multipliers[c].diagonal() =
        step.multipliers.segment(exact.blocks[c].first, exact.blocks[c].values.size());
  for (const Index k : rough.wide)
    step.multipliers[rough.chosen[k]] = solution.multipliers[j++];
  return step;
}

std::optional<Step> Subproblem::solve(const Terms &terms, const VectorXd &last_multipliers,
                                      LpSolvers &solvers) const {
  LinearProgram program;
  program.cost = terms.objective_weight * (objective_gradient + rough.correction);
  program.lower = terms.down;
  program.upper = terms.up;
  program.penalty = terms.penalty;
  const std::vector<Index> governing = rough.bound(program, highest, terms.widest);

  ExactRows::Entered entered = exact.expected(last_multipliers, terms.reach);
  const auto work = [&] {
    const auto n_rows = static_cast<double>(entered.rows.size() + rough.wide.size());
    return std::pow(n_rows + coupling_rows, 2) * static_cast<double>(program.cost.size());
  };
  LpSolver *solver =
      rough.chosen.empty() || work() <= (entered.rows.empty() ? work_on_rough_rows : work_of_rounds)
          ? solvers.dense.get()
          : solvers.sparse.get();
  terms.curvature.apply(terms.shares, solver->takes_coupling(), program);

  if (!solver->takes_coupling())
    program.cost -= momentum * program.curvature.cwiseProduct(terms.heading);

  unsigned int iterations = 0;
  double spent = 0;
  for (unsigned int round = 0;; ++round) {
    run.poll();
    set_rows(entered, program);
    std::optional<LpSolution> solution = solver->solve(program);
    if (!solution && std::exchange(solver, solvers.sparse.get()) != solvers.sparse.get()) {
      terms.curvature.apply(terms.shares, solver->takes_coupling(), program);
      solution = solver->solve(program);
    }

    if (!solution)
      return std::nullopt;
    iterations += solution->iterations;
    spent += work();
    if (round < most_rounds && (round == 0 || spent < work_of_rounds) &&
        exact.add_violated(solution->columns, entered))
      continue;

    Step step = read_step(program, entered, *solution);
    // A bound's multiplier balances the gradient where the design is, which holds for small steps.
    rough.price_bounds(program, governing, step.change,
                       program.cost + program.rows.transpose() * solution->multipliers,
                       step.multipliers);
    step.rough_gradient = rough.weighted(step.multipliers) + rough.correction;
    const double total = step.multipliers.sum();
    step.rough_share = total > 0 ? step.multipliers(rough.chosen).sum() / total : 0;
    step.has_exact_rows = !entered.rows.empty();
    step.is_coupled = solver->takes_coupling();
    step.lp_iterations = iterations;
    return step;
  }
}

} // namespace gusset::optimizer
