#pragma once

#include "gusset/model/model.h"
#include "gusset/registry.h"

#include <Eigen/Core>

namespace gusset {

/// What a design code asks of an analysis for stability. It is registered by the code's name.
struct StabilityRule {
  double (*sway)(const Imperfection &);
  double stiffness;

  /// Whether buckling lengths for sway may take the place of a second-order analysis.
  bool has_equivalent_columns;
};

/// The imperfection of one load case or combination of a valid model, with nothing left open.
struct Lean {
  /// A combination with no row of its own takes that of a load case in it. With a `code`, that code
  /// fills in all that the model leaves open but the direction.
  Lean(const Model &model, const std::string &case_name, const std::string &code = "");

  Eigen::Vector3d down; ///< Along the model's gravity; with none, -y in a plane and else -z
  Eigen::Vector3d sway = Eigen::Vector3d::Zero();
  double size = 0; ///< Of the sway, which is zero if it has no direction
  double stiffness = 1;
};

/// What is wrong with one of a model's own imperfections, if anything.
std::string imperfection_fault(const Model &model, const Imperfection &imperfection);

} // namespace gusset
