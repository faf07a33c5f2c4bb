#include "plugin/input/catalogs/catalogs.h"

#include "elements/model/steel_units.h"
#include "gusset/sizing/files.h"
#include "plugin/input/text/embedded.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <filesystem>

namespace gusset {
namespace {

const std::map<std::string, double> length_units{
    {"m", 1}, {"cm", 1e-2}, {"mm", 1e-3}, {"in", inch}, {"ft", 12 * inch}};

/// Takes an ending such as "in mm" off a name, and returns that unit; or else zero.
double take_unit(std::string &name, std::string_view preposition) {
  const std::vector<std::string_view> words = split(name, " ");
  const std::size_t n = words.size();
  if (n < 3 || !same_word(words[n - 2], preposition) ||
      length_units.count(lower_case(words[n - 1])) == 0)
    return 0;
  const double unit = length_units.at(lower_case(words[n - 1]));
  name = std::string(trimmed(std::string_view(name).substr(0, words[n - 2].data() - name.data())));
  return unit;
}

std::optional<Catalog> shipped_catalog(const std::string &name) {
  for (const auto &[path, text] : embedded_files())
    for (const auto &[folder, unit] : {std::pair{"", 1e-3}, {"inches/", inch}})
      if (same_word(path, fmt::format("input/catalogs/{}{}.csv", folder, name))) {
        Catalog catalog = read_catalog(TextFile(name, std::string(text)));
        catalog.unit = unit;
        catalog.is_shipped = true;
        return catalog;
      }
  return std::nullopt;
}

void convert(Catalog &catalog, double unit) {
  // Dividing by a whole number keeps nominal dimensions as round as they can be.
  const double divisor = unit / catalog.unit;
  const double whole = std::round(divisor * 10) / 10;
  for (Section &section : catalog.sections) {
    std::vector<double> dimensions = section.dimensions;
    for (double &dimension : dimensions)
      dimension /= std::abs(whole / divisor - 1) < 1e-12 ? whole : divisor;
    section = section.scaled(1 / divisor);
    section.dimensions = dimensions;
  }
  catalog.unit = unit;
}

} // namespace

std::string name_of_unit(double unit) {
  return std::find_if(length_units.begin(), length_units.end(),
                      [&](const auto &known) { return known.second == unit; })
      ->first;
}

Catalog find_catalog(const std::string &name, const std::string &anchor) {
  std::string stem(trimmed(name));
  double from = 0;
  double to = 0;
  if (std::error_code ignored; !std::filesystem::exists(path_beside(anchor, name), ignored)) {
    to = take_unit(stem, "to");
    from = to > 0 ? take_unit(stem, "from") : 0;
    to = to > 0 ? to : take_unit(stem, "in");
  }
  std::optional<Catalog> shipped = shipped_catalog(stem);
  Catalog catalog =
      shipped ? std::move(*shipped) : read_catalog(TextFile(path_beside(anchor, stem)));
  catalog.name = stem;
  catalog.naming = from > 0 ? Catalog::both_units : to > 0 ? Catalog::model_unit : Catalog::no_unit;
  if (from > 0 && catalog.unit > 0 && from != catalog.unit)
    throw InputError({catalog.path},
                     fmt::format("this table is in '{}'; write '{} in {}'",
                                 name_of_unit(catalog.unit), printable(stem), name_of_unit(to)));
  if (from > 0)
    catalog.unit = from;
  if (to > 0 && catalog.unit == 0)
    throw InputError({catalog.path},
                     fmt::format("nothing in this table shows its unit of length, so it cannot be "
                                 "converted; name that too, as in '{} from mm to {}'",
                                 printable(stem), name_of_unit(to)));
  if (to > 0 || catalog.is_shipped)
    convert(catalog, to > 0 ? to : 1);
  return catalog;
}

std::vector<Section> load_catalog(const std::string &name, const std::string &anchor) {
  return find_catalog(name, anchor).sections;
}

} // namespace gusset
