#pragma once

#include "gusset/sizing/limit.h"

namespace gusset {

/// Throws `InvalidModel` if the elements, cases and modes of a valid model would together pass
/// `input_limits`. A small file can ask for more memory than any machine has.
void check_analysis_size(const Model &model, const std::vector<Limit> &limits, int n_ranks);

} // namespace gusset
