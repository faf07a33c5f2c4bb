#include "plugin/run/cells/cell_statics.h"

#include "gusset/model/errors.h"

#include <utility>

namespace gusset::internal {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A `CellDescription` as the optimizer sees it. The constraints are the weight, and then for each
/// load case: the compliance, the limits on degrees of freedom, and those on each cell.
class CellProblem : public optimizer::Problem {
public:
  explicit CellProblem(const CellDescription &description)
      : statics(description), description(description), n_own(description.variables_per_cell) {
    VectorXd counts = VectorXd::Zero(statics.ranks.size);
    counts[statics.ranks.rank] = static_cast<double>(description.cells.size());
    statics.ranks.sum(counts);
    first_cell = static_cast<Index>(counts.head(statics.ranks.rank).sum());
    n_cells = static_cast<Index>(counts.sum());
    first_cell_limit = 1 + static_cast<Index>(description.dof_limits.size());
    per_case = first_cell_limit + n_cells * static_cast<Index>(description.cell_limits.size());

    VectorXd users = VectorXd::Zero(description.start.size());
    for (std::size_t c = 0; c < description.cells.size(); ++c)
      own_part(users, c).array() += 1;
    statics.ranks.sum(users);
    if (users.minCoeff() == 0)
      throw std::invalid_argument("groups must be numbered from 0, with no gaps");

    // The rank that comes first among those with a degree of freedom reports it.
    VectorXd owners = VectorXd::Constant(description.n_dofs, statics.ranks.size);
    for (const CellDescription::Cell &cell : description.cells)
      for (const CellDescription::Dof &dof : cell.dofs)
        owners[dof.index] = statics.ranks.rank;
    MPI_Allreduce(MPI_IN_PLACE, owners.data(), static_cast<int>(owners.size()), MPI_DOUBLE, MPI_MIN,
                  description.communicator);
    own_dofs.resize(description.n_dofs);
    for (const CellDescription::Cell &cell : description.cells)
      for (const CellDescription::Dof &dof : cell.dofs)
        own_dofs[dof.index] = owners[dof.index] == statics.ranks.rank ? &dof : nullptr;
  }

  VectorXd start() const override { return description.start; }
  VectorXd lower_bounds() const override { return description.lower; }
  VectorXd upper_bounds() const override { return description.upper; }

  std::optional<optimizer::Evaluation> evaluate(const VectorXd &trial) override {
    const bool is_first = design.size() == 0;
    design = trial;
    try {
      statics.solve(design);
    } catch (const UnstableStructure &) {
      if (is_first)
        throw;
      return std::nullopt;
    }
    differentiate_cells();
    optimizer::Evaluation evaluation{weight, weight_gradient, constraint_values(), {}};
    if (description.most_weight) {
      Sum sum(*this);
      for (Index k = 0; k < compliances.size(); ++k)
        add_compliance(k, 1, sum);
      evaluation.objective = compliances.sum();
      evaluation.objective_gradient = total_derivative(sum);
    }
    return evaluation;
  }

  VectorXd weighted_gradient(const std::vector<optimizer::Weight> &weights) override {
    Sum sum(*this);
    for (const optimizer::Weight &term : weights)
      add_constraint(term.constraint, term.value, sum);
    return total_derivative(sum);
  }

  MatrixXd gradients(const std::vector<Index> &chosen) override {
    MatrixXd result(design.size(), chosen.size());
    for (Index k = 0; k < result.cols(); ++k)
      result.col(k) = weighted_gradient({{chosen[k], 1}});
    return result;
  }

  optimizer::SparseRows sparse_gradients(const std::vector<Index> &chosen) override {
    // For a cell's own limit: the cell's first variable, and the derivatives by its variables
    MatrixXd local = MatrixXd::Zero(1 + n_own, static_cast<Index>(chosen.size()));
    for (Index k = 0; k < local.cols(); ++k)
      if (const Place place = place_of(chosen[k]); place.cell >= 0)
        local.col(k) << description.cells[place.cell].first_variable, frozen_derivatives(place);
    statics.ranks.sum(local);

    optimizer::SparseRows rows(local.cols(), design.size());
    for (Index k = 0; k < local.cols(); ++k) {
      rows.startVec(k);
      const bool of_a_cell = place_of(chosen[k]).cell_limit != nullptr;
      const VectorXd values =
          of_a_cell ? local.col(k).tail(n_own) : weighted_gradient({{chosen[k], 1}});
      for (Index i = 0; i < values.size(); ++i)
        rows.insertBack(k, static_cast<Index>(local(0, k)) + i) = values[i];
    }
    rows.finalize();
    return rows;
  }

