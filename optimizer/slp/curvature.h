#pragma once

#include "optimizer/slp/run.h"

#include <deque>

namespace gusset::optimizer {

/// An estimate of the Lagrangian's Hessian, by relative changes and per unit of the objective.
///
/// In a statically determinate structure it is diagonal, and proportional to each variable's share
/// of the objective. Redundancy only flattens it, along the ways in which forces can move. So the
/// estimate starts from that diagonal, and learns the rest from recent steps.
class Curvature {
public:
  explicit Curvature(const Team &team) : team(team) {}
  /// `step` holds the logarithms of the factors taken, and `change` the change of the Lagrangian's
  /// relative gradient. `shares` are those midway.
  void learn(const VectorXd &step, const VectorXd &change, const VectorXd &shares);

  /// Sets a program's curvature: the diagonal, and if asked what the steps have added and taken
  /// away.
  void apply(const VectorXd &shares, bool coupled, LinearProgram &program) const;

  void save(Checkpoint &checkpoint) const;
  void restore(const Checkpoint &checkpoint, Index n_variables);

private:
  struct Secant {
    VectorXd step;
    VectorXd change;
  };
  const Team &team;
  std::deque<Secant> secants;
};

} // namespace gusset::optimizer
