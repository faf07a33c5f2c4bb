#pragma once

#include "gusset/model/dual.h"

#include <array>

namespace gusset {

/// All that an analysis knows of a cross-section. A property that is not known is zero.
struct SectionProperties {
  Dual A;   ///< Area
  Dual Asy; ///< Effective area for shear deformation along local y
  Dual Asz; ///< The same along local z
  Dual J;   ///< Torsion constant
  Dual Iy;  ///< Second moment about local y
  Dual Iz;  ///< Second moment about local z, which bends in the local x-y plane
  Dual Sy;  ///< Moment about y over the peak normal stress
  Dual Sz;  ///< Moment about z over the peak normal stress
  Dual St;  ///< Torque over the peak shear stress
  Dual Avy; ///< Shear force along y over the peak shear stress
  Dual Avz; ///< Shear force along z over the peak shear stress

  /// On a round outline, stresses of the two axes add as vectors. At a corner they add as numbers.
  bool round = false;
};

/// A property and its column in files.
struct NamedProperty {
  const char *name;               ///< Such as "Iz"
  Dual SectionProperties::*field; ///< Where it is kept
};

/// All that are numbers.
inline constexpr std::array<NamedProperty, 11> named_properties{{
    {"A", &SectionProperties::A},
    {"Asy", &SectionProperties::Asy},
    {"Asz", &SectionProperties::Asz},
    {"J", &SectionProperties::J},
    {"Iy", &SectionProperties::Iy},
    {"Iz", &SectionProperties::Iz},
    {"Sy", &SectionProperties::Sy},
    {"Sz", &SectionProperties::Sz},
    {"St", &SectionProperties::St},
    {"Avy", &SectionProperties::Avy},
    {"Avz", &SectionProperties::Avz},
}};

} // namespace gusset
