#include "elements/members/bending_action.h"

#include <algorithm>
#include <utility>

namespace gusset {
namespace {

Eigen::Matrix4d products_at(const Cell &cell, double x) {
  const double flexible = cell.length - cell.rigid[0] - cell.rigid[1];
  const double s = std::clamp((x - cell.rigid[0]) / flexible, 0., 1.);
  const Eigen::Vector4d shapes(1 - s, s, flexible * s * (1 - s) * (1 - s),
                               -flexible * s * s * (1 - s));
  return shapes * shapes.transpose();
}

/// Calls `visit(x, mass)` for the points that stand for a line up to a distance. Gauss's rule of
/// four points is exact for a line times two cubics.
template <typename Visit>
void for_gauss_masses(const CarriedMass::Line &line, double end, const Visit &visit) {
  const auto &[ends, per_length] = line;
  const double length = std::min(end, ends[1]) - ends[0];
  if (length <= 0)
    return;
  const double rise = (per_length[1] - per_length[0]) * length / (ends[1] - ends[0]);
  for (const auto &[offset, weight] : {std::pair{0.3399810435848563, 0.6521451548625461},
                                       {0.8611363115940526, 0.3478548451374538}})
    for (const double s : {(1 - offset) / 2, (1 + offset) / 2})
      visit(ends[0] + s * length, weight / 2 * length * (per_length[0] + s * rise));
}

} // namespace

void CarriedMass::add_point(const Cell &cell, double x, double mass) {
  points.emplace_back(x, mass);
  products += mass * products_at(cell, x);
}

void CarriedMass::add_line(const Cell &cell, const std::array<double, 2> &ends,
                           const std::array<double, 2> &per_length) {
  for_gauss_masses(lines.emplace_back(Line{ends, per_length}), ends[1],
                   [&](double x, double mass) { products += mass * products_at(cell, x); });
}

std::array<double, 5> CarriedMass::moments_before(const Cell &cell, double share) const {
  std::array<double, 5> moments{};
  const auto add = [&](double x, double mass) {
    for (double &moment : moments)
      moment += std::exchange(mass, mass * x / cell.length);
  };
  for (const Line &line : lines)
    for_gauss_masses(line, share * cell.length, add);
  for (const auto &[x, mass] : points)
    if (x < share * cell.length)
      add(x, mass);
  return moments;
}

void CarriedMass::add_inertia(const Cell &cell, const SectionProperties &section, double factor,
                              const LocalVector &motion, LocalVector &forces) const {
  const CarriedMass scaled{factor * products};
  Eigen::Matrix2d straight = scaled.products.topLeftCorner<2, 2>();
  if (lumps_mass(cell))
    straight = straight.rowwise().sum().eval().asDiagonal();
  for (unsigned int axis = 0; axis < (cell.planar ? 2U : 3U); ++axis) {
    if (axis > 0 && cell.element->bends() && !lumps_mass(cell)) {
      BendingAction(cell, section, axis).add_inertia(scaled, motion, forces);
      continue;
    }
    // An end that slides moves with the other one.
    const auto component = [&](unsigned int end) {
      return axis + 6 * (cell.released[end][axis] ? 1 - end : end);
    };
    for (const unsigned int i : {0, 1})
      for (const unsigned int j : {0, 1})
        forces[component(i)] += straight(i, j) * motion[component(j)];
  }
}

} // namespace gusset
