#pragma once

#include "gusset/optimization/gradient_check.h"
#include "gusset/optimization/solve.h"

#include <mpi.h>

/// Internal: what `CellSizing` hands to the library, free of the user's dimension and number types.
namespace gusset::internal {

/// A finite element model whose cells have design variables. Cells are this rank's own, from 0.
struct CellDescription {
  /// A cell's degree of freedom as a sum of unconstrained ones, plus a constant.
  struct Dof {
    std::vector<std::pair<unsigned int, double>> terms;
    double constant = 0;
    unsigned int index = 0;
  };

  struct Cell {
    std::vector<Dof> dofs;
    unsigned int first_variable = 0;
  };

  /// Bounds on a function of a cell's variables and displacements. With a gradient asked for, it
  /// gives the derivatives by the variables and then by the displacements.
  struct CellLimit {
    std::function<double(std::size_t cell, const Eigen::VectorXd &variables,
                         const Eigen::VectorXd &displacements, Eigen::VectorXd *gradient)>
        value;
    double limit;
    int sense; ///< 1 for an upper bound, -1 for a lower
  };

  struct DofLimit {
    unsigned int dof;
    double limit;
    int sense;
  };

  MPI_Comm communicator = MPI_COMM_SELF;
  unsigned int n_dofs = 0;
  unsigned int n_load_cases = 1;
  unsigned int variables_per_cell = 1;
  std::vector<Cell> cells;
  Eigen::VectorXd start;
  Eigen::VectorXd lower;
  Eigen::VectorXd upper;

  /// Sets the cell's matrix and its loads, a column a case; for a variable from 0 on, their
  /// derivatives.
  std::function<void(std::size_t cell, const Eigen::VectorXd &variables, int variable,
                     Eigen::MatrixXd &matrix, Eigen::MatrixXd &loads)>
      system;

  /// Returns the cell's weight, and sets its gradient.
  std::function<double(std::size_t cell, const Eigen::VectorXd &variables,
                       Eigen::VectorXd &gradient)>
      weight;

  std::optional<double> most_weight; ///< If set, the compliance is minimized, and else the weight
  std::optional<double> most_compliance;
  std::vector<DofLimit> dof_limits;
  std::vector<CellLimit> cell_limits;
};

struct CellSolution {
  optimizer::Result result;
  double weight = 0;
  Eigen::VectorXd compliances;   ///< By load case
  Eigen::MatrixXd displacements; ///< Of all degrees of freedom; a column a load case
};

/// Both are collective.
CellSolution size_cells(const CellDescription &description, const optimizer::Options &options,
                        const optimizer::Observer &observer);
optimizer::GradientCheck check_cell_gradients(const CellDescription &description);

} // namespace gusset::internal
