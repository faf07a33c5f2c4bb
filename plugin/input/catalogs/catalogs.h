#pragma once

#include "gusset/model/model.h"
#include "plugin/input/text/text_file.h"

#include <map>

namespace gusset {

struct Catalog {
  std::vector<Section> sections; ///< In order of area
  double unit = 0;               ///< Of their lengths, in metres; zero if that is not known
  bool is_shipped = false;

  /// What the user has named: nothing, the model's unit, or the catalog's too.
  enum { no_unit, model_unit, both_units } naming = no_unit;

  std::string name; ///< As the user gave it, without units
  std::string path;
  std::map<std::string, std::size_t> lines; ///< Of each section
  std::vector<std::string> warnings;        ///< Each with its file and line
};

/// "mm" for 0.001, and likewise for the others that a catalog may be converted to.
std::string name_of_unit(double unit);

/// Throws `InputError`.
Catalog read_catalog(const TextFile &text);

/// See `load_catalog`.
Catalog find_catalog(const std::string &name, const std::string &anchor);

} // namespace gusset
