#include "optimizer/lp/divided_solver.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>

// Mehrotra's predictor and corrector. Each column has two bounds, and each row a slack s and an
// excess t, so the positive unknowns are p = (y - lower, upper - y, s, t), with the multipliers
// z = (of the lower bounds, of the upper bounds, lambda, penalty - lambda).

namespace gusset::optimizer {
namespace {

using Eigen::ArrayXd;

/// The mean of p z at the end, over its natural size; and where a failing run is good enough.
constexpr double closed_gap = 1e-9;
constexpr double usable_gap = 1e-5;

/// A column with less room than this is fixed, and one this near to a bound is put on it.
constexpr double no_room = 1e-13;
constexpr double on_bound = 1e-7;

/// A program on this rank's columns that have room, with dense rows.
struct DenseProgram {
  DenseProgram(const LinearProgram &program, const Team &team)
      : team(team), penalty(program.penalty) {
    VectorXd fixed = program.lower;
    for (Index i = 0; i < fixed.size(); ++i)
      if (program.upper[i] - program.lower[i] > no_room) {
        open.push_back(i);
        fixed[i] = 0;
      }
    const Index n_stiffening = program.stiffening.cols();
    MatrixXd both(fixed.size(), n_stiffening + program.flattening.cols());
    if (both.cols() > 0)
      both << program.stiffening, program.flattening;
    signs = VectorXd::Constant(both.cols(), -1);
    signs.head(n_stiffening).setOnes();
    coupling = both(open, Eigen::all);
    cost = program.cost(open);
    VectorXd coupled = both.transpose() * fixed;
    VectorXd used = program.rows * fixed;
    VectorXd count = VectorXd::Constant(1, static_cast<double>(open.size()));
    team.sum(coupled, used, count);
    n_open = count[0];
    cost += coupling * signs.cwiseProduct(coupled);
    curvature = program.curvature(open);
    lower = program.lower(open);
    upper = program.upper(open);
    rows = MatrixXd(program.rows)(Eigen::all, open);
    limits = program.limits - used;
  }

  const Team &team;
  std::vector<Index> open;
  double n_open = 0; ///< On all ranks
  VectorXd cost;
  VectorXd curvature;
  MatrixXd coupling; ///< Adds coupling diag(signs) coupling^T to the curvature
  VectorXd signs;
  VectorXd lower;
  VectorXd upper;
  MatrixXd rows;
  VectorXd limits;
  double penalty;
};

/// Solves G dy + A^T dl = r and A dy - theta dl = q, through the matrix of the rows. G is the
/// curvature plus a diagonal; its coupling is inverted by Woodbury's identity.
class NewtonSystem {
public:
  NewtonSystem(const DenseProgram &program, const VectorXd &diagonal, const VectorXd &theta)
      : program(program), softness((program.curvature + diagonal).cwiseInverse()),
        spread(softness.asDiagonal() * program.coupling) {
    MatrixXd matrix = MatrixXd::Zero(theta.size(), theta.size());
    const MatrixXd scaled = program.rows * softness.cwiseSqrt().asDiagonal();
    if (scaled.size() > 0)
      matrix.selfadjointView<Eigen::Lower>().rankUpdate(scaled);
    core = program.coupling.transpose() * spread;
    seen = program.rows * spread;
    program.team.sum(matrix, core, seen);
    if (spread.cols() > 0) {
      core.diagonal() += program.signs;
      core = core.partialPivLu().inverse().eval();
      matrix.noalias() -= (seen * core) * seen.transpose();
    }
    // Rows that depend on each other leave the matrix singular as theta vanishes.
    const VectorXd own = matrix.diagonal();
    for (const double lift : {1e-13, 1e-10, 1e-7}) {
      matrix.diagonal() = (1 + lift) * own + theta;
      if (factors.compute(matrix).info() == Eigen::Success)
        break;
    }
  }

  bool is_regular() const { return factors.info() == Eigen::Success; }

