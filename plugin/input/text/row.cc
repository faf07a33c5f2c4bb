#include "plugin/input/text/row.h"

#include "plugin/input/text/spreadsheet.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <ostream>
#include <utility>

namespace gusset {
namespace {

constexpr const char *units_advice =
    "; Gusset converts none, so remove the units and give all values in consistent ones";

/// Whether a cell has the form of a number, with either decimal mark.
bool is_numeric(std::string_view cell) {
  return cell.find_first_of("0123456789") != std::string_view::npos &&
         cell.find_first_not_of("0123456789+-.,eE") == std::string_view::npos;
}

bool is_for_remarks(const std::string &column) {
  constexpr std::array words{"note", "notes", "remark", "remarks", "comment", "comments"};
  return std::any_of(words.begin(), words.end(),
                     [&](const char *word) { return same_word(word, column); });
}

/// Collects the columns of a row, and its cells if asked.
class RowWriter : public Row {
public:
  explicit RowWriter(bool with_cells) : with_cells(with_cells) {}

  void text(const char *column, std::string &value, Need need) override {
    add(column, need, table_cell(value));
  }
  void number(const char *column, std::optional<double> &value, Need need) override {
    add(column, need, !value ? "-" : *value == 0 ? "0" : exact(*value));
    entries.back().is_number = true;
  }
  void word(const char *column, Need need, const std::function<std::string()> &show,
            const std::function<void(const std::string &)> & /*parse*/) override {
    add(column, need, with_cells ? table_cell(show()) : "");
  }

  struct Entry {
    const char *column;
    Need need;
    std::string cell;
    bool is_number = false;
  };
  std::vector<Entry> entries;

private:
  void add(const char *column, Need need, std::string cell) {
    entries.push_back({column, need, std::move(cell)});
  }

  bool with_cells;
};

} // namespace

void Row::number(const char *column, double &value, Need need) {
  std::optional<double> held = value;
  number(column, held, need);
  value = *held;
}

void Row::integer(const char *column, std::int64_t &value) {
  word(
      column, required, [&] { return std::to_string(value); },
      [&](const std::string &cell) {
        const auto parsed = to_integer(cell);
        if (!parsed)
          throw std::invalid_argument(in_quotes(cell) + " is not a whole number");
        value = *parsed;
      });
}

void Row::flag(const char *column, bool &value) {
  word(
      column, optional, [&] { return value ? "1" : "0"; },
      [&](const std::string &cell) {
        const auto parsed = to_flag(cell);
        if (!parsed)
          throw std::invalid_argument(in_quotes(cell) + " is neither 1 nor 0");
        value = *parsed;
      });
}

RowReader::RowReader(const TableFile &file, const Table &table,
                     const std::function<void(Row &)> &describe)
    : file(file), table(table) {
  RowWriter described(false);
  describe(described);
  std::vector<std::string> known;
  for (const RowWriter::Entry &entry : described.entries)
    known.emplace_back(entry.column);

  const Location header = file.file.at(table.header_line);
  places.assign(known.size(), -1);
  holds_numbers.resize(table.columns.size());
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const std::string &name = table.columns[i];
    if (name.empty() || is_for_remarks(name))
      continue;
    const auto found = std::find_if(known.begin(), known.end(),
                                    [&](const std::string &k) { return same_word(k, name); });
    if (found == known.end() && ends_in_unit(name))
      throw InputError(header, "the header has a unit in " + in_quotes(name) + units_advice);
    if (found == known.end())
      throw InputError(header, to_number(name)
                                   ? "the table has no header row"
                                   : "unknown column " + in_quotes(name) + suggestion(name, known));
    if (std::exchange(places[found - known.begin()], static_cast<int>(i)) >= 0)
      throw InputError(header, "the column " + in_quotes(name) + " appears twice");
    holds_numbers[i] = described.entries[found - known.begin()].is_number;
  }
  for (std::size_t k = 0; k < known.size() && table.header_line > 0; ++k)
    if (described.entries[k].need == required && places[k] < 0)
      throw InputError(header, "the table needs the column " + in_quotes(known[k]));
}

bool RowReader::has_column(std::string_view name) const {
  return std::any_of(table.columns.begin(), table.columns.end(),
                     [&](const std::string &column) { return same_word(column, name); });
}

