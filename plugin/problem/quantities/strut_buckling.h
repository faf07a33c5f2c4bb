#pragma once

#include "plugin/problem/quantities/response.h"

namespace gusset {

/// What a lower bound on the first `buckling factor` asks of trusses between their pins.
std::unique_ptr<Response> watch_struts(const Request &request);

} // namespace gusset
