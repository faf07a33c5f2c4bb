#pragma once

#include <map>
#include <vector>

namespace gusset::forms {

/// Internal: one cell, as the forms of a file see it.
struct CellData {
  std::vector<double> vertices; ///< Their coordinates, vertex by vertex

  /// The degrees of freedom of each coefficient. One that the form does not use may be empty.
  std::vector<std::vector<double>> coefficients = {};

  unsigned int subdomain = 0;
  std::map<unsigned int, unsigned int> boundary = {}; ///< The subdomain of each facet that is on it
};

} // namespace gusset::forms
