#pragma once

#include "plugin/input/text/text_file.h"

namespace gusset {

/// One `set` of a parameter file, or with an empty key the opening of a subsection.
struct Statement {
  std::string subsection;
  std::string key;
  std::string value;
  Location location;
  bool keeps_default = false; ///< For an entry that a dump lists with no value
};

/// The first pass over a file in `ParameterHandler`'s syntax. It finds the names of the limits
/// before they are declared, and keeps the line of each statement, which deal.II does not.
/// Throws `InputError`.
std::vector<Statement> read_statements(const TextFile &text);

/// A name with one blank between its words.
std::string single_spaced(std::string_view text);

/// From "Subsection/Key=value".
Statement parse_override(const std::string &text);

} // namespace gusset
