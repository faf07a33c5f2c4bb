#pragma once

/// @file
/// The optimizer alone, for a problem of your own. docs/cpp.md lists the names that are public.

#include "gusset/optimization/discrete.h"
#include "gusset/optimization/gradient_check.h"
#include "gusset/optimization/solve.h"
