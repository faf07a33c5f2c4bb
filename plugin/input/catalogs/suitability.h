#pragma once

#include "gusset/sizing/settings.h"
#include "plugin/input/catalogs/catalogs.h"

namespace gusset {

/// Why a catalog is in another unit of length than the model, or an empty string. `name` is as the
/// user wrote it, and `members` take their sections from it.
///
/// A wrong unit still gives a design, and one that meets all limits. The evidence is the modulus of
/// steel, and the size of the sections against the structure and against its own sections.
std::string unit_fault(const std::string &name, const Catalog &catalog, const Model &model,
                       const std::vector<const Member *> &members);

/// The same for a list of areas, if none of them would fit into the structure.
std::string unit_fault(const std::vector<double> &areas, const Model &model);

/// Throws `InputError` at the first row that lacks a property which the members or their limits
/// need.
void check_properties(const Catalog &catalog, const Model &model,
                      const std::vector<const Member *> &members, const SizingSettings &settings);

} // namespace gusset
