#pragma once

#include "elements/model/imperfections.h"
#include "elements/structure/structure.h"
#include "gusset/mechanics/cell_state.h"

#include <memory>
#include <unordered_map>

namespace gusset {

/// The cells of a structure, with softer materials.
struct SoftenedCells {
  SoftenedCells(const Structure &structure, double factor);

  std::vector<Material> materials;
  std::vector<Cell> cells;
};

/// A load case or a factored combination, laid out on the cells and nodes of a structure.
/// A combination is analysed under its own loads, so that second-order results are right too.
struct Loading {
  std::string name;
  bool is_combination = false;
  std::vector<double> factors; ///< By load case
  int sign = 0; ///< With which its spectra act; zero if it has none. -1 follows its twin of +1.
  Eigen::Vector3d gravity = Eigen::Vector3d::Zero();
  Eigen::Matrix3d sway =
      Eigen::Matrix3d::Zero(); ///< Takes a load to the force that stands for its lean
  NodalVector nodal_loads;
  NodalVector prescribed;                                 ///< Empty when no support moves
  std::unordered_map<unsigned int, SpanLoads> span_loads; ///< By cell

  /// The factor on all stiffnesses to second order, and the cells that have it unless it is one.
  double stiffness = 1;
  std::shared_ptr<const SoftenedCells> softened;

  const Cell &cell(const Structure &structure, unsigned int c, bool second_order) const {

    return second_order && softened != nullptr ? softened->cells[c] : structure.cells[c];
  }

  CellLoads on(const Structure &structure, unsigned int cell) const {
    CellLoads loads;
    if (!span_loads.empty())
      if (const auto found = span_loads.find(cell); found != span_loads.end())
        loads.span = &found->second;
    if (!gravity.isZero(0))
      loads.weight = structure.cells[cell].material->density * structure.cells[cell].axes * gravity;
    return loads;
  }
};

/// The state of a cell, or of one that stands for it, under a motion of all nodes.
CellState cell_state(const Structure &structure, const Cell &cell, const SectionProperties &section,
                     const CellLoads &loads, const double *nodal, bool second_order);

inline CellState cell_state(const Structure &structure, unsigned int c,
                            const SectionProperties &section, const Loading &loading,
                            const NodalVector &displacements, bool second_order) {
  return cell_state(structure, loading.cell(structure, c, second_order), section,
                    loading.on(structure, c), displacements.data(), second_order);
}

/// Adds the part of a load that lies on one cell of its member, if any.
void add_line_load(const Structure &structure, const Cell &cell, const LineLoad &load,
                   double factor, const std::function<SpanLoads &()> &target);

/// The ends of a cell's joined span.
inline std::array<unsigned int, 2> sway_nodes(const Structure &structure, const Cell &cell) {
  return structure.end_nodes(structure.joined_spans().of(cell.member), structure.joined_spans());
}

/// The forces at those that stand for the lean of a cell's loads.
std::array<Eigen::Vector3d, 2> sway_forces(const Structure &structure, const Cell &cell,
                                           const SpanLoads &loads, const Eigen::Matrix3d &sway);

/// The loads of all load cases, each times its factor.
Loading loading_of(const Structure &structure, const std::vector<double> &factors);

/// Gives loadings their imperfections. Those of one stiffness share their softened cells.
class Leaner {
public:
  explicit Leaner(const Structure &structure) : structure(structure) {}

  /// The loading has no lean yet.
  void apply(const Lean &lean, Loading &loading);

private:
  const Structure &structure;
  std::map<double, std::shared_ptr<const SoftenedCells>> softened{{1, nullptr}};
};

/// One loading for each of `Model::case_names`. In a part, ghosts may be left with nodal loads.
std::vector<Loading> make_loadings(const Structure &structure);

} // namespace gusset
