#include "elements/solvers/hierarchy.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_MultiVector.h>
#include <ml_MultiLevelPreconditioner.h>

namespace gusset {

Hierarchy::Hierarchy(const LinearSystem &system) : system(system) {
  const Epetra_MultiVector modes = system.to_rows(system.rigid_body_modes());
  null_space.setZero(std::max(1, modes.MyLength()), modes.NumVectors());
  modes.ExtractCopy(null_space.data(), modes.MyLength());

  Teuchos::ParameterList parameters;
  ML_Epetra::SetDefaults("SA", parameters);
  parameters.set("ML output", 0);
  parameters.set("PDE equations", static_cast<int>(system.rows_per_node));
  parameters.set("aggregation: type", "Uncoupled");

  parameters.set("smoother: type", "symmetric Gauss-Seidel");
  parameters.set("smoother: sweeps", 1);
  parameters.set("coarse: max size", 1000);
  parameters.set("null space: type", "pre-computed");
  parameters.set("null space: dimension", static_cast<int>(null_space.cols()));
  parameters.set("null space: vectors", null_space.data());
  levels = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(system.matrix, parameters, true);
}

Hierarchy::~Hierarchy() = default;

Eigen::MatrixXd Hierarchy::cycle(const Eigen::MatrixXd &loads) const {
  Epetra_MultiVector motions(system.matrix.RowMap(), static_cast<int>(loads.cols()));
  levels->ApplyInverse(system.to_rows(loads), motions);
  return system.to_unknowns(motions);
}

} // namespace gusset
