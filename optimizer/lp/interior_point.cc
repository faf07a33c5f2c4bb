#include "gusset/optimization/linear_program.h"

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

/// A program on its columns that have room, with dense rows.
struct DenseProgram {
  explicit DenseProgram(const LinearProgram &program) : penalty(program.penalty) {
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
    cost += coupling * signs.cwiseProduct(both.transpose() * fixed);
    curvature = program.curvature(open);
    lower = program.lower(open);
    upper = program.upper(open);
    rows = MatrixXd(program.rows)(Eigen::all, open);
    limits = program.limits - program.rows * fixed;
  }

  VectorXd gradient(const VectorXd &y) const {
    return cost + curvature.cwiseProduct(y) +
           coupling * signs.cwiseProduct(coupling.transpose() * y);
  }

  std::vector<Index> open;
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
    if (spread.cols() > 0) {
      core = program.coupling.transpose() * spread;
      core.diagonal() += program.signs;
      core = core.partialPivLu().inverse().eval();
      const MatrixXd seen = program.rows * spread;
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
    const VectorXd multipliers = factors.solve(program.rows * inverse(r) - q);
    return {inverse(r - program.rows.transpose() * multipliers), multipliers};
  }

private:
  VectorXd inverse(const VectorXd &r) const {
    return softness.cwiseProduct(r) - spread * (core * (spread.transpose() * r));
  }

  const DenseProgram &program;
  VectorXd softness;
  MatrixXd spread;
  MatrixXd core;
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
    force = force.max(no_room * (force.sum() > 0 ? force.mean() : 1));
    const MatrixXd squares = program.rows.cwiseAbs2();
    const ArrayXd slack = program.limits - program.rows * (program.lower + program.upper) / 2;
    const ArrayXd range =
        (squares * width.square().matrix()).array().sqrt() + (-slack).max(0) + no_room;
    ArrayXd price = range / ((squares * (width / force).matrix()).array() + no_room);
    price = price.max(1e-2 * force.mean()).min(program.penalty / 2);
    const ArrayXd start = range.max(slack);
    price *= range / start;
    p << width / 2, width / 2, start, start * price / (program.penalty - price);
    z << force, force, price, program.penalty - price;
    weights = p * z;
  }

  double gap() const { return (p * z / weights).mean(); }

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
    dual_residual = program.gradient(y) + program.rows.transpose() * z.segment(2 * n, m).matrix() +
                    (z.segment(n, n) - z.head(n)).matrix();
    primal_residual =
        program.rows * y - program.limits + (p.segment(2 * n, m) - p.tail(m)).matrix();

    const Move predictor = move(system, -p * z);
    const double reach = longest(predictor);
    const double predicted =
        ((p + reach * predictor.p) * (z + reach * predictor.z) / weights).mean();
    const double target = std::pow(predicted / gap(), 3) * gap();
    // The second-order term misleads where the predictor was cut short.
    const Move corrector =
        move(system, target * weights - p * z - reach * predictor.p * predictor.z);
    const double length = 0.995 * longest(corrector, 1 / 0.995);
    if (!(length > 0) || !corrector.p.allFinite())
      return false;
    p += length * corrector.p;
    z += length * corrector.z;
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
    ArrayXd p;
    ArrayXd z;
  };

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
    return step;
  }

  double longest(const Move &step, double most = 1) const {
    return 1 / std::max({1 / most, (-step.p / p).maxCoeff(), (-step.z / z).maxCoeff()});
  }

  const DenseProgram &program;
  Index n;
  Index m;
  ArrayXd p;
  ArrayXd z;
  ArrayXd weights;
  double unmet = 1; ///< The share of the first residuals that is left
  VectorXd dual_residual;
  VectorXd primal_residual;
};

class InteriorPoint : public LpSolver {
public:
  bool takes_coupling() const override { return true; }

  std::optional<LpSolution> solve(const LinearProgram &given) override {
    if (given.n_equalities > 0)
      throw std::invalid_argument("the LP solver 'interior point' takes no equalities");
    const DenseProgram program(given);
    LpSolution solution{given.lower, (program.limits.array() < 0).cast<double>() * given.penalty,
                        0};
    if (program.open.empty())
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
