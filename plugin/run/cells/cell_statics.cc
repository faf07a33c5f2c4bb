#include "plugin/run/cells/cell_statics.h"

#include "elements/system/memory.h"
#include "gusset/model/errors.h"

#include <deal.II/base/index_set.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include <numeric>
#include <random>

namespace gusset::internal {
namespace {

/// What rounding in the user's assembly may leave of a skew part.
constexpr double asymmetry = 1e-9;

/// A motion with less than this share of the energy of its diagonal is held by rounding alone.
constexpr double softest_held = 1e-13;

} // namespace

struct CellStatics::Storage {
  dealii::IndexSet rows;
  dealii::TrilinosWrappers::SparseMatrix matrix;
};

/// The rows are divided evenly, since the solvers want each rank's in one run, and the user's
/// numbering need not have them so.
CellStatics::CellStatics(const CellDescription &description)
    : description(description), ranks(description.communicator),
      storage(std::make_unique<Storage>()), unknown_of_row(description.n_dofs) {
  const std::size_t n = description.n_dofs;
  storage->rows.set_size(n);
  storage->rows.add_range(n * ranks.rank / ranks.size, n * (ranks.rank + 1) / ranks.size);
  dealii::TrilinosWrappers::SparsityPattern pattern(storage->rows, ranks.communicator);
  for (const auto row : storage->rows)
    pattern.add(row, row);
  for (const CellDescription::Cell &cell : description.cells) {
    std::vector<dealii::types::global_dof_index> coupled;
    for (const CellDescription::Dof &dof : cell.dofs)
      for (const auto &term : dof.terms)
        coupled.push_back(term.first);
    for (const auto row : coupled)
      pattern.add_entries(row, coupled.begin(), coupled.end());
  }
  pattern.compress();
  storage->matrix.reinit(pattern);
  std::iota(unknown_of_row.begin(), unknown_of_row.end(), 0);
  solver = (*Registry<LinearSolverFactory>::find(n < 1000 ? "amesos" : "mumps"))(
      {storage->matrix.trilinos_matrix(), ranks, unknown_of_row, description.n_dofs, false, 1, {}});
}

CellStatics::~CellStatics() = default;

void CellStatics::for_cells(const std::function<void(std::size_t)> &work) const {
  std::exception_ptr failure;
  try {
    for (std::size_t c = 0; c < description.cells.size(); ++c)
      work(c);
  } catch (...) {
    failure = std::current_exception();
  }
  const bool any_failed = ranks.sum_of(failure ? 1 : 0) > 0;
  if (failure)
    std::rethrow_exception(failure);
  if (any_failed)
    throw std::runtime_error("a cell's function has failed on another rank");
}

Eigen::MatrixXd CellStatics::gather(std::size_t cell,
                                    const Eigen::Ref<const Eigen::MatrixXd> &columns,
                                    bool with_constants) const {
  const std::vector<CellDescription::Dof> &dofs = description.cells[cell].dofs;
  Eigen::MatrixXd local(dofs.size(), columns.cols());
  for (Eigen::Index i = 0; i < local.rows(); ++i) {
    local.row(i).setConstant(with_constants ? dofs[i].constant : 0);
    for (const auto &[index, weight] : dofs[i].terms)
      local.row(i) += weight * columns.row(index);
  }
  return local;
}

void CellStatics::scatter(std::size_t cell, const Eigen::Ref<const Eigen::MatrixXd> &loads,
                          Eigen::Ref<Eigen::MatrixXd> columns) const {
  for (Eigen::Index i = 0; i < loads.rows(); ++i)
    for (const auto &[index, weight] : description.cells[cell].dofs[i].terms)
      columns.row(index) += weight * loads.row(i);
}

void CellStatics::solve(const Eigen::VectorXd &design) {
  storage->matrix = 0;
  displacements.setZero(description.n_dofs, description.n_load_cases);
  Eigen::MatrixXd loads = displacements;
  Eigen::VectorXd diagonal = Eigen::VectorXd::Zero(description.n_dofs);
  Eigen::MatrixXd matrix;
  Eigen::MatrixXd cell_loads;
  std::vector<dealii::types::global_dof_index> columns;
  std::vector<double> values;
  for_cells([&](std::size_t c) {
    const CellDescription::Cell &cell = description.cells[c];
    description.system(c, design.segment(cell.first_variable, description.variables_per_cell), -1,
                       matrix, cell_loads);
    if (!matrix.allFinite() || !cell_loads.allFinite() ||
        !matrix.isApprox(matrix.transpose(), asymmetry))
      throw std::invalid_argument("a cell's matrix must be symmetric, and it and its loads finite");
    scatter(c, cell_loads - matrix * gather(c, displacements, true), loads);
    for (Eigen::Index i = 0; i < matrix.rows(); ++i)
      for (const auto &[row, row_weight] : cell.dofs[i].terms) {
        columns.clear();
        values.clear();
        for (Eigen::Index j = 0; j < matrix.cols(); ++j)
          for (const auto &[column, weight] : cell.dofs[j].terms) {
            columns.push_back(column);
            values.push_back(row_weight * matrix(i, j) * weight);
          }
        storage->matrix.add(row, columns, values, false);
        diagonal[row] +=
            row_weight * row_weight * std::abs(matrix(i, i)) + std::numeric_limits<double>::min();
      }
  });
  ranks.sum(loads);
  ranks.sum(diagonal);
  // Constrained rows are empty.
  for (const auto row : storage->rows)
    storage->matrix.add(row, row, diagonal[row] > 0 ? diagonal_lift * diagonal[row] : 1);
  storage->matrix.compress(dealii::VectorOperation::add);

  const LinearSolver::Outcome outcome = solver->factorize();
  if (outcome == LinearSolver::Outcome::too_large)
    throw OutOfMemory("the factors of the stiffness matrix do not fit");
  if (outcome == LinearSolver::Outcome::singular)
    throw UnstableStructure("the stiffness matrix is singular");
  check_stable(diagonal);
  solve_for(displacements = loads);
}

void CellStatics::check_stable(const Eigen::VectorXd &diagonal) const {
  std::minstd_rand engine;
  const Eigen::VectorXd load = diagonal.unaryExpr([&](double entry) {
    return std::sqrt(entry) * (static_cast<double>(engine()) / std::minstd_rand::max() - 0.5);
  });
  Eigen::MatrixXd motion = load;
  solve_for(motion);
  const Eigen::VectorXd energies = diagonal.cwiseProduct(motion.col(0).cwiseAbs2());
  if (Eigen::Index dof = 0;
      energies.maxCoeff(&dof) != 0 && (!(load.dot(motion.col(0)) > softest_held * energies.sum()) ||
                                       solver->n_negative_pivots() > 0U))
    throw UnstableStructure("the model is unstable: degree of freedom " + std::to_string(dof) +
                            " can move with no resistance; are its constraints enough?");
}

void CellStatics::solve_for(Eigen::MatrixXd &columns) const {
  if (columns.cols() > 0 && !solver->solve(columns))
    throw std::runtime_error("the linear solver has failed");
}

} // namespace gusset::internal
