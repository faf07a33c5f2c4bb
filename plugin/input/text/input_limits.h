#pragma once

#include <cstddef>

/// Limits on input, far above real use. docs/models.md lists them.
namespace gusset::input_limits {
constexpr std::size_t file_bytes = std::size_t{2} << 30;
constexpr std::size_t line_bytes = std::size_t{1} << 20;
constexpr std::size_t count = 50'000'000; ///< Of nodes, members or the rows of a table
constexpr std::size_t load_cases = 10'000;
constexpr std::size_t modes = 10'000;
constexpr unsigned int include_depth = 16;
} // namespace gusset::input_limits
