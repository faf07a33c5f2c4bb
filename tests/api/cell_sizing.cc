// These run on one rank and on two, against the Debug deal.II if there is one.

#include "tests/support/expectations.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>

#include <gusset/cell_sizing.h>

namespace gusset::test {
namespace {

using namespace dealii;
using Sizing = CellSizing<2>;

/// A unit square of variable thickness that conducts heat to its edge x = 0.
class Conductor : public testing::Test {
protected:
  /// `edge` is the temperature at x = 0. With `hanging`, one corner is refined once more.
  void make(unsigned int n_x, unsigned int n_y, double edge = 0, bool hanging = false) {
    GridGenerator::subdivided_hyper_rectangle(mesh, {n_x, n_y}, {0, 0}, {1, 1}, true);
    if (hanging) {
      std::next(mesh.begin_active(), n_x - 1)->set_refine_flag();
      mesh.execute_coarsening_and_refinement();
    }
    dof_handler.distribute_dofs(fe);
    DoFTools::make_hanging_node_constraints(dof_handler, constraints);
    for (const auto &cell : dof_handler.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        if (cell->vertex(v)[0] == 0) {
          constraints.add_line(cell->vertex_dof_index(v, 0));
          constraints.set_inhomogeneity(cell->vertex_dof_index(v, 0), edge);
        }
    constraints.close();
  }

  template <typename Number, typename Source>
  void add(const Sizing::Cell &cell, const Number &conductance, const Source &source,
           CellSystem<Number> &system, unsigned int load_case = 0) {
    values.reinit(cell);
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices()) {
        for (const unsigned int j : values.dof_indices())
          system.matrix(i, j) +=
              conductance * (values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q));
        system.load(i, load_case) += source * values.shape_value(i, q) * values.JxW(q);
      }
  }

  void heat_evenly(Sizing &sizing) {
    sizing.set_system([&](const auto &cell, const auto &x, auto &s) { add(cell, x[0], 1., s); });
  }

  /// Adds `density` times the products of the shape functions.
  template <typename Number, typename Density>
  void add_mass(const Sizing::Cell &cell, const Density &density, CellSystem<Number> &system) {
    values.reinit(cell);
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int j : values.dof_indices())
          system.matrix(i, j) +=
              density * (values.shape_value(i, q) * values.shape_value(j, q) * values.JxW(q));
  }

  /// The least eigenvalue of -u'' on n linear elements with consistent mass, held at one end.
  static double lowest_eigenvalue(double n) {
    return 6 * n * n * (1 - std::cos(pi / 2 / n)) / (2 + std::cos(pi / 2 / n));
  }

  static constexpr double pi = numbers::PI;
  parallel::shared::Triangulation<2> mesh{MPI_COMM_WORLD};
  FE_Q<2> fe{1};
  DoFHandler<2> dof_handler{mesh};
  AffineConstraints<double> constraints;
  FEValues<2> values{fe, QGauss<2>(2), update_values | update_gradients | update_JxW_values};
};

// The flow through a cell of one row is q = 1 - x at its middle, whatever the thicknesses. The
// compliance is the mean of q^2 / t, which for a mean t of w is least at t = 2 w q, and is 1 / 4w.

TEST_F(Conductor, HasTheLeastWeightForItsCompliance) {
  make(8, 1);
  Sizing sizing(dof_handler, constraints, {{}});
  heat_evenly(sizing);
  sizing.limit_compliance(0.5);
  ASSERT_TRUE(sizing.solve().feasible());
  EXPECT_THAT(sizing.weight(), near(0.5, 1e-5));
  const Vector<double> thickness = sizing.design();
  for (const auto &cell : dof_handler.active_cell_iterators())
    EXPECT_NEAR(thickness[cell->active_cell_index()],
                cell->is_locally_owned() ? 1 - cell->center()[0] : 0, 2e-3);
}

TEST_F(Conductor, HasTheLeastComplianceForItsWeightWithGivenDerivatives) {
  make(8, 1);
  Sizing sizing(dof_handler, constraints, {{}});
  sizing.set_system(
      [&](const auto &cell, const auto &x, auto &s) { add(cell, x[0], 1., s); },
      [&](const auto &cell, const auto &, unsigned int, auto &s) { add(cell, 1., 0., s); });
  sizing.limit_weight(2);
  ASSERT_TRUE(sizing.solve().feasible());
  EXPECT_THAT(sizing.compliance(), near(0.125, 1e-5));
}

TEST_F(Conductor, IsLimitedInEachCellOfManyGroups) {
  make(320, 2, 7);
  Sizing sizing(dof_handler, constraints, {{1, 1e-4}});
  heat_evenly(sizing);
  sizing.set_groups(
      [](const auto &cell) { return static_cast<unsigned int>(320 * cell->center()[0]); });
  sizing.limit_cell_response(
      [](const auto &, const auto &, const auto &u) { return 320 * (u[1] - u[0]); }, -HUGE_VAL, 4);
  ASSERT_TRUE(sizing.solve().feasible());
  EXPECT_THAT(sizing.weight(), near(0.5 / 4, 1e-4));
  EXPECT_THAT(sizing.displacements().linfty_norm(), near(7 + 4, 1e-3));
}

