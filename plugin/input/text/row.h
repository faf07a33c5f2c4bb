#pragma once

#include "plugin/input/text/table.h"

#include <functional>
#include <iosfwd>

namespace gusset {

/// One row of a table, being read or written. A function that names a row's columns through this
/// interface, always in the same order, serves both to read and to write that table.
class Row {
public:
  enum Need { optional, required };

  virtual ~Row() = default;

  /// An optional column that is absent or empty leaves its value as it is.
  virtual void text(const char *column, std::string &value, Need need = optional) = 0;
  virtual void number(const char *column, std::optional<double> &value, Need need = optional) = 0;

  /// A value that stands in the table as `show` writes it. `parse` throws `std::invalid_argument`.
  virtual void word(const char *column, Need need, const std::function<std::string()> &show,
                    const std::function<void(const std::string &)> &parse) = 0;

  /// The number in the cell of a `word`, with the file's decimal mark.
  virtual std::optional<double> number_in(const std::string &cell) const { return to_number(cell); }

  void number(const char *column, double &value, Need need = optional);
  void integer(const char *column, std::int64_t &value);
  void flag(const char *column, bool &value);
};

/// Reads the rows of one table.
class RowReader : public Row {
public:
  /// `describe` names the columns of a row. Throws `InputError` for a bad header.
  RowReader(const TableFile &file, const Table &table, const std::function<void(Row &)> &describe);

  /// Makes the row on this line the one that the next calls read.
  void go_to(std::size_t line);

  bool has_column(std::string_view name) const;

  void text(const char *column, std::string &value, Need need) override;
  void number(const char *column, std::optional<double> &value, Need need) override;
  void word(const char *column, Need need, const std::function<std::string()> &show,
            const std::function<void(const std::string &)> &parse) override;
  std::optional<double> number_in(const std::string &cell) const override;

private:
  /// The next column's cell, or null. Only a text may be missing from the end of a short row:
  /// a missing number would have shifted those after it.
  const std::string *next(const char *column, Need need, bool is_text);
  void refuse_units() const;
  [[noreturn]] void fail(const char *column, const std::string &cause) const;

  const TableFile &file;
  const Table &table;
  std::vector<int> places;         ///< In the table, of each column described; -1 if absent
  std::vector<bool> holds_numbers; ///< Of each column of the table
  std::vector<std::string> cells;
  std::size_t line = 0;
  std::size_t cursor = 0;
};

/// Writes a table with aligned columns, and leaves out those that are blank or default throughout.
/// `describe(row, i)` names the columns of row i; `describe(row, n_rows)` those of a default row.
void write_table(std::ostream &out, const std::string &name, std::size_t n_rows,
                 const std::function<void(Row &, std::size_t)> &describe);

} // namespace gusset
