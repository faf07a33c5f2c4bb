#pragma once

#include "plugin/problem/bounds/extreme_sections.h"

namespace gusset {

/// The problem without compatibility: any member forces will do that balance the loads and keep
/// within the limits on stress.
class PlasticDesign {
public:
  explicit PlasticDesign(const SizingProblem &problem);

  /// Whether `dual` could serve this model on one rank.
  static bool is_small(const Assembler &assembler, std::size_t n_loadings = 1);

  /// The loadings in which a limit bounds every force of every member.
  const std::vector<unsigned int> &loadings() const { return limited; }

  /// What virtual work proves with a motion of the nodes, under one of `loadings`.
  Certificate certify(const ExtremeSections &sections, unsigned int loading,
                      const NodalVector &motion) const;

  /// The motions that prove most, one for each of `loadings`: the dual of the linear program. Empty
  /// if that is too large or fails, and on several ranks.
  std::vector<NodalVector> dual(const ExtremeSections &sections) const;

private:
  /// The stresses that a member may have, as positive numbers.
  struct Allowed {
    double tension = HUGE_VAL;
    double compression = HUGE_VAL;
    double shear = HUGE_VAL;
  };

  /// One of the end forces that a cell's equilibrium leaves open.
  struct Action {

    Vector12 strain; ///< Its product with the nodes' motion is what the force works on
    std::array<double, 2> strength; ///< Forwards and backwards
  };

  /// A cell with a given section: its open forces, and its loads taken to its nodes.
  struct Statement {
    std::vector<Action> actions;
    Vector12 loads = Vector12::Zero();
  };

  Statement state(unsigned int cell, unsigned int loading, const SectionProperties &section) const;

  /// Whether a spring acts on a component in the node's own axes. Its force has no limit.
  bool is_sprung(Eigen::Index component) const;

  const Variables &variables;
  const Assembler &assembler;
  std::vector<std::vector<Allowed>> allowed; ///< By loading and member
  std::vector<unsigned int> limited;
};

} // namespace gusset
