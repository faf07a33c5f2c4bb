#pragma once

#include "elements/sections/taper.h"
#include "gusset/mechanics/cell_state.h"

#include <Eigen/Geometry>

// A cell that has grown by a factor acts as it did before, if its section, its motion and its loads
// are scaled down to match. So an element that has slopes by those has exact ones by its length.
// Distances along a member grow with it.

namespace gusset {

/// How a member changes with one variable that moves nodes.
struct Shift {
  /// Adds to local vectors the slopes that they get from the turning of the axes; with a `sense` of
  /// -1, it takes those out.
  template <std::size_t n>
  std::array<Dual, n> turned(std::array<Dual, n> vectors, double sense = 1) const {
    for (std::size_t i = 0; i < n; i += 3) {
      const Eigen::Vector3d slope =
          sense *
          Eigen::Vector3d(vectors[i].value, vectors[i + 1].value, vectors[i + 2].value).cross(spin);
      for (unsigned int k = 0; k < 3; ++k)
        vectors[i + k].slope += slope[k];
    }
    return vectors;
  }

  /// Multiplies translations or forces by a power of the growth, and rotations or moments by
  /// another.
  template <std::size_t n>
  std::array<Dual, n> grown(std::array<Dual, n> values, int power, int angular_power) const {
    for (std::size_t i = 0; i < n; ++i)
      values[i].slope += (i % 6 < 3 ? power : angular_power) * stretch * values[i].value;
    return values;
  }

  unsigned int variable = 0;
  double stretch = 0;                             ///< The relative growth of its length
  Eigen::Vector3d spin = Eigen::Vector3d::Zero(); ///< The turn of its axes, in those
  std::vector<LineLoad> lines = {}; ///< The slopes of projected loads and of panels' shares
};

/// A cell and its section, scaled down as the cell grows.
struct SimilarCell {
  SimilarCell(Cell given, const SectionProperties &given_section, double stretch);
  SimilarCell(const SimilarCell &) = delete;
  SimilarCell &operator=(const SimilarCell &) = delete;
  ~SimilarCell() = default;

  Cell cell;
  std::optional<Taper> taper;
  SectionProperties section;
};

/// The state of a truss or a beam with its slopes by a move, at the same displacements.
class MovedCell {
public:
  /// `span_slopes` are those of the similar cell's loads.
  MovedCell(const CellState &base, const Shift &shift, SpanLoads span_slopes);
  MovedCell(const MovedCell &) = delete;
  MovedCell &operator=(const MovedCell &) = delete;
  ~MovedCell() = default;

  PerComponent<Dual> internal_forces(double x) const;
  PerComponent<Dual> displacement(double x) const;

  /// Of the similar cell's loads, in their order, and then any that the move adds.
  const SpanLoads &load_slopes() const { return span_slopes; }

  const Shift &shift;
  CellState state;

private:
  SimilarCell similar;
  CellState scaled;

  /// All is linear in the loads, so the response to their slopes is the slope that they give.
  SpanLoads span_slopes;
  Cell both_ways;
  std::optional<CellState> by_loads;
};

} // namespace gusset
