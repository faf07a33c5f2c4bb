#pragma once

#include "elements/system/phase_clock.h"
#include "gusset/sizing/assessment.h"
#include "gusset/sizing/settings.h"

namespace gusset {

/// Makes a sized ground structure a truss that can be built.
class Simplifier {
public:
  /// Throws `InvalidSetting` unless the model and the settings are fit for that.
  Simplifier(const Model &ground, const DesignSettings &settings);

  /// How far a round goes. Each goes further than the next.
  enum class Reach {
    all,
    braced_struts, ///< A chain in compression keeps its joints, and so its short buckling lengths.
    no_pruning     ///< No member goes for being thin.
  };

  /// Merges close nodes and chains of members in line, and prunes. Returns how many members went.
  /// Throws `UnstableStructure`.
  std::size_t simplify(Model &model, SizingSettings &settings, std::vector<bool> vanishing,
                       Reach reach, PhaseClock &clock) const;

  /// What is left to simplify in a result.
  std::vector<SettingWarning> doubts_about(const Model &model) const;

  /// For the nodes that nothing holds in place, within the box around the ground structure.
  std::vector<Move> moves_of(const Model &model, const SizingSettings &settings) const;

private:
  double merge_distance = HUGE_VAL;
  Triple least;
  Triple greatest;
};

/// How far the nodes that are kept have moved along each axis, by such names as "x.7".
std::vector<std::pair<std::string, double>> shifts_between(const std::vector<Node> &given,
                                                           const std::vector<Node> &kept);

} // namespace gusset
