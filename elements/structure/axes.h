#pragma once

#include "gusset/model/model.h"

#include <Eigen/Core>

namespace gusset {

/// A member that leans by less than this is vertical: 1 in 1,000, and its rounding.
constexpr double plumb_tolerance = 1.001e-3;

inline Eigen::Vector3d vector_of(const Triple &values) {
  return Eigen::Vector3d(values.data());
}

/// From a member's first end to its second.
inline Eigen::Vector3d member_chord(const Model &model, const Member &member) {
  return vector_of(model.end(member, 1)) - vector_of(model.end(member, 0));
}

inline Eigen::Vector3d member_direction(const Model &model, const Member &member) {
  return member_chord(model, member).normalized();
}

/// The vector that a member's axes go by.
inline Eigen::Vector3d axes_reference(const Member &member) {
  return member.y_vector == Triple{} ? Eigen::Vector3d::UnitZ() : vector_of(member.y_vector);
}

/// Rows are the member's local x, y and z. At roll 0, y is nearest to its `y_vector`. Without one,
/// y is global Z cross x, or nearest to global Y for a vertical member.
Eigen::Matrix3d member_axes(const Model &model, const Member &member);

/// Rows are a direction in plan, the normal of the plan, and another direction in it. In a planar
/// model the last is z.
Eigen::Matrix3d plan_axes(const Eigen::Vector3d &normal, bool planar);

/// Rows are the support's x, y and z.
Eigen::Matrix3d support_axes(const Support &support);

} // namespace gusset
