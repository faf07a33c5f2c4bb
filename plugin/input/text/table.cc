#include "plugin/input/text/table.h"

#include "plugin/input/text/input_limits.h"
#include "plugin/input/text/spreadsheet.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <algorithm>

namespace gusset {
namespace {

/// Whether a text starts with a name such as "#4" in quotes, which is no comment.
bool starts_with_quoted_number(std::string_view text) {
  return text.size() > 2 && text.substr(0, 2) == "\"#" && text[2] >= '0' && text[2] <= '9';
}

/// Cuts a line at `separator`, where a blank stands for any run of blanks and tabs.
/// False if a quote is not closed. `comment` gets one that stands in place of a cell.
bool cut_at(std::string_view line, char separator, std::vector<std::string> &cells,
            std::string_view *comment = nullptr) {
  cells.clear();
  const auto separates = [&](char c) { return c == separator || (separator == ' ' && c == '\t'); };
  const auto is_padding = [&](char c) { return c == ' ' || (c == '\t' && separator != '\t'); };
  for (std::size_t i = 0; i <= line.size(); ++i) {
    while (i < line.size() && is_padding(line[i]))
      ++i;
    // A spreadsheet quotes a comment that holds the separator.
    const bool is_quoted_comment = separator != ' ' && line.substr(i, 2) == "\"#" &&
                                   !starts_with_quoted_number(line.substr(i));
    if (comment != nullptr && (line.substr(i, 1) == "#" || is_quoted_comment))
      *comment = line.substr(line.find('#', i));
    if (separator == ' ' && (i == line.size() || line[i] == '#'))
      break;
    std::string &cell = cells.emplace_back();
    const bool is_quoted = i < line.size() && line[i] == '"';
    if (is_quoted) {
      for (++i; i < line.size() && (line[i] != '"' || line.substr(i, 2) == "\"\""); ++i)
        cell += line[line[i] == '"' ? ++i : i];
      if (i++ == line.size())
        return false;
      if (is_quoted_comment) {
        cell.clear();
        break;
      }
    }
    const std::size_t start = i;
    while (i < line.size() && !separates(line[i]) && line[i] != '#')
      ++i;
    cell += trimmed(line.substr(start, i - start));
    if (!is_quoted && cell == "-")
      cell.clear();
    if (i < line.size() && line[i] == '#')
      break;
  }
  return true;
}

char separator_of(std::string_view header) {
  header = header.substr(0, header.find('#'));
  // Trailing separators alone do not count: a spreadsheet may hold a whole line in one cell.
  header = header.substr(0, header.find_last_not_of(" \t,;\"") + 1);
  for (const char separator : {';', ',', '\t'})
    if (header.find(separator) != std::string_view::npos)
      return separator;
  return ' ';
}

std::string_view without_padding(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(" \t,;\""), line.size()));
  return line.substr(0, line.find_last_not_of(" \t,;\"") + 1);
}

std::string_view first_word(std::string_view text) {
  return text.substr(0, text.find_first_of(" \t,;\""));
}

/// Whether a line has no cells. A spreadsheet's error value looks like a comment, but hides a row.
bool is_empty(const TextFile &file, std::size_t n) {
  const std::string_view line = without_padding(file.line(n));
  if (line.empty() || line[0] != '#')
    return line.empty();
  if (const std::string_view word = first_word(line); looks_like_spreadsheet_error(word))
    throw InputError(file.at(n), "the row starts with a spreadsheet's error, " + in_quotes(word));
  return true;
}

/// Cuts a row or a header. An error value would pass for a comment, and leave its cell empty.
/// Beyond the last column, though, only the well-known ones are more likely than a comment.
bool cut_checked(const TextFile &file, std::size_t line, std::string_view text, const Table &table,
                 std::vector<std::string> &cells) {
  std::string_view comment;
  const bool is_closed = cut_at(text, table.separator, cells, &comment);
  const auto refuse = [&](std::string_view word) {
    throw InputError(file.at(line), "a cell holds a spreadsheet's error, " + in_quotes(word));
  };
  for (const std::string &cell : cells)
    if (is_spreadsheet_error(cell))
      refuse(cell);
  const std::string_view word = first_word(comment);
  const bool is_in_column = cells.size() + (table.separator == ' ' ? 1 : 0) <= table.columns.size();
  if (is_in_column ? looks_like_spreadsheet_error(word) : is_spreadsheet_error(word))
    refuse(word);
  return is_closed;
}

/// A name such as "#1" with more cells after it. A spreadsheet's quoted comment has none.
bool starts_with_quoted_hash(std::string_view line) {
  line = trimmed(line);
  return line.substr(0, 2) == "\"#" && line.find("\" ", 1) != std::string_view::npos;
}

std::size_t count_filled(const std::vector<std::string> &cells) {
  return std::count_if(cells.begin(), cells.end(), [](const auto &cell) { return !cell.empty(); });
}

