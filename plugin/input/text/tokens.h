#pragma once

#include "plugin/input/text/text_file.h"

#include <cstdint>

namespace gusset {

/// Reads a file of numbers and words in which no record runs over a line's end. Every error names
/// the line and the field that was expected, so that a damaged file is never misread.
class Tokens {
public:
  /// Blanks, tabs and `separators` part the fields, and each of `comments` ends a line's text.
  Tokens(const TextFile &file, std::string separators, std::string comments,
         std::size_t first_line = 1);

  bool at_end() const { return line > file->n_lines(); }

  /// The line of the next field, and the number of fields that it has left.
  std::size_t next_line() const { return line; }
  std::size_t n_left() const { return fields.size() - cursor; }
  std::string_view peek() const { return at_end() ? std::string_view() : fields[cursor]; }

  /// The line of the last field read.
  Location here() const { return file->at(last_line); }

  /// Starts a record, which `what` names in messages. Its fields must stand on one line.
  void begin(std::string what);

  /// Lets the record go on with the next line.
  void allow_line_break() { record_line = 0; }

  /// Lets all records do so.
  void read_as_stream() { is_stream = true; }

  /// Whether a record has been refused since its line ended.
  bool met_line_end() const { return has_met_line_end; }

  /// Whether more follows the last field read, on its line.
  bool line_goes_on() const { return !at_end() && cursor > 0; }

  /// Ends the record. Nothing may be left on its line.
  void end();

  void skip_line();

  std::string_view word(std::string_view field);
  double number(std::string_view field);
  std::int64_t integer(std::string_view field, std::int64_t least, std::int64_t most);

  /// A count of records to come. Nothing should be allocated on its word alone.
  unsigned int count(std::string_view field);

  [[noreturn]] void fail(const std::string &cause) const { throw InputError(here(), cause); }

private:
  void find_next_line();
  [[noreturn]] void expected(std::string_view field, const std::string &instead) const;

  const TextFile *file;
  std::string separators;
  std::string comments;
  std::vector<std::string_view> fields;
  std::size_t cursor = 0;
  std::size_t line;
  std::size_t last_line = 1;
  std::size_t record_line = 0;
  std::string record;
  bool is_stream = false;
  bool has_met_line_end = false;
};

} // namespace gusset
