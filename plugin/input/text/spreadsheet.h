#pragma once

#include <string_view>

namespace gusset {

/// Whether a cell is one of the well-known error values, such as #REF! or Err:502.
bool is_spreadsheet_error(std::string_view cell);

/// Also true for what has the form of one, as in a spreadsheet of another language.
bool looks_like_spreadsheet_error(std::string_view cell);

/// A long dash, which printed tables have for no value.
bool is_dash(std::string_view cell);

/// Whether a cell names a unit, such as mm4 or in.^2, or any word in brackets.
bool is_unit(std::string_view cell);

/// Whether the name of a column ends with a unit in brackets.
bool ends_in_unit(std::string_view name);

} // namespace gusset
