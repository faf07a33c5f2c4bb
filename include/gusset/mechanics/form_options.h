#pragma once

#include <optional>

/// The form compiler.
namespace gusset::forms {

/// How generated code computes a tensor.
enum class Representation {
  tensor,    ///< A precomputed reference tensor, contracted with a geometry tensor
  quadrature ///< A loop over quadrature points
};

/// How forms become code.
struct Options {
  Representation representation = Representation::tensor; ///< How the tensors are computed

  /// In place of the rule that is exact: one that is exact to this degree, or one with this many
  /// points in each direction.
  std::optional<unsigned int> quadrature_order = {};
  std::optional<unsigned int> quadrature_points = {}; ///< See `quadrature_order`

  unsigned int precision = 17; ///< Significant digits; 17 keeps every number exactly
  bool derivatives = true;     ///< Also write the derivative by each coefficient
};

} // namespace gusset::forms
