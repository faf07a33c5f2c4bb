#include "plugin/input/meshes/scanner.h"

#include "plugin/input/text/input_limits.h"
#include "plugin/input/text/numbers.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gusset {
namespace {

bool is_blank(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

template <typename Real, typename Bits>
Real real_of(Bits bits) {
  Real value = 0;
  std::memcpy(&value, &bits, sizeof(value));
  return value;
}

} // namespace

std::string_view Scanner::peek() const {
  const auto *const first = std::find_if_not(bytes.begin() + cursor, bytes.end(), is_blank);
  return bytes.substr(first - bytes.begin(), std::find_if(first, bytes.end(), is_blank) - first);
}

std::string_view Scanner::word(std::string_view field) {
  const std::string_view next = peek();
  if (next.empty())
    expected(field, "the data end");
  last = next.data() - bytes.data();
  cursor = last + next.size();
  return next;
}

std::string_view Scanner::rest_of_line() {
  const std::size_t end = std::min(bytes.find('\n', cursor), bytes.size());
  const std::string_view line = bytes.substr(cursor, end - cursor);
  cursor = std::min(end + 1, bytes.size());
  return trimmed(line.substr(0, line.find_last_not_of('\r') + 1));
}

bool Scanner::skip_past(std::string_view mark) {
  const std::size_t place = bytes.find(mark, cursor);
  if (place != std::string_view::npos)
    cursor = place + mark.size();
  return place != std::string_view::npos;
}

std::int64_t Scanner::integer(std::string_view field, std::int64_t least, std::int64_t most) {
  const std::string_view written = word(field);
  const std::optional<std::int64_t> value = to_integer(written);
  if (!value)
    expected(field, in_quotes(written) + " is not a whole number");
  if (*value < least || *value > most)
    expected(field, fmt::format("{} is not from {} to {}", *value, least, most));
  return *value;
}

std::size_t Scanner::count(std::string_view field) {
  return integer(field, 0, 4 * input_limits::count);
}

std::string_view Scanner::take(std::size_t n, std::string_view field) {
  if (n > bytes.size() - cursor)
    expected(field, "the data end");
  last = cursor;
  cursor += n;
  return bytes.substr(last, n);
}

/// The bits of a raw number, with the sign of a whole one extended.
std::uint64_t Scanner::bits(NumberType type, std::string_view field) {
  const std::string_view raw = take(type.size, field);
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < raw.size(); ++i) {
    const unsigned char byte = raw[encoding == big_endian ? i : raw.size() - 1 - i];
    if (i == 0 && type.kind == NumberType::whole && byte >= 0x80)
      value = ~value;
    value = value << 8 | byte;
  }
  return value;
}

double Scanner::number(NumberType type, std::string_view field) {
  if (encoding == text) {
    const std::string_view written = word(field);
    const std::optional<double> value = to_number(written);
    if (!value)
      expected(field, in_quotes(written) + " is not a number");
    return *value;
  }
  const std::uint64_t raw = bits(type, field);
  if (type.kind == NumberType::natural)
    return static_cast<double>(raw);
  if (type.kind == NumberType::whole)
    return static_cast<double>(static_cast<std::int64_t>(raw));
  const double value =
      type.size == 4 ? real_of<float>(static_cast<std::uint32_t>(raw)) : real_of<double>(raw);
  if (!std::isfinite(value))
    expected(field, fmt::format("{} is not a number", value));
  return value;
}

std::int64_t Scanner::integer(NumberType type, std::string_view field, std::int64_t least,
                              std::int64_t most) {
  if (encoding == text)
    return integer(field, least, most);
  const double exact_up_to = 9e15;
  const double value = number(type, field);
  if (value != std::round(value) || std::abs(value) > exact_up_to)
    expected(field, fmt::format("{} is not a whole number of up to 15 digits", value));
  const auto whole = static_cast<std::int64_t>(value);
  if (whole < least || whole > most)
    expected(field, fmt::format("{} is not from {} to {}", whole, least, most));
  return whole;
}

void Scanner::skip(NumberType type, std::size_t n, std::string_view field) {
  if (encoding != text)
    take(std::min(n, bytes.size() + 1) * type.size, field);
  else
    for (; n > 0; --n)
      word(field);
}

void Scanner::begin_data() {
  if (encoding != text)
    rest_of_line();
}

Location Scanner::here() const {
  if (has_lines)
    n_breaks += std::count(bytes.begin() + counted, bytes.begin() + last, '\n');
  counted = last;
  return {start.file, start.line + n_breaks};
}

void Scanner::expected(std::string_view field, const std::string &instead) const {
  fail(fmt::format("expected {}, but {}", field, instead));
}

} // namespace gusset
