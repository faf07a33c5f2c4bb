#pragma once

#include "elements/structure/loading.h"

namespace gusset {

/// By member: whether it is slack. Empty if none can be.
using Slack = std::vector<bool>;

/// The forces of a state that change its stiffness.
struct Prestress {
  bool is_zero() const { return axial.isZero(0) && on_arms.isZero(0); }
  Prestress times(double factor) const { return {factor * axial, factor * on_arms, slack}; }
  bool operator==(const Prestress &other) const {
    return axial == other.axial && on_arms == other.on_arms && slack == other.slack;
  }

  Eigen::VectorXd axial;    ///< By cell
  Eigen::Matrix3Xd on_arms; ///< For each of `Freedoms::arms`: what acts on its node from outside
  Slack slack;
};

/// A weighted sum of the structure's matrices: elastic K + mass M + geometric Kg(prestress).
struct Blend {
  double elastic = 0;
  double mass = 0;
  double geometric = 0;
  const Prestress *prestress = nullptr;

  /// If set, the blend is the tangent of this loading: beams take their exact stiffness under the
  /// forces in place of K + Kg, and `elastic` is the loading's factor.
  const Loading *second_order = nullptr;

  /// The members that have only a share of their elastic stiffness.
  const Slack *slack = nullptr;
  double slack_share = 0;

  Blend without(const Slack &members, double share = 0) const {
    return {elastic, mass, geometric, prestress, second_order, members.empty() ? nullptr : &members,
            share};
  }

  /// This blend plus a multiple of another. Where both have a prestress, it is the same, and only
  /// one has slack members.
  Blend plus(double factor, const Blend &other) const {
    return {elastic + factor * other.elastic,
            mass + factor * other.mass,
            geometric + factor * other.geometric,
            prestress != nullptr ? prestress : other.prestress,
            nullptr,
            slack != nullptr ? slack : other.slack,
            slack_share + other.slack_share};
  }
};

} // namespace gusset