void read_header(std::string_view line, Table &table) {
  table.separator = separator_of(line);
  if (table.separator == ' ')
    line = line.substr(0, line.find_last_not_of(",;") + 1);
  cut_at(line, table.separator, table.columns);
  while (!table.columns.empty() && table.columns.back().empty())
    table.columns.pop_back();
  // No column has a blank in its name, so such a header is only aligned by tabs.
  const auto aligned = [](const std::string &name) { return name.find(' ') != std::string::npos; };
  const auto first = std::find_if(table.columns.begin(), table.columns.end(),
                                  [](const std::string &name) { return !name.empty(); });
  if (table.separator == '\t' &&
      (std::any_of(first, table.columns.end(), aligned) ||
       std::find(first, table.columns.end(), "") != table.columns.end())) {
    table.separator = ' ';
    cut_at(line, ' ', table.columns);
  }
}

} // namespace

TableFile::TableFile(const TextFile &file) : file(file) {
  for (std::size_t n = 1; n <= file.n_lines(); ++n) {
    if (starts_with_quoted_hash(file.line(n)) && !tables.empty() && tables.back().header_line > 0 &&
        tables.back().separator == ' ')
      add_line(n);
    if (is_empty(file, n))
      continue;
    const std::string_view line = without_padding(file.line(n).substr(0, file.line(n).find('#')));
    // A row may start with a name in brackets, but it has other cells too.
    const bool names_table =
        line.front() == '[' && line.back() == ']' && line.find(']') + 1 == line.size();
    if (names_table) {
      Table &table = tables.emplace_back();
      table.name = lower_case(
          fmt::format("{}", fmt::join(split(line.substr(1, line.size() - 2), " \t_"), " ")));
      table.name_line = n;
    } else if (line.front() == '[' && line.find(']') == std::string_view::npos)
      throw InputError(file.at(n), "the table's name lacks its ']'");
    else if (!tables.empty())
      add_line(n);
    else if (title.empty())
      title = line;
  }
}

TableFile::TableFile(const TextFile &file, std::string_view key) : file(file), tables(1) {
  for (std::size_t n = 1; n <= file.n_lines(); ++n) {
    if (const std::string_view line = trimmed(file.line(n));
        tables[0].header_line > 0 && (tables[0].separator == ' ' ? starts_with_quoted_hash(line)
                                                                 : starts_with_quoted_number(line)))
      add_line(n);
    if (is_empty(file, n))
      continue;
    add_line(n);
    const std::vector<std::string> &columns = tables[0].columns;
    if (std::none_of(columns.begin(), columns.end(),
                     [&](const auto &c) { return same_word(c, key); }))
      tables[0] = {};
  }
  if (tables[0].header_line == 0)
    throw InputError(file.at(1), fmt::format("no header row has the column '{}'", key));
}

void TableFile::add_line(std::size_t line) {
  Table &table = tables.back();
  if (table.header_line == 0) {
    table.header_line = line;
    read_header(file.line(line), table);
    std::vector<std::string> names;
    cut_checked(file, line, file.line(line), table, names);
    return;
  }
  if (table.row_lines.size() == input_limits::count)
    throw InputError(file.at(line),
                     fmt::format("a table holds at most {} rows", input_limits::count));
  table.row_lines.push_back(line);
  if (file.line(line).find_first_of(marks.has_seen_points() ? "," : ",.") == std::string_view::npos)
    return;
  std::vector<std::string> cells;
  cut(table, line, cells);
  for (const std::string &cell : cells)
    marks.observe(cell);
}

void TableFile::cut(const Table &table, std::size_t line, std::vector<std::string> &cells) const {
  std::string_view text = file.line(line);
  if (table.separator == ' ')
    text = text.substr(0, text.find_last_not_of(",;") + 1);
  if (!cut_checked(file, line, text, table, cells))
    throw InputError(file.at(line), "a quote is not closed");

  const std::size_t n_columns = table.columns.size();
  if (table.separator == '\t' && count_filled(table.columns) == n_columns) {
    // People also use tabs as blanks, to align a row that has all its cells.
    std::vector<std::string> words;
    if (count_filled(cells) == n_columns)
      cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
    else if (cells.size() < n_columns && cut_at(text, ' ', words) && words.size() == n_columns)
      cells = words;
  }
  while (cells.size() > n_columns && cells.back().empty())
    cells.pop_back();
  if (cells.size() > n_columns)
    throw InputError(file.at(line),
                     fmt::format("the row has {} cells, but the header on line {} has {}{}",
                                 cells.size(), table.header_line, n_columns,
                                 table.separator == ',' ? "; is a comma inside a number?" : ""));
}

namespace {

std::string quoted_cell(std::string_view text) {
  std::string cell = "\"";
  for (const char c : text)
    cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

} // namespace

std::string table_cell(std::string_view text) {
  if (text.empty())
    return "-";
  const bool plain = text != "-" && std::none_of(text.begin(), text.end(), [](unsigned char c) {
                       return c <= ' ' || c == '"' || c == '#' || c == ',' || c == ';' || c == '[';
                     });
  return plain ? std::string(text) : quoted_cell(printable(text));
}

std::string csv_cell(std::string_view text) {
  std::string cell = printable(text);
  if (const std::string_view bare = trimmed(cell);
      !bare.empty() && std::string_view("=+-@").find(bare[0]) != std::string_view::npos &&
      !to_number(bare))
    cell.insert(0, "'");
  return cell.find_first_of("\",;") == std::string::npos ? cell : quoted_cell(cell);
}

} // namespace gusset
