#pragma once

#include "gusset/optimization/solve.h"

#include <limits>

namespace gusset::test {

using optimizer::Index;
using optimizer::MatrixXd;
using optimizer::VectorXd;

/// Minimize w . x under sum_i c_ji / x_i^power <= 1 for each j.
class Reciprocals : public optimizer::Problem {
public:
  Reciprocals(VectorXd weights, MatrixXd terms, double power = 1)
      : weights(std::move(weights)), terms(std::move(terms)), power(power) {}

  VectorXd start() const override {
    return chosen_start.size() > 0 ? chosen_start : VectorXd::Constant(weights.size(), first);
  }
  VectorXd lower_bounds() const override { return VectorXd::Constant(weights.size(), least); }
  VectorXd upper_bounds() const override { return VectorXd::Constant(weights.size(), most); }

  std::optional<optimizer::Evaluation> evaluate(const VectorXd &design) override {
    ++n_evaluations;
    x = design;
    if (x.minCoeff() < failing_below)
      return std::nullopt;
    return optimizer::Evaluation{weights.dot(x), weights, constraints(x), {}};
  }

  MatrixXd gradients(const std::vector<Index> &chosen) override {
    if (x.minCoeff() < smooth_above)
      throw optimizer::NoGradients("too small");
    return (-power * x.array().pow(-power - 1)).matrix().asDiagonal() *
           terms(chosen, Eigen::all).transpose();
  }

  VectorXd weighted_gradient(const std::vector<optimizer::Weight> &sum) override {
    VectorXd gradient = VectorXd::Zero(x.size());
    for (const optimizer::Weight &weight : sum)
      gradient += weight.value * gradients({weight.constraint});
    return gradient;
  }

  VectorXd constraints(const VectorXd &design) const {
    return (terms * design.array().pow(-power).matrix()).array() - 1;
  }

  VectorXd weights;
  MatrixXd terms;
  double power;
  double first = 5;
  VectorXd chosen_start;
  double least = 1e-3;
  double most = std::numeric_limits<double>::infinity();
  double failing_below = 0;
  double smooth_above = 0; ///< Below this there are values, but no gradients
  VectorXd x;
  unsigned int n_evaluations = 0;
};

/// Svanberg's cantilever of five segments (1987).
inline Reciprocals cantilever() {
  return {VectorXd::Constant(5, 0.0624), Eigen::RowVectorXd{{61, 37, 19, 7, 1}}, 3};
}

/// The least objective under one constraint, by Lagrange's condition.
inline double optimum_of(const Reciprocals &problem) {
  const double p = problem.power;
  const double sum = (problem.weights.array().pow(p) * problem.terms.row(0).transpose().array())
                         .pow(1 / (p + 1))
                         .sum();
  return std::pow(sum, (p + 1) / p);
}

} // namespace gusset::test
