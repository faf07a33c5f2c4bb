#pragma once

#include "elements/structure/structure.h"

#include <map>

namespace gusset {

/// How each node may move. Most nodes use the global axes. One with an inclined support, or with
/// a skew rotation that no member resists, has axes of its own, in which that component is held.
class Freedoms {
public:
  enum class State : unsigned char {
    free,
    fixed,   ///< By a support
    idle,    ///< Nothing is attached to this component, so it is left out
    steadied ///< Held so that members cannot spin about their axes; it may take no load
  };

  Freedoms() = default;
  explicit Freedoms(const Structure &structure);

  /// Those of some nodes, which are ascending, with the springs of those that `keeps_springs`.
  Freedoms of_nodes(const std::vector<unsigned int> &nodes,
                    const std::vector<unsigned char> &keeps_springs) const;

  State state(unsigned int node, unsigned int component) const { return states[node][component]; }

  /// The map from global components to the node's own, or null if they are the same.
  const Matrix6 *axes(unsigned int node) const {
    const auto found = own_axes.find(node);
    return found == own_axes.end() ? nullptr : &found->second;
  }

  /// Turns each column from global axes to the nodes' own, and back.
  void to_node_axes(Eigen::Ref<Eigen::MatrixXd> nodal) const;
  void to_global_axes(Eigen::Ref<Eigen::MatrixXd> nodal) const;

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

private:
  void add_support(const Support &support);

  /// The sum of a a^T over the axes a about which springs hold the node.
  Eigen::Matrix3d sprung_axes(unsigned int node) const;

  /// Gives the free rotations about none of the `kept` axes, summed likewise, another state.
  void drop_rotations(unsigned int node, Eigen::Matrix3d kept, State dropped);

  /// `held` has the axes about which members hold each node even if their far ends turn.
  void steady_spins(const Structure &structure, std::map<unsigned int, Eigen::Matrix3d> held);

  template <typename Visit>
  friend void fields(Freedoms &freedoms, Visit &visit) {
    auto &[components, springs, spinning, states, own_axes] = freedoms;
    visit(components, springs, spinning, states, own_axes);
  }

  bool spinning = false;
  std::vector<PerComponent<State>> states;
  std::map<unsigned int, Matrix6> own_axes;
};

} // namespace gusset
