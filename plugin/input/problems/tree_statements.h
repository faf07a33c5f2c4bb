#pragma once

#include "plugin/input/problems/statements.h"

namespace gusset {

/// The statements of a file in the JSON or XML form of `ParameterHandler`, short or full.
/// Both throw `InputError`.
std::vector<Statement> read_json_statements(const std::string &name, std::string bytes);
std::vector<Statement> read_xml_statements(const std::string &name, std::string bytes);

} // namespace gusset
