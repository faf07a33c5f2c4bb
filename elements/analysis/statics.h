#pragma once

#include "elements/analysis/equilibrium.h"

namespace gusset {

/// Linear and second-order statics of all loadings.
class Statics {
public:
  /// `solver` is for the linear stiffness. Second order and slack members always use MUMPS.
  /// `n_adjoints` is about how many more loads each design will be solved for.
  Statics(const Assembler &assembler, const std::string &solver, double n_adjoints);

  /// Solves for the assembler's present design. Throws `UnstableStructure`.
  void solve();

  /// The index in `states` of a loading's solution to the order that the model asks for.
  /// That of its linear solution is the loading's own index.
  unsigned int state_of(unsigned int loading) const {
    return (assembler.structure.model.analysis.second_order ? assembler.loadings.size() : 0) +
           loading;
  }

  const Equilibrium &of(unsigned int loading) const { return states[state_of(loading)]; }

  /// Adds a state to second order that `solve` leaves alone, and returns its index. All such states
  /// share one tangent. The loading must outlive this.
  unsigned int add_state(const Loading &loading);

  /// Solves an added state from another on. With `is_near`, that one was the last to be solved and
  /// differs little, so its factors serve. Throws `BuckledStructure`.
  void solve_added(unsigned int state, unsigned int from, bool is_near);

  /// A state's stiffness, which is factorized anew if another state has had it since. Collective.
  const Stiffness &stiffness_of(unsigned int state) const;

  /// Whether only axial forces hold the structure, as they do a string. It then has no linear
  /// solutions.
  bool needs_prestress() const { return !mechanism.empty(); }

  /// Throws `UnstableStructure` if the structure needs prestress.
  const Stiffness &first_order_stiffness() const;

  /// A state's prestress, computed on first use.
  const Prestress &prestress(unsigned int state);

  CellState cell_state(unsigned int state, unsigned int cell,
                       const SectionProperties &section) const {
    const Equilibrium &at = states[state];
    return gusset::cell_state(assembler.structure, cell, section, *at.loading, at.displacements,
                              at.second_order);
  }

  const Assembler &assembler;
  Stiffness linear_stiffness;
  std::vector<Equilibrium> states;

private:
  void solve_first_order(const Eigen::MatrixXd &loads);
  /// Goes on from the linear solution of a loading, to the slack members and to second order.
  void iterate(unsigned int loading, const NodalVector &loads);

  /// To second order, for a structure that needs prestress.
  void solve_taut(Equilibrium &state, Stiffness &tangent, const NodalVector &loads) const;

  /// Throws `UnstableStructure` if a solution leaves loads that nothing carries.
  void check_balance(unsigned int loading, const NodalVector &loads) const;

  /// Names the first component of a state on which `actions` exceed a share of the largest load.
  std::optional<std::string> find_loaded(Freedoms::State state, const NodalVector &actions,
                                         double share, const NodalVector &loads) const;

  std::string mechanism; ///< Why there is no linear solution, if there is none

  bool is_carried = false;
  std::vector<std::unique_ptr<Stiffness>> tangents; ///< By state; null unless it has its own
  std::unique_ptr<Stiffness> shared_tangent;
};

} // namespace gusset
