#pragma once

#include "gusset/model/dual.h"

namespace gusset {

/// The area between a right-angled corner and the quarter circle that rounds it.
struct Fillet {
  Dual area;
  Dual offset;     ///< Of the centroid from either side of the corner
  Dual own_moment; ///< About the centroid, parallel to a side

  explicit Fillet(Dual radius)
      : area((1 - pi / 4) * square(radius)), offset((10 - 3 * pi) / (12 - 3 * pi) * radius),
        own_moment((1 - 5 * pi / 16) * square(square(radius)) - area * square(offset)) {}

  /// The second moment about an axis at `distance` from the centroid.
  Dual moment(Dual distance) const { return own_moment + area * square(distance); }
};

} // namespace gusset
