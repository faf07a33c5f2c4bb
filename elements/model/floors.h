#pragma once

#include "gusset/model/model.h"

#include <Eigen/Core>

#include <map>

namespace gusset {

/// What a model's diaphragms mean beside the ties between their nodes.
struct Floors {
  Floors() = default;

  /// The model is valid. Throws `InvalidModel` for a diaphragm that is not level.
  explicit Floors(const Model &model);

  /// Those of a part, which has some nodes and members in ascending order.
  Floors of_part(const std::vector<unsigned int> &nodes, const std::vector<unsigned char> &owned,
                 const std::vector<unsigned int> &members) const;

  /// Whether a member lies in a floor, which holds it in plan all along.
  bool holds(unsigned int member) const { return !held.empty() && held[member] != 0; }

  /// The part of a vector that lies in plan.
  Eigen::Vector3d in_plan(const Eigen::Vector3d &vector) const {
    return vector - normal.dot(vector) * normal;
  }

  Eigen::Vector3d normal = Eigen::Vector3d::UnitZ(); ///< Of all diaphragms
  std::vector<unsigned char> held;                   ///< By member; empty if none is

  /// A slab's mass is carried by the beams around it, where it has too much polar inertia. This is
  /// the excess, at one node of each floor.
  std::map<unsigned int, double> excess_inertia;

  template <typename Visit>
  friend void fields(Floors &floors, Visit &visit) {
    auto &[normal, held, excess_inertia] = floors;
    visit(normal, held, excess_inertia);
  }
};

/// Its product with a force is the mass that the force stands for.
inline Eigen::Vector3d mass_per_force(const MassSource &source) {
  const Eigen::Vector3d gravity(source.gravity.data());
  return source.factor * gravity / gravity.squaredNorm();
}

} // namespace gusset
