#pragma once

#include "gusset/sizing/limit.h"
#include "plugin/input/text/text_file.h"

namespace gusset {

/// The objective and constraints of a file in the thesis's .osc form.
struct OscFile {
  /// Throws `InputError`.
  OscFile(const TextFile &text, const Model &model);

  /// Limits that differ in their member or node alone are joined. Each has the line of its first.
  std::vector<std::pair<Limit, Location>> limits;

  /// By member index: the factor on its area in the objective, in place of its length.
  std::vector<std::pair<unsigned int, double>> coefficients;
};

} // namespace gusset