TEST_F(Conductor, IsLimitedAtAPoint) {
  make(4, 1, 1);
  Sizing sizing(dof_handler, constraints, {{}});
  heat_evenly(sizing);
  sizing.limit_displacement({1.1, 0}, 0, -HUGE_VAL, 3);
  ASSERT_TRUE(sizing.solve().feasible());
  // Each cell's two halves share one thickness, which goes with the root of q.
  const double mean_root = (std::sqrt(7.) + std::sqrt(5.) + std::sqrt(3.) + 1) / std::sqrt(8.) / 4;
  EXPECT_THAT(sizing.weight(), near(mean_root * mean_root / 2, 1e-5));
}

TEST_F(Conductor, HasTheDerivativesOfItsLimitsWithHangingNodesAndLoadsThatChange) {
  make(3, 2, 0.3, true);
  Sizing sizing(dof_handler, constraints, {{1.5}, {0.7}}, 2);
  sizing.set_system([&](const auto &cell, const auto &x, auto &system) {
    using Number = std::decay_t<decltype(x[0])>;
    add(cell, Number(x[0] * x[0] * x[1]), Number(x[1] * cell->center()[1]), system, 0);
    add(cell, x[1], 1., system, 1);
  });
  sizing.set_weight([](const auto &, const auto &x) { return x[0] * x[1]; });
  sizing.limit_weight(20);
  sizing.limit_compliance(0.4);
  sizing.limit_displacement({2. / 3, 0.25}, 0, -1, 0.5);
  sizing.limit_cell_response(
      [](const auto &, const auto &x, const auto &u) { return x[0] * u[3] * u[3] - u[0]; }, -1, 1);
  EXPECT_LT(sizing.check_gradients().largest_error(), 1e-6);
}

TEST_F(Conductor, HasItsVariablesDividedAndSolvesByMultigrid) {
  make(2100, 1);
  Sizing sizing(dof_handler, constraints, {{1, 1e-5}});
  sizing.set_system(
      [&](const auto &cell, const auto &x, auto &s) { add(cell, x[0], 1., s); },
      [&](const auto &cell, const auto &, unsigned int, auto &s) { add(cell, 1., 0., s); });
  sizing.limit_compliance(0.5);
  sizing.solver = "multigrid";
  const optimizer::Result &result = sizing.solve();
  EXPECT_EQ(result.termination, optimizer::Termination::converged);
  EXPECT_EQ(result.design.size(), 2100);
  EXPECT_THAT(sizing.weight(), near(0.5, 1e-4));
  sizing.solver = "guess";
  EXPECT_THAT([&] { sizing.solve(); }, throws<std::invalid_argument>("no solver 'guess'"));
}

// At one thickness t and a mass of one, omega^2 is t times the eigenvalue.
TEST_F(Conductor, IsLimitedInItsFrequency) {
  make(50, 1);
  for (const char *solver : {"mumps", "multigrid"}) {
    Sizing sizing(dof_handler, constraints, {{}});
    heat_evenly(sizing);
    sizing.solver = solver;
    sizing.set_groups([](const auto &) { return 0; });
    sizing.limit_frequency([&](const auto &cell, const auto &, auto &s) { add_mass(cell, 1., s); },
                           0.3);
    ASSERT_TRUE(sizing.solve().feasible());
    EXPECT_THAT(sizing.weight(), near(std::pow(2 * pi * 0.3, 2) / lowest_eigenvalue(50), 1e-5));
    EXPECT_THAT(sizing.frequencies().at(0), near(0.3, 1e-5));
  }
}

// Here the flow is 1 - x at any thickness, and it softens each cell as a mass of one would.
TEST_F(Conductor, IsLimitedInItsBucklingFactor) {
  make(50, 1);
  Sizing sizing(dof_handler, constraints, {{}});
  heat_evenly(sizing);
  sizing.set_groups([](const auto &) { return 0; });
  sizing.limit_buckling(
      [&](const auto &cell, const auto &x, const auto &u, auto &s) {
        add_mass(cell, -50 * x[0] * (u[1] - u[0]) / (1 - cell->center()[0]), s);
      },
      5);
  ASSERT_TRUE(sizing.solve().feasible());
  EXPECT_THAT(sizing.weight(), near(5 / lowest_eigenvalue(50), 1e-5));
  EXPECT_THAT(sizing.buckling_factors().at(0), near(5, 1e-5));
}

