#pragma once

#include "plugin/input/models/model_file.h"

namespace gusset {

/// A model as formats hold it that know only space beams, rigid joints and fixed components.
struct RigidFrame {
  /// Notes what is lost.
  RigidFrame(const Model &model, Losses &losses);

  /// By node. They include the components that a planar model or a truss does not have.
  std::vector<PerComponent<bool>> fixed;

  /// By member, with every property and modulus positive. A truss gets a beam too slender to tell.
  std::vector<SectionProperties> sections;
  std::vector<double> shear_moduli;
};

} // namespace gusset
