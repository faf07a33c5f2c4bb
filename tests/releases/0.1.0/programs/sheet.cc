// A cantilevered sheet in plane stress. All but `size_thickness` is an ordinary deal.II program.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/numerics/data_out.h>

#include <gusset/cell_sizing.h>

#include <iostream>

using namespace dealii;

class Sheet {
public:
  Sheet();
  double solve_uniform();
  void size_thickness(double compliance, const char *parameter_file);

private:
  using Cell = DoFHandler<2>::active_cell_iterator;

  void assemble_cell(const Cell &cell);
  double energy_density(const Cell &cell, const Vector<double> &displacements);
  void write(const Vector<double> &thickness) const;

  parallel::shared::Triangulation<2> mesh{MPI_COMM_WORLD};
  FESystem<2> fe{FE_Q<2>(1), 2};
  DoFHandler<2> dof_handler{mesh};
  AffineConstraints<double> constraints;
  FEValues<2> values{fe, QGauss<2>(2),
                     update_values | update_gradients | update_quadrature_points |
                         update_JxW_values};
  FullMatrix<double> cell_matrix{8, 8};
  Vector<double> cell_load = Vector<double>(8);
  ConditionalOStream out{std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0};
};

Sheet::Sheet() {
  GridGenerator::subdivided_hyper_rectangle(mesh, {2, 1}, {0, 0}, {2, 1}, true);
  mesh.refine_global(4);
  dof_handler.distribute_dofs(fe);
  DoFTools::make_zero_boundary_constraints(dof_handler, 0, constraints);
  constraints.close();
}

/// For a unit thickness. The load pulls down on a patch at the middle of the free end.
void Sheet::assemble_cell(const Cell &cell) {
  const double modulus = 1000;
  const double poisson = 0.3;
  const double mu = modulus / (2 * (1 + poisson));
  const double lambda = modulus * poisson / (1 - poisson * poisson);
  const FEValuesExtractors::Vector u(0);
  values.reinit(cell);
  cell_matrix = 0;
  cell_load = 0;
  for (const unsigned int q : values.quadrature_point_indices())
    for (const unsigned int i : values.dof_indices()) {
      for (const unsigned int j : values.dof_indices())
        cell_matrix(i, j) +=
            (2 * mu * values[u].symmetric_gradient(i, q) * values[u].symmetric_gradient(j, q) +
             lambda * values[u].divergence(i, q) * values[u].divergence(j, q)) *
            values.JxW(q);
      if (const Point<2> &p = values.quadrature_point(q);
          p[0] > 1.875 && std::abs(p[1] - 0.5) < 0.125)
        cell_load(i) -= 32 * values[u].value(i, q)[1] * values.JxW(q);
    }
}

/// Returns the compliance at a thickness of one.
double Sheet::solve_uniform() {
  const IndexSet &owned = dof_handler.locally_owned_dofs();
  TrilinosWrappers::SparsityPattern pattern(owned, MPI_COMM_WORLD);
  DoFTools::make_sparsity_pattern(dof_handler, pattern, constraints, false,
                                  mesh.locally_owned_subdomain());
  pattern.compress();
  TrilinosWrappers::SparseMatrix matrix(pattern);
  TrilinosWrappers::MPI::Vector load(owned, MPI_COMM_WORLD);
  TrilinosWrappers::MPI::Vector solution(owned, MPI_COMM_WORLD);
  std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
  for (const Cell &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      assemble_cell(cell);
      cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(cell_matrix, cell_load, dofs, matrix, load);
    }
  matrix.compress(VectorOperation::add);
  load.compress(VectorOperation::add);
  SolverControl control;
  TrilinosWrappers::SolverDirect(control).solve(matrix, solution, load);
  return load * solution;
}

double Sheet::energy_density(const Cell &cell, const Vector<double> &displacements) {
  Vector<double> local(fe.n_dofs_per_cell());
  cell->get_dof_values(displacements, local);
  assemble_cell(cell);
  return cell_matrix.matrix_norm_square(local) / (2 * cell->measure());
}

void Sheet::write(const Vector<double> &thickness) const {
  DataOut<2> data;
  data.attach_dof_handler(dof_handler);
  data.add_data_vector(thickness, "thickness");
  data.build_patches();
  data.write_vtu_with_pvtu_record("./", "sheet", 0, MPI_COMM_WORLD);
}

/// Finds the lightest sheet that is as stiff as the uniform one.
void Sheet::size_thickness(double compliance, const char *parameter_file) {
  gusset::CellSizing<2> sizing(dof_handler, constraints, {{1, 0.05, 2}});
  ParameterHandler parameters;
  sizing.declare_parameters(parameters);
  if (parameter_file != nullptr)
    parameters.parse_input(parameter_file);

  sizing.set_system([&](const Cell &cell, const auto &thickness, auto &system) {
    assemble_cell(cell);
    for (const unsigned int i : values.dof_indices()) {
      for (const unsigned int j : values.dof_indices())
        system.matrix(i, j) = thickness[0] * cell_matrix(i, j);
      system.load(i) = cell_load(i);
    }
  });
  sizing.limit_compliance(compliance);
  const gusset::optimizer::Result &result = sizing.solve();
  if (!result.feasible())
    throw std::runtime_error("no sheet within the bounds is stiff enough");
  out << "volume: " << sizing.weight() << "\nanalyses: " << result.analyses << '\n';

  const Vector<double> thickness = sizing.design();
  const Vector<double> displacements = sizing.displacements();
  write(thickness);
  double least = HUGE_VAL;
  double most = 0;
  for (const Cell &cell : dof_handler.active_cell_iterators())
    if (const double t = thickness[cell->active_cell_index()]; t > 0.051 && t < 1.99) {
      least = std::min(least, energy_density(cell, displacements));
      most = std::max(most, energy_density(cell, displacements));
    }
  most = Utilities::MPI::max(most, MPI_COMM_WORLD);
  out << "spread of energy density: " << most / Utilities::MPI::min(least, MPI_COMM_WORLD) << '\n';
}

int main(int argc, char **argv) try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  Sheet sheet;
  const double compliance = sheet.solve_uniform();
  sheet.size_thickness(compliance, argv[1]);
  return 0;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
