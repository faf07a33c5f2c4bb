#pragma once

#include "elements/ranks/ranks.h"
#include "gusset/sizing/size.h"

namespace gusset {

/// Who follows a run.
struct Audience {
  /// Whether every rank has the model, and may ask a `Progress` for its arrays by itself. Else only
  /// the first rank has it and gets arrays, for which all ranks must ask together.
  bool is_every_rank;

  std::function<bool(const Progress &)> on_cycle;

  /// Called on all ranks after a cycle, with the first rank's checkpoint. For a large problem that
  /// is once a minute, and when the run is stopped.
  std::function<void(optimizer::Checkpoint)> on_checkpoint = {};
};

/// As `size`, for a prepared model, which it lets go of once it is sized. The results stay divided,
/// and only the first rank's `resume` need have entries.
SizingResult size_divided(std::shared_ptr<const Model> model, SizingSettings settings,
                          const Audience &audience, const Ranks &ranks,
                          const optimizer::Checkpoint *resume);

} // namespace gusset
