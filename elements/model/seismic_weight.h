#pragma once

#include "gusset/model/model.h"

namespace gusset {

// Both are for a valid model with plain loads. They do nothing unless it has spectra, and its
// assumptions are safe.

/// Throws `InvalidModel` if the spectra would leave a dead load at rest, since no mass stands for
/// it.
void require_seismic_mass(const Model &model);

/// The factor on each load case in the weight that a shaken structure sways under: that of its
/// heaviest combination with a spectrum, or else its mass sources and its own weight. Empty if
/// the model names what stresses its modes.
std::vector<double> swaying_weight(const Model &model);

} // namespace gusset
