#include "plugin/input/problems/parameter.h"

#include "gusset/sizing/input_error.h"
#include "plugin/input/text/input_limits.h"
#include "plugin/input/text/numbers.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <utility>

namespace gusset {
namespace {

std::int64_t whole_number(std::string_view text) {
  const std::optional<std::int64_t> value = to_integer(trimmed(text));
  if (!value)
    throw std::invalid_argument(in_quotes(text) + " is not a whole number");
  return *value;
}

template <typename Number>
void check_range(Number value, Number least, Number most) {
  if (value < least || value > most)
    throw std::invalid_argument(fmt::format("{} is not between {} and {}", value, least, most));
}

/// Whether a text is like 1,2,4.5: three or more rising numbers, with no blanks.
bool is_tight_list(std::string_view text) {
  const std::vector<std::string_view> items = split(text, ",");
  double last = 0;
  for (const std::string_view item : items) {
    const double value = to_number(item).value_or(0);
    if (value <= std::exchange(last, value) || (item[0] == '0' && item.substr(0, 2) != "0."))
      return false;
  }
  return items.size() > 2 && text.find_first_of(" \t") == std::string_view::npos;
}

/// A comma between a whole number and further digits could be the decimal mark of one number.
void refuse_decimal_commas(std::string_view text) {
  if (text.find(';') != std::string_view::npos || is_tight_list(text))
    return;
  for (const std::string_view word : split(text, " \t:=<>")) {
    const std::vector<std::string_view> parts = split(word, ",");
    for (std::size_t i = 1; i < parts.size(); ++i)
      if (parts[i - 1].find_first_not_of("+-0123456789") == std::string_view::npos &&
          to_number(fmt::format("{}.{}", parts[i - 1], parts[i])))
        throw std::invalid_argument(fmt::format(
            "the comma in '{},{}' could be a decimal comma, or part two items; write decimal "
            "points and a blank after each comma, or end each item with a semicolon",
            parts[i - 1], parts[i]));
  }
}

} // namespace

double parameter_number(const std::string &text) {
  return DecimalMarks().read(trimmed(text));
}

void Subsection::add(const char *key, const std::string &help, std::string &value) {
  parameters.push_back({key, help, value, [&value](const std::string &text) { value = text; }});
}

void Subsection::add(const char *key, const std::string &help, bool &value) {
  parameters.push_back({key, help, value ? "true" : "false", [&value](const std::string &text) {
                          const std::optional<bool> flag = to_flag(text);
                          if (!flag)
                            throw std::invalid_argument(in_quotes(text) +
                                                        " is neither true nor false");
                          value = *flag;
                        }});
}

void Subsection::add(const char *key, const std::string &help, std::optional<double> &value) {
  parameters.push_back({key, help, value ? exact(*value) : "", [&value](const std::string &text) {
                          value =
                              text.empty() ? std::nullopt : std::optional(parameter_number(text));
                        }});
}

void Subsection::add(const char *key, const std::string &help, double &value, double least,
                     double most) {
  parameters.push_back({key, help, exact(value), [&value, least, most](const std::string &text) {
                          check_range(parameter_number(text), least, most);
                          value = parameter_number(text);
                        }});
}

void Subsection::add(const char *key, const std::string &help, unsigned int &value,
                     unsigned int least, unsigned int most) {
  parameters.push_back(
      {key, help, std::to_string(value), [&value, least, most](const std::string &text) {
         check_range<std::int64_t>(whole_number(text), least, most);
         value = whole_number(text);
       }});
}

void Subsection::add_choice(const char *key, const std::string &help, std::string &value,
                            const std::vector<std::string> &choices) {
  const auto parse = [&value, choices, may_be_empty = value.empty()](const std::string &text) {
    const auto found = std::find_if(choices.begin(), choices.end(), [&](const std::string &choice) {
      return same_word(choice, text);
    });
    if (found == choices.end() && !(text.empty() && may_be_empty))
      throw std::invalid_argument(in_quotes(text) + " is not a choice" + suggestion(text, choices));
    value = found != choices.end() ? *found : "";
  };
  parameters.push_back(
      {key, fmt::format("{} One of: {}.", help, fmt::join(choices, ", ")), value, parse});
}

void Subsection::add_list(const char *key, const std::string &help,
                          const std::function<void()> &clear,
                          const std::function<void(const std::string &)> &parse_item) {
  parameters.push_back({key, help, "", [=](const std::string &text) {
                          clear();
                          // Semicolons leave the comma free for decimals, and for names.
                          for (const std::string_view item :
                               split(text, text.find(';') != std::string::npos ? ";" : ","))
                            parse_item(std::string(item));
                        }});
}

void Subsection::add_number_list(const char *key, const std::string &help,
                                 const std::function<void()> &clear,
                                 const std::function<void(const std::string &)> &parse_item) {
  add_list(key, help, clear, parse_item);
  parameters.back().parse = [parse = parameters.back().parse](const std::string &text) {
    refuse_decimal_commas(text);
    parse(text);
  };
}

void Subsection::add(const char *key, const std::string &help, std::vector<std::string> &values) {
  add_list(
      key, help, [&values] { values.clear(); },
      [&values](const std::string &item) { values.push_back(item); });
}

void Subsection::add(const char *key, const std::string &help, std::vector<double> &values) {
  add_number_list(
      key, help, [&values] { values.clear(); },
      [&values](const std::string &item) { values.push_back(parameter_number(item)); });
}

void Subsection::add(const char *key, const std::string &help, std::vector<std::int64_t> &ids) {
  add_list(
      key, help, [&ids] { ids.clear(); },
      [&ids](const std::string &item) {
        const std::size_t colon = item.find(':');
        const std::int64_t first = whole_number(item.substr(0, colon));
        const std::int64_t last =
            colon == std::string::npos ? first : whole_number(item.substr(colon + 1));
        const double n = static_cast<double>(last) - static_cast<double>(first) + 1;
        if (last < first || n + static_cast<double>(ids.size()) > input_limits::count)
          throw std::invalid_argument(in_quotes(item) + " runs backwards, or is too long a range");
        ids.push_back(first);
        while (ids.back() < last)
          ids.push_back(ids.back() + 1);
      });
}

} // namespace gusset