void RowReader::go_to(std::size_t row_line) {
  line = row_line;
  cursor = 0;
  file.cut(table, line, cells);
  refuse_units();
  for (std::size_t i = 0; i < cells.size(); ++i)
    if (table.columns[i].empty() && !cells[i].empty())
      throw InputError(file.file.at(line),
                       in_quotes(cells[i]) + " stands in a column with no name");
}

void RowReader::refuse_units() const {
  if (std::any_of(cells.begin(), cells.end(), is_numeric))
    return;
  for (std::size_t i = 0; i < cells.size(); ++i)
    if (holds_numbers[i] && is_unit(cells[i]))
      throw InputError(file.file.at(line),
                       "this is a row of units, such as " + in_quotes(cells[i]) + units_advice);
  const auto is_blank = [](const std::string &cell) { return cell.empty() || is_dash(cell); };
  if (line == table.row_lines.front() && std::all_of(cells.begin(), cells.end(), is_blank))
    throw InputError(file.file.at(line), "the row has only dashes; remove a row of units");
}

void RowReader::fail(const char *column, const std::string &cause) const {
  throw InputError(file.file.at(line), fmt::format("column '{}': {}", column, cause));
}

const std::string *RowReader::next(const char *column, Need need, bool is_text) {
  const int place = places[cursor++];
  if (place < 0)
    return nullptr;
  const bool present = place < static_cast<int>(cells.size());
  if (!present && (need == required || !is_text))
    fail(column, fmt::format("the row ends after {} of {} cells; write - for an empty one",
                             cells.size(), table.columns.size()));
  if (present && !cells[place].empty())
    return &cells[place];
  if (need == required)
    fail(column, "the cell is empty");
  return nullptr;
}

void RowReader::text(const char *column, std::string &value, Need need) {
  if (const std::string *cell = next(column, need, true))
    value = *cell;
}

void RowReader::number(const char *column, std::optional<double> &value, Need need) {
  if (const std::string *cell = next(column, need, false);
      cell != nullptr && (need == required || !is_dash(*cell)))
    try {
      value = file.marks.read(*cell);
    } catch (const std::invalid_argument &error) {
      fail(column, error.what());
    }
}

void RowReader::word(const char *column, Need need, const std::function<std::string()> & /*show*/,
                     const std::function<void(const std::string &)> &parse) {
  if (const std::string *cell = next(column, need, false))
    try {
      parse(*cell);
    } catch (const std::invalid_argument &error) {
      fail(column, error.what());
    }
}

std::optional<double> RowReader::number_in(const std::string &cell) const {
  return is_numeric(cell) ? std::optional(file.marks.read(cell)) : std::nullopt;
}

void write_table(std::ostream &out, const std::string &name, std::size_t n_rows,
                 const std::function<void(Row &, std::size_t)> &describe) {
  if (n_rows == 0)
    return;
  RowWriter defaults(true);
  describe(defaults, n_rows);
  const std::size_t n_columns = defaults.entries.size();

  // The cells of a column stand in one string, since a million rows are no rarity.
  std::vector<std::string> columns(n_columns);
  std::vector<std::size_t> widths(n_columns);
  std::vector<bool> needed(n_columns);
  RowWriter row(true);
  for (std::size_t i = 0; i < n_rows; ++i) {
    row.entries.clear();
    describe(row, i);
    for (std::size_t k = 0; k < n_columns; ++k) {
      const RowWriter::Entry &entry = row.entries[k];
      needed[k] =
          needed[k] || entry.need == Row::required || entry.cell != defaults.entries[k].cell;
      widths[k] = std::max(widths[k], entry.cell.size());
      (columns[k] += entry.cell) += '\n';
    }
  }

  out << "\n[" << name << "]\n";
  std::vector<std::size_t> cursors(n_columns);
  std::string line;
  for (std::size_t i = 0; i <= n_rows; ++i) {
    line.clear();
    for (std::size_t k = 0; k < n_columns; ++k) {
      if (!needed[k])
        continue;
      std::string_view cell = defaults.entries[k].column;
      const std::size_t width = std::max(widths[k], cell.size());
      if (i > 0) {
        cell = std::string_view(columns[k])
                   .substr(cursors[k], columns[k].find('\n', cursors[k]) - cursors[k]);
        cursors[k] += cell.size() + 1;
      }
      line.append(cell).append(width + 2 - cell.size(), ' ');
    }
    out << trimmed(line) << '\n';
  }
}

} // namespace gusset
