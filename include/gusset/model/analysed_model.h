#pragma once

#include "gusset/model/model.h"

namespace gusset {

/// What an extension sees of an analysis.
class AnalysedModel {
public:
  virtual ~AnalysedModel() = default;

  /// The model as it was given, before any sizing. Under MPI it is this rank's part of that.
  virtual const Model &model() const = 0;
};

} // namespace gusset
