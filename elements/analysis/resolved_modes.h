#pragma once

#include "elements/analysis/analysis.h"

namespace gusset {

/// How many of the lowest modes are wanted.
struct WantedModes {
  unsigned int of_vibration = 0;
  std::map<unsigned int, unsigned int> of_buckling = {}; ///< By loading
};

/// The same model with its beams divided as far as the wanted modes need, and with its statics
/// solved. Its part has the same nodes and members. It is null if the `given` elements serve: where
/// finer ones change no wanted value by 1%, or the assumptions are as given.
///
/// The given analysis is solved, and has the sections of its model. Collective.
std::unique_ptr<Analysis> resolve_modes(Analysis &given, const WantedModes &wanted);

/// A motion of an assembler's nodes as translations of another structure of the same model.
NodalVector translations_on(const Structure &structure, const Assembler &from,
                            const double *motion);

} // namespace gusset
