#include "plugin/input/catalogs/section_row.h"

#include "elements/model/validation.h"
#include "gusset/model/shape.h"
#include "plugin/input/catalogs/aisc_columns.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace gusset {
namespace {

/// The dimensions of all registered shapes, each once.
const std::vector<std::string> &dimension_names() {
  static std::vector<std::string> names;
  static std::size_t n_shapes = 0;
  if (std::exchange(n_shapes, Registry<Shape>::records().size()) !=
      Registry<Shape>::records().size())
    for (const auto &[shape, record] : Registry<Shape>::records())
      for (const std::string &name : record.entry.dimensions)
        if (std::find(names.begin(), names.end(), name) == names.end())
          names.push_back(name);
  return names;
}

void describe_shape(Row &row, Section &section) {
  row.word(
      "shape", Row::optional, [&] { return section.shape; },
      [&](const std::string &cell) {
        for (const std::string &name : Registry<Shape>::names())
          if (same_word(name, cell))
            section.shape = name;
        if (section.shape.empty())
          throw std::invalid_argument("unknown shape " + in_quotes(cell) +
                                      suggestion(cell, Registry<Shape>::names()));
      });

  static const std::vector<std::string> none;
  const Shape *shape = find_shape(section.shape);
  const std::vector<std::string> &own = shape != nullptr ? shape->dimensions : none;
  section.dimensions.resize(own.size());
  for (const std::string &name : dimension_names()) {
    const std::size_t place = std::find(own.begin(), own.end(), name) - own.begin();
    std::optional<double> value;
    if (place < own.size())
      value = section.dimensions[place];
    row.number(name.c_str(), value);
    if (place < own.size())
      section.dimensions[place] = *value;
    else if (value.value_or(0) != 0)
      throw std::invalid_argument(fmt::format("a section {} has no dimension {}",
                                              shape != nullptr ? "of this shape" : "with no shape",
                                              name));
  }
}

void describe_properties(Row &row, Section &section) {
  SectionProperties &given = section.given;
  for (const NamedProperty &property : named_properties) {
    row.number(property.name, (given.*property.field).value);
    if (!section.shape.empty() && (given.*property.field).value != 0)
      throw std::invalid_argument(
          fmt::format("{} follows from the shape, so leave it empty", property.name));
  }
  const auto fibre = [&](const char *column, Dual moment, Dual &modulus) {
    std::optional<double> distance;
    row.number(column, distance);
    if (distance.value_or(0) == 0)
      return;
    if (*distance < 0 || modulus.value != 0 || !section.shape.empty())
      throw std::invalid_argument(
          fmt::format("{} must be positive, and stand in place of a shape or a modulus", column));
    modulus = moment / *distance;
  };
  fibre("cy", given.Iz, given.Sz);
  fibre("cz", given.Iy, given.Sy);
  row.word(
      "outline", Row::optional, [&] { return given.round ? "round" : "cornered"; },
      [&](const std::string &cell) {
        given.round = same_word(cell, "round");
        if (!given.round && !same_word(cell, "cornered"))
          throw std::invalid_argument(in_quotes(cell) + " is neither round nor cornered");
      });

  std::array<double, 3> &exponents = section.exponents;
  const double before = exponents[2];
  row.number("exponent", exponents[2]);
  for (const auto &[column, i] : {std::pair{"exponent_J", 0}, {"exponent_Iy", 1}}) {
    std::optional<double> own;
    if (exponents[i] != before)
      own = exponents[i];
    row.number(column, own);
    exponents[i] = own.value_or(exponents[2]);
  }
}

} // namespace

void describe_section(Row &row, Section &section) {
  row.text("name", section.name, Row::required);
  describe_shape(row, section);
  describe_properties(row, section);
}

std::vector<Section> read_catalog(const TextFile &text) {
  TableFile file(text, catalog_key(text));
  const AiscColumns aisc(file);
  const auto describe = [&](Row &row, Section &section) {
    aisc.translate(row, [&](Row &renamed) { describe_section(renamed, section); });
  };
  const Table &table = file.tables[0];
  RowReader reader(file, table, [&](Row &row) {
    Section blank;
    describe(row, blank);
  });

  std::vector<Section> sections;
  std::set<std::string> names;
  for (const std::size_t line : table.row_lines) {
    reader.go_to(line);
    Section &section = sections.emplace_back();
    try {
      describe(reader, section);
    } catch (const std::invalid_argument &error) {
      throw InputError(text.at(line), error.what());
    }
    aisc.check(line);
    const std::string fault =
        names.insert(section.name).second ? section_fault(section) : "is defined twice";
    if (!fault.empty())
      throw InputError(text.at(line), "section " + in_quotes(section.name) + " " + fault);
  }
  if (sections.empty())
    throw InputError(text.at(table.header_line), "the catalog is empty");
  std::stable_sort(sections.begin(), sections.end(), [](const Section &a, const Section &b) {
    return a.properties().A.value < b.properties().A.value;
  });
  return sections;
}

} // namespace gusset
