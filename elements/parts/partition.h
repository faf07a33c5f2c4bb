#pragma once

#include "gusset/model/model.h"

namespace gusset {

/// The owner of each node, so that the parts have like numbers of members, and few between them.
std::vector<int> partition_nodes(const Model &model, int n_parts);

} // namespace gusset
