#pragma once

#include "elements/system/mesh.h"
#include "gusset/joints.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_handler.h>

namespace gusset {

using JointTriangulation = WithJoints<dealii::parallel::shared::Triangulation<1, 3>>;

struct Mesh::Data {
  std::unique_ptr<JointTriangulation> triangulation;
  dealii::DoFHandler<1, 3> dof_handler;

  /// The degrees of freedom of a node are consecutive. -1 for a node that no member meets.
  std::vector<int> first_dof;

  /// -1 for a constrained degree of freedom.
  std::vector<int> unknown_of_dof;
};

} // namespace gusset
