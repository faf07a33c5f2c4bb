#pragma once

#include "elements/structure/structure.h"

#include <map>

namespace gusset {

/// A row of members that buckles sideways as one, and all that holds it.
struct LateralRun {
  /// Its top is at the local +y of the first piece.
  struct Brace {
    double position;
    bool top = false;         ///< With `bottom`, it holds the twist
    bool bottom = false;      ///< One that holds neither face holds the centre
    bool is_built_in = false; ///< Against turning sideways
    bool holds_warping = false;

    bool holds_twist() const { return top && bottom; }
  };

  bool has_free_end() const {
    return braces.front().position > 0 || braces.back().position < length;
  }

  /// Whether a brace holds one face alone.
  bool has_rails() const {
    return std::any_of(braces.begin(), braces.end(),
                       [](const Brace &b) { return b.top != b.bottom; });
  }

  /// The longest stretch without a brace.
  double unbraced_length() const;

  /// The buckling lengths of a column for sideways bending, and for twist.
  double flexural_length() const;
  double torsional_length() const;

  std::vector<RunPiece> pieces;
  double length = 0;
  std::vector<Brace> braces;   ///< By position; one at least
  bool has_restraints = false; ///< Whether any are of `Model::restraints`
};

/// The runs of some members of a structure that has its holds.
class LateralRuns {
public:
  LateralRuns(const Structure &structure, const std::vector<unsigned int> &members);

  /// A member whose `Lb` is the length of its joined span has that span as its run.
  const LateralRun &of(unsigned int member) const { return *by_member[member]; }

private:
  std::map<std::array<unsigned int, 2>, LateralRun> runs; ///< By their first and last members
  std::vector<const LateralRun *> by_member;
};

/// The members of a span in their order.
std::vector<RunPiece> pieces_of(const Model &model, const Spans &spans, const Span &span);

/// Whether a length that a model gives is another, as far as typed digits tell.
inline bool is_same_length(double given, double length) {
  return std::abs(given / length - 1) <= 1e-3;
}

} // namespace gusset