  std::pair<VectorXd, VectorXd> solve(const VectorXd &r, const VectorXd &q) const {
    VectorXd on_rows = program.rows * softness.cwiseProduct(r);
    VectorXd on_coupling = spread.transpose() * r;
    program.team.sum(on_rows, on_coupling);
    const VectorXd multipliers = factors.solve(on_rows - seen * (core * on_coupling) - q);
    return {softness.cwiseProduct(r - program.rows.transpose() * multipliers) -
                spread * (core * (on_coupling - seen.transpose() * multipliers)),
            multipliers};
  }

private:
  const DenseProgram &program;
  VectorXd softness;
  MatrixXd spread;
  MatrixXd core;
  MatrixXd seen;
  Eigen::LLT<MatrixXd> factors;
};

class CentralPath {
public:
  /// Costs differ by many orders, so each product p z has a weight: its size in the middle of the
  /// box.
  explicit CentralPath(const DenseProgram &program)
      : program(program), n(program.cost.size()), m(program.limits.size()), p(2 * (n + m)),
        z(p.size()) {
    const ArrayXd width = program.upper - program.lower;
    ArrayXd force = program.cost.array().abs() + program.curvature.array() * width;
    const Team &team = program.team;
    double mean_force = team.sum_of(force.sum()) / program.n_open;
    force = force.max(no_room * (mean_force > 0 ? mean_force : 1));
    mean_force = mean_force > 0 ? mean_force : no_room;
    const MatrixXd squares = program.rows.cwiseAbs2();
    VectorXd middle = program.rows * (program.lower + program.upper) / 2;
    VectorXd spread = squares * width.square().matrix();
    VectorXd softness = squares * (width / force).matrix();
    team.sum(middle, spread, softness);
    const ArrayXd slack = program.limits - middle;
    const ArrayXd range = spread.array().sqrt() + (-slack).max(0) + no_room;
    ArrayXd price = range / (softness.array() + no_room);
    price = price.max(1e-2 * mean_force).min(program.penalty / 2);
    const ArrayXd start = range.max(slack);
    price *= range / start;
    p << width / 2, width / 2, start, start * price / (program.penalty - price);
    z << force, force, price, program.penalty - price;
    weights = p * z;
  }

  double gap() const { return mean_product; }

  bool is_done() const { return gap() < closed_gap && unmet < closed_gap; }
  bool is_usable() const { return gap() < usable_gap && unmet < usable_gap; }

  /// False if no step can be taken.
  bool advance() {
    const ArrayXd ratio = z / p;
    const NewtonSystem system(program, ratio.head(n) + ratio.segment(n, n),
                              ratio.segment(2 * n, m).inverse() + ratio.tail(m).inverse());
    if (!system.is_regular())
      return false;
    const VectorXd y = columns();
    VectorXd on_rows = program.rows * y;
    VectorXd on_coupling = program.coupling.transpose() * y;
    program.team.sum(on_rows, on_coupling);
    dual_residual = program.cost + program.curvature.cwiseProduct(y) +
                    program.coupling * program.signs.cwiseProduct(on_coupling) +
                    program.rows.transpose() * z.segment(2 * n, m).matrix() +
                    (z.segment(n, n) - z.head(n)).matrix();
    primal_residual = on_rows - program.limits + (p.segment(2 * n, m) - p.tail(m)).matrix();

    const Move predictor = move(system, -p * z);
    const double reach = 1 / std::max(1., predictor.steepest);
    const double target = std::pow(predictor.gap(reach) / gap(), 3) * gap();
    // The second-order term misleads where the predictor was cut short.
    const Move corrector =
        move(system, target * weights - p * z - reach * predictor.p * predictor.z);
    const double length = 0.995 / std::max(0.995, corrector.steepest);
    if (!(length > 0) || !std::isfinite(corrector.gap(length)))
      return false;
    p += length * corrector.p;
    z += length * corrector.z;
    mean_product = std::max(0., corrector.gap(length));
    unmet *= 1 - length;
    return true;
  }

  VectorXd columns() const { return program.lower + p.head(n).matrix(); }

