#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace gusset {

/// The lists of a `Model`.
enum class ModelPart {
  settings,
  nodes,
  materials,
  sections,
  members,
  supports,
  masses,
  retained,
  load_cases,
  nodal_loads,
  line_loads,
  point_loads,
  thermal_loads,
  prescribed,
  combinations,
  imperfections,
  rigid_links,
  diaphragms,
  area_loads,
  mass_sources,
  spectra,
  spectrum_loads,
  restraints
};

/// An entry of a model makes no sense. A reader can trace `part` and `index` to a line.
class InvalidModel : public std::runtime_error {
public:
  /// `cause` becomes the message.
  InvalidModel(ModelPart part, std::size_t index, const std::string &cause)
      : std::runtime_error(cause), part(part), index(index) {}

  ModelPart part;    ///< The list
  std::size_t index; ///< The entry in it
};

/// The structure cannot carry load. The message names a node and a direction that can move.
class UnstableStructure : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// The structure is sound, but its loads exceed its buckling load. Larger members may cure that.
class BuckledStructure : public UnstableStructure {
public:
  using UnstableStructure::UnstableStructure;
};

} // namespace gusset