TEST_F(Conductor, FiltersAcrossRanksAndHangingNodes) {
  make(6, 4, 0, true);
  Sizing sizing(dof_handler, constraints, {{}});
  heat_evenly(sizing);
  sizing.set_filter(0.4);
  sizing.limit_compliance(0.6);
  const optimizer::Result &result = sizing.solve();
  ASSERT_TRUE(result.feasible());

  // Each rank knows the numbers of its own cells alone.
  std::vector<double> given(mesh.n_active_cells());
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      given[cell->active_cell_index()] = result.design[cell->global_active_cell_index()];
  Utilities::MPI::sum(given, MPI_COMM_WORLD, given);
  const Vector<double> filtered = sizing.design();
  for (const auto &cell : dof_handler.active_cell_iterators()) {
    Eigen::Vector2d sums(0, 0);
    for (const auto &other : dof_handler.active_cell_iterators())
      sums += std::max(0., 0.4 - cell->center().distance(other->center())) * other->measure() *
              Eigen::Vector2d(given[other->active_cell_index()], 1);
    EXPECT_NEAR(filtered[cell->active_cell_index()],
                cell->is_locally_owned() ? sums[0] / sums[1] : 0, 1e-12);
  }
}

TEST_F(Conductor, HasTheDerivativesOfItsModesThroughAFilter) {
  make(3, 2, 0, true);
  Sizing sizing(dof_handler, constraints, {{1.5}, {0.7}});
  sizing.set_system([&](const auto &cell, const auto &x, auto &s) {
    add(cell, x[0] * x[1], x[1] * cell->center()[1], s);
  });
  sizing.set_filter(0.6);
  sizing.limit_compliance(0.4);
  sizing.limit_frequency([&](const auto &cell, const auto &x,
                             auto &s) { add_mass(cell, 1 + x[0] * cell->center()[0], s); },
                         0.3);
  sizing.limit_buckling([&](const auto &cell, const auto &x, const auto &u,
                            auto &s) { add_mass(cell, x[1] * (u[0] - 2 * u[3]), s); },
                        5);
  EXPECT_LT(sizing.check_gradients().largest_error(), 1e-6);
}

TEST_F(Conductor, TakesItsSettingsFromTheUsersHandlerAndStopsWhenTold) {
  make(4, 1);
  Sizing sizing(dof_handler, constraints, {{}});
  ParameterHandler handler;
  sizing.declare_parameters(handler);
  handler.parse_input_from_string(
      "subsection Optimizer\n set Starts = 3\nend\nsubsection Variable 0\n set Minimum = 5\nend");
  EXPECT_EQ(sizing.options.starts, 3);
  heat_evenly(sizing);
  sizing.limit_compliance(100);
  sizing.solve();
  EXPECT_THAT(sizing.weight(), near(5));
  EXPECT_EQ(sizing.solve([](const auto &) { return false; }).termination,
            optimizer::Termination::interrupted);
  EXPECT_ANY_THROW(handler.parse_input_from_string("subsection Optimizer\n set Starts = 0\nend"));
}

TEST_F(Conductor, RefusesMisuseAndPrintsNothing) {
  const auto refuses = throws<std::invalid_argument>;
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  EXPECT_THAT([&] { Sizing(dof_handler, constraints, {}); }, refuses("a variable"));
  Sizing sizing(dof_handler, constraints, {{}});
  EXPECT_THAT([&] { sizing.solve(); }, refuses("set a limit"));
  EXPECT_THAT(
      [&] {
        sizing.limit_displacement({0, 0}, 0, -1, 1);
      },
      refuses("no degrees of freedom"));
  make(4, 2);
  EXPECT_THAT([&] { sizing.limit_compliance(-1); }, refuses("positive"));
  EXPECT_THAT([&] { sizing.limit_displacement({0, 0}, 1, -1, 1); }, refuses("component"));
  EXPECT_THAT([&] { sizing.limit_displacement(99, -1, 1); }, refuses("no such degree"));
  EXPECT_THAT([&] { sizing.limit_displacement(3, 1, -1); }, refuses("in order"));
  sizing.limit_compliance(1);
  EXPECT_THAT([&] { sizing.solve(); }, refuses("set_system"));
  EXPECT_THAT([&] { sizing.design(); }, refuses("solve() first"));

  sizing.set_system([](const auto &, const auto &x, auto &system) { system.matrix(0, 1) = x[0]; });
  EXPECT_THAT([&] { sizing.solve(); }, refuses("symmetric"));
  sizing.set_system([](const auto &, const auto &, auto &system) { system.load(0, 1) = 1; });
  EXPECT_THAT([&] { sizing.solve(); }, refuses("load case"));
  sizing.set_system([](const auto &, const auto &, auto &system) { system.load(0) = 1; });
  EXPECT_THROW(sizing.solve(), UnstableStructure);
  heat_evenly(sizing);
  sizing.set_groups([](const auto &) { return 2; });
  EXPECT_THAT([&] { sizing.solve(); }, refuses("gaps"));

  Sizing unbounded(dof_handler, constraints, {{1, 0}});
  heat_evenly(unbounded);
  unbounded.limit_compliance(1);
  EXPECT_THAT([&] { unbounded.solve(); }, refuses("0 < lower"));
  AffineConstraints<double> none;
  none.close();
  Sizing floating(dof_handler, none, {{}});
  heat_evenly(floating);
  floating.limit_compliance(1);
  EXPECT_THAT([&] { floating.solve(); }, throws<UnstableStructure>("constraints"));
  EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
}

} // namespace
} // namespace gusset::test
