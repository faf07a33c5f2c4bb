#pragma once

#include <Eigen/Core>

#include <vector>

namespace gusset {

/// A flat, convex panel, and the share of its area that each of its edges carries.
class Panel {
public:
  struct Edge {
    unsigned int first_corner;
    unsigned int last_corner; ///< Those in between are in line
    Eigen::Vector3d start;
    Eigen::Vector3d along;
    Eigen::Vector3d inward;
    double length;
  };

  /// A stretch of an edge, over which the area that it carries per length varies linearly.
  struct Strip {
    std::array<double, 2> places;
    std::array<double, 2> widths;

    double width_at(double place) const {
      return widths[0] + (widths[1] - widths[0]) * (place - places[0]) / (places[1] - places[0]);
    }
  };

  /// Throws `std::invalid_argument`.
  explicit Panel(std::vector<Eigen::Vector3d> points);

  /// A part of this panel, which spans as it does.
  Panel piece(std::vector<Eigen::Vector3d> points) const;

  /// How far a point is from the nearest edge. It is negative outside, and off the plane.
  double depth_of(const Eigen::Vector3d &point) const;

  /// Spanning one way, each line along the span goes half to each of its ends. Two ways, each
  /// point goes to the nearest edge. Both keep the centroid.
  std::vector<Strip> carried_by(const Edge &edge, bool two_way) const;

  std::vector<Eigen::Vector3d> corners;
  std::vector<Edge> edges;
  Eigen::Vector3d normal = Eigen::Vector3d::Zero();
  Eigen::Vector3d span_direction; ///< Along the first edge of the whole panel
  double tolerance = 0; ///< The distance within which a point is on the panel or on an edge
};

} // namespace gusset
