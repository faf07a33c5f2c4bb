#include "optimizer/lp/sparse_program.h"
#include "plugin/problem/bounds/plastic_design.h"

// The program only has to come near to the problem, since `certify` proves what its dual is worth.
// Each unit has a column for its area above the least, in which all else is taken as linear.

namespace gusset {
namespace {

/// Of the balances times the cells, over all loadings. Larger programs take seconds.
constexpr double largest_program = 1.5e7;

/// A range beyond this would only spoil the scaling.
constexpr double endless = 1e4;

} // namespace

bool PlasticDesign::is_small(const Assembler &assembler, std::size_t n_loadings) {
  const double n_cells =
      assembler.mesh.ranks.sum_of(static_cast<double>(assembler.mesh.owned_cells.size()));
  return static_cast<double>(assembler.mesh.n_all_unknowns * n_loadings * n_loadings) * n_cells <=
         largest_program;
}

std::vector<NodalVector> PlasticDesign::dual(const ExtremeSections &sections) const {
  using Eigen::Index;
  const Structure &structure = assembler.structure;
  const std::vector<int> &components = assembler.mesh.component_of_unknown;
  if (limited.empty() || assembler.mesh.ranks.size > 1 || !is_small(assembler, limited.size()))
    return {};

  // Forces are in units of the greatest load, and areas in those that carry it.
  double force = 0;
  for (const unsigned int l : limited) {
    force = std::max(force, assembler.loadings[l].nodal_loads.lpNorm<Eigen::Infinity>());
    for (unsigned int c = 0; c < structure.cells.size(); ++c)
      force = std::max(force, state(c, l, assembler.section(c)).loads.lpNorm<Eigen::Infinity>());
  }
  if (force == 0)
    return {};
  const double area = force / allowed[limited[0]][0].tension;

  optimizer::SparseProgram program;
  std::vector<double> ranges;
  for (std::size_t u = 0; u < sections.n_units(); ++u) {
    const double range = (sections.area(u, sections.size(u) - 1) - sections.area(u, 0)) / area;
    ranges.push_back(range > 0 ? range : 1);
    program.add_column((sections.objectives[u].back() - sections.objectives[u][0]) / ranges[u], 0,
                       range < endless ? range : HUGE_VAL);
  }
  auto costs = Eigen::VectorXd::Map(program.cost.data(), static_cast<Index>(program.cost.size()));
  costs /= costs.mean() > 0 ? costs.mean() : 1;

  std::vector<std::vector<Index>> row_of(limited.size(),
                                         std::vector<Index>(structure.n_components(), -1));
  for (std::size_t k = 0; k < limited.size(); ++k) {
    NodalVector loads = assembler.loadings[limited[k]].nodal_loads;
    for (const int component : components)
      if (!is_sprung(component))
        row_of[k][component] = program.add_row(0, 0);
    const auto balance = [&](const Cell &cell, Index column, Vector12 values) {
      for (Index end = 0; end < 2; ++end) {
        if (const Matrix6 *axes = assembler.freedoms.axes(cell.nodes[end]))
          values.segment<6>(6 * end) = *axes * values.segment<6>(6 * end);
        for (Index i = 0; i < 6; ++i)
          if (const Index row = row_of[k][first_component(cell.nodes[end]) + i];
              row >= 0 && values[6 * end + i] != 0)
            program.add_entry(row, column, values[6 * end + i]);
      }
    };

    for (unsigned int c = 0; c < structure.cells.size(); ++c) {
      const Cell &cell = structure.cells[c];
      const unsigned int u = variables.unit_of_member[cell.member];
      const Statement least = state(c, limited[k], sections.section(cell.member, 0));
      const Statement most =
          state(c, limited[k], sections.section(cell.member, sections.size(u) - 1));
      add_to_nodes(cell, least.loads, loads.data());
      balance(cell, u, (least.loads - most.loads) / (force * ranges[u]));
      for (std::size_t a = 0; a < least.actions.size(); ++a) {
        // The force is the difference of two that are in units of the area that they need.
        const Action &weak = least.actions[a];
        const Action &strong = most.actions[a];
        if (strong.strength[0] == 0)
          continue;
        const double spare = ranges[u] * weak.strength[0] / strong.strength[0];
        const Index row = program.add_row(-HUGE_VAL, spare);
        program.add_entry(row, u, spare / ranges[u] - 1);
        for (const unsigned int side : {0, 1}) {
          const Index column = program.add_column(0, 0, HUGE_VAL);
          program.add_entry(row, column, 1);
          balance(cell, column,
                  (side == 0 ? 1 : -1) * strong.strength[side] / (force * ranges[u]) *
                      strong.strain);
        }
      }
    }
    assembler.freedoms.to_node_axes(loads);
    for (const int component : components)
      if (const Index row = row_of[k][component]; row >= 0)
        program.row_lower[row] = program.row_upper[row] = loads[component] / force;
  }

  const std::optional<optimizer::LpSolution> found = program.approach();
  if (!found)
    return {};
  std::vector<NodalVector> motions;
  for (const std::vector<Index> &rows : row_of) {
    NodalVector &motion = motions.emplace_back(NodalVector::Zero(structure.n_components()));
    for (const int component : components)
      motion[component] = rows[component] < 0 ? 0 : found->multipliers[rows[component]];
    assembler.freedoms.to_global_axes(motion);
  }
  return motions;
}

} // namespace gusset