  MatrixXd whole_displacements() const {
    MatrixXd values = MatrixXd::Zero(description.n_dofs, description.n_load_cases);
    for (Index i = 0; i < values.rows(); ++i)
      if (own_dofs[i] != nullptr) {
        values.row(i).setConstant(own_dofs[i]->constant);
        for (const auto &[index, factor] : own_dofs[i]->terms)
          values.row(i) += factor * statics.displacements.row(index);
      }
    statics.ranks.sum(values);
    return values;
  }

  double weight = 0;
  VectorXd compliances;

private:
  /// This rank's part of the partial derivatives of a weighted sum.
  struct Sum {
    explicit Sum(const CellProblem &problem)
        : by_variable(VectorXd::Zero(problem.design.size())),
          by_displacement(
              MatrixXd::Zero(problem.description.n_dofs, problem.description.n_load_cases)) {}
    VectorXd by_variable;
    MatrixXd by_displacement;
  };

  /// What is kept of a cell at the present design. Columns are load cases.
  struct CellValues {
    MatrixXd displacements;
    MatrixXd loads;
    VectorXd energy;                    ///< u K u
    std::vector<MatrixXd> pseudo_loads; ///< By variable: dK u - df
    MatrixXd load_work;                 ///< A row a variable: df . u
  };

  struct Place {
    Index load_case;
    Index within_case; ///< -1 for the weight
    const CellDescription::CellLimit *cell_limit = nullptr;
    Index cell = -1; ///< If it is one of this rank's
  };

  Place place_of(Index constraint) const {
    if (constraint == 0)
      return {0, -1};
    Place place{(constraint - 1) / per_case, (constraint - 1) % per_case};
    if (const Index k = place.within_case - first_cell_limit; k >= 0) {
      place.cell_limit = &description.cell_limits[k / n_cells];
      if (const Index c = k % n_cells - first_cell; c >= 0 && c < static_cast<Index>(cells.size()))
        place.cell = c;
    }
    return place;
  }

  Eigen::VectorBlock<VectorXd> own_part(VectorXd &all, std::size_t cell) const {
    return all.segment(description.cells[cell].first_variable, n_own);
  }
  VectorXd variables_of(std::size_t cell) const {
    return design.segment(description.cells[cell].first_variable, n_own);
  }

  void differentiate_cells() {
    cells.resize(description.cells.size());
    weight = 0;
    weight_gradient.setZero(design.size());
    compliances.setZero(description.n_load_cases);
    MatrixXd matrix;
    MatrixXd load_change;
    VectorXd gradient;
    statics.for_cells([&](std::size_t c) {
      CellValues &cell = cells[c];
      const VectorXd variables = variables_of(c);
      weight += description.weight(c, variables, gradient);
      own_part(weight_gradient, c) += gradient;
      const MatrixXd &u = cell.displacements = statics.gather(c, statics.displacements, true);
      description.system(c, variables, -1, matrix, cell.loads);
      compliances += cell.loads.cwiseProduct(u).colwise().sum().transpose();
      cell.energy = (matrix * u).cwiseProduct(u).colwise().sum();
      cell.pseudo_loads.resize(n_own);
      cell.load_work.resize(n_own, u.cols());
      for (int k = 0; k < n_own; ++k) {
        description.system(c, variables, k, matrix, load_change);
        cell.pseudo_loads[k] = matrix * u - load_change;
        cell.load_work.row(k) = load_change.cwiseProduct(u).colwise().sum();
      }
    });
    weight = statics.ranks.sum_of(weight);
    statics.ranks.sum(weight_gradient);
    statics.ranks.sum(compliances);
  }

  template <typename Bound>
  static double excess(const Bound &bound, double value) {
    return bound.sense * (value - bound.limit) / std::abs(bound.limit);
  }

  VectorXd constraint_values() const {
    VectorXd values = VectorXd::Zero(1 + per_case * description.n_load_cases);
    statics.for_cells([&](std::size_t c) {
      for (Index k = 0; k < description.n_load_cases; ++k) {
        Index j = 1 + k * per_case + first_cell_limit + first_cell + static_cast<Index>(c);
        for (const CellDescription::CellLimit &limit : description.cell_limits)
          values[std::exchange(j, j + n_cells)] = excess(
              limit, limit.value(c, variables_of(c), cells[c].displacements.col(k), nullptr));
      }
    });
    statics.ranks.sum(values);

    values[0] = weight / description.most_weight.value_or(HUGE_VAL) - 1;
    const MatrixXd displacements =
        description.dof_limits.empty() ? MatrixXd() : whole_displacements();
    for (Index k = 0; k < description.n_load_cases; ++k) {
      Index j = 1 + k * per_case;
      values[j] = compliances[k] / description.most_compliance.value_or(HUGE_VAL) - 1;
      for (const CellDescription::DofLimit &limit : description.dof_limits)
        values[++j] = excess(limit, displacements(limit.dof, k));
    }
    return values;
  }

