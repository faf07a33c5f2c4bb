#pragma once

#include "elements/parts/part.h"

namespace gusset {

/// Members in line, and the baselines from which they may deflect. *Station* k is the node before
/// piece k. docs/deflection.md gives the rules.
struct StraightRun {
  /// The stretch from a root to one end of the run.
  struct Cantilever {
    enum class Kind : unsigned char {
      free,    ///< Nothing holds its tip.
      sagging, ///< Its tip is joined to more that overhangs, so it is free to sag alone.
      trussed  ///< Likewise, but it is the chord of a truss, which has no tangent of its own.
    };
    Kind kind;
    unsigned int root;
    unsigned int tip;
    unsigned int back; ///< For a chord: the joint behind the root, or else the root
  };

  std::vector<RunPiece> pieces;

  /// The stations of the joints, from each bearing to the next. Any two of a bay have a chord.
  std::vector<std::vector<unsigned int>> bays = {};

  std::vector<Cantilever> cantilevers = {};
  bool is_trussed = false;        ///< Whether diagonals meet it between the ends of a bay
  std::vector<double> reach = {}; ///< The length up to each station

  template <typename Visit>
  friend void fields(StraightRun &run, Visit &visit) {
    auto &[pieces, bays, cantilevers, is_trussed, reach] = run;
    visit(pieces, bays, cantilevers, is_trussed);
  }
};

/// The runs of a part's own members. With the model's assumptions as given they are its spans.
class StraightRuns {
public:
  /// Collective. The part has been asked for its lines.
  explicit StraightRuns(const Part &part);

  /// Takes the lengths, which change as nodes move.
  void measure(const Structure &structure);

  /// A member's run, and its place among the pieces.
  const StraightRun &of(unsigned int member) const { return all[places[member].run]; }
  unsigned int place_of(unsigned int member) const { return places[member].piece; }

  Eigen::Vector3d down = Eigen::Vector3d::Zero(); ///< In which cantilevers sag

private:
  void add(StraightRun run);

  struct Place {
    unsigned int run = ~0U;
    unsigned int piece = 0;
  };
  std::vector<StraightRun> all;
  std::vector<Place> places; ///< By member
};

} // namespace gusset
