#pragma once

#include "plugin/input/text/row.h"

namespace gusset {

/// The column by which the header of a catalog is found: AISC's label if it has that, else `name`.
const char *catalog_key(const TextFile &text);

/// How a catalog's columns differ from Gusset's own, if it has AISC's names.
class AiscColumns {
public:
  /// Marks the columns of the file's table that only AISC has as remarks, which are passed over.
  /// Throws `InputError` for a header that mixes both kinds of names.
  explicit AiscColumns(TableFile &file);

  /// Lets `describe` name the columns of `row` as Gusset does.
  void translate(Row &row, const std::function<void(Row &)> &describe) const;

  /// Throws `InputError` if the row on this line would be taken wrongly.
  void check(std::size_t line) const;

private:
  /// The place of the first column of that name, or the count of columns.
  std::size_t place(std::string_view column) const;
  bool has(std::string_view column) const { return place(column) < header.size(); }

  const TableFile &file;
  std::vector<std::string> header;                            ///< As the file has it
  std::vector<std::pair<const char *, const char *>> aliases; ///< Gusset's name, then AISC's
};

} // namespace gusset
