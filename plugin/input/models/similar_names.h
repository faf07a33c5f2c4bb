#pragma once

#include "plugin/input/models/model_file.h"

namespace gusset {

/// Finds names of one kind that differ only in letter case or in how an accent is encoded.
///
/// A group, span, diaphragm, spectrum or combination exists by being named, and so does a load
/// case beyond the `n_listed_cases` of its table. A slip would split it in two, so that throws
/// `InputError`. Names that a table defines get a warning.
void check_similar_names(ModelFile &file, std::size_t n_listed_cases);

} // namespace gusset
