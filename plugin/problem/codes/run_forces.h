#pragma once

#include "elements/analysis/envelope.h"
#include "plugin/problem/codes/steel_member.h"

namespace gusset {

/// The forces that a code checks, anywhere along a row of members in one state.
///
/// Unless the assumptions are as given, they have the torque, and the bending of a truss under its
/// own weight. They leave out what a beam's own bow adds between its joints to second order, since
/// the codes' member checks add that themselves.
class RunForces {
public:
  /// How a cell lies in the row.
  struct Place {
    double start;                ///< Of its end that comes first
    double sense;                ///< 1 if it runs with the row, and else -1
    std::array<double, 2> signs; ///< Likewise for its y and z, against those of the first cell
    unsigned int bay;            ///< The first cell after the last joint that is not bare
  };

  RunForces(const Analysis &analysis, unsigned int loading, unsigned int state,
            const std::vector<RunPiece> &pieces);
  RunForces(const RunForces &) = delete;
  RunForces &operator=(const RunForces &) = delete;
  ~RunForces() = default;

  /// In a cell's own axes, with what spectra add there.
  SectionForces at(unsigned int cell, double x, const PerComponent<Dual> &added) const;

  /// Whether they are not linear between the breaks of a cell's loads.
  bool are_curved(unsigned int cell) const;

  /// The cell at a distance along the row, and the distance in it between its faces.
  std::pair<unsigned int, double> locate(double distance) const;

  /// Takes another state of a cell, such as one with slopes, until it is given its own again.
  /// Returns the first of the cells whose forces change, and one past the last.
  std::pair<unsigned int, unsigned int> take_from(unsigned int cell, const CellState &state);

  const CellState &state_of(unsigned int cell) const { return *states[cell]; }

  /// Whether the slopes of any cell are those of a move.
  bool is_moved() const {
    return std::any_of(states.begin(), states.end(),
                       [](const CellState *state) { return state->moved != nullptr; });
  }

  std::vector<CellEnvelope> cells;
  std::vector<Place> places;
  const bool is_safe;

private:
  /// The axial force times the offset of a cell's ends from the chord of its bay, and times the
  /// slope of that chord. Each is along the cell's y and z.
  struct Bow {
    std::array<std::array<Dual, 2>, 2> at_ends;
    std::array<Dual, 2> of_chord;
  };

  unsigned int measure_bow(unsigned int bay);

  std::vector<const CellState *> states;
  std::vector<Bow> bows; ///< Empty unless they are left out
};

} // namespace gusset