  void add_compliance(Index load_case, double factor, Sum &sum) const {
    for (std::size_t c = 0; c < cells.size(); ++c) {
      own_part(sum.by_variable, c) += factor * cells[c].load_work.col(load_case);
      statics.scatter(c, factor * cells[c].loads.col(load_case),
                      sum.by_displacement.col(load_case));
    }
  }

  /// By the cell's variables, and then by its displacements.
  VectorXd cell_limit_partials(const Place &place) const {
    VectorXd gradient;
    place.cell_limit->value(place.cell, variables_of(place.cell),
                            cells[place.cell].displacements.col(place.load_case), &gradient);
    return place.cell_limit->sense / std::abs(place.cell_limit->limit) * gradient;
  }

  /// If the cell's forces stay the same, its displacements shrink as its stiffness grows.
  VectorXd frozen_derivatives(const Place &place) const {
    const CellValues &cell = cells[place.cell];
    const VectorXd partials = cell_limit_partials(place);
    const auto u = cell.displacements.col(place.load_case);
    VectorXd result = partials.head(n_own);
    for (Index k = 0; k < n_own && cell.energy[place.load_case] > 0; ++k)
      result[k] -=
          partials.tail(u.size()).dot(u) *
          (u.dot(cell.pseudo_loads[k].col(place.load_case)) + cell.load_work(k, place.load_case)) /
          cell.energy[place.load_case];
    return result;
  }

  void add_constraint(Index constraint, double factor, Sum &sum) const {
    const Place place = place_of(constraint);
    if (place.within_case < 0) {
      if (statics.ranks.is_first())
        sum.by_variable += factor / description.most_weight.value_or(HUGE_VAL) * weight_gradient;
    } else if (place.within_case == 0)
      add_compliance(place.load_case, factor / description.most_compliance.value_or(HUGE_VAL), sum);
    else if (place.cell_limit == nullptr) {
      const CellDescription::DofLimit &limit = description.dof_limits[place.within_case - 1];
      if (own_dofs[limit.dof] != nullptr)
        for (const auto &[index, share] : own_dofs[limit.dof]->terms)
          sum.by_displacement(index, place.load_case) +=
              factor * share * limit.sense / std::abs(limit.limit);
    } else if (place.cell >= 0) {
      const VectorXd partials = factor * cell_limit_partials(place);
      own_part(sum.by_variable, place.cell) += partials.head(n_own);
      statics.scatter(place.cell, partials.tail(partials.size() - n_own),
                      sum.by_displacement.col(place.load_case));
    }
  }

  VectorXd total_derivative(Sum &sum) const {
    MatrixXd &adjoints = sum.by_displacement;
    statics.ranks.sum(adjoints);
    statics.solve_for(adjoints);
    for (std::size_t c = 0; c < cells.size(); ++c) {
      const MatrixXd local = statics.gather(c, adjoints, false);
      for (Index k = 0; k < n_own; ++k)
        own_part(sum.by_variable, c)[k] -= local.cwiseProduct(cells[c].pseudo_loads[k]).sum();
    }
    statics.ranks.sum(sum.by_variable);
    return sum.by_variable;
  }

  CellStatics statics;
  const CellDescription &description;
  Index n_own;
  Index first_cell = 0;
  Index n_cells = 0;
  Index first_cell_limit = 0;
  Index per_case = 0;
  std::vector<const CellDescription::Dof *> own_dofs;
  VectorXd design;
  VectorXd weight_gradient;
  std::vector<CellValues> cells;
};

} // namespace

CellSolution size_cells(const CellDescription &description, const optimizer::Options &options,
                        const optimizer::Observer &observer) {
  CellProblem problem(description);
  const Ranks ranks(description.communicator);
  const auto on_all_ranks = [&](const optimizer::Cycle &cycle) {
    return !observer || ranks.sum_of(observer(cycle) ? 0 : 1) == 0;
  };
  CellSolution solution;
  solution.result = optimizer::solve(options, problem, on_all_ranks);
  if (solution.result.design.size() == 0 || !problem.evaluate(solution.result.design))
    throw std::invalid_argument("no design could be analysed: the weight or a limit is not finite");
  solution.weight = problem.weight;
  solution.compliances = problem.compliances;
  solution.displacements = problem.whole_displacements();
  return solution;
}

optimizer::GradientCheck check_cell_gradients(const CellDescription &description) {
  CellProblem problem(description);
  return optimizer::check_gradients(problem, problem.start(), 10, 40);
}

} // namespace gusset::internal
