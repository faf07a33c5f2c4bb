#pragma once

#include "elements/analysis/sway_modes.h"
#include "elements/structure/lateral_runs.h"

#include <deque>

namespace gusset {

/// Modes whose eigenvalue is beyond this, with the softened stiffness, are always found.
constexpr double strong_sway = 0.6;

/// What checks of stability need beyond the results that a model asks for: each checked loading to
/// second order with a code's sway imperfection in each direction, and the modes that give buckling
/// lengths. With the model's assumptions as given it adds nothing. Calls are collective.
class Stability {
public:
  /// One loading under one design code.
  struct Basis {
    /// The states whose forces are checked. Empty if the loading's own state serves, with buckling
    /// lengths from all modes: where the others buckle, or where nothing leans and it hardly sways.
    std::vector<unsigned int> states;
    bool leans = false;  ///< Whether they have a sway imperfection
    std::string failure; ///< How they buckle, if they do
  };

  explicit Stability(Statics &statics) : statics(statics), assembler(statics.assembler) {}

  /// Ask for what a code, or else buckling lengths alone, need of a loading from the next `solve`
  /// on.
  void design_to(const std::string &code, unsigned int loading);
  void find_lengths(unsigned int loading);

  /// To be called once the statics are solved. `stiffness` gives that which a loading buckles with.
  void solve(const std::function<const Stiffness &(unsigned int loading)> &stiffness);

  /// One that adds nothing, unless it was asked for.
  const Basis &basis(const std::string &code, unsigned int loading) const;

  /// Null where no check needs them.
  const SwayModes *modes_of(unsigned int loading) const;

  /// Those of this rank's own members, once a code has asked.
  std::optional<LateralRuns> runs;

private:
  /// Loadings that have the same loads share their states.
  struct Leaning {
    unsigned int loading;
    std::vector<Lean> leans;
    std::vector<unsigned int> states;
    Basis basis = {};
  };

  struct Modal {
    SwayModes modes;
    bool is_always_needed = false;
    bool is_found = false;
  };

  std::vector<Lean> leans_of(const std::string &code, unsigned int loading) const;
  Loading leaned(unsigned int loading, const Lean &lean);
  void solve(Leaning &leaning, bool is_needed);
  bool may_need_modes(const Stiffness &stiffness);

  Statics &statics;
  const Assembler &assembler;
  std::optional<Leaner> leaner;
  std::deque<Loading> loadings; ///< Of the added states, in their order
  std::vector<Leaning> leanings;
  std::map<std::pair<std::string, unsigned int>, unsigned int> leaning_of; ///< By code and loading
  std::map<unsigned int, Modal> modals;                                    ///< By loading

  /// Of the greatest compression that each cell has in any loading.
  SwayModes worst_modes;
  Prestress worst_forces;
};

/// Whether a member is given a buckling length beyond its joined span's, as for a mode of sway.
bool has_sway_length(const Structure &structure, unsigned int member);

} // namespace gusset
