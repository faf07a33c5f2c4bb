#include "plugin/input/text/numbers.h"

#include "plugin/input/text/words.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <stdexcept>

namespace gusset {
namespace {

template <typename Number>
std::optional<Number> parse(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-')
    text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size())
    return std::nullopt;
  return value;
}

std::optional<double> with_decimal_comma(std::string_view text) {
  std::string plain(text);
  std::replace(plain.begin(), plain.end(), ',', '.');
  return to_number(plain);
}

/// Whether the one `mark` in a number could separate thousands.
bool could_group(std::string_view text, char mark) {
  const std::size_t first = text.find_first_not_of("+-");
  const std::size_t place = text.find(mark);
  return place != std::string_view::npos && place > first && place - first <= 3 &&
         text[first] != '0' && text.size() - place == 4 &&
         text.find_first_not_of("0123456789", place + 1) == std::string_view::npos;
}

} // namespace

std::optional<double> to_number(std::string_view text) {
  std::optional<double> value = parse<double>(text);
  if (const std::size_t letter = value ? std::string_view::npos : text.find_first_of("dD");
      letter != std::string_view::npos)
    value = parse<double>(std::string(text).replace(letter, 1, "e"));
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<std::int64_t> to_integer(std::string_view text) {
  if (const auto value = parse<std::int64_t>(text))
    return value;
  const std::optional<double> value = to_number(text);
  if (!value || *value != std::round(*value) || std::abs(*value) > 1e15)
    return std::nullopt;
  return static_cast<std::int64_t>(*value);
}

std::optional<bool> to_flag(std::string_view text) {
  if (same_word(text, "true") || same_word(text, "yes") || to_integer(text) == 1)
    return true;
  if (same_word(text, "false") || same_word(text, "no") || to_integer(text) == 0)
    return false;
  return std::nullopt;
}

std::string exact(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value == 0 ? 0. : value).ptr};
}

void DecimalMarks::observe(std::string_view text) {
  if (!commas && text.find(',') != std::string_view::npos)
    commas = !could_group(text, ',') && with_decimal_comma(text);
  if (!points && text.find('.') != std::string_view::npos)
    points = !could_group(text, '.') && to_number(text);
}

double DecimalMarks::read(std::string_view text) const {
  const bool has_comma = text.find(',') != std::string_view::npos;
  const std::optional<double> value = has_comma ? with_decimal_comma(text) : to_number(text);
  if (!value)
    throw std::invalid_argument(in_quotes(text) + " is not a number");
  if (has_comma ? could_group(text, ',') && (!commas || points) : commas && could_group(text, '.'))
    throw std::invalid_argument(in_quotes(text) +
                                " is ambiguous: its mark could separate decimals or thousands; "
                                "write it with no thousands separator, or with one more digit");
  return *value;
}

} // namespace gusset
