#pragma once

#include "elements/analysis/partials.h"
#include "gusset/sizing/member_quantity.h"

namespace gusset {

/// The whole analysis, of which extensions see the model alone.
inline const Analysis &analysis_of(const Request &request) {
  return static_cast<const Analysis &>(request.analysis);
}

/// Makes the response of a registered quantity.
template <typename Made>
std::unique_ptr<Response> make_response(const Request &request) {
  return std::make_unique<Made>(request);
}

} // namespace gusset
