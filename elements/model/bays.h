#pragma once

#include "elements/model/panel.h"
#include "elements/model/spans.h"

namespace gusset {

/// A panel, or a piece of one, that has no beam inside.
struct Bay {
  std::vector<unsigned int> corners; ///< Nodes
  Panel panel;
};

/// Divides panels into bays, along the beams that run straight across them.
class BayFinder {
public:
  /// Both must outlive this.
  BayFinder(const Model &model, const Spans &spans);

  /// Throws `std::invalid_argument` for a panel that is not flat and convex, and for a beam that
  /// should carry a share and bounds no bay.
  std::vector<Bay> bays_of(const AreaLoad &load) const;

private:
  Eigen::Vector3d position(unsigned int node) const {
    return Eigen::Vector3d(model.nodes[node].position.data());
  }

  Bay whole(const AreaLoad &load) const;

  /// Whether a member lies in a panel, and not on its edge.
  bool is_inside(const Panel &panel, unsigned int member) const;
  std::vector<unsigned int> beams_inside(const Bay &bay) const;

  /// The node on an edge of the panel to which `beams` go straight on from a node on another.
  std::optional<unsigned int> far_end(const Panel &panel, const std::vector<unsigned int> &beams,
                                      unsigned int beam, unsigned int node) const;

  /// The two bays on either side of the line between two nodes on its edges.
  std::array<Bay, 2> cut(const Bay &bay, const std::array<unsigned int, 2> &ends) const;

  /// `beams` are ascending, and hold all that are inside the bay.
  void divide(const AreaLoad &load, const Bay &bay, const std::vector<unsigned int> &beams,
              std::vector<Bay> &bays) const;

  const Model &model;
  const Spans &spans;
  std::array<std::vector<std::pair<double, unsigned int>>, 3> nodes_along; ///< Sorted, by axis
};

} // namespace gusset
