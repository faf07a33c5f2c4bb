#include "plugin/input/text/spreadsheet.h"

#include "plugin/input/text/words.h"

#include <algorithm>
#include <set>

namespace gusset {

bool is_spreadsheet_error(std::string_view cell) {
  static const std::set<std::string_view> errors{"#REF!",  "#DIV/0!", "#N/A",    "#NAME?",
                                                 "#NULL!", "#NUM!",   "#VALUE!", "#SPILL!",
                                                 "#CALC!", "#ERROR!"};
  if (cell.size() == 7 && cell.substr(0, 4) == "Err:")
    return cell.find_first_not_of("0123456789", 4) == std::string_view::npos;
  return cell.substr(0, 1) == "#" && errors.count(cell) > 0;
}

bool looks_like_spreadsheet_error(std::string_view cell) {
  // Only "not available" ends with no mark.
  static const std::set<std::string_view> unavailable{"#N/A", "#N/B", "#N/D", "#NV"};
  return unavailable.count(cell) > 0 ||
         (cell.size() > 2 && cell.front() == '#' && (cell.back() == '!' || cell.back() == '?') &&
          std::none_of(cell.begin(), cell.end(), [](char c) { return c >= 'a' && c <= 'z'; }));
}

bool is_dash(std::string_view cell) {
  return cell == "\u2013" || cell == "\u2014";
}

bool is_unit(std::string_view cell) {
  static const std::set<std::string_view> units{
      "mm",  "cm",      "dm",  "m",   "in",  "inch", "inches", "ft",  "g",   "kg",
      "t",   "lb",      "lbs", "lbf", "kip", "kips", "n",      "kn",  "mn",  "nm",
      "nmm", "knm",     "pa",  "kpa", "mpa", "gpa",  "psi",    "ksi", "plf", "klf",
      "deg", "degrees", "rad", "s",   "c",   "f",    "k"};
  if (cell.size() > 2 && (cell.front() == '[' || cell.front() == '(') &&
      (cell.back() == ']' || cell.back() == ')') && cell.find_first_of("0123456789") != 1)
    return true;
  std::string letters = lower_case(cell);
  // An x stands for "times", as in x10^6 mm4.
  std::replace_if(
      letters.begin(), letters.end(), [](char c) { return c < 'a' || c > 'z' || c == 'x'; }, ' ');
  const std::vector<std::string_view> words = split(letters, " ");
  const bool is_quantity = cell.find_first_of("0123456789") == 0 && cell.substr(0, 3) != "10^" &&
                           cell.substr(0, 2) != "1/";
  return !words.empty() && !is_quantity &&
         std::all_of(words.begin(), words.end(), [](auto word) { return units.count(word) > 0; });
}

bool ends_in_unit(std::string_view name) {
  const std::size_t bracket = name.find_first_of("[(");
  return bracket != std::string_view::npos && is_unit(name.substr(bracket));
}

} // namespace gusset
