#pragma once

#include "elements/structure/bodies.h"

#include <map>

namespace gusset {

/// How each node may move. Most nodes use the global axes. One with an inclined support, or with
/// a skew rotation that no member resists, has axes of its own, in which that component is held.
class Freedoms {
public:
  enum class State : unsigned char {
    free,
    fixed,    ///< By a support
    idle,     ///< Nothing is attached to this component, so it is left out
    steadied, ///< Held so that members cannot spin about their axes; it may take no load
    tied      ///< It follows other components, through a rigid link, an offset or a diaphragm
  };

  /// A node's components are the sum of these matrices times those of the nodes that they stand
  /// under, all in their own axes. No tied component has a part in it.
  using Tie = std::map<unsigned int, Matrix6>;

  /// Where a node of a body or a floor stands: from the point about which its body turns, and that
  /// point from the floor's leader.
  struct Arm {
    unsigned int node;
    Triple in_body;
    Triple in_floor;
    Triple normal; ///< Of the floor

    /// The stiffness against turning that a force on the node gives.
    Eigen::Matrix3d stiffness(const Eigen::Vector3d &force) const;

    /// The derivative by that force of one nodal motion times the stiffness times another.
    Eigen::Vector3d by_force(const double *left, const double *right) const;
  };

  Freedoms() = default;

  /// Throws `InvalidModel` if ties contradict supports.
  explicit Freedoms(const Structure &structure);

  /// Those of some nodes, which are ascending, with the springs and arms of those that are `owned`.
  Freedoms of_nodes(const std::vector<unsigned int> &nodes,
                    const std::vector<unsigned char> &owned) const;

  State state(unsigned int node, unsigned int component) const { return states[node][component]; }

  /// The map from global components to the node's own, or null if they are the same.
  const Matrix6 *axes(unsigned int node) const {
    const auto found = own_axes.find(node);
    return found == own_axes.end() ? nullptr : &found->second;
  }

  /// Turns each column from global axes to the nodes' own, and back.
  void to_node_axes(Eigen::Ref<Eigen::MatrixXd> nodal) const;
  void to_global_axes(Eigen::Ref<Eigen::MatrixXd> nodal) const;

  /// Takes forces to the nodes' own axes, and from tied components to those that they follow.
  void gather(NodalVector &forces) const;

  /// The transpose: sets the tied components of a motion, and turns it to global axes.
  void spread(Eigen::Ref<Eigen::MatrixXd> motions) const;

  /// What the supports exert against forces, and the motion that they alone give: its transpose.
  NodalVector reactions_to(NodalVector forces) const;
  NodalVector supported_part(NodalVector motion) const;

  /// The first component of a state on which `actions` exceed `negligible`, with its node. A moment
  /// counts as a force at the mean length of the members.
  std::optional<std::pair<unsigned int, std::string>> find_loaded(const Structure &structure,
                                                                  State state, NodalVector actions,
                                                                  double negligible) const;

  bool has_spins() const { return spinning; }

  /// The components that are not idle at every node.
  std::vector<unsigned int> components;

  /// The springs at nodes, in global axes.
  std::map<unsigned int, Matrix6> springs;

  std::map<unsigned int, Tie> ties; ///< Of the nodes that have a tied component
  std::vector<Arm> arms;

private:
  void add_support(const Support &support);

  /// Leaves out the components that nothing is attached to. `resisted` has the axes about which
  /// members resist the turning of each node.
  void drop_idle(const Structure &structure, const Bodies &bodies, std::vector<bool> connected,
                 std::map<unsigned int, Eigen::Matrix3d> resisted);

  void add_ties(const Structure &structure, const Bodies &bodies);
  void keep_fixed(NodalVector &own) const;

  /// The sum of a a^T over the axes a about which a node cannot turn at all.
  Eigen::Matrix3d held_axes(unsigned int node) const;

  /// The sum of a a^T over the axes a about which springs hold the node.
  Eigen::Matrix3d sprung_axes(unsigned int node) const;

  /// Gives the free rotations about none of the `kept` axes, summed likewise, another state.
  void drop_rotations(unsigned int node, Eigen::Matrix3d kept, State dropped);

  /// `held` has the axes about which members hold each node even if their far ends turn.
  void steady_spins(const Structure &structure, std::map<unsigned int, Eigen::Matrix3d> held);

  template <typename Visit>
  friend void fields(Freedoms &freedoms, Visit &visit) {
    auto &[components, springs, ties, arms, spinning, states, own_axes] = freedoms;
    visit(components, springs, ties, arms, spinning, states, own_axes);
  }

  bool spinning = false;
  std::vector<PerComponent<State>> states;
  std::map<unsigned int, Matrix6> own_axes;
};

} // namespace gusset
