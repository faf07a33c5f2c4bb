#include "elements/structure/freedoms.h"

#include "elements/numbers/symmetric_eigen.h"
#include "elements/structure/axes.h"
#include "elements/structure/spins.h"
#include "elements/structure/ties.h"

#include <Eigen/LU>
#include <fmt/format.h>

namespace gusset {
namespace {

/// Turning a node's springs leaves this share of the stiffest about the other axes.
constexpr double no_spring = 1e-15;

/// The determinant of the held axes, over that of equal ones, from which a node cannot spin.
constexpr double firm_node = 1e-3;

/// Turns translations and rotations alike.
Matrix6 both_blocks(const Eigen::Matrix3d &axes) {
  Matrix6 turn = Matrix6::Zero();
  turn.topLeftCorner<3, 3>() = turn.bottomRightCorner<3, 3>() = axes;
  return turn;
}

} // namespace

Freedoms::Freedoms(const Structure &structure) : states(structure.n_nodes()) {
  std::vector<bool> connected(structure.n_nodes());
  AxesByNode held;
  AxesByNode resisted;
  for (const Cell &cell : structure.cells)
    for (const unsigned int end : {0, 1}) {
      connected[cell.nodes[end]] = true;
      if (!cell.element->bends())
        continue;
      const auto add = [&](AxesByNode &sums, unsigned int axis, bool counts) {
        Eigen::Matrix3d &sum =
            sums.try_emplace(cell.nodes[end], Eigen::Matrix3d::Zero()).first->second;
        if (counts)
          sum += cell.axes.row(axis).transpose() * cell.axes.row(axis);
      };
      for (const unsigned int axis : {1, 2}) {
        // Beyond a rigid zone, a hinge still holds the node through its shear force.
        const bool holds = cell.rigid[end] > 0 || !cell.released[end][3 + axis];
        add(held, axis, holds);
        add(resisted, axis, holds);
      }
      add(resisted, 0, twists(cell));
    }

  for (const Support &support : structure.model.supports)
    add_support(support);

  const Bodies bodies(structure);
  drop_idle(structure, bodies, std::move(connected), std::move(resisted));
  for (const auto &[node, leader] : bodies.floor_leaders)
    if (held.count(node) > 0)
      held[node] += structure.floors.normal * structure.floors.normal.transpose();
  // If a whole body spins, the solver will say so.
  for (const auto &[node, leader] : bodies.leaders)
    held.erase(node);
  // The spins of an unrestrained structure are among its modes.
  if (!structure.model.planar && !structure.model.analysis.unrestrained)
    steady_spins(structure, std::move(held));
  add_ties(structure, bodies);

  PerComponent<bool> used{};
  for (const PerComponent<State> &own : states)
    for (unsigned int c = 0; c < 6; ++c)
      used[c] = used[c] || own[c] == State::free;
  for (unsigned int c = 0; c < 6; ++c)
    if (used[c] || c == 0)
      components.push_back(c);
}

void Freedoms::drop_idle(const Structure &structure, const Bodies &bodies,
                         std::vector<bool> connected, AxesByNode resisted) {
  const auto resisted_at = [&](unsigned int node) -> Eigen::Matrix3d & {
    return resisted.try_emplace(node, Eigen::Matrix3d::Zero()).first->second;
  };
  const Eigen::Vector3d &normal = structure.floors.normal;
  std::vector<bool> in_floor(structure.n_nodes());
  for (const auto &[node, leader] : bodies.floor_leaders) {
    in_floor[bodies.leader_of(node)] = true;
    resisted_at(node) += normal * normal.transpose();
  }

  // A body's leader answers for it. Two points that are held apart keep it from turning.
  for (const Support &support : structure.model.supports)
    connected[support.node] = connected[support.node] || bodies.leaders.count(support.node) > 0;
  std::map<unsigned int, Eigen::Vector3d> first_held;
  for (const auto &[node, leader] : bodies.leaders) {
    if (node != leader)
      resisted_at(leader) += resisted_at(node) + sprung_axes(node) + held_axes(node);
    if (!connected[node])
      continue;
    const Eigen::Vector3d arm =
        structure.positions[node] -
        first_held.try_emplace(leader, structure.positions[node]).first->second;
    if (arm.norm() > 1e-9 * structure.mean_length)
      resisted_at(leader) +=
          Eigen::Matrix3d::Identity() - arm * arm.transpose() / arm.squaredNorm();
  }

  for (unsigned int node = 0; node < structure.n_nodes(); ++node) {
    const bool follows = bodies.leader_of(node) != node;
    const bool is_attached = connected[node] || follows || first_held.count(node) > 0;
    // A node that only a floor has moves in plan alone. One of its axes must be the normal.
    Eigen::Vector3d own_normal = normal;
    if (in_floor[node] && !is_attached) {
      if (normal.cwiseAbs().maxCoeff() < 1 && axes(node) == nullptr &&
          states[node] == PerComponent<State>{})
        own_axes[node] = both_blocks(plan_axes(normal, structure.model.planar));
      if (const Matrix6 *turn = axes(node))
        own_normal = turn->topLeftCorner<3, 3>() * normal;
    }
    for (unsigned int c = 0; c < 6; ++c) {
      const bool moves_in_plan = (std::abs(own_normal[c % 3]) > 1 - 1e-9) == (c >= 3);
      const bool absent = structure.model.planar && !in_plane(c);
      const bool unattached =
          !is_attached && !(in_floor[node] && moves_in_plan) && states[node][c] == State::free;
      if (absent || unattached)
        states[node][c] = State::idle;
    }
    Eigen::Matrix3d kept = sprung_axes(node);
    if (const auto found = resisted.find(node); found != resisted.end())
      kept += found->second;
    if (!follows)
      drop_rotations(node, kept, State::idle);
  }
}

void Freedoms::add_ties(const Structure &structure, const Bodies &bodies) {
  ties = tie_nodes(structure, bodies, *this);
  for (const auto &[node, tie] : ties)
    for (unsigned int c = 0; c < 6; ++c)
      if (tie.at(node)(c, c) == 0)
        states[node][c] = State::tied;

  // A body hands the forces in plan to a floor at the node that both have.
  std::map<unsigned int, unsigned int> pivots; // By the leader of a body
  std::map<unsigned int, unsigned int> all = bodies.leaders;
  for (const auto &[node, leader] : bodies.floor_leaders) {
    pivots.emplace(bodies.leader_of(node), node);
    all.emplace(node, node);
  }
  for (const auto &[node, leader] : all) {
    const unsigned int pivot = pivots.count(leader) > 0 ? pivots[leader] : leader;
    Arm &arm = arms.emplace_back(Arm{node, {}, {}, {}});
    Eigen::Vector3d::Map(arm.normal.data()) = structure.floors.normal;
    Eigen::Vector3d::Map(arm.in_body.data()) =
        structure.positions[node] - structure.positions[pivot];
    if (const auto floor = bodies.floor_leaders.find(pivot); floor != bodies.floor_leaders.end())
      Eigen::Vector3d::Map(arm.in_floor.data()) =
          structure.floors.in_plan(structure.positions[pivot] - structure.positions[floor->second]);
  }
}

// A point of a body that turns by t moves by t x r + t x (t x r) / 2.
Eigen::Matrix3d Freedoms::Arm::stiffness(const Eigen::Vector3d &force) const {
  const Eigen::Matrix3d product = force * vector_of(in_body).transpose();
  return product.trace() * Eigen::Matrix3d::Identity() - (product + product.transpose()) / 2 +
         force.dot(vector_of(in_floor)) * vector_of(normal) * vector_of(normal).transpose();
}

Eigen::Vector3d Freedoms::Arm::by_force(const double *left, const double *right) const {
  const Eigen::Vector3d a(left + first_component(node) + 3);
  const Eigen::Vector3d b(right + first_component(node) + 3);
  return Eigen::Vector3d::NullaryExpr(
      [&](Eigen::Index i) { return a.dot(stiffness(Eigen::Vector3d::Unit(i)) * b); });
}

Eigen::Matrix3d Freedoms::held_axes(unsigned int node) const {
  const Matrix6 turn = axes(node) == nullptr ? Matrix6::Identity() : *axes(node);
  Eigen::Matrix3d sum = Eigen::Matrix3d::Zero();
  for (unsigned int c = 3; c < 6; ++c)
    if (states[node][c] != State::free)
      sum += turn.row(c).tail<3>().transpose() * turn.row(c).tail<3>();
  return sum;
}

void Freedoms::add_support(const Support &support) {
  const Matrix6 turn = both_blocks(support_axes(support));
  if (support.angles != Triple{})
    own_axes[support.node] = turn;
  for (unsigned int c = 0; c < 6; ++c)
    if (support.fixed[c])
      states[support.node][c] = State::fixed;
  if (support.springs != PerComponent<double>{})
    springs.try_emplace(support.node, Matrix6::Zero()).first->second +=
        turn.transpose() * Vector6(support.springs.data()).asDiagonal() * turn;
}

Eigen::Matrix3d Freedoms::sprung_axes(unsigned int node) const {
  Eigen::Matrix3d sum = Eigen::Matrix3d::Zero();
  if (const auto spring = springs.find(node); spring != springs.end()) {
    const SymmetricEigen principal(spring->second.bottomRightCorner<3, 3>());
    for (int i = 0; i < 3; ++i)
      if (principal.values[i] > no_spring * principal.values[2])
        sum += principal.vectors.col(i) * principal.vectors.col(i).transpose();
  }
  return sum;
}

void Freedoms::steady_spins(const Structure &structure, AxesByNode held) {
  // A foundation may resist a cell's spin. If it does not, the solver will say so.
  for (const Cell &cell : structure.cells)
    for (unsigned int end = 0; end < 2 && twists(cell) && cell.element->has_interior_peaks(); ++end)
      held[cell.nodes[end]] += cell.axes.row(0).transpose() * cell.axes.row(0);

  for (auto entry = held.begin(); entry != held.end();) {
    auto &[node, sum] = *entry;
    sum += sprung_axes(node) + held_axes(node);
    // Most nodes are held about all axes, and need no closer look.
    const bool is_firm = sum.determinant() > firm_node * std::pow(sum.trace() / 3, 3);
    entry = is_firm ? held.erase(entry) : std::next(entry);
  }
  for (const auto &[node, spin] : find_spins(structure, held)) {
    drop_rotations(node, Eigen::Matrix3d::Identity() - spin, State::steadied);
    spinning = true;
  }
}

void Freedoms::drop_rotations(unsigned int node, Eigen::Matrix3d kept, State dropped) {
  Matrix6 turn = axes(node) == nullptr ? Matrix6::Identity() : *axes(node);
  Eigen::Matrix3d rotation_axes = turn.bottomRightCorner<3, 3>();
  kept = rotation_axes * kept * rotation_axes.transpose();

  constexpr double negligible = 1e-13;
  std::vector<int> free;
  for (int axis = 0; axis < 3; ++axis)
    if (states[node][3 + axis] == State::free) {
      if (kept(axis, axis) > negligible)
        free.push_back(axis);
      else
        states[node][3 + axis] = dropped;
    }
  if (free.size() < 2)
    return;

  const SymmetricEigen principal(kept(free, free));
  if (principal.values[0] > negligible)
    return;
  rotation_axes(free, Eigen::all) =
      (principal.vectors.transpose() * rotation_axes(free, Eigen::all)).eval();
  turn.bottomRightCorner<3, 3>() = rotation_axes;
  own_axes[node] = turn;
  for (int i = 0; i < principal.values.size(); ++i)
    if (principal.values[i] <= negligible)
      states[node][3 + free[i]] = dropped;
}

void Freedoms::to_node_axes(Eigen::Ref<Eigen::MatrixXd> nodal) const {
  for (const auto &[node, turn] : own_axes)
    nodal.middleRows<6>(first_component(node)) = turn * nodal.middleRows<6>(first_component(node));
}

void Freedoms::to_global_axes(Eigen::Ref<Eigen::MatrixXd> nodal) const {
  for (const auto &[node, turn] : own_axes)
    nodal.middleRows<6>(first_component(node)) =
        turn.transpose() * nodal.middleRows<6>(first_component(node));
}

void Freedoms::gather(NodalVector &forces) const {
  to_node_axes(forces);
  for (const auto &[node, tie] : ties) {
    const Vector6 own = forces.segment<6>(first_component(node));
    forces.segment<6>(first_component(node)).setZero();
    for (const auto &[other, share] : tie)
      forces.segment<6>(first_component(other)) += share.transpose() * own;
  }
}

void Freedoms::spread(Eigen::Ref<Eigen::MatrixXd> motions) const {
  for (Eigen::Index j = 0; j < motions.cols(); ++j)
    for (const auto &[node, tie] : ties) {
      Vector6 sum = Vector6::Zero();
      for (const auto &[other, share] : tie)
        sum += share * motions.col(j).segment<6>(first_component(other));
      motions.col(j).segment<6>(first_component(node)) = sum;
    }
  to_global_axes(motions);
}

void Freedoms::keep_fixed(NodalVector &own) const {
  for (Eigen::Index i = 0; i < own.size(); ++i)
    if (state(i / 6, i % 6) != State::fixed)
      own[i] = 0;
}

NodalVector Freedoms::reactions_to(NodalVector forces) const {
  forces = -forces;
  gather(forces);
  keep_fixed(forces);
  to_global_axes(forces);
  return forces;
}

NodalVector Freedoms::supported_part(NodalVector motion) const {
  to_node_axes(motion);
  keep_fixed(motion);
  spread(motion);
  return motion;
}

Freedoms Freedoms::of_nodes(const std::vector<unsigned int> &nodes,
                            const std::vector<unsigned char> &owned) const {
  const auto place_of = [&](unsigned int node) -> unsigned int {
    return std::lower_bound(nodes.begin(), nodes.end(), node) - nodes.begin();
  };
  Freedoms some;
  some.components = components;
  some.spinning = spinning;
  for (unsigned int k = 0; k < nodes.size(); ++k) {
    some.states.push_back(states[nodes[k]]);
    if (const Matrix6 *turn = axes(nodes[k]))
      some.own_axes[k] = *turn;
    if (const auto spring = springs.find(nodes[k]); spring != springs.end() && owned[k] != 0)
      some.springs[k] = spring->second;
    if (const auto tie = ties.find(nodes[k]); tie != ties.end())
      for (const auto &[other, share] : tie->second)
        some.ties[k][place_of(other)] = share;
  }
  for (const Arm &arm : arms)
    if (const unsigned int k = place_of(arm.node);
        k < nodes.size() && nodes[k] == arm.node && owned[k] != 0)
      some.arms.emplace_back(arm).node = k;
  return some;
}

std::optional<std::pair<unsigned int, std::string>>
Freedoms::find_loaded(const Structure &structure, State state, NodalVector actions,
                      double negligible) const {
  gather(actions);
  actions = with_rotations_times(1 / structure.mean_length, actions);
  for (unsigned int node = 0; node < states.size(); ++node)
    for (unsigned int c = 0; c < 6; ++c) {
      if (states[node][c] != state || std::abs(actions[first_component(node) + c]) <= negligible)
        continue;
      Eigen::Index nearest = c;
      if (const Matrix6 *turn = axes(node))
        turn->row(c).cwiseAbs().maxCoeff(&nearest);
      return std::pair(
          node, fmt::format("{} in {}", structure.describe_node(node), motion_names[nearest]));
    }
  return std::nullopt;
}

} // namespace gusset
