#include "elements/members/moved_cell.h"

#include <boost/math/tools/minima.hpp>

#include <algorithm>
#include <limits>

namespace gusset {
namespace {

/// The share of a stretch over which the slope at its end is judged.
constexpr double slope_step = 1e-6;

/// The share of a cell that keeps a sample off a point load. It is less than a load's own distance
/// from a node.
constexpr double inside_break = 1e-13;

struct Peak {
  double position = 0;
  double value = -std::numeric_limits<double>::infinity();
};

/// Brent's search. Its error in the value is the square of that in the position.
Peak refine(const std::function<double(double)> &function, double low, double high) {
  constexpr int bits = 22;
  const auto [share, depth] = boost::math::tools::brent_find_minima(
      [&](double at) { return -function(low + at * (high - low)); }, 0., 1., bits);
  return {low + share * (high - low), -depth};
}

/// The greatest value of a function that is smooth and of low degree between `low` and `high`.
Peak search(const std::function<double(double)> &function, double low, double high) {
  constexpr unsigned int n = 8;
  const auto position = [&](unsigned int i) { return low + (high - low) * i / n; };
  std::array<double, n + 1> values{};
  for (unsigned int i = 0; i <= n; ++i)
    values[i] = function(position(i));

  Peak best;
  for (unsigned int i = 0; i <= n; ++i) {
    if ((i > 0 && values[i] <= values[i - 1]) || (i < n && values[i] < values[i + 1]))
      continue;
    Peak peak{position(i), values[i]};
    const double inward = (i == 0 ? slope_step : -slope_step) * (high - low);
    if ((i > 0 && i < n) || function(peak.position + inward) > peak.value) {
      const Peak refined =
          refine(function, position(i > 0 ? i - 1 : 0), position(std::min(i + 1, n)));
      if (refined.value > peak.value)
        peak = refined;
    }
    if (peak.value > best.value)
      best = peak;
  }
  return best;
}

/// The area of a prism whose own weight gives the same mean axial force. A taper's area is
/// quadratic, so Simpson's rule is exact.
Dual weighing_area(const Cell &cell, const SectionProperties &section) {
  const Taper *taper = section.taper;
  return taper == nullptr
             ? section.gross_area()
             : (taper->at(cell.start).A + 2 * taper->at(cell.start + cell.length / 2).A) / 3;
}

} // namespace

CellState::CellState(const Cell &cell, const SectionProperties &section, CellLoads cell_loads,
                     const LocalVector &motion, bool second_order)
    : cell(cell), section(section), loads(std::move(cell_loads)), motion(motion),
      second_order(second_order), end_forces(cell.element->elastic_forces(cell, section, motion)) {
  if (!loads.empty()) {
    const LocalVector fixed = cell.element->fixed_end_forces(cell, section, loads);
    for (unsigned int i = 0; i < 12; ++i)
      end_forces[i] += fixed[i];
    axial_force =
        -loads.integrate(0, 0, cell.length, weighing_area(cell, section))[1] / cell.length;
  }
  axial_force -= end_forces[0];

  if (second_order)
    end_forces = cell.element->stressed_forces(cell, section, loads, motion, axial_force);

  is_slack = static_cast<int>(cell.only) * axial_force.value < 0;
  if (is_slack) {
    // It still hands its loads to its nodes.
    end_forces = cell.element->fixed_end_forces(cell, section, loads);
    const Dual held =
        -loads.integrate(0, 0, cell.length, section.gross_area())[1] / cell.length - end_forces[0];
    end_forces[0] += held;
    end_forces[6] -= held;
    axial_force = 0;
  }
}

PerComponent<Dual> CellState::internal_forces(double x, const PerComponent<Dual> &more) const {
  PerComponent<Dual> forces = is_slack           ? PerComponent<Dual>{}
                              : moved != nullptr ? moved->internal_forces(x)
                                                 : cell.element->internal_forces(*this, x);
  for (unsigned int k = 0; k < 6; ++k)
    forces[k] += more[k];
  if (static_cast<int>(cell.only) * forces[0].value < 0)
    forces[0] = 0;
  return forces;
}

PerComponent<Dual> CellState::displacement(double x) const {
  return moved != nullptr ? moved->displacement(x) : cell.element->displacement(*this, x);
}

Dual CellState::stretched(double length) const {
  return {length, moved != nullptr ? length * moved->shift.stretch : 0};
}

Dual CellState::axis(unsigned int local, unsigned int global) const {
  return {cell.axes(local, global),
          moved != nullptr ? cell.axes.col(global).cross(moved->shift.spin)[local] : 0};
}

double CellState::peak_position(const std::function<double(double)> &function) const {
  std::vector<double> breaks = loads.breaks();
  for (double &position : breaks)
    position = std::clamp(position, face(0), face(1));
  breaks.insert(breaks.end(), {face(0), face(1)});
  std::sort(breaks.begin(), breaks.end());

  // A point load makes the function jump, so each stretch is searched just inside its ends.
  const double margin = inside_break * cell.length;
  Peak best{face(0)};
  for (std::size_t i = 1; i < breaks.size(); ++i)
    if (breaks[i] - breaks[i - 1] > 4 * margin) {
      const Peak peak = search(function, breaks[i - 1] + margin, breaks[i] - margin);
      if (peak.value > best.value)
        best = peak;
    }
  return best.position;
}

} // namespace gusset
