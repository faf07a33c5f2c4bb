#include "optimizer/slp/subproblem.h"

#include "optimizer/lp/divided_solver.h"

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
      working_set(run, point, multipliers, floor, is_opening),
      rough(run, point, working_set, multipliers), run(run),
      exact(run, point, working_set.exact, floor),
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
  rows.reserve(rough.rows.slopes.nonZeros() +
               static_cast<Index>(entered.rows.size()) * rows.cols());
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
    const Index j = start_row(rough.rows.keys[k], -rough.rows.values[k]);
    for (SparseRows::InnerIterator entry(rough.rows.slopes, k); entry; ++entry)
      rows.insertBack(j, entry.col()) = entry.value();
  }
  rows.finalize();
}

std::optional<LpSolution> Subproblem::solve_program(LpSolver &solver, const LinearProgram &program,
                                                    const ExactRows::Entered &entered) const {
  if (run.variables.size == 1)
    return solver.solve(program);
  const Index n_shared =
      static_cast<Index>(entered.rows.size()) +
      (std::lower_bound(rough.wide.begin(), rough.wide.end(), rough.rows.n_shared) -
       rough.wide.begin());
  return dynamic_cast<DividedSolver &>(solver).solve_divided(program, run.variables, n_shared);
}

Step Subproblem::read_step(const ExactRows::Entered &entered, const LpSolution &solution,
                           VectorXd rough_multipliers) const {
  Step step;
  step.change = solution.columns;
  step.has_exact_rows = !entered.rows.empty();
  if (step.has_exact_rows)
    step.violation = std::max(0., exact.excesses(entered.rows, step.change).maxCoeff());
  step.multipliers = VectorXd::Zero(n_constraints);
  step.exact_gradient = VectorXd::Zero(step.change.size());
  for (const ExactRows::Block &block : exact.blocks)
    step.cluster_multipliers.emplace_back(MatrixXd::Zero(block.values.size(), block.values.size()));

  Index j = 0;
  for (const ExactRow &row : entered.rows) {
    const double multiplier = solution.multipliers[j++];

    step.exact_gradient += multiplier * row.gradient;
    if (row.place >= 0)
      step.multipliers[row.place] += multiplier;
    if (row.cluster < 0)
      continue;
    step.cluster_multipliers[row.cluster] += multiplier * row.direction * row.direction.transpose();
    step.multipliers.segment(exact.blocks[row.cluster].first, row.direction.size()) +=
        multiplier * row.direction.cwiseAbs2();
  }
  for (std::size_t c = 0; c < exact.blocks.size(); ++c)
    step.cluster_multipliers[c].diagonal() =
        step.multipliers.segment(exact.blocks[c].first, exact.blocks[c].values.size());
  for (const Index k : rough.wide)
    rough_multipliers[k] = solution.multipliers[j++];
  for (Index k = 0; k < rough_multipliers.size(); ++k)
    if (const Index place = rough.rows.places[k]; place >= 0)
      step.multipliers[place] = rough_multipliers[k];
  step.rough_gradient = rough.rows.slopes.transpose() * rough_multipliers + rough.correction;
  return step;
}

void Subproblem::measure(const LinearProgram &program, Step &step) const {
  const VectorXd &change = step.change;
  VectorXd stiffened = program.stiffening.transpose() * change;
  VectorXd flattened = program.flattening.transpose() * change;
  Eigen::Vector3d sums(objective_gradient.dot(change), program.curvature.dot(change.cwiseAbs2()),
                       objective_gradient.cwiseAbs().dot(change.cwiseAbs()));
  run.variables.sum(stiffened, flattened, sums);
  step.objective_change = sums[0];
  step.curvature_term = (sums[1] + stiffened.squaredNorm() - flattened.squaredNorm()) / 2;
  step.turnover = sums[2];

  double total = run.division.part_of_sum(step.multipliers);
  for (const Index j : rough.chosen)
    step.rough_share += run.division.counts(j) ? step.multipliers[j] : 0;
  step.n_holding = run.division.part_of_sum((step.multipliers.array() > 0).cast<double>());
  step.largest = change.cwiseAbs().maxCoeff();
  step.greatest = change.maxCoeff();
  run.division.constraints->combine({&total, &step.rough_share, &step.n_holding},
                                    {&step.largest, &step.greatest});
  step.rough_share = total > 0 ? step.rough_share / total : 0;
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
  const bool counts_shared = run.variables.rank == 0;
  const double n_wide = !working_set.has_rough
                            ? 0
                            : run.variables.sum_of(static_cast<double>(
                                  std::count_if(rough.wide.begin(), rough.wide.end(), [&](Index k) {
                                    return counts_shared || k >= rough.rows.n_shared;
                                  })));
  const auto work = [&] {
    return std::pow(static_cast<double>(entered.rows.size()) + n_wide + coupling_rows, 2) *
           static_cast<double>(run.n_variables);
  };
  LpSolver *solver = !working_set.has_rough ||
                             work() <= (entered.rows.empty() ? work_on_rough_rows : work_of_rounds)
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
    std::optional<LpSolution> solution = solve_program(*solver, program, entered);
    if (!solution && std::exchange(solver, solvers.sparse.get()) != solvers.sparse.get()) {
      terms.curvature.apply(terms.shares, solver->takes_coupling(), program);
      solution = solve_program(*solver, program, entered);
    }

    if (!solution)
      return std::nullopt;
    iterations += solution->iterations;
    spent += work();
    if (round < most_rounds && (round == 0 || spent < work_of_rounds) &&
        exact.add_violated(solution->columns, entered))
      continue;

    // A bound's multiplier balances the gradient where the design is, which holds for small steps.
    Step step = read_step(
        entered, *solution,
        rough.price_bounds(program, governing, solution->columns,
                           program.cost + program.rows.transpose() * solution->multipliers));
    measure(program, step);
    step.is_coupled = solver->takes_coupling();
    step.lp_iterations = iterations;
    return step;
  }
}

} // namespace gusset::optimizer
