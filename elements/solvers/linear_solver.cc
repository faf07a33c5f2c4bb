#include "elements/solvers/linear_solver.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_MultiVector.h>

namespace gusset {

Epetra_MultiVector LinearSystem::to_rows(const Eigen::Ref<const Eigen::MatrixXd> &unknowns) const {
  Epetra_MultiVector rows(matrix.RowMap(), static_cast<int>(unknowns.cols()), false);
  for (int j = 0; j < rows.NumVectors(); ++j) {
    double *column = rows[j];
    for (const int unknown : unknown_of_row)
      *column++ = unknown < 0 ? 0 : unknowns(unknown, j);
  }
  return rows;
}

Eigen::MatrixXd LinearSystem::to_unknowns(const Epetra_MultiVector &rows) const {
  Eigen::MatrixXd unknowns(n_unknowns, rows.NumVectors());
  for (int j = 0; j < rows.NumVectors(); ++j) {
    const double *column = rows[j];
    for (std::size_t row = 0; row < unknown_of_row.size(); ++row)
      if (unknown_of_row[row] >= 0)
        unknowns(unknown_of_row[row], j) = column[row];
  }
  return unknowns;
}

Eigen::MatrixXd LinearSystem::multiply(const Eigen::Ref<const Eigen::MatrixXd> &unknowns) const {
  if (unknowns.cols() == 0)
    return unknowns;
  Epetra_MultiVector product(matrix.RowMap(), static_cast<int>(unknowns.cols()), false);
  matrix.Multiply(false, to_rows(unknowns), product);
  return to_unknowns(product);
}

} // namespace gusset
