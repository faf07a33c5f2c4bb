#pragma once

#include "elements/model/holds.h"
#include "elements/structure/subdivision.h"
#include "gusset/mechanics/element.h"

#include <Eigen/Core>

namespace gusset {

using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;
using Vector12 = Eigen::Matrix<double, 12, 1>;

/// Six components for each node of a `Structure`, in global axes: entry 6 n + c.
using NodalVector = Eigen::VectorXd;

/// The position of a node's first component in a `NodalVector`.
inline Eigen::Index first_component(std::size_t node) {
  return 6 * static_cast<Eigen::Index>(node);
}

/// Takes the motion of a point of a rigid body to that of the point at the end of an arm.
inline Matrix6 rigid_transfer(const Eigen::Vector3d &arm) {
  Matrix6 transfer = Matrix6::Identity();
  transfer.topRightCorner<3, 3>() << 0, arm[2], -arm[1], -arm[2], 0, arm[0], arm[1], -arm[0], 0;
  return transfer;
}

/// A model cut into cells. Its nodes are the model's, and then those of the members alone: inside
/// subdivided ones, and at ends that are offset.
class Structure {
public:
  /// The model is valid, or a part of one that is, and must outlive this.
  /// `pieces` are as `pieces_of` gives them.
  Structure(const Model &model, Floors floors, std::vector<unsigned int> pieces);
  explicit Structure(const Model &model) : Structure(model, Floors(model), {}) {}
  Structure(const Structure &) = delete;
  Structure &operator=(const Structure &) = delete;
  ~Structure() = default;

  /// Follows the model's nodes to where they are now. References to cells and spans stay good.
  void reshape();

  unsigned int n_nodes() const { return positions.size(); }
  Eigen::Index n_components() const { return first_component(positions.size()); }

  /// The physical members, which are found on first use.
  const Spans &spans() const;

  /// The straight rows of members, whatever their span names and whatever meets them. A part has
  /// those of its own members whole if it was asked to.
  const Spans &lines() const;

  /// The spans, joined across the bare joints of `holds`. These buckle as one.
  const Spans &joined_spans() const;

  /// Whether a member uses the rotations of its nodes.
  bool bends(unsigned int member) const { return cells[first_cell[member]].element->bends(); }

  /// Whether a member's extra mass lies along it, and not at the nodes.
  bool spreads_extra_mass(const Element &element) const {
    return element.bends() && model.analysis.assumptions == Assumptions::safe;
  }

  /// What a member was to be divided into, beyond the model's own subdivisions.
  unsigned int pieces_in(unsigned int member) const { return pieces.empty() ? 0 : pieces[member]; }

  /// The cell of a member that holds the distance `x`, which becomes one in that cell.
  unsigned int cell_at(unsigned int member, double &x) const;

  /// The node at a member's first (0) or second (1) end.
  unsigned int end_node(unsigned int member, unsigned int end) const {
    return cells[end == 0 ? first_cell[member] : first_cell[member + 1] - 1].nodes[end];
  }

  /// The same for both ends of a span, which by default is one of `spans`.
  std::array<unsigned int, 2> end_nodes(const Span &span) const { return end_nodes(span, spans()); }
  std::array<unsigned int, 2> end_nodes(const Span &span, const Spans &among) const;

  /// "node 7", or "a point inside member 3".
  std::string describe_node(unsigned int node) const;

  const Model &model;
  const Floors floors;
  std::vector<Eigen::Vector3d> positions;
  std::vector<Cell> cells;
  std::vector<RigidLink> offsets; ///< From a node of the model to the end of a member

  /// Member m has the cells from `first_cell[m]` up to `first_cell[m + 1]`.
  std::vector<unsigned int> first_cell;

  /// A part of a structure has those of the whole.
  double mean_length = 0; ///< Of the members; it makes rotations comparable with translations
  double extent = 0;      ///< The diagonal of the box around the nodes
  Triple centre{};        ///< Of that box

  /// In a part: for each of the model's nodes, whether something that the part lacks holds it.
  std::vector<unsigned char> is_cut;

