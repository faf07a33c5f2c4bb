#pragma once

#include "plugin/input/models/model_file.h"

namespace gusset {

/// The angles about x, y and z, in degrees, that turn the global axes into a member's.
inline Triple osi_angles(const Model &model, const Member &member) {
  const Triple &a = model.nodes[member.nodes[0]].position;
  const Triple &b = model.nodes[member.nodes[1]].position;
  return {member.roll, -std::atan2(b[2] - a[2], std::hypot(b[0] - a[0], b[1] - a[1])) * 180 / pi,
          std::atan2(b[1] - a[1], b[0] - a[0]) * 180 / pi};
}

Losses write_osi(const ModelFile &file, std::ostream &out);

} // namespace gusset
