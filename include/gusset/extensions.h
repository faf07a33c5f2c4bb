#pragma once

/// @file
/// What a library needs to register elements, shapes, quantities and LP solvers.
/// docs/extending.md lists the names that are public.

#include "gusset/mechanics/cell_state.h"
#include "gusset/model/shape.h"
#include "gusset/optimization/linear_program.h"
#include "gusset/sizing/member_quantity.h"
