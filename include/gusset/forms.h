#pragma once

/// @file
/// Form files in C++: `CellForms` for triangles and tetrahedra, and `form_element` for members.
/// docs/forms.md describes both.

#include "gusset/cell_sizing.h"
#include "gusset/internal/cell_forms.h"
#include "gusset/sizing/files.h"

#include <deal.II/fe/fe.h>
#include <deal.II/lac/full_matrix.h>

namespace gusset {

/// The forms of a file on a simplex mesh with straight edges, compiled just in time.
///
/// Results are in the order of the cell's finite element, which must be that of the form's
/// arguments. A subdomain is a material id or a boundary id. Misuse throws `std::invalid_argument`.
template <int dim>
class CellForms {
public:
  /// A cell of your `DoFHandler`.
  using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

  /// Throws `InputError`.
  explicit CellForms(const std::string &path, const forms::Options &options = {})
      : compiled(path, dim, options), sources(compiled.n_coefficients()) {}

  CellForms(const CellForms &) = delete;
  CellForms &operator=(const CellForms &) = delete;
  ~CellForms() = default;

  /// Gives a coefficient one value everywhere, with a number for each component.
  void set(const std::string &name, const std::vector<double> &values) {
    require(values.size() == compiled.coefficient(name).n_components,
            "'" + name + "' has another number of components");
    set(name, [values](const Cell &, const dealii::Point<dim> &, unsigned int component) {
      return values[component];
    });
  }

  /// The same for a scalar.
  void set(const std::string &name, double value) { set(name, std::vector{value}); }

  /// Interpolates a coefficient from `value(cell, point, component)`.
  void set(const std::string &name,
           std::function<double(const Cell &, const dealii::Point<dim> &, unsigned int)> value) {
    const internal::LoadedForms::Coefficient found = compiled.coefficient(name);
    sources[found.place] = {std::move(value), found.dofs};
  }

  /// The cell's matrix of a bilinear form. Its rows belong to the test function.
  dealii::FullMatrix<double> matrix(const std::string &form, const Cell &cell) const {
    const unsigned int n = cell->get_fe().n_dofs_per_cell();
    dealii::FullMatrix<double> result(n, n);
    scatter(form, 2, cell, compiled.tensor(form, data_of(cell)),
            [&](unsigned int i, unsigned int j, double value) { result(i, j) = value; });
    return result;
  }

  /// The cell's vector of a linear form.
  dealii::Vector<double> vector(const std::string &form, const Cell &cell) const {
    dealii::Vector<double> result(cell->get_fe().n_dofs_per_cell());
    scatter(form, 1, cell, compiled.tensor(form, data_of(cell)),
            [&](unsigned int, unsigned int i, double value) { result[i] = value; });
    return result;
  }

  /// The cell's part of a form with no argument.
  double value(const std::string &form, const Cell &cell) const {
    require(compiled.n_arguments(form) == 0, "the form '" + form + "' has arguments");
    return compiled.tensor(form, data_of(cell))[0];
  }

