#pragma once

#include "elements/parts/model_fields.h"
#include "plugin/problem/moves/node_move.h"

namespace gusset {

/// A panel of which some node moves, as a model of its own: its area load, and the nodes and the
/// members around its bays.
struct MovedPanel {
  /// Its line loads and nodal loads at the values of some moves. Throws `InvalidModel`.
  std::shared_ptr<const Model> carried(const MovedGeometry &geometry,
                                       const std::vector<NodeMove> &moves) const;

  Model model;

  template <typename Visit>
  friend void fields(MovedPanel &panel, Visit &visit) {
    panel.model.area_loads.resize(1);
    auto &[load_case, corners, two_way, pressure] = panel.model.area_loads[0];
    visit(panel.model, load_case, corners, two_way, pressure);
  }
};

std::vector<MovedPanel> moved_panels(const Model &model, const MovedGeometry &geometry);

} // namespace gusset
