#pragma once

/// @file
/// Sizing and analysis of trusses and frames. docs/cpp.md lists the names that are public.

#include "gusset/sizing/files.h"
#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/parameters.h"
#include "gusset/sizing/size.h"
