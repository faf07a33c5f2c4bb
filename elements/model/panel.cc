#include "elements/model/panel.h"

#include <Eigen/Geometry>

#include <algorithm>
#include <stdexcept>

namespace gusset {
namespace {

/// Shares of a panel's size: that by which typed coordinates may miss, and that of rounding.
constexpr double panel_slack = 1e-3;
constexpr double panel_rounding = 1e-9;

} // namespace

Panel::Panel(std::vector<Eigen::Vector3d> points) : corners(std::move(points)) {
  const std::size_t n = corners.size();
  if (n < 3)
    throw std::invalid_argument("a panel needs three corners at least");
  const auto side = [&](std::size_t i) -> Eigen::Vector3d {
    return corners[(i + 1) % n] - corners[i % n];
  };
  for (std::size_t i = 0; i < n; ++i) {
    normal += (corners[i] - corners[0]).cross(side(i));
    tolerance = std::max(tolerance, panel_slack * side(i).norm());
  }
  if (!(normal.norm() > tolerance * tolerance))
    throw std::invalid_argument("the corners enclose no area; list them in order around the panel");
  normal.normalize();
  span_direction = side(0).normalized();

  std::vector<unsigned int> turns;
  for (std::size_t i = 0; i < n; ++i) {
    if (std::abs(normal.dot(corners[i] - corners[0])) > tolerance)
      throw std::invalid_argument("the panel is not flat; divide it into triangles");
    if (std::count(corners.begin(), corners.end(), corners[i]) > 1)
      throw std::invalid_argument("the panel has one corner twice");
    if ((side(i + n - 1).normalized() - side(i).normalized()).norm() > panel_slack)
      turns.push_back(i);
  }
  for (std::size_t k = 0; k < turns.size(); ++k) {
    const unsigned int last = turns[(k + 1) % turns.size()];
    const Eigen::Vector3d &start = corners[turns[k]];
    const Eigen::Vector3d along = (corners[last] - start).normalized();
    edges.push_back(
        {turns[k], last, start, along, normal.cross(along), (corners[last] - start).norm()});
    for (const Eigen::Vector3d &corner : corners)
      if (edges.back().inward.dot(corner - start) < -tolerance)
        throw std::invalid_argument(
            "the panel is not convex; list its corners in order, or divide it");
  }
}

Panel Panel::piece(std::vector<Eigen::Vector3d> points) const {
  Panel part(std::move(points));
  part.span_direction = span_direction;
  part.tolerance = tolerance;
  return part;
}

double Panel::depth_of(const Eigen::Vector3d &point) const {
  if (const double height = std::abs(normal.dot(point - corners[0])); height > tolerance)
    return -height;
  double least = HUGE_VAL;
  for (const Edge &edge : edges)
    least = std::min(least, edge.inward.dot(point - edge.start));
  return least;
}

std::vector<Panel::Strip> Panel::carried_by(const Edge &edge, bool two_way) const {
  // Each other edge bounds the width by a multiple of the distance to itself.
  const double crossing = edge.inward.dot(span_direction);
  std::vector<Strip> bounds;
  for (const Edge &other : edges) {
    const double divisor = two_way ? 1 - edge.inward.dot(other.inward)
                           : std::abs(crossing) < panel_rounding
                               ? 0
                               : -2 * other.inward.dot(span_direction) / crossing;
    const double distance = other.inward.dot(edge.start - other.start);
    if (&other != &edge && divisor > panel_rounding)
      bounds.push_back({{0, edge.length},
                        {distance / divisor,
                         (distance + edge.length * other.inward.dot(edge.along)) / divisor}});
  }
  const auto width_at = [&](double place) {
    double least = HUGE_VAL;
    for (const Strip &bound : bounds)
      least = std::min(least, bound.width_at(place));
    return std::max(least, 0.);
  };

  const double negligible = panel_rounding * edge.length;
  std::vector<double> places{edge.length};
  for (const Strip &a : bounds)
    for (const Strip &b : bounds) {
      const double before = a.widths[0] - b.widths[0];
      const double after = a.widths[1] - b.widths[1];
      if (const double place = edge.length * before / (before - after);
          before < -negligible && after > negligible &&
          a.width_at(place) <= width_at(place) + negligible)
        places.push_back(place);
    }
  std::sort(places.begin(), places.end());
  std::vector<Strip> strips;
  double start = 0;
  for (const double place : places)
    if (!bounds.empty() && place > start + negligible) {
      strips.push_back({{start, place}, {width_at(start), width_at(place)}});
      start = place;
    }
  return strips;
}

} // namespace gusset
