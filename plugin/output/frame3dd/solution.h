#pragma once

#include "plugin/input/models/model_file.h"
#include "plugin/output/results/extremes.h"

namespace gusset::frame3dd {

/// An analysis in Frame3DD's terms. Each member of its models is one cell.
struct Solution {
  /// Analyses the model, with the modes that it asks for, on this rank alone.
  explicit Solution(const ModelFile &file);

  /// Frame3DD's My is positive where w'' is, which is against the right-hand rule.
  static constexpr unsigned int reversed_moment = 4;

  struct Element {
    Vector12 end_forces;  ///< That the nodes exert, in the member's axes
    AlongMember greatest; ///< The peaks are found only if the file asks for internal forces
    AlongMember least;
  };

  CellState state(unsigned int load_case, unsigned int member) const;
  Vector6 displacement(unsigned int load_case, unsigned int node) const;

  /// Zero in the components that are not held.
  Vector6 reaction(unsigned int load_case, unsigned int node) const;

  double equilibrium_error(unsigned int load_case) const;

  /// The greatest mean axial strain of any load case, by its size, and the member that has it.
  std::pair<double, unsigned int> largest_strain() const;

  const Frame3ddSettings &settings;
  const Results results;
  Analysis &analysis;
  const Model &model;
  std::vector<PerComponent<bool>> held;       ///< By node
  std::vector<std::vector<Element>> elements; ///< By load case, then by member

  Eigen::VectorXd frequencies;
  Eigen::MatrixXd mode_shapes;   ///< Nodal columns of unit modal mass
  Eigen::MatrixXd participation; ///< A row a mode: along x, y and z
};

/// The components that supports hold, by node.
std::vector<PerComponent<bool>> held_components(const Model &model);

} // namespace gusset::frame3dd
