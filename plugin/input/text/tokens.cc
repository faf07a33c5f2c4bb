#include "plugin/input/text/tokens.h"

#include "plugin/input/text/input_limits.h"
#include "plugin/input/text/numbers.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

namespace gusset {

Tokens::Tokens(const TextFile &file, std::string separators, std::string comments,
               std::size_t first_line)
    : file(&file), separators(std::move(separators) + " \t"), comments(std::move(comments)),
      line(first_line - 1) {
  find_next_line();
}

void Tokens::find_next_line() {
  fields.clear();
  cursor = 0;
  while (fields.empty() && ++line <= file->n_lines())
    fields =
        split(file->line(line).substr(0, file->line(line).find_first_of(comments)), separators);
}

void Tokens::skip_line() {
  if (at_end())
    return;
  last_line = line;
  find_next_line();
}

void Tokens::begin(std::string what) {
  record = std::move(what);
  record_line = 0;
}

void Tokens::end() {
  if (line_goes_on())
    fail(fmt::format("expected the end of the line after {}, but found {}", record,
                     in_quotes(peek())));
}

void Tokens::expected(std::string_view field, const std::string &instead) const {
  fail(fmt::format("expected {}{}{}, but {}", field, field.empty() || record.empty() ? "" : " of ",
                   record, instead));
}

std::string_view Tokens::word(std::string_view field) {
  if (at_end())
    expected(field, "the file ends");
  has_met_line_end = !is_stream && record_line != 0 && line != record_line;
  if (has_met_line_end)
    expected(field, "the line ends");
  record_line = last_line = line;
  const std::string_view text = fields[cursor++];
  if (cursor == fields.size())
    find_next_line();
  return text;
}

double Tokens::number(std::string_view field) {
  const std::string_view text = word(field);
  const std::optional<double> value = to_number(text);
  if (!value)
    expected(field, in_quotes(text) + " is not a number");
  return *value;
}

std::int64_t Tokens::integer(std::string_view field, std::int64_t least, std::int64_t most) {
  const std::string_view text = word(field);
  const std::optional<std::int64_t> value = to_integer(text);
  if (!value || *value < least || *value > most)
    expected(field,
             fmt::format("{} is not a whole number from {} to {}", in_quotes(text), least, most));
  return *value;
}

unsigned int Tokens::count(std::string_view field) {
  return integer(field, 0, input_limits::count);
}

} // namespace gusset
