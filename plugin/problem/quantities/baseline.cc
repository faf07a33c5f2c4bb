#include "plugin/problem/quantities/baseline.h"

namespace gusset {

Baseline::Baseline(const Structure &structure, const StraightRun &run, unsigned int first,
                   unsigned int last)
    : stretch{first, last}, length(run.reach[last] - run.reach[first]), structure(&structure),
      run(&run), anchors{first, last}, nodes{node_at(first, true), node_at(last, false)} {}

Baseline::Baseline(const Structure &structure, const StraightRun &run,
                   const StraightRun::Cantilever &cantilever)
    : Baseline(structure, run, std::min(cantilever.root, cantilever.tip),
               std::max(cantilever.root, cantilever.tip)) {
  using Kind = StraightRun::Cantilever::Kind;
  const auto [kind, root, tip, back] = cantilever;
  is_for_sag = kind != Kind::free;
  turns = kind != Kind::trussed;
  anchors = {root, back};
  nodes = {node_at(root, tip > root), node_at(back, tip > root)};
}

// Pieces with offsets have nodes of their own at one station.
unsigned int Baseline::node_at(unsigned int station, bool looks_ahead) const {
  const auto [member, first_end] = run->pieces[looks_ahead ? station : station - 1];
  return structure->end_node(member, looks_ahead ? first_end : 1 - first_end);
}

Baseline::Shares Baseline::shares_at(const Eigen::Vector3d &position) const {
  Shares shares{Shares::value_type::Identity(), Shares::value_type::Zero()};
  const Eigen::Vector3d arm = position - structure->positions[nodes[0]];
  if (turns)
    shares[0] = rigid_transfer(arm).topRows<3>();
  else if (nodes[0] != nodes[1]) {
    const Eigen::Vector3d chord = structure->positions[nodes[1]] - structure->positions[nodes[0]];
    shares[1] = arm.dot(chord) / chord.squaredNorm() * shares[0];
    shares[0] -= shares[1];
  }
  return shares;
}

Eigen::Vector3d Baseline::motion(const NodalVector &displacements,
                                 const Eigen::Vector3d &position) const {
  const Shares shares = shares_at(position);
  return shares[0] * displacements.segment<6>(first_component(nodes[0])) +
         shares[1] * displacements.segment<6>(first_component(nodes[1]));
}

void Baseline::add_motion_partials(unsigned int state, const Eigen::Vector3d &position,
                                   const Eigen::Vector3d &weights, Partials &partials) const {
  const Shares shares = shares_at(position);
  for (const unsigned int end : {0, 1}) {
    const Vector6 slopes = shares[end].transpose() * weights;
    for (unsigned int c = 0; c < 6; ++c)
      if (slopes[c] != 0)
        partials.by_displacement.push_back({state, 6 * nodes[end] + c, slopes[c]});
  }
}

// The arm to the position and the chord are sums of pieces, which need not stay in line.
void Baseline::add_shift_partials(const Design &design, const NodalVector &displacements,
                                  unsigned int piece, const Eigen::Vector3d &position,
                                  const Eigen::Vector3d &weights, double by_length,
                                  Partials &partials) const {
  const std::vector<Eigen::Vector3d> &positions = structure->positions;
  const Vector6 motion = displacements.segment<6>(first_component(nodes[0]));
  Eigen::Vector3d by_arm = Eigen::Vector3d::Zero();
  Eigen::Vector3d by_chord = Eigen::Vector3d::Zero();
  if (turns)
    by_arm = weights.cross(motion.tail<3>());
  else if (nodes[0] != nodes[1]) {
    const Eigen::Vector3d arm = position - positions[nodes[0]];
    const Eigen::Vector3d chord = positions[nodes[1]] - positions[nodes[0]];
    const double by_share =
        weights.dot(displacements.segment<3>(first_component(nodes[1])) - motion.head<3>());
    by_arm = by_share / chord.squaredNorm() * chord;
    by_chord =
        by_share / chord.squaredNorm() * (arm - 2 * arm.dot(chord) / chord.squaredNorm() * chord);
  }

  for (unsigned int k = std::min(stretch[0], anchors[1]); k < std::max(stretch[1], anchors[1]);
       ++k) {
    const Eigen::Vector3d &start = positions[node_at(k, true)];
    const Eigen::Vector3d own = positions[node_at(k + 1, false)] - start;
    const auto before = [&](unsigned int station) { return k < station ? 1. : 0.; };
    const double before_position =
        k == piece ? (position - start).dot(own) / own.squaredNorm() : before(piece);
    const Eigen::Vector3d by_own = (before_position - before(anchors[0])) * by_arm +
                                   (before(anchors[1]) - before(anchors[0])) * by_chord;
    const double by_stretch = (before(stretch[1]) - before(stretch[0])) * by_length * own.norm();

    const unsigned int member = run->pieces[k].member;
    const Eigen::Matrix3d &axes = structure->cells[structure->first_cell[member]].axes;
    for (const Shift &shift : design.shifts_of(member))
      partials.by_variable.push_back(
          {shift.variable,
           by_stretch * shift.stretch +
               by_own.dot(shift.stretch * own + (axes.transpose() * shift.spin).cross(own))});
  }
}

} // namespace gusset
