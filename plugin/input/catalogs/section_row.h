#pragma once

#include "gusset/model/section.h"
#include "plugin/input/text/row.h"

namespace gusset {

/// The columns of a section, in a model or a catalog. Throws `std::invalid_argument` for a row
/// whose cells contradict each other.
void describe_section(Row &row, Section &section);

/// The sections of a catalog, in order of area.
/// Throws `InputError`.
std::vector<Section> read_catalog(const TextFile &text);

} // namespace gusset
