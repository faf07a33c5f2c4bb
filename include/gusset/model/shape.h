#pragma once

#include "gusset/model/section_properties.h"
#include "gusset/registry.h"

#include <string>
#include <vector>

namespace gusset {

/// A family of cross-sections, described by a few lengths. Depth `h` lies along local y, so that
/// it carries bending in the plane of a planar frame.
struct Shape {
  /// A condition for the shape to exist: the weighted sum of the dimensions `parts` may not
  /// exceed the dimension `whole`.
  struct Fit {
    std::vector<double> parts; ///< A weight for each dimension
    unsigned int whole;        ///< An index in `dimensions`
    std::string description;   ///< Such as "2 t <= d"
  };

  std::vector<std::string> dimensions; ///< Their names, which are columns in files
  std::vector<Fit> fits;               ///< All must hold

  /// Must stay positive and continuous where a fit is violated, since an optimizer may try that.
  SectionProperties (*properties)(const std::vector<Dual> &dimensions);

  /// The number of trailing dimensions that may be left out or zero, and that are never sized.
  unsigned int n_optional = 0;
};

/// The registered shape of that name, or null.
inline const Shape *find_shape(const std::string &name) {
  return Registry<Shape>::find(name);
}

} // namespace gusset
