#pragma once

#include "gusset/model/section.h"

namespace gusset {

/// The plates of a steel section, which design codes need beside its properties.
struct Profile {
  enum Kind { other, I, box, tube };

  Profile() = default;

  /// That of a section, or of its shape with other dimensions. The section must outlive this.
  explicit Profile(const Section &section);
  Profile(const Section &section, const std::vector<Dual> &dimensions);

  /// A tube has no corner to weld.
  bool is_welded() const { return kind != tube && r.value == 0; }

  const Section *source = nullptr;
  Kind kind = other;
  Dual h;  ///< Depth, or diameter
  Dual b;  ///< Width, or diameter
  Dual tw; ///< Of a web, or of the wall
  Dual tf; ///< Of a flange, or of the wall
  Dual r;  ///< Of an I's roots, or of a box's outer corners

  bool is_solid = false; ///< A rod, which counts as a tube with no bore

  /// Whether an optimizer changes it by any amount, and so must be shown no jumps.
  bool is_free = false;
};

} // namespace gusset
