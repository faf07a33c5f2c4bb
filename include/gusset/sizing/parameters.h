#pragma once

#include "gusset/optimization/solve.h"

namespace dealii {
class ParameterHandler;
}

namespace gusset {

/// Declares the subsection Optimizer in your handler. Parsing then sets `options`, which must
/// outlive the handler's use. A bad value makes the parsing throw.
void declare_parameters(dealii::ParameterHandler &handler, optimizer::Options &options);

} // namespace gusset
