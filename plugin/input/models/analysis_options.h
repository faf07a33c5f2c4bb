#pragma once

#include "gusset/model/model.h"

#include <functional>

namespace gusset {

/// One of the `AnalysisSettings` as text. A model's [analysis] table and a parameter file's
/// Analysis subsection both set these.
struct AnalysisOption {
  std::string name;
  std::string description;
  std::function<std::string(const AnalysisSettings &)> show;

  /// Throws `std::invalid_argument`.
  std::function<void(const std::string &, AnalysisSettings &)> parse;

  /// The name in a model's table: second_order for Second order.
  std::string key() const;
};

const std::vector<AnalysisOption> &analysis_options();

} // namespace gusset