  Holds holds; ///< Those in the whole structure. Empty unless a part was asked for its lines.

private:
  void cut_at_loads();
  void lay_out();

  /// The lengths of a member's cells, without its rigid zones.
  std::vector<double> cell_lengths(unsigned int index, unsigned int n_least, double flexible) const;
  void add_cells(unsigned int index);
  unsigned int add_end(const Member &member, unsigned int end);

  std::vector<unsigned int> pieces;

  /// By member: the shares of its flexible length at which point loads need nodes, ascending.
  std::map<unsigned int, std::vector<double>> cuts;

  mutable std::optional<Spans> found_spans;
  mutable std::optional<Spans> found_lines;
  mutable std::optional<Spans> found_joined;
};

/// Nodal columns that move all nodes by one along x, y and z. In a plane the last is zero.
inline Eigen::MatrixXd unit_translations(const Structure &structure) {
  Eigen::MatrixXd columns = Eigen::MatrixXd::Zero(structure.n_components(), 3);
  for (Eigen::Index axis = 0; axis < (structure.model.planar ? 2 : 3); ++axis)
    columns(Eigen::seq(axis, Eigen::last, 6), axis).setOnes();
  return columns;
}

/// The motion of a cell's nodes in its own axes.
inline LocalVector to_local(const Cell &cell, const double *nodal) {
  LocalVector local{};
  const unsigned int n_blocks = cell.element->bends() ? 2 : 1;
  for (unsigned int end = 0; end < 2; ++end)
    for (unsigned int block = 0; block < n_blocks; ++block) {
      const Eigen::Vector3d turned =
          cell.axes * Eigen::Vector3d(nodal + first_component(cell.nodes[end]) + 3L * block);
      for (unsigned int i = 0; i < 3; ++i)
        local[6 * end + 3 * block + i] = turned[i];
    }
  return local;
}

/// The same for a vector at its two nodes.
inline LocalVector to_local(const Cell &cell, const Vector12 &global) {
  LocalVector local{};
  for (unsigned int i = 0; i < 12; ++i)
    local[i] = cell.axes.row(i % 3).dot(global.segment<3>(i - i % 3));
  return local;
}

/// The angle through which displacements turn the line between a cell's nodes.
inline double chord_rotation(const Cell &cell, const NodalVector &displacements) {
  const LocalVector local = to_local(cell, displacements.data());
  return hypot(local[7] - local[1], local[8] - local[2]).value / cell.length;
}

/// The values or the slopes of a local vector, in global axes.
inline Vector12 to_global(const Cell &cell, const LocalVector &local,
                          double Dual::*part = &Dual::value) {
  Vector12 global;
  for (unsigned int i = 0; i < 12; i += 3)
    global.segment<3>(i) = cell.axes.transpose() *
                           Eigen::Vector3d(local[i].*part, local[i + 1].*part, local[i + 2].*part);
  return global;
}

/// The entries of a nodal vector at two nodes.
inline Vector12 at_nodes_of(const std::array<unsigned int, 2> &nodes, const double *nodal) {
  Vector12 values;
  values << Vector6(nodal + first_component(nodes[0])), Vector6(nodal + first_component(nodes[1]));
  return values;
}

/// Adds a cell's vector in global axes to its nodes.
inline void add_to_nodes(const Cell &cell, const Vector12 &values, double *nodal) {
  Eigen::Map<Vector6>(nodal + first_component(cell.nodes[0])) += values.head<6>();
  Eigen::Map<Vector6>(nodal + first_component(cell.nodes[1])) += values.tail<6>();
}

/// Nodal columns in which each rotation is replaced by the motion that it gives at a distance, or
/// each moment by its force at the inverse of that.
inline Eigen::MatrixXd with_rotations_times(double factor, Eigen::MatrixXd columns) {
  for (Eigen::Index i = 3; i < columns.rows(); i += 6)
    columns.middleRows<3>(i) *= factor;
  return columns;
}

inline Dual dot(const LocalVector &a, const LocalVector &b) {
  Dual sum;
  for (unsigned int i = 0; i < 12; ++i)
    sum += a[i] * b[i];
  return sum;
}

} // namespace gusset
