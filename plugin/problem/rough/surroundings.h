#pragma once

#include "elements/analysis/assembler.h"
#include "elements/numbers/point_grid.h"
#include "plugin/problem/layout.h"

namespace gusset {

/// Where the optimizer's variables act, and how far a gradient reaches among them.
class Surroundings {
public:
  /// Collective.
  Surroundings(const Assembler &assembler, const Layout &layout);

  /// Sets the radius within which most of each of some gradients lies, from the point of its
  /// constraint. They are by relative changes. Collective.
  void measure(const Eigen::MatrixXd &gradients, const std::vector<Eigen::Vector3d> &points);

  /// Zero until it is measured.
  double radius() const { return reach; }

  /// The variables that have a member within the radius of a point. They may repeat.
  std::vector<unsigned int> around(const Eigen::Vector3d &point) const;

private:
  /// The middle of one of a variable's members.
  struct Site {
    std::array<double, 3> point;
    Eigen::Index variable;
  };

  const Layout &layout;
  double step; ///< The radius is a multiple of this
  std::vector<Site> sites;
  double reach = 0;
  PointGrid grid;
};

} // namespace gusset
