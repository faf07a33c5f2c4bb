#pragma once

#include "elements/parts/part.h"
#include "plugin/problem/sizing/variables.h"

namespace gusset {

/// A model and its variables, divided among ranks. A unit belongs to the owner of its first member.
struct DividedVariables {
  /// Only the first rank needs the model. Collective. Throws `InvalidModel` and `InvalidSetting`.
  DividedVariables(const std::shared_ptr<const Model> &model, const SizingSettings &settings,
                   Variables::Stage stage, const Ranks &ranks);

  std::shared_ptr<const Variables> whole; ///< Null on a rank that was not given the model
  std::shared_ptr<const Variables> local; ///< Those of the part
  std::optional<Part> part;
  Order order; ///< Of the local variables

  /// Else every part has the first member of every unit, and so all variables.
  bool are_divided = false;
};

} // namespace gusset
