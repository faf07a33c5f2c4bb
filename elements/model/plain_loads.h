#pragma once

#include "gusset/model/model.h"

#include <Eigen/Core>

#include <functional>
#include <memory>

namespace gusset {

/// The same load per length of its member.
LineLoad unprojected(const Model &model, LineLoad load);

/// The sum of the nodal, point and line loads of each load case, in global axes.
std::vector<Eigen::Vector3d> case_resultants(const Model &model);

/// What an area load puts on the members around and inside its panel.
struct PanelShares {
  std::vector<LineLoad> line_loads;
  std::vector<NodalLoad> nodal_loads;
};

/// Visits those of each area load. Throws `InvalidModel` for a panel that cannot be carried.
void for_panel_shares(const Model &model,
                      const std::function<void(const AreaLoad &, const PanelShares &)> &visit);

/// The model with line loads and nodal loads in place of its area loads; itself if it has none.
/// Throws likewise.
std::shared_ptr<const Model> with_plain_loads(std::shared_ptr<const Model> model);

/// A model that outlives all that is made of it.
inline std::shared_ptr<const Model> borrowed(const Model &model) {
  return {std::shared_ptr<const Model>(), &model};
}

} // namespace gusset
