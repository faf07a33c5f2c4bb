#include "elements/sections/profile.h"

namespace gusset {

Profile::Profile(const Section &section)
    : Profile(section, {section.dimensions.begin(), section.dimensions.end()}) {}

Profile::Profile(const Section &section, const std::vector<Dual> &dimensions) : source(&section) {
  const auto take = [&](Kind found, const std::array<unsigned int, 4> &places, int radius) {
    kind = found;
    h = dimensions[places[0]];
    b = dimensions[places[1]];
    tw = dimensions[places[2]];
    tf = dimensions[places[3]];
    r = radius < 0 ? 0 : dimensions[radius];
  };
  if (section.shape == "I")
    take(I, {0, 1, 2, 3}, 4);
  else if (section.shape == "box")
    take(box, {0, 1, 2, 2}, 3);
  else if (section.shape == "tube")
    take(tube, {0, 0, 1, 1}, -1);
  else if (section.shape == "rod") {
    take(tube, {0, 0, 0, 0}, -1);
    tw = tf = h / 2;
    is_solid = true;
  }
}

} // namespace gusset
