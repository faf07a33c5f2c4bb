#pragma once

#include "gusset/model/model.h"

namespace gusset {

// These are for a valid model with plain loads. They find nothing with its assumptions as given.

/// Names a dead load that no mass stands for, and tells what to do. Empty if there is none.
std::string massless_load(const Model &model);

/// Throws `InvalidModel` if the spectra would leave a dead load at rest, since no mass stands for
/// it.
void require_seismic_mass(const Model &model);

/// The factor on each load case in the weight that a shaken structure sways under: that of its
/// heaviest combination with a spectrum, or else its mass sources and its own weight. Empty if
/// the model has no spectra, or names what stresses its modes.
std::vector<double> swaying_weight(const Model &model);

} // namespace gusset
