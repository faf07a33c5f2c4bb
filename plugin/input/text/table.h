#pragma once

#include "plugin/input/text/numbers.h"
#include "plugin/input/text/text_file.h"

namespace gusset {

/// A named table with a header row. Rows are cut into cells when they are read.
struct Table {
  std::string name; ///< In lower case; empty for the only table of a plain CSV file
  std::size_t name_line = 0;
  std::size_t header_line = 0;
  char separator = ' ';
  std::vector<std::string> columns;
  std::vector<std::size_t> row_lines;
};

/// The tables of a file, as a person or a spreadsheet has saved them. Cells are separated by
/// blanks, tabs, commas or semicolons, as each header shows, and may be quoted. `#` starts a
/// comment.
class TableFile {
public:
  /// Tables that start with a line `[name]`. Lines above the first are the title.
  explicit TableFile(const TextFile &file);

  /// One table with no name, whose header is the first row that has the column `key`.
  TableFile(const TextFile &file, std::string_view key);

  /// The cells of a row; `-` in a table of blanks is an empty cell. A short row stays short.
  void cut(const Table &table, std::size_t line, std::vector<std::string> &cells) const;

  const TextFile &file;
  std::string title;
  std::vector<Table> tables;
  DecimalMarks marks;

private:
  void add_line(std::size_t line);
};

/// A cell for a table of blanks, in quotes if it needs them.
std::string table_cell(std::string_view text);

/// A cell for a CSV file. A text that a spreadsheet would run as a formula gets an apostrophe.
std::string csv_cell(std::string_view text);

} // namespace gusset
