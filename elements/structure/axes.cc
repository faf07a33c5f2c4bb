#include "elements/structure/axes.h"

#include <Eigen/Geometry>

namespace gusset {
namespace {

/// Turns the two rows of `axes` other than `pivot` about that one.
void turn(Eigen::Matrix3d &axes, unsigned int pivot, double degrees) {
  if (degrees == 0)
    return;
  double cosine = std::cos(degrees * pi / 180);
  double sine = std::sin(degrees * pi / 180);
  if (std::fmod(degrees, 90) == 0) {
    cosine = std::round(cosine);
    sine = std::round(sine);
  }
  const Eigen::RowVector3d a = axes.row((pivot + 1) % 3);
  const Eigen::RowVector3d b = axes.row((pivot + 2) % 3);
  axes.row((pivot + 1) % 3) = cosine * a + sine * b;
  axes.row((pivot + 2) % 3) = cosine * b - sine * a;
}

} // namespace

Eigen::Matrix3d member_axes(const Model &model, const Member &member) {
  const Eigen::Vector3d x = member_direction(model, member);
  Eigen::Vector3d y(-x[1], x[0], 0);
  if (const Eigen::Vector3d given(member.y_vector.data()); !given.isZero(0))
    y = given - given.dot(x) * x;
  else if (y.norm() < plumb_tolerance)
    y = Eigen::Vector3d::UnitY() - x[1] * x;
  y.normalize();

  Eigen::Matrix3d axes;
  axes.row(0) = x;
  axes.row(1) = y;
  axes.row(2) << x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0];
  turn(axes, 0, member.roll);
  return axes;
}

Eigen::Matrix3d plan_axes(const Eigen::Vector3d &normal, bool planar) {
  const Eigen::Vector3d last = planar ? Eigen::Vector3d::UnitZ() : normal.unitOrthogonal();
  Eigen::Matrix3d axes;
  axes << normal.cross(last).transpose(), normal.transpose(), last.transpose();
  return axes;
}

Eigen::Matrix3d support_axes(const Support &support) {
  Eigen::Matrix3d axes = Eigen::Matrix3d::Identity();
  for (unsigned int i = 0; i < 3; ++i)
    turn(axes, 2 - i, support.angles[i]);
  return axes;
}

} // namespace gusset
