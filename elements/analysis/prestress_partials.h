#pragma once

#include "elements/analysis/partials.h"

namespace gusset {

/// `add_prestress_partials` for many weights. The partials of each cell's forces are made once.
class PrestressPartials {
public:
  PrestressPartials(const Statics &statics, unsigned int state)
      : statics(statics), assembler(statics.assembler), state(state) {}

  /// Those by the variables go straight into a gradient.
  void add(const Prestress &weights, Eigen::Ref<Eigen::VectorXd> gradient, Partials &partials);

private:
  /// Of a cell's end force in global axes, or with `axial` of its axial force.
  const Partials &of_force(unsigned int cell, unsigned int force);
  static constexpr unsigned int axial = 12;

  const Statics &statics;
  const Assembler &assembler;
  unsigned int state;
  std::unordered_map<std::size_t, Partials> known; ///< By cell and force
};

} // namespace gusset
