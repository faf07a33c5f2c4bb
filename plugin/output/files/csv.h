#pragma once

#include "plugin/input/text/table.h"

#include <array>
#include <charconv>
#include <cmath>
#include <ostream>

namespace gusset {

/// Writes rows of a CSV file. Numbers read back exactly, and texts stay texts.
class Csv {
public:
  Csv(std::ostream &out, std::string_view header) : out(out) { out << header << '\n'; }

  /// Each cell is a text, a number or a range of them.
  template <typename... Cells>
  void row(const Cells &...cells) {
    line.clear();
    (add(cells), ...);
    line.back() = '\n';
    out << line;
  }

private:
  template <typename Cell>
  void add(const Cell &cell) {
    if constexpr (std::is_convertible_v<Cell, std::string_view>)
      (line += csv_cell(cell)) += ',';
    else if constexpr (std::is_arithmetic_v<Cell>) {
      std::array<char, 32> text{};
      if (!std::isnan(cell))
        line.append(text.data(),
                    std::to_chars(text.begin(), text.end(), cell == 0 ? Cell{0} : cell).ptr);
      line += ',';
    } else
      for (const auto &item : cell)
        add(item);
  }

  std::ostream &out;
  std::string line;
};

} // namespace gusset
