#include "plugin/input/catalogs/catalogs.h"

#include "elements/model/steel_units.h"
#include "elements/model/validation.h"
#include "plugin/input/catalogs/aisc_table.h"
#include "plugin/input/catalogs/section_row.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <locale>

namespace gusset {
namespace {

/// Bars and gauges have names such as #4. A comment that has a cell for each column may be one.
void check_comments(const TableFile &file, std::vector<std::string> &warnings) {
  const Table &table = file.tables[0];
  const std::string separators = table.separator == ' ' ? " \t" : std::string(1, table.separator);
  for (std::size_t n = table.header_line + 1; n <= file.file.n_lines(); ++n) {
    const std::vector<std::string_view> cells = split(file.file.line(n), separators);
    if (cells.empty() || std::binary_search(table.row_lines.begin(), table.row_lines.end(), n))
      continue;
    const std::string_view name = cells[0].substr(cells[0][0] == '"' ? 1 : 0);
    const auto is_number = [](std::string_view cell) {
      return cell.find_first_not_of("0123456789+-.,eE\"") == std::string_view::npos;
    };
    if (name.size() < 2 || name[0] != '#' || name[1] == ' ' ||
        std::none_of(cells.begin() + 1, cells.end(), is_number))
      continue;
    const std::string cause = fmt::format(
        "the row {} is taken for a comment; if it is one, put a blank after the #, and else ",
        in_quotes(name.substr(0, name.find('"'))));
    if (std::isdigit(name[1], std::locale::classic()))
      throw InputError(file.file.at(n), cause + "put the name in quotes");
    warnings.push_back(file.file.at(n).describe(cause + "take the # away"));
  }
}

/// Tables often have dimensions in millimetres, and properties in centimetres.
std::string area_fault(const Section &section) {
  const Section bare{"", section.shape, section.dimensions, {}};
  if (section.shape.empty() || 2 * section.properties().A.value > bare.properties().A.value)
    return "";
  return fmt::format("has A = {:g}, but its dimensions give {:.3g}; are they in one unit?",
                     section.properties().A.value, bare.properties().A.value);
}

} // namespace

Catalog read_catalog(const TextFile &text) {
  TableFile file(text, catalog_key(text));
  AiscTable aisc(file);
  const auto describe = [&](Row &row, Section &section) {
    aisc.translate(row, [&](Row &renamed) { describe_section(renamed, section); });
  };
  const Table &table = file.tables[0];
  RowReader reader(file, table, [&](Row &row) {
    Section blank;
    describe(row, blank);
  });

  Catalog catalog;
  catalog.path = text.name;
  check_comments(file, catalog.warnings);
  std::vector<Section> &sections = catalog.sections;
  SimilarNames names;
  for (const std::size_t line : table.row_lines) {
    reader.go_to(line);
    Section &section = sections.emplace_back();
    try {
      describe(reader, section);
      aisc.complete(line, section);
    } catch (const std::invalid_argument &error) {
      throw InputError(text.at(line), error.what());
    }
    if (const std::string slip = names.add(section.name); !slip.empty())
      catalog.warnings.push_back(text.at(line).describe("the sections " + slip));
    std::string fault = catalog.lines.emplace(section.name, line).second ? section_fault(section)
                                                                         : "is defined twice";
    if (fault.empty())
      fault = area_fault(section);
    if (!fault.empty())
      throw InputError(text.at(line), "section " + in_quotes(section.name) + " " + fault);
  }
  if (sections.empty())
    throw InputError(text.at(table.header_line), "the catalog is empty");
  std::stable_sort(sections.begin(), sections.end(), [](const Section &a, const Section &b) {
    return a.properties().A.value < b.properties().A.value;
  });
  catalog.unit = aisc.is_in_inches() ? inch : 0;
  return catalog;
}

} // namespace gusset
