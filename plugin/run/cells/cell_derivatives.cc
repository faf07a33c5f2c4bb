#include "plugin/run/cells/cell_derivatives.h"

namespace gusset::internal {

using Eigen::Index;
using Eigen::MatrixXd;

CellDerivatives::CellDerivatives(const CellStatics &statics)
    : statics(statics), description(statics.space.description), n_own(description.start.size()) {
  for (const CellDescription::Cell &cell : description.cells)
    first_entry.push_back(first_entry.back() + n_own * static_cast<Index>(cell.dofs.size()));
  pseudo.resize(first_entry.back(), description.n_load_cases);
  load_work.resize(n_own * static_cast<Index>(description.cells.size()), description.n_load_cases);
}

void CellDerivatives::update(const MatrixXd &design) {
  MatrixXd matrix;
  MatrixXd load_change;
  statics.space.for_cells([&](std::size_t cell, const std::vector<unsigned int> &dofs) {
    const auto c = static_cast<Index>(cell);
    const MatrixXd u = statics.displacements(dofs, Eigen::all);
    for (int k = 0; k < n_own; ++k) {
      description.system(cell, design.col(c), k, matrix, load_change);
      pseudo.middleRows(first_entry[cell] + k * u.rows(), u.rows()) = matrix * u - load_change;
      load_work.row(c * n_own + k) = load_change.cwiseProduct(u).colwise().sum();
    }
  });
}

Eigen::Map<const MatrixXd> CellDerivatives::pseudo_loads(std::size_t cell, Index load_case) const {
  return {&pseudo(first_entry[cell], load_case),
          (first_entry[cell + 1] - first_entry[cell]) / n_own, n_own};
}

Eigen::VectorXd CellDerivatives::energy_slopes(std::size_t cell, Index load_case) const {
  const Eigen::VectorXd u = statics.displacements(description.cells[cell].dofs, load_case);
  return pseudo_loads(cell, load_case).transpose() * u +
         load_work.col(load_case).segment(static_cast<Index>(cell) * n_own, n_own);
}

MatrixXd CellDerivatives::work_on(Index load_case,
                                  const Eigen::Ref<const MatrixXd> &motions) const {
  MatrixXd works(load_work.rows(), motions.cols());
  MatrixXd own;
  for (std::size_t c = 0; c < description.cells.size(); ++c) {
    own = motions(description.cells[c].dofs, Eigen::all);
    works.middleRows(static_cast<Index>(c) * n_own, n_own) =
        pseudo_loads(c, load_case).transpose().lazyProduct(own);
  }
  return works;
}

MatrixXd CellDerivatives::gradients(std::vector<CellPartials> responses) const {
  const CellSpace &space = statics.space;
  const auto n_responses = static_cast<Index>(responses.size());
  MatrixXd result = MatrixXd::Zero(load_work.rows(), n_responses);
  MatrixXd depends = MatrixXd::Zero(n_responses, description.n_load_cases);
  for (Index r = 0; r < n_responses; ++r) {
    // Unless supports move, the adjoint of a compliance is the displacement.
    for (const auto &[k, weight] : responses[r].compliances) {
      result.col(r) += weight * load_work.col(k);
      if (space.has_constants)
        responses[r].add_motion(k, statics.loads.col(k), weight);
      else
        result.col(r) -= weight * work_on(k, statics.displacements.col(k));
    }
    for (const Partials::ByVariable &term : responses[r].by_variable)
      result(term.variable, r) += term.value;
    for (const Partials::ByDisplacement &term : responses[r].by_displacement)
      depends(r, term.state) = 1;
  }
  space.ranks.sum(depends);

  constexpr std::size_t block_size = 32;
  for (unsigned int k = 0; k < description.n_load_cases; ++k)
    for (Index r = 0; r < n_responses;) {
      std::vector<Index> block;
      for (; r < n_responses && block.size() < block_size; ++r)
        if (depends(r, k) > 0)
          block.push_back(r);
      MatrixXd loads = MatrixXd::Zero(statics.loads.rows(), static_cast<Index>(block.size()));
      for (Index j = 0; j < loads.cols(); ++j)
        for (const Partials::ByDisplacement &term : responses[block[j]].by_displacement)
          loads(term.component, j) += term.state == k ? term.value : 0;
      if (!block.empty())
        result(Eigen::all, block) -=
            work_on(k, space.to_local(statics.solve_for(space.to_unknowns(loads)), false));
    }
  return result;
}

} // namespace gusset::internal
