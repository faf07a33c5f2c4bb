#pragma once

#include "gusset/internal/cell_description.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

namespace gusset::internal {

/// Internal: the first three coordinates.
template <int spacedim>
std::array<double, 3> triple_of(const dealii::Point<spacedim> &point) {
  std::array<double, 3> triple{};
  for (int d = 0; d < std::min(spacedim, 3); ++d)
    triple[d] = point[d];
  return triple;
}

/// Internal: sets the components of a cell's degrees of freedom, and where they act.
template <typename Cell>
void place_dofs(const Cell &cell, const std::vector<unsigned int> &places,
                CellDescription &description) {
  const auto &element = cell->get_fe();
  const bool has_points = element.has_support_points();
  description.can_turn = description.can_turn && has_points && element.is_primitive();
  for (unsigned int i = 0; i < places.size(); ++i) {
    CellDescription::Dof &dof = description.dofs[places[i]];
    dof.component = element.get_nonzero_components(i).first_selected_component();
    auto point = 0 * cell->vertex(0);
    for (unsigned int v = 0; has_points && v < cell->n_vertices(); ++v)
      point += cell->reference_cell().d_linear_shape_function(element.unit_support_point(i), v) *
               cell->vertex(v);
    dof.point = triple_of(point);
  }
}

/// Internal: sets the degrees of freedom of a description, and those of its cells, which are
/// `cells`. Throws `std::invalid_argument` if the constraints are not closed.
template <int dim, int spacedim, typename Cell>
void describe_dofs(const dealii::DoFHandler<dim, spacedim> &dof_handler,
                   const dealii::AffineConstraints<double> &constraints,
                   const std::vector<Cell> &cells, CellDescription &description) {
  std::vector<unsigned int> all;
  std::vector<dealii::types::global_dof_index> indices;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    indices.resize(cells[c]->get_fe().n_dofs_per_cell());
    cells[c]->get_dof_indices(indices);
    description.cells[c].dofs.assign(indices.begin(), indices.end());
    all.insert(all.end(), indices.begin(), indices.end());
    for (const auto index : indices)
      if (const auto *entries = constraints.get_constraint_entries(index))
        for (const auto &entry : *entries)
          all.push_back(entry.first);
  }
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  const auto place_of = [&](unsigned int index) -> unsigned int {
    return std::lower_bound(all.begin(), all.end(), index) - all.begin();
  };
  const auto is_constrained = [&](unsigned int index) {
    return constraints.can_store_line(index) && constraints.is_constrained(index);
  };

  description.dofs.assign(all.size(), {});
  for (std::size_t k = 0; k < all.size(); ++k) {
    CellDescription::Dof &dof = description.dofs[k];
    dof.index = all[k];
    dof.is_owned = dof_handler.locally_owned_dofs().is_element(dof.index);
    dof.is_constrained = is_constrained(dof.index);
    if (!dof.is_constrained)
      continue;
    dof.constant = constraints.get_inhomogeneity(dof.index);
    for (const auto &[index, weight] : *constraints.get_constraint_entries(dof.index)) {
      if (is_constrained(index))
        throw std::invalid_argument("CellSizing: close() the constraints first");
      dof.terms.emplace_back(place_of(index), weight);
    }
  }

  description.n_components = dof_handler.get_fe_collection().n_components();
  description.can_turn = spacedim > 1 && description.n_components == spacedim;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    std::vector<unsigned int> &places = description.cells[c].dofs;
    std::transform(places.begin(), places.end(), places.begin(), place_of);
    place_dofs(cells[c], places, description);
  }
}

} // namespace gusset::internal
