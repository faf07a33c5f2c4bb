#pragma once

#include <cstddef>

/// Limits on input, far above real use. docs/models.md lists them.
namespace gusset::input_limits {
constexpr std::size_t file_bytes = std::size_t{2} << 30;
constexpr std::size_t line_bytes = std::size_t{1} << 20;
constexpr std::size_t count = 50'000'000; ///< Of nodes, members or the rows of a table
constexpr std::size_t load_cases = 10'000;
constexpr std::size_t combinations = 10'000;
constexpr std::size_t modes = 10'000;
constexpr std::size_t generated_members = 2'000'000;
constexpr std::size_t frame3dd_stations = 5'000'000; ///< Of all elements and load cases

// These hold for each rank.
constexpr std::size_t added_elements = 1'000'000; ///< By subdivisions
constexpr std::size_t modes_times_nodes = 5'000'000;
constexpr std::size_t cases_times_elements = 20'000'000;

constexpr unsigned int include_depth = 16;
} // namespace gusset::input_limits
