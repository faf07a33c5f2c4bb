#pragma once

#include "plugin/run/frames/simplification.h"
#include "plugin/run/frames/stage.h"

namespace gusset {

/// A design, with the settings that go with its members.
struct Thinned {
  Outcome outcome;
  SizingSettings settings;
};

/// Prunes or simplifies the best design as the settings ask, and sizes the rest again. It replaces
/// `best` and the settings by what it keeps, and warns of what it has discarded. To simplify, the
/// ranks that have the model have a simplifier. Collective.
std::vector<SettingWarning> thin(Stages &stages, const std::optional<Simplifier> &simplifier,
                                 Outcome &best, SizingSettings &settings);

} // namespace gusset
