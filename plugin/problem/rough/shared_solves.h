#pragma once

#include "elements/ranks/ranks.h"

#include <Eigen/Core>

namespace gusset {

/// The adjoint solves of a cycle, unless rows that matter are missing or old.
constexpr std::size_t usual_solves = 16;

/// A constraint that could get a new row.
struct Candidate {
  Eigen::Index key;
  std::array<double, 3> point; ///< Where it is
  double priority;
  int loading;
  bool is_global; ///< It is nowhere, and so has a solve to itself

  Eigen::Vector3d position() const { return Eigen::Vector3d(point.data()); }
};

/// The candidates of all ranks, the most urgent first, but for those that are far down the list in
/// their own cube of the side `radius`. With no radius, it is the first few. Collective.
std::vector<Candidate> shortlist(const Ranks &ranks, std::vector<Candidate> own, double radius);

/// Groups of candidates that can share a solve, since they are more than twice the radius apart.
std::vector<std::vector<Candidate>> pack_solves(const std::vector<Candidate> &candidates,
                                                double radius);

} // namespace gusset