  /// The same, with those that rest on a bound exactly there.
  VectorXd settled_columns() const {
    const ArrayXd near = on_bound * (program.upper - program.lower);
    return (p.head(n) < near)
        .select(program.lower, (p.segment(n, n) < near).select(program.upper, columns()));
  }

  /// Zero for a row whose slack has outlasted its multiplier.
  VectorXd multipliers(const ArrayXd &first) const {
    const auto own = z.segment(2 * n, m);
    return (own < std::sqrt(gap()) * first).select(0, own);
  }
  ArrayXd raw_multipliers() const { return z.segment(2 * n, m); }

private:
  struct Move {
    /// The gap after a share of it.
    double gap(double length) const { return terms[0] + length * (terms[1] + length * terms[2]); }

    ArrayXd p;
    ArrayXd z;
    std::array<double, 3> terms = {};
    double steepest = 0; ///< The greatest share by which it lowers an unknown
  };

  /// This rank's part of a mean over the unknowns, by their weights.
  double part_of_mean(const ArrayXd &products) const {
    const Index n_counted = program.team.rank == 0 ? products.size() : 2 * n;
    return (products / weights).head(n_counted).sum() /
           (2 * (program.n_open + static_cast<double>(m)));
  }

  /// The Newton step that changes each product p z by `change`.
  Move move(const NewtonSystem &system, const ArrayXd &change) const {
    const ArrayXd by_p = change.head(2 * n) / p.head(2 * n);
    const ArrayXd by_z = change.tail(2 * m) / z.tail(2 * m);
    const auto [dy, dl] = system.solve((by_p.head(n) - by_p.tail(n)).matrix() - dual_residual,
                                       (by_z.tail(m) - by_z.head(m)).matrix() - primal_residual);
    Move step{ArrayXd(p.size()), ArrayXd(p.size())};
    step.p.head(2 * n) << dy, -dy;
    step.z.tail(2 * m) << dl, -dl;
    step.z.head(2 * n) = by_p - z.head(2 * n) / p.head(2 * n) * step.p.head(2 * n);
    step.p.tail(2 * m) = by_z - p.tail(2 * m) / z.tail(2 * m) * step.z.tail(2 * m);
    step.terms = {part_of_mean(p * z), part_of_mean(p * step.z + step.p * z),
                  part_of_mean(step.p * step.z)};
    if (p.size() > 0)
      step.steepest = (-step.p / p).max(-step.z / z).maxCoeff();
    program.team.combine({step.terms.data(), &step.terms[1], &step.terms[2]}, {&step.steepest});
    return step;
  }

  const DenseProgram &program;
  Index n;
  Index m;
  ArrayXd p;
  ArrayXd z;
  ArrayXd weights;
  double mean_product = 1;
  double unmet = 1; ///< The share of the first residuals that is left
  VectorXd dual_residual;
  VectorXd primal_residual;
};

/// All rows must be shared.
class InteriorPoint : public DividedSolver {
public:
  bool takes_coupling() const override { return true; }

  std::optional<LpSolution> solve_divided(const LinearProgram &given, const Team &team,
                                          Index /*n_shared*/) override {
    if (given.n_equalities > 0)
      throw std::invalid_argument("the LP solver 'interior point' takes no equalities");
    const DenseProgram program(given, team);
    LpSolution solution{given.lower, (program.limits.array() < 0).cast<double>() * given.penalty,
                        0};
    if (program.n_open == 0)
      return solution;

    constexpr unsigned int most_iterations = 80;
    CentralPath path(program);
    const ArrayXd first = path.raw_multipliers();
    while (!path.is_done() && solution.iterations < most_iterations && path.advance())
      ++solution.iterations;
    if (!path.is_usable())
      return std::nullopt;
    solution.columns(program.open) = path.settled_columns();
    solution.multipliers = path.multipliers(first);
    return solution;
  }
};

const Registration<LpSolverFactory> interior_point_registration(
    "interior point", "A primal-dual interior-point method on dense rows, with coupled curvature.",
    []() -> std::unique_ptr<LpSolver> { return std::make_unique<InteriorPoint>(); });

} // namespace
} // namespace gusset::optimizer
