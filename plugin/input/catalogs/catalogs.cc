#include "gusset/sizing/files.h"

#include "plugin/input/catalogs/section_row.h"
#include "plugin/input/text/embedded.h"
#include "plugin/input/text/words.h"

namespace gusset {

std::vector<Section> load_catalog(const std::string &name, const std::string &anchor) {
  const std::vector<std::string_view> words = split(name, " ");
  for (const auto &[path, text] : embedded_files()) {
    if (words.empty() || !same_word(path, "input/catalogs/" + std::string(words[0]) + ".csv"))
      continue;
    const std::map<std::string, double> millimetres{
        {"", 1000}, {"in m", 1000}, {"in cm", 10}, {"in mm", 1}, {"in in", 25.4}};
    const auto unit = millimetres.find(lower_case(trimmed(trimmed(name).substr(words[0].size()))));
    if (unit == millimetres.end())
      continue;
    std::vector<Section> sections = read_catalog(TextFile(name, std::string(text)));
    for (Section &section : sections)
      for (double &dimension : section.dimensions)
        dimension /= unit->second;
    return sections;
  }
  return read_catalog(TextFile(path_beside(anchor, name)));
}

} // namespace gusset
