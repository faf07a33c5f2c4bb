#pragma once

#include "elements/model/floors.h"

namespace gusset {

/// The phase of a bending wave that one cubic element may hold: five make a wavelength. Frequencies
/// are then within 0.2%, and buckling factors within 0.35%.
constexpr double element_phase = 0.4 * pi;

/// The elements that a beam needs for any of a structure's `n` lowest modes. Clamping its ends only
/// raises them, and clamped it has no more than n + 1 half waves in those.
inline unsigned int pieces_for_modes(unsigned int n) {
  return (5 * (n + 1) + 1) / 2;
}

/// What the beams of a model are to be divided for, beside its own spectra and second order.
struct Subdivision {
  unsigned int vibration_mode = 0; ///< The highest that a limit holds
  unsigned int buckling_mode = 0;  ///< Likewise
  bool second_order = false;       ///< Whether a check takes it, though the model does not

  /// By member: the pieces that modes have shown a need for. They take the place of all else.
  std::vector<unsigned int> least = {};
};

/// A strip of a plate has no modes of its own.
bool can_divide(const Member &member);

/// The least number of elements in each member of a model with plain loads. It does not depend on
/// their sizes, so a sizing and any later analysis of its design agree.
///
/// Zero leaves a member as the model has it. Any other is also cut at its `cutting_loads`. With the
/// assumptions as given the list is empty.
std::vector<unsigned int> pieces_of(const Model &model, const Floors &floors,
                                    const Subdivision &subdivision);

/// The point loads that need a node: those that vibrate, and those that change the axial force.
std::vector<const PointLoad *> cutting_loads(const Model &model);

} // namespace gusset