  /// Makes the symmetric form `stiffness` the matrix of `sizing`, and `loads` its load cases.
  /// Variable k of each cell is the scalar coefficient `variables[k]`. This must outlive `sizing`.
  void set_system(CellSizing<dim> &sizing, const std::vector<std::string> &variables,
                  const std::string &stiffness = "a",
                  const std::vector<std::string> &loads = {"L"}) const {
    std::vector<internal::LoadedForms::Coefficient> designed;
    for (const std::string &name : variables)
      require(designed.emplace_back(compiled.coefficient(name)).n_components == 1 &&
                  std::count(variables.begin(), variables.end(), name) == 1,
              "the variable '" + name + "' must be a scalar, and be named once");
    const auto fill = [this, designed, stiffness,
                       loads](const Cell &cell, const std::vector<double> &x,
                              std::optional<unsigned int> k, CellSystem<double> &system) {
      require(x.size() == designed.size() && system.loads.n_cols() == loads.size(),
              "the sizing has another number of variables or load cases");
      forms::CellData data = data_of(cell);
      for (std::size_t v = 0; v < x.size(); ++v)
        data.coefficients[designed[v].place].assign(designed[v].dofs.size(), x[v]);
      const auto tensor = [&](const std::string &form) {
        return k ? compiled.derivative(form, data, designed[*k]) : compiled.tensor(form, data);
      };
      scatter(stiffness, 2, cell, tensor(stiffness),
              [&](unsigned int i, unsigned int j, double value) { system.matrix(i, j) = value; });
      require(k || is_symmetric(system.matrix), "the form '" + stiffness + "' is not symmetric");
      for (unsigned int c = 0; c < loads.size(); ++c)
        scatter(loads[c], 1, cell, tensor(loads[c]),
                [&](unsigned int, unsigned int i, double value) { system.load(i, c) = value; });
    };
    sizing.set_system([fill](const Cell &cell, const auto &x,
                             auto &system) { fill(cell, x, std::nullopt, system); },
                      fill);
  }

private:
  struct Source {
    std::function<double(const Cell &, const dealii::Point<dim> &, unsigned int)> value;
    std::vector<internal::SupportPoint> dofs;
  };

  static void require(bool holds, const std::string &cause) {
    if (!holds)
      throw std::invalid_argument("CellForms: " + cause);
  }

  static bool is_symmetric(const dealii::Table<2, double> &matrix) {
    double largest = 0;
    double skew = 0;
    for (unsigned int i = 0; i < matrix.n_rows(); ++i)
      for (unsigned int j = 0; j <= i; ++j) {
        largest = std::max(largest, std::abs(matrix(i, j)));
        skew = std::max(skew, std::abs(matrix(i, j) - matrix(j, i)));
      }
    constexpr double rounding = 1e-10;
    return skew <= rounding * largest;
  }

  forms::CellData data_of(const Cell &cell) const {
    require(cell->n_vertices() == dim + 1, "the cells must be triangles or tetrahedra");
    forms::CellData data{{}, {}, cell->material_id(), {}};
    for (unsigned int v = 0; v <= dim; ++v) {
      for (unsigned int a = 0; a < dim; ++a)
        data.vertices.push_back(cell->vertex(v)[a]);
      if (cell->at_boundary(v))
        data.boundary[v] = cell->face(v)->boundary_id();
    }
    for (const Source &source : sources) {
      std::vector<double> &values = data.coefficients.emplace_back();
      for (const internal::SupportPoint &dof : source.dofs) {
        dealii::Point<dim> point = cell->vertex(0);
        for (unsigned int a = 0; a < dim; ++a)
          point += dof.point[a] * (cell->vertex(a + 1) - cell->vertex(0));
        values.push_back(source.value(cell, point, dof.component));
      }
    }
    return data;
  }

  /// Calls `put(row, column, entry)` in the numbering of the cell's element. A vector is row 0.
  template <typename Put>
  void scatter(const std::string &form, unsigned int rank, const Cell &cell,
               const std::vector<double> &tensor, const Put &put) const {
    require(compiled.n_arguments(form) == rank,
            "the form '" + form + "' is not " + (rank == 1 ? "linear" : "bilinear"));
    const dealii::FiniteElement<dim> &element = cell->get_fe();
    require(element.is_primitive() && element.has_support_points(),
            "the finite element must be a Lagrange element");
    std::vector<internal::SupportPoint> dofs;
    for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i) {
      dofs.push_back({element.system_to_component_index(i).first, {}});
      for (unsigned int a = 0; a < dim; ++a)
        dofs.back().point[a] = element.get_unit_support_points()[i][a];
    }
    const std::vector<unsigned int> columns = compiled.match(form, rank - 1, dofs);
    auto entry = tensor.begin();
    for (const unsigned int i : rank == 2 ? compiled.match(form, 0, dofs) : std::vector{0U})
      for (const unsigned int j : columns)
        put(i, j, *entry++);
  }

  internal::LoadedForms compiled;
  std::vector<Source> sources; ///< By coefficient; empty until it is set
};

} // namespace gusset
