#pragma once

#include "plugin/input/text/table.h"

#include <array>
#include <charconv>
#include <cmath>

namespace gusset {

/// Appends rows of a CSV file to a text. Numbers read back exactly, and texts stay texts.
class Csv {
public:
  explicit Csv(std::string &text) : text(text) {}

  /// Each cell is a text, a number or a range of them.
  template <typename... Cells>
  void row(const Cells &...cells) {
    (add(cells), ...);
    text.back() = '\n';
  }

private:
  template <typename Cell>
  void add(const Cell &cell) {
    if constexpr (std::is_convertible_v<Cell, std::string_view>)
      (text += csv_cell(cell)) += ',';
    else if constexpr (std::is_arithmetic_v<Cell>) {
      std::array<char, 32> digits{};
      if (!std::isnan(cell))
        text.append(digits.data(),
                    std::to_chars(digits.begin(), digits.end(), cell == 0 ? Cell{0} : cell).ptr);
      text += ',';
    } else
      for (const auto &item : cell)
        add(item);
  }

  std::string &text;
};

} // namespace gusset
